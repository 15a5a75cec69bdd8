"""The calibration plot of learnt probabilities."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator

from influence_models.base.estimate import share_of
from socialseed.learning.fitting import HeldOut
from socialseed.report.plots import BLACK, BLUE, ORANGE, VERMILION

_STYLES = {
    "learnt": ("learnt", BLUE, "o", "-"),
    "constant": ("best constant", ORANGE, "s", "--"),
    "weighted cascade": ("weighted cascade", VERMILION, "D", ":"),
}
_PERCENT = FuncFormatter(lambda value, _: f"{100 * value:.6g}%")


def draw_calibration(ax: Axes, held_out: HeldOut) -> Axes:
    """Each point is a group of exposed users with about the same predicted chance."""
    groups = {name: np.array(score.calibration).T for name, score in held_out.scores.items()}
    shown = np.concatenate([np.append(mean, won / size) for mean, size, won in groups.values()])
    low, high = shown[shown > 0].min() / 2, min(shown.max() * 2, 1.1)
    ax.plot([low, high], [low, high], color=BLACK, linewidth=0.8, label="as predicted")
    for layer, (name, (predicted, sizes, adoptions)) in enumerate(groups.items()):
        label, colour, marker, dashes = _STYLES[name]
        shares = [share_of(int(won), int(n), 1) for won, n in zip(adoptions, sizes, strict=True)]
        # A group without adoptions has no place on a log scale: only its interval shows.
        ax.plot(
            predicted, [share.value or np.nan for share in shares], color=colour, marker=marker,
            linestyle=dashes, linewidth=1.4, markersize=4.5, label=label, zorder=9 - layer,
        )  # fmt: skip
        lows, highs = np.maximum([share.interval for share in shares], low).T
        ax.vlines(predicted, lows, highs, color=colour, alpha=0.45, linewidth=1.4)
    ax.set(xscale="log", yscale="log", xlim=(low, high), ylim=(low, high), axisbelow=True)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(_PERCENT)
        axis.set_minor_locator(LogLocator(subs=(2, 5)))
        axis.set_minor_formatter(_PERCENT if high < 300 * low else "")
    part = "later times" if held_out.items is None else "items"
    ax.set(xlabel=f"Predicted chance of adopting (held-out {part})", ylabel="Share who adopted")
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#E5E5E5", linewidth=0.7)
    ax.legend(
        loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=9,
        title="Bars: 95% intervals", title_fontsize=8.5, alignment="left",
    )  # fmt: skip
    return ax
