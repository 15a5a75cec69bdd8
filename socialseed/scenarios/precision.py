"""The precision that estimates aim for, and the warning when a limit stops them short of it."""

import warnings

from influence_models.base.estimate import Estimate
from influence_models.errors import PrecisionWarning

PRECISION = 0.01  # good plans differ by a few per cent, which this tells apart
CERTIFYING = 0.25  # of the usual interval, since that is part of the certified share
_WORTH_A_WARNING = 1.05  # a measured precision is itself uncertain by about this factor


def warn_if_short(limit: str, reached: float, wanted: float, more: str = "") -> None:
    if reached > _WORTH_A_WARNING * wanted:
        shortfall = f"a precision of {min(reached, 1):.1%}, not {wanted:.1%}"
        warnings.warn(f"Sampling stopped at {limit} {shortfall}.{more}", PrecisionWarning, 4)


def warn_if_imprecise(estimate: Estimate, wanted: float) -> None:
    limit = f"its limit, after {estimate.samples:,} samples: the estimate reaches"
    warn_if_short(limit, estimate.precision, wanted)
