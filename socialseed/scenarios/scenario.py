"""What planning needs to know of a problem, whether it lives on a network or not."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.base.estimate import Estimate
from influence_models.runtime.runner import Runner
from socialseed.seeding.instance import Task
from socialseed.seeding.problem import Problem


@dataclass(frozen=True)
class Ceiling:
    """No two-stage campaign is worth more than `bound`. Without one, `reason` says why."""

    bound: float | None
    reason: str = ""


class Study(ABC):
    problem: Problem
    seed: int
    precision: float
    runner: Runner
    unit: str
    random_cascades: bool
    """Whether a fixed seed set's value has to be simulated."""
    in_python: bool

    source: str | None = None
    """The network's file, if there is one."""

    _last_task: Task | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_last_task"}

    def task(self, budget: int) -> Task:
        """The oracle is sized for the budget, and the same whenever the budget is."""
        # Beyond this, more budget buys nothing, and would only make arrays wider.
        budget = min(budget, 2 * (self.problem.user_count + self.problem.friend_count))
        task = self._last_task
        if task is None or task.budget != budget:
            self._last_task = task = None  # two samples might not fit in memory
            self._last_task = task = self._make_task(budget)
        return task

    @abstractmethod
    def _make_task(self, budget: int) -> Task: ...

    @abstractmethod
    def worth(self, elements: Ints, key: int, runs: range) -> Floats:
        """The value of each run of a stream. The rows of `elements` share the runs evenly."""

    @abstractmethod
    def spread(self, elements: Ints, key: int, leeway: float = 1) -> Estimate:
        """The value of fixed seeds, with an interval up to `leeway` times as wide as usual."""

    @abstractmethod
    def gains(self, base: Ints, elements: Ints, key: int, runs: int) -> Floats:
        """What each element adds to `base` and those before it, over the first runs of a stream."""

    def fewest_cascades(self, task: Task) -> int:
        """How many cascades a plan's score must rest on, whichever the plan."""
        return 1

    @abstractmethod
    def ceiling(self, task: Task) -> Ceiling: ...

    @abstractmethod
    def labels(self, elements: Ints) -> list[Any]: ...

    @abstractmethod
    def read_joined(self, source: Any) -> list[tuple[Any, int, str]]:
        """Each person as given, their friend number or -1, and what to say if they are left out."""

    @abstractmethod
    def with_join(self, join: Any, default: float | None) -> Problem:
        """The same problem under other join probabilities."""

    @abstractmethod
    def identity(self) -> dict[str, Any]:
        """All that results depend on, in JSON's types."""

    def repeat(self, number: int) -> "Study":
        """The same study on another sample of X."""
        return self

    def user_labels(self, users: Iterable[int]) -> list[Any]:
        return self.labels(self.problem.elements_of(list(users)))

    def friend_labels(self, friends: Sequence[int] | Ints) -> list[Any]:
        return self.labels(np.asarray(friends, np.int64))
