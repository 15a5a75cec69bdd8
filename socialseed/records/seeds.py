"""The result of a second stage."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from socialseed.base.files import csv_text, write_atomically
from socialseed.records.scored import Scored

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Seeds(Scored):
    """Whom to reward, in order. Iterating over it gives `second_stage`."""

    second_stage: list[Any]
    marginal_gains: list[float]
    unspent: int
    ineligible: dict[Any, str]
    """Those who were left out, each with the reason."""

    def __iter__(self) -> Any:
        return iter(self.second_stage)

    def __len__(self) -> int:
        return len(self.second_stage)

    def _facts(self) -> dict[str, Any]:
        return {"second_stage": self.second_stage, **super()._facts(), "unspent": self.unspent}

    def _preview(self) -> "pd.DataFrame":
        return self.to_frame()

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame({"user": self.second_stage, "marginal_gain": self.marginal_gains})

    def to_dict(self) -> dict[str, Any]:
        return {
            "second_stage": [*map(str, self.second_stage)],
            "marginal_gains": self.marginal_gains,
            **super().to_dict(),
            "unspent": self.unspent,
            "ineligible": {str(person): reason for person, reason in self.ineligible.items()},
        }

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the reward list as CSV."""
        rows = zip(map(str, self.second_stage), self.marginal_gains, strict=True)
        write_atomically(path, csv_text(["user", "marginal_gain"], rows), overwrite=overwrite)
