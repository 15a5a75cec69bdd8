"""Everything that an algorithm is given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

from influence_models.base.random_streams import derive
from influence_models.oracles.oracle import Oracle
from influence_models.runtime.runner import Progress
from socialseed.seeding.policy import Benchmark, Guarantee, no_guarantee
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
    final_realizations: int  # and the last few rivals
    batch: int  # blocks valued in one call
    probes: int  # realizations in which all gains are measured, to find promising moves
    elements: int  # and for how many elements
    shortlist: int  # users who are then looked at closely
    moves: int  # first stages valued in one local search


_CHEAP = Effort(
    realizations=128,
    final_realizations=512,
    batch=8,
    probes=3,
    elements=5000,
    shortlist=12,
    moves=60,
)
_COSTLY = Effort(
    realizations=24, final_realizations=32, batch=1, probes=1, elements=150, shortlist=4, moves=12
)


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

    def once(self, function: Callable[["Instance"], T]) -> T:
        """`function(self)`, computed on the first call. A fresh lambda is a new function."""
        if function not in self._kept:
            self._kept[function] = function(self)
        return cast(T, self._kept[function])

    def room(self, users: Sequence[int]) -> int:
        """The budget that is left once these users are invited."""
        return self.budget - int(self.problem.fees_of(users).sum())

    def leaves_a_seed(self, users: Sequence[int]) -> bool:
        """Whether these invitations fit the budget, and leave enough to be of use."""
        problem = self.problem
        return self.room(users) >= (0 if problem.invited_spread else problem.cheapest_reward)

    @cached_property
    def seeds(self) -> int:
        """About how many the budget buys."""
        return self.budget if self.problem.rewards is None else self.problem.seeds_for(self.budget)

    @cached_property
    def effort(self) -> Effort:
        if self.oracle.costly:
            return _COSTLY
        # Chance averages out over many seeds, but each friend must still join several times.
        chance = max(float(self.problem.chances.mean()), 1e-9)
        realizations = int(min(max(2000 / self.seeds, 8 / chance, 32), _CHEAP.realizations))
        return _CHEAP._replace(realizations=realizations, final_realizations=4 * realizations)

    def realizations(self, purpose: str, count: int) -> Realizations:
        enumerated = 4 * count if self.oracle.exact else 0
        return Realizations(self.problem, count, derive(self.key, purpose), enumerated)

    def guarantee(
        self, ratio: float, against: Benchmark, source: str, sampled: bool = False
    ) -> Guarantee:
        """Word a ratio that was proved for the objective as the algorithm saw it."""
        if ratio <= 0:
            return no_guarantee(f"at this budget and ε the bound of {source} is empty")
        subject = "The non-adaptive policy behind this plan" if against == "non-adaptive" else "It"
        # Rounding down keeps the words true.
        claim = f"{subject} reaches at least {int(ratio * 1000 + 1e-9) / 10:g}% of "
        claim += f"{_BENCHMARKS[against]} ({source})"
        if self.oracle.costly:
            return no_guarantee("the objective was estimated by simulation")
        if sampled or not self.oracle.exact:
            claim = claim[0].lower() + claim[1:]
            return no_guarantee(f"it planned on samples. On those samples, {claim}")
        return Guarantee(f"{claim}, for a monotone submodular objective.", ratio, against)
