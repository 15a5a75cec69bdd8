"""What planning needs to know of a problem, whether it lives on a network or not."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.base.estimate import Estimate
from influence_models.runtime.runner import Runner
from socialseed.scenarios.costs import Costs
from socialseed.seeding.instance import Instance
from socialseed.seeding.policy import USUAL, Policy, Rigour, UpperBound
from socialseed.seeding.problem import TwoStageProblem

ABSENT = "not in the network"


class Scenario(ABC):
    problem: TwoStageProblem
    costs: Costs
    seed: int
    precision: float
    runner: Runner
    unit: str
    random_cascades: bool
    """Whether a fixed seed set's value has to be simulated."""
    in_python: bool

    source: str | None = None
    """The network's file, if there is one."""

    approximation: str | None = None
    """What a result must say of a fitted model."""
    weights_are_a_guess = False
    changes: Sequence[str] = ()
    """For a stored plan on a changed network: what changed."""
    lost: Sequence[Any] = ()
    """The invited users whom that network has lost."""
    lost_cost: float = 0
    """What was paid for them."""

    _last_instance: Instance | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_last_instance"}

    def instance(self, amount: float) -> Instance:
        """The oracle is sized for the budget, and the same whenever the budget is."""
        problem = self.problem
        everyone = problem.fees_of(range(problem.user_count)).sum()
        everyone += problem.rewards_of(np.arange(problem.friend_count)).sum()
        if problem.rewards is not None:
            everyone += problem.rewards[problem.friend_count :].sum()
        # Beyond this, more budget buys nothing, and would only make arrays wider.
        budget = min(self.costs.ticks(amount - self.lost_cost), 2 * int(everyone))
        instance = self._last_instance
        if instance is None or instance.budget != budget:
            self._last_instance = instance = None  # two samples might not fit in memory
            self._last_instance = instance = self._make_instance(budget)
        return instance

    @abstractmethod
    def _make_instance(self, budget: int) -> Instance: ...

    @abstractmethod
    def worth(self, elements: Ints, key: int, runs: range) -> Floats:
        """The value of each run of a stream. The rows of `elements` share the runs evenly."""

    @abstractmethod
    def spread(self, elements: Ints, key: int, leeway: float = 1) -> Estimate:
        """The value of fixed seeds, with an interval up to `leeway` times as wide as usual."""

    @abstractmethod
    def gains(self, base: Ints, elements: Ints, key: int, runs: int) -> Floats:
        """What each element adds to `base` and those before it, over the first runs of a stream."""

    def fewest_cascades(self, instance: Instance) -> int:
        """How many cascades a plan's score must rest on, whichever the plan."""
        return 1

    @abstractmethod
    def upper_bound(self, instance: Instance, rigour: Rigour = USUAL) -> UpperBound: ...

    @abstractmethod
    def labels(self, elements: Ints) -> list[Any]: ...

    @abstractmethod
    def read_joined(self, source: Any) -> list[tuple[Any, int, str]]:
        """Each person as given, their friend number or -1, and what to say if they are left out."""

    @abstractmethod
    def with_join(self, join: Any, default: float | None) -> TwoStageProblem:
        """The same problem under other join probabilities."""

    @abstractmethod
    def identity(self) -> dict[str, Any]:
        """All that results depend on, in JSON's types."""

    def repeat(self, number: int) -> "Scenario":
        """The same scenario on another sample of X."""
        return self

    def priced(self, problem: TwoStageProblem, friends: Ints, users: Ints) -> TwoStageProblem:
        """The problem with the costs of these nodes, unless they are all equal."""
        fees, rewards = self.costs.fees(users), self.costs.rewards(np.concatenate((friends, users)))
        if (fees == 1).all() and (rewards == 1).all():
            return problem
        return replace(problem, fees=fees, rewards=rewards)

    def cost_of(self, policy: Policy) -> int:
        """What its first stage takes, in ticks. Invitations that have gone out are paid anyway."""
        problem, users = self.problem, policy.first_stage
        if policy.rule != "none":
            return int(problem.fees_of(users).sum())
        seeds = problem.rewards_of(problem.elements_of(users))
        return int(seeds.sum() + problem.fees_of(problem.invited).sum())

    def user_labels(self, users: Iterable[int]) -> list[Any]:
        return self.labels(self.problem.elements_of(list(users)))

    def describe_users(self, users: Sequence[int]) -> list[tuple[Any, int]]:
        """Each one's label, and their number of friends."""
        friends = np.diff(self.problem.starts)[list(users)].tolist()
        return list(zip(self.user_labels(users), friends, strict=True))

    def friend_labels(self, friends: Sequence[int] | Ints) -> list[Any]:
        return self.labels(np.asarray(friends, np.int64))
