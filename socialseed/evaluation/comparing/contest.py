"""What a sweep needs of a kind of comparison: one stage, or two."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Self, TypeVar

from socialseed.evaluation.comparing.entries import Entry
from socialseed.records.sweep_folder import Cell, SweepFolder
from socialseed.scenarios.setup import Setup

Report = Callable[[float], None]  # takes the share that is done
Result = TypeVar("Result")


class Contest(ABC):
    entries: list[Entry]
    format: str
    """Of its sweep folder."""

    @property
    @abstractmethod
    def setup(self) -> Setup: ...

    @property
    def dashed(self) -> list[str]:
        """The entries that a plot sets apart."""
        return []

    @abstractmethod
    def checked_budget(self, budget: Any) -> float: ...

    @abstractmethod
    def changed(self, **changes: Any) -> Self: ...

    @abstractmethod
    def identity(self) -> dict[str, Any]:
        """All that its results depend on, in JSON's types."""

    @abstractmethod
    def cells(self, budgets: list[float], folder: SweepFolder, report: Report) -> Sequence[Cell]:
        """By entry, and then by budget. What the folder holds is not done again."""


def timed(work: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    started = time.perf_counter()
    return work(*arguments), time.perf_counter() - started
