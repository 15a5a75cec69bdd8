"""The cells of a sweep as a table."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from influence_models.base.estimate import mean_of
from socialseed.records.sweep_folder import Cell

if TYPE_CHECKING:
    import pandas as pd


COLUMNS = ["algorithm", "budget", "influence", "low", "high", "seconds", "invited", "upper_bound"]


@dataclass(frozen=True, eq=False, repr=False)
class ComparisonRecord:
    _cells: list[Cell]
    _seed: int

    @property
    def repeats(self) -> int:
        return 1 + max(cell.repeat for cell in self._cells)

    def _rows(self) -> list[list[Any]]:
        groups: dict[tuple[str, int], list[Cell]] = {}
        for cell in self._cells:
            groups.setdefault((cell.algorithm, cell.budget), []).append(cell)
        rows = []
        for (algorithm, budget), cells in groups.items():
            figures = cells[0].influence, cells[0].low, cells[0].high
            if len(cells) > 1:
                mean = mean_of(np.array([cell.influence for cell in cells]))
                figures = mean.value, mean.low, mean.high
            bounds = [cell.upper_bound for cell in cells if cell.upper_bound is not None]
            rows.append(
                [
                    algorithm,
                    budget,
                    *figures,
                    round(float(np.mean([cell.seconds for cell in cells])), 4),
                    float(np.mean([cell.invited for cell in cells])),
                    float(np.mean(bounds)) if bounds else None,
                ]
            )
        return rows

    def to_frame(self, *, by_repeat: bool = False) -> "pd.DataFrame":
        """A row for each algorithm and budget, as in results.csv, or for each repeat as well."""
        import pandas as pd

        if by_repeat:
            return pd.DataFrame(map(asdict, self._cells)).astype({"upper_bound": float})
        return pd.DataFrame(self._rows(), columns=COLUMNS).astype({"upper_bound": float})

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        results = [dict(zip(COLUMNS, row, strict=True)) for row in self._rows()]
        return {"results": results, "repeats": self.repeats, "seed": self._seed}
