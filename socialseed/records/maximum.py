"""The best seeds in one stage."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from socialseed.base.files import csv_text, write_atomically
from socialseed.records.scored import Scored, certified_share
from socialseed.seeding.policy import Guarantee

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Maximum(Scored):
    """The guarantee holds with probability `confidence`."""

    seeds: list[Any]
    guarantee: Guarantee
    confidence: float | None
    solve_seconds: float
    spent: float = 0
    upper_bound: float | None = None
    """With `certify`: no candidates within the budget are worth more, at 99.9% confidence."""
    approximation: str | None = None
    """Says so if a fitted model stood in for the true one."""
    _among: str = ""  # which seeds the bound is on, in words

    @property
    def certified_share(self) -> float | None:
        """The seeds reach at least this share of the best, at 95% confidence."""
        return certified_share(self.estimate, self.upper_bound)

    def _facts(self) -> dict[str, Any]:
        return {"seeds": self.seeds, **super()._facts(), "guarantee": self.guarantee.ratio}

    def to_dict(self) -> dict[str, Any]:
        return {
            "seeds": [*map(str, self.seeds)],
            **super().to_dict(),
            "guarantee": self.guarantee.ratio,
            "guarantee_statement": self.guarantee.statement,
            "confidence": self.confidence,
            "upper_bound": self.upper_bound,
            "certified_share": self.certified_share,
            "approximation": self.approximation,
            "spent": self.spent,
            "solve_seconds": self.solve_seconds,
        }

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame({"user": self.seeds})

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the seeds as CSV."""
        rows = [[str(user)] for user in self.seeds]
        write_atomically(path, csv_text(["user"], rows), overwrite=overwrite)
