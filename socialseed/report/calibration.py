"""The calibration plot of learnt probabilities."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from influence_models.base.estimate import share_of
from socialseed.learning.fitting import HeldOut
from socialseed.report.plots import BLACK, BLUE, ORANGE, PERCENT, VERMILION, legend_beside, tidy

_STYLES = {
    "learnt": ("learnt", BLUE, "o-"),
    "constant": ("best constant", ORANGE, "s--"),
    "weighted cascade": ("weighted cascade", VERMILION, "D:"),
}
_WIDEST_LABELLED = 300  # as a ratio; on a wider axis the labels of minor ticks collide


def draw_calibration(ax: Axes, held_out: HeldOut) -> Axes:
    """Each point is a group of exposed users with about the same predicted chance."""
    groups = {name: np.array(score.calibration).T for name, score in held_out.scores.items()}
    shown = np.concatenate([np.append(mean, won / size) for mean, size, won in groups.values()])
    low, high = shown[shown > 0].min() / 2, min(shown.max() * 2, 1.1)
    ax.plot([low, high], [low, high], color=BLACK, linewidth=0.8, label="as predicted")
    for layer, (name, (predicted, sizes, adoptions)) in enumerate(groups.items()):
        label, colour, style = _STYLES[name]
        shares = [share_of(int(won), int(n), 1) for won, n in zip(adoptions, sizes, strict=True)]
        # A group without adoptions has no place on a log scale: only its interval shows.
        seen = [share.value or np.nan for share in shares]
        line = ax.plot(predicted, seen, style, color=colour, label=label, zorder=9 - layer)[0]
        line.set(linewidth=1.4, markersize=4.5)
        lows, highs = np.maximum([share.interval for share in shares], low).T
        ax.vlines(predicted, lows, highs, color=colour, alpha=0.45, linewidth=1.4)
    ax.set(xscale="log", yscale="log", xlim=(low, high), ylim=(low, high))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(PERCENT)
        axis.set_minor_locator(LogLocator(subs=(2, 5)))
        axis.set_minor_formatter(PERCENT if high < _WIDEST_LABELLED * low else "")
    part = "later times" if held_out.items is None else "items"
    legend_beside(ax, ax.get_lines(), "Bars: 95% intervals")
    xlabel = f"Predicted chance of adopting (held-out {part})"
    return tidy(ax, xlabel, "Share who adopted", grid="both")
