"""Each user's influence against a score that is meant to predict it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from influence_models.base.arrays import Floats
from socialseed.report import plots

_SKEWED = 10  # the highest over the median; most points would then crowd one edge of a linear axis
_FEW_DECADES = 200  # as a ratio; powers of ten alone would be too few labels
_OPAQUE_POINTS = 400  # more are drawn fainter and smaller, so that their density shows


def draw_scatter(
    ax: Axes, scores: Floats, influence: Floats, name: str, tau: float | None, unit: str
) -> Axes:
    scored = np.isfinite(scores)
    scores, influence = scores[scored], influence[scored]
    weight = min(1.0, _OPAQUE_POINTS / max(len(scores), 1)) ** 0.25
    style = {"s": 16 * weight, "alpha": 0.7 * weight, "linewidths": 0, "rasterized": True}
    ax.scatter(scores, influence, color=plots.BLUE, **style)  # type: ignore[arg-type]
    for values, axis, scale in (
        (scores, ax.xaxis, ax.set_xscale),
        (influence, ax.yaxis, ax.set_yscale),
    ):
        positive = values[values > 0]
        if len(positive) and values.min() >= 0 and positive.max() > _SKEWED * np.median(positive):
            if values.min() > 0:
                scale("log")
                if values.max() < _FEW_DECADES * values.min():
                    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            else:
                least = np.quantile(positive, 0.01, method="lower")
                scale("symlog", linthresh=10 ** np.floor(np.log10(least)), linscale=0.4)
            axis.set_major_formatter(plots.NUMBERS)
            axis.set_minor_formatter("")
    ax.autoscale_view()
    verdict = "" if tau is None else f"Kendall's τ = {tau:.3f}. ".replace("-", "−")
    ax.set_title(f"{verdict}Each point is a user", loc="left", fontsize=10)
    label = f"Score: {plots.as_text(name)}"
    return plots.tidy(ax, label, f"Influence as the only seed ({unit})", "both")
