"""Plots for papers and pages, in the colour-blind-safe palette of Okabe and Ito."""

import io
from collections.abc import Callable

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

BLUE, SKY, GREEN, ORANGE = "#0072B2", "#56B4E9", "#009E73", "#E69F00"
VERMILION, PURPLE, GREY, BLACK = "#D55E00", "#CC79A7", "#777777", "#222222"
SIZE = (7.2, 4.2)

# Markers and dashes keep the lines apart in greyscale. One-stage algorithms are dashed.
_STYLES = {
    "auto": (BLUE, "o", "-"),
    "locally-adaptive": (SKY, "s", "-"),
    "non-adaptive": (BLACK, "P", "-"),
    "concave": (ORANGE, "X", "-"),
    "blocks": (VERMILION, "p", "-"),
    "exact": (GREY, "*", "-"),
    "pairs": (GREEN, "^", "-"),
    "random-friend": (PURPLE, "v", "-"),
    "direct": (VERMILION, "D", "--"),
    "degree": (ORANGE, "<", "--"),
    "random": (GREY, "x", "--"),
}
_NUMBERS = FuncFormatter(lambda value, _: f"{value:,.10g}")


def new_axes() -> Axes:
    """Axes that pyplot manages, so that notebooks and `plt.show()` display them."""
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=SIZE, layout="constrained")[1]


def render(draw: Callable[[Axes], object], kind: str) -> bytes:
    """The picture as a PNG, SVG or PDF file, drawn without a display or global state."""
    figure, file = Figure(figsize=SIZE, layout="constrained"), io.BytesIO()
    draw(figure.add_subplot())
    dates = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    # Publishers refuse the default Type 3 fonts.
    with matplotlib.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "socialseed"}):
        figure.savefig(file, format=kind, dpi=200, metadata=dates)
    return file.getvalue()


def _tidy(ax: Axes, xlabel: str, ylabel: str) -> Axes:
    ax.set(xlabel=xlabel, ylabel=ylabel, axisbelow=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="#E5E5E5", linewidth=0.7)
    return ax


def draw_influence(ax: Axes, table: pd.DataFrame, unit: str) -> Axes:
    """`table` has the columns of results.csv."""
    table = table.astype({"budget": float})
    single = table["budget"].nunique() == 1
    bound = table.groupby("budget")["upper_bound"].max().dropna()
    if len(bound):
        ax.plot(
            bound.index, bound, ":", color=BLACK, linewidth=1.3, marker="_" if single else "",
            markersize=20, label="upper bound\n(two stages)",
        )  # fmt: skip
    # The legend follows the order of the lines at their right end.
    last = table[table["budget"] == table["budget"].max()]
    names = last.sort_values("influence", ascending=False, kind="stable")["algorithm"]
    for rank, name in enumerate(names):
        rows = table[table["algorithm"] == name].sort_values("budget")
        colour, marker, dashes = _STYLES.get(name, (BLACK, ".", "-"))
        layer = 10 if name == "auto" else 9 - rank / 100
        ax.plot(
            rows["budget"], rows["influence"], color=colour, marker=marker, linestyle=dashes,
            linewidth=1.5, markersize=4.5, label=name, zorder=layer,
        )  # fmt: skip
        band = rows["budget"], rows["low"], rows["high"]
        if single:
            ax.vlines(*band, color=colour, alpha=0.4, linewidth=6)
        else:
            ax.fill_between(*band, color=colour, alpha=0.22, linewidth=0)
    ax.set_xlim(0, 1.04 * table["budget"].max())
    ax.set_ylim(bottom=0)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(_NUMBERS)
    ax.legend(
        loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=9,
        title="Bands: 95% intervals", title_fontsize=8.5, alignment="left",
    )  # fmt: skip
    return _tidy(ax, "Budget k (invitations and seeds)", f"Expected influence ({unit})")


def draw_paradox(ax: Axes, users: np.ndarray, friends: np.ndarray, name: str) -> Axes:
    for degrees, label, colour, dashes in (
        (users, name, VERMILION, "--"),
        (friends, "Their friends", BLUE, "-"),
    ):
        if len(degrees):
            levels, counts = np.unique(np.append(degrees, 1), return_counts=True)
            counts[levels == 1] -= 1
            at_least = counts[::-1].cumsum()[::-1] / len(degrees)
            label = f"{label} (mean {degrees.mean():,.1f})"
            ax.step(levels[levels > 0], at_least[levels > 0], dashes, color=colour, label=label)
    ax.set_xscale("log")
    ax.set_ylim(0, 1.02)
    ax.xaxis.set_major_formatter(_NUMBERS)
    ax.xaxis.set_minor_formatter("")
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.legend(frameon=False)
    return _tidy(ax, "Followers", "Share with at least that many")


def draw_outcomes(ax: Axes, influence: np.ndarray, direct: np.ndarray | None, unit: str) -> Axes:
    series = [(influence, "This plan", BLUE)]
    if direct is not None:
        series.append((direct, "Direct seeding", VERMILION))
    both = np.concatenate([values for values, _, _ in series])
    bins = np.histogram_bin_edges(both, 50)
    if (both == both.round()).all():
        # Bins that held now four whole numbers and now five would draw false spikes.
        width = np.ceil(bins[1] - bins[0])
        bins = np.arange(both.min() - 0.5, both.max() + width, width)
    for values, label, colour in series:
        shares = np.full(len(values), 1 / len(values))
        ax.hist(values, bins.tolist(), weights=shares, color=colour, alpha=0.6, label=label)
    ax.xaxis.set_major_formatter(_NUMBERS)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.legend(frameon=False)
    return _tidy(ax, f"Influence ({unit})", "Share of runs")
