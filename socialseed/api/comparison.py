"""Influence against budget, for several algorithms."""

import os
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from influence_models.base.estimate import mean_of
from socialseed.base.checks import one_of
from socialseed.base.files import csv_text, write_atomically
from socialseed.evaluation.sweep import Cell, make_folder
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.instance import Options

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

PLOT_FORMATS = ("png", "svg", "pdf")
COLUMNS = ["algorithm", "budget", "influence", "low", "high", "seconds", "invited", "upper_bound"]


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """With repeats, `influence` is their mean, and the interval also covers the choice of X."""

    _cells: list[Cell]
    _scenario: Scenario
    _options: Options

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
        return {"results": results, "repeats": self.repeats, "seed": self._scenario.seed}

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw influence against budget, with interval bands and the upper bound."""
        from socialseed.report.plots import draw_influence, new_axes

        return draw_influence(ax or new_axes(), self.to_frame(), self._scenario.unit)

    def save(self, folder: str | os.PathLike[str], *, formats: Iterable[str] = ("png",)) -> None:
        """Write results.csv, and influence.png, .svg or .pdf."""
        from socialseed.report.plots import render

        kinds = checked_formats(formats)
        pictures = {kind: render(self.plot, kind) for kind in kinds}
        make_folder(Path(folder))
        write_atomically(Path(folder, "results.csv"), csv_text(COLUMNS, self._rows()))
        for kind, picture in pictures.items():
            write_atomically(Path(folder, f"influence.{kind}"), picture)

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Write a self-contained HTML page, around the best plan at the largest budget."""
        from socialseed.api.reports import comparison_page

        write_atomically(path, comparison_page(self))

    def __repr__(self) -> str:
        table = self.to_frame().pivot(index="algorithm", columns="budget", values="influence")
        order = list(dict.fromkeys(cell.algorithm for cell in self._cells))
        table = table.loc[order].rename_axis(index=None)
        return table.to_string(float_format=lambda value: f"{value:,.1f}")


def checked_formats(formats: Iterable[str]) -> list[str]:
    kinds = [formats] if isinstance(formats, str) else formats
    return [one_of(kind.lower(), "plot format", PLOT_FORMATS) for kind in kinds]
