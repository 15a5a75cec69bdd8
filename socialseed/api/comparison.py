"""Influence against budget, for several algorithms."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from socialseed.base.checks import one_of
from socialseed.base.files import csv_text, make_folder, write_atomically
from socialseed.records.comparison_record import COLUMNS, ComparisonRecord
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.options import Options

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PLOT_FORMATS = ("png", "svg", "pdf")


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(ComparisonRecord):
    """With repeats, `influence` is their mean, and the interval also covers the choice of X."""

    _scenario: Scenario
    _options: Options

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

        write_atomically(path, comparison_page(self._scenario, self, self._options))

    def __repr__(self) -> str:
        table = self.to_frame().pivot(index="algorithm", columns="budget", values="influence")
        order = list(dict.fromkeys(cell.algorithm for cell in self._cells))
        table = table.loc[order].rename_axis(index=None)
        return table.to_string(float_format=lambda value: f"{value:,.1f}")


def checked_formats(formats: Iterable[str]) -> list[str]:
    kinds = [formats] if isinstance(formats, str) else formats
    return [one_of(kind.lower(), "plot format", PLOT_FORMATS) for kind in kinds]
