"""Everything that an algorithm is given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from influence_models.base.arrays import Floats
from influence_models.base.random_streams import derive
from influence_models.oracles.oracle import Oracle
from influence_models.runtime.runner import Progress
from socialseed.seeding.policy import Benchmark, Guarantee, no_guarantee, proved_percent
from socialseed.seeding.problem import TwoStageProblem
from socialseed.seeding.realizations import Realizations

T = TypeVar("T")

_BENCHMARKS = {
    "adaptive": "the best two-stage policy",
    "non-adaptive": "the best non-adaptive policy",
    "direct": "the best direct seeding",
}


class Effort(NamedTuple):
    """How hard to search. It is counted in work, never in time, so that results repeat."""

    realizations: int  # on which plans are compared
    batch: int  # blocks valued in one call
    probes: int  # realizations in which all gains are measured, to find promising moves
    elements: int  # and for how many elements
    shortlist: int  # users who are then looked at closely
    moves: int  # first stages valued in one local search


# Where gains are cheap, a search takes about as long as scoring its plan. Where each takes
# simulations, it gets the least that still ranks plans.
_CHEAP = Effort(realizations=128, batch=8, probes=3, elements=5000, shortlist=12, moves=60)
_COSTLY = Effort(realizations=24, batch=1, probes=1, elements=150, shortlist=4, moves=12)
_FEWEST_REALIZATIONS = 32  # even where there are many seeds
_SEEDS_IN_ALL = 2000  # over all realizations: chance averages out over many seeds
_JOININGS = 8  # of a usual friend in all realizations, or they would be valued by luck
_ENUMERATED = 4  # times the realizations: worth it to be exact, where the oracle is


@dataclass(frozen=True, eq=False)
class Instance:
    """A problem with its objective and budget. `key` is the source of all randomness."""

    problem: TwoStageProblem
    oracle: Oracle
    budget: int
    key: int
    report: Progress = field(default=lambda stage, done: None)
    pilot: Any = None  # the oracle's `Pilot`, if any. It holds the model, so algorithms leave it
    _kept: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    def once(self, function: Callable[..., T], *more: Any) -> T:
        """`function(self, *more)`, computed on the first call with that function."""
        if function not in self._kept:
            self._kept[function] = function(self, *more)
        return cast(T, self._kept[function])

    def room(self, users: Sequence[int]) -> int:
        """The budget that is left once these users are invited."""
        return self.budget - int(self.problem.fees_of(users).sum())

    def leaves_a_seed(self, users: Sequence[int]) -> bool:
        """Whether these invitations fit the budget, and leave enough to be of use."""
        return self.room(users) >= self.problem.reserve

    def tie_worths(self, users: Sequence[int], worths: Floats) -> Floats:
        """For each tie, its chance times its friend's worth, on top of inviting these users.

        With prices, it is 0 where the budget cannot pay for both the user and the friend.
        """
        problem = self.problem
        expected = problem.chances[problem.event_of_tie] * worths[problem.friends]
        if problem.fees is None:
            return expected
        fees = problem.fees[problem.user_of_tie] * ~np.isin(problem.user_of_tie, users)
        return expected * (fees + problem.rewards_of(problem.friends) <= self.room(users))

    @cached_property
    def seeds(self) -> int:
        """About how many the budget buys."""
        return self.budget if self.problem.rewards is None else self.problem.seeds_for(self.budget)

    @cached_property
    def effort(self) -> Effort:
        if self.oracle.costly:
            return _COSTLY
        chance = max(float(self.problem.chances.mean()), 1e-9)
        wanted = max(_SEEDS_IN_ALL / self.seeds, _JOININGS / chance, _FEWEST_REALIZATIONS)
        return _CHEAP._replace(realizations=int(min(wanted, _CHEAP.realizations)))

    def realizations(self, purpose: str, count: int) -> Realizations:
        enumerated = _ENUMERATED * count if self.oracle.exact else 0
        return Realizations(self.problem, count, derive(self.key, purpose), enumerated)

    def guarantee(
        self, ratio: float, against: Benchmark, source: str, sampled: bool = False
    ) -> Guarantee:
        """Word a ratio that was proved for the objective as the algorithm saw it."""
        if ratio <= 0:
            return no_guarantee(f"at this budget and ε the bound of {source} is empty")
        subject = "The non-adaptive policy behind this plan" if against == "non-adaptive" else "It"
        claim = f"{subject} reaches at least {proved_percent(ratio)} of "
        claim += f"{_BENCHMARKS[against]} ({source})"
        claim += " that keeps to the cap" * bool(len(self.oracle.limits.groups))
        claim += ", in profit" * bool(self.problem.tick_worth)
        if self.oracle.costly:
            return no_guarantee("the objective was estimated by simulation")
        if sampled or not self.oracle.exact:
            claim = claim[0].lower() + claim[1:]
            return no_guarantee(f"it planned on samples. On those samples, {claim}")
        return Guarantee(f"{claim}, for a monotone submodular objective.", ratio, against)
