"""The README's picture: the quality that each tool reaches, against its time."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, PercentFormatter

from bench.peer_tools import Case

Points = list[tuple[float, float, float]]  # solving time, whole time, share of the best known
_STYLES = {
    "socialseed": ("#0072B2", "o"),
    "PaC-IM": ("#D55E00", "s"),
    "PMC": ("#009E73", "^"),
    "SUBSIM": ("#CC79A7", "D"),
    "HIST": ("#E69F00", "v"),
}
_NAMES = {"facebook_combined": "Facebook", "soc-Slashdot0902": "Slashdot"}


def draw(panels: dict[Case, dict[str, Points]], path: Path) -> None:
    figure = Figure(figsize=(10.5, 3.7), layout="constrained")
    for ax, (case, tools) in zip(figure.subplots(1, len(panels)), panels.items(), strict=True):
        for tool, points in tools.items():
            (colour, marker), (solving, whole, shares) = _STYLES[tool], zip(*points, strict=True)
            ax.plot(solving, shares, color=colour, marker=marker, linewidth=1.4, zorder=3)
            if tool == "socialseed":
                ax.hlines(shares, solving, whole, color=colour, linestyle=":", linewidth=1)
                ax.plot(whole, shares, "o", color=colour, markerfacecolor="white", zorder=4)
                for name, time, share in zip(("--quick", "default"), solving, shares, strict=True):
                    ax.annotate(
                        name, (time, share), (-6, 0), "data",
                        "offset points", ha="right", va="center", color=colour, fontsize=8.5,
                    )  # fmt: skip
        weights = "weighted cascade" if case.weights == "wc" else f"p = {case.weights}"
        ax.set(
            xscale="log",
            xlabel="Seconds to solve",
            title=f"{_NAMES.get(case.name, case.name)}, {weights}",
        )
        ax.margins(0.12)
        ax.set_xlim(left=ax.get_xlim()[0] / 2.2)
        ax.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
        ax.yaxis.set_major_formatter(PercentFormatter(1))
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(color="#e8e8e8")
    figure.axes[0].set_ylabel("Share of the best known influence")
    keys = [Line2D([], [], color=c, marker=m, label=tool) for tool, (c, m) in _STYLES.items()]
    hollow = {"color": _STYLES["socialseed"][0], "markerfacecolor": "white", "linestyle": ":"}
    keys.insert(1, Line2D([], [], marker="o", label="socialseed, whole command", **hollow))
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    figure.savefig(path, dpi=110)
