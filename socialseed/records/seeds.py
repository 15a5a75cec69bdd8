"""The result of a second stage."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from socialseed.records.scored import Scored
from socialseed.records.user_table import UserTable

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Seeds(Scored, UserTable):
    """Whom to reward, in order. Iterating over it gives `second_stage`."""

    second_stage: list[Any]
    marginal_gains: list[float]
    unspent: float
    ineligible: dict[Any, str]
    """Those who were left out, each with the reason."""
    spent: float = 0
    """On these rewards."""
    costs: list[float] | None = None
    """Each reward's, where the budget is money."""
    changes: Sequence[str] = ()
    """How the network has changed since the plan was made."""
    missing: Sequence[Any] = ()
    """Those who were invited or joined, but are not in the network."""

    def __iter__(self) -> Any:
        return iter(self.second_stage)

    def __len__(self) -> int:
        return len(self.second_stage)

    def _facts(self) -> dict[str, Any]:
        return {"second_stage": self.second_stage, **super()._facts(), "unspent": self.unspent}

    def _preview(self) -> "pd.DataFrame":
        return self.to_frame()

    def _columns(self) -> dict[str, list[Any]]:
        columns = {"user": self.second_stage, "marginal_gain": self.marginal_gains}
        return columns if self.costs is None else {**columns, "cost": self.costs}

    def to_dict(self) -> dict[str, Any]:
        return {
            "second_stage": [*map(str, self.second_stage)],
            "marginal_gains": self.marginal_gains,
            **super().to_dict(),
            "spent": self.spent,
            "unspent": self.unspent,
            "changes": list(self.changes),
            "missing": [*map(str, self.missing)],
            "ineligible": {str(person): reason for person, reason in self.ineligible.items()},
        }
