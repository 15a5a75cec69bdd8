"""What one stage and two say alike of their aims."""

import math
import warnings

from influence_models.base.estimate import Estimate
from influence_models.errors import InputWarning
from socialseed.base.wording import figure
from socialseed.records.attained import Attained, meets
from socialseed.scenarios.aims import target_of
from socialseed.scenarios.diffusion import Diffusion


def attained_by(diffusion: Diffusion, influence: Estimate, spending: Estimate) -> Attained:
    """The two estimates are independent."""
    aims = diffusion.settings.aims
    if not aims.profit:
        return Attained(reach=target_of(diffusion) if aims.reach else None)
    value = influence.value - spending.value
    margin = math.hypot(influence.high - influence.low, spending.high - spending.low) / 2
    profit = Estimate(value, value - margin, value + margin, influence.samples or spending.samples)
    return Attained(profit=profit, spending=spending.value, merit=value)


def warn_if_out_of_reach(most: float, target: float) -> None:
    if not meets(most, target):
        warnings.warn(
            f"A --reach of {figure(target)} is out of reach at any budget. This is the most that "
            f"can be reached: {figure(most)}.",
            InputWarning,
            stacklevel=4,
        )
