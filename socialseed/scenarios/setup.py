"""Settings for some users, with a machine to run on: what every kind of problem starts from."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from influence_models.errors import InputWarning
from influence_models.runtime.runner import Runner
from socialseed.network.labels import Labels
from socialseed.scenarios.costs import Costs
from socialseed.scenarios.lists import Numbers
from socialseed.scenarios.machine import Machine
from socialseed.scenarios.precision import PRECISION
from socialseed.scenarios.settings import Settings


@dataclass(frozen=True, eq=False)
class Setup:
    """All else follows from its fields, and is made when it is first needed."""

    labels: Labels
    settings: Settings
    machine: Machine

    def changed(self, **changes: Any) -> Self:
        """What if these settings, as a user gives them, were others?"""
        other = replace(self, settings=self.settings.changed(self.labels, **changes))
        other.warn_of_an_idle_default(changes.get("join_default"))
        return other

    def warn_of_an_idle_default(self, join_default: float | None) -> None:
        if join_default is not None and not isinstance(self.settings.access.join, Numbers):
            message = "--join-default has no effect without a list of join probabilities."
            warnings.warn(message, InputWarning, stacklevel=4)

    @property
    def seed(self) -> int:
        return self.settings.effort.rng

    @property
    def precision(self) -> float:
        return self.settings.effort.precision or PRECISION

    @cached_property
    def runner(self) -> Runner:
        return self.machine.runner(self.settings.effort.memory)

    @cached_property
    def costs(self) -> Costs:
        terms = self.settings.terms
        return Costs(terms.invite_cost, terms.reward_cost, terms.costs)

    @property
    def unit(self) -> str:
        """What influence is counted in."""
        return "value"

    @property
    def approximation(self) -> str | None:
        """What a result must say of a fitted model."""
        return None

    @property
    def cautions(self) -> list[str]:
        """What every result must say about how far its figures can be trusted."""
        return []
