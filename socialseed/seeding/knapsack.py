"""The polytope 0 ≤ x ≤ caps, Σ cost · x ≤ budget, on which relaxations live."""

import numpy as np

from influence_models.base.arrays import Floats


def fill(
    profits: Floats, caps: Floats, budget: float, costs: Floats | None = None
) -> tuple[Floats, float]:
    """The point that maximizes profits · x, and the profit of the last unit of budget."""
    if costs is not None:
        spending, price = fill(profits / costs, caps * costs, budget)
        return spending / costs, price
    order = np.flatnonzero((profits > 0) & (caps > 0))
    order = order[np.argsort(-profits[order], kind="stable")]
    before = np.cumsum(caps[order]) - caps[order]
    point = np.zeros(len(caps))
    point[order] = np.clip(budget - before, 0, caps[order])
    spent = len(order) and before[-1] + caps[order[-1]] > budget
    return point, float(profits[order[before <= budget][-1]]) if spent else 0.0


def project(
    point: Floats,
    caps: Floats,
    budget: float,
    steps: Floats | float = 1.0,
    costs: Floats | None = None,
) -> Floats:
    """The nearest feasible point, where coordinate i counts with weight 1 / steps[i]."""
    if costs is not None:
        return project(point * costs, caps * costs, budget, steps * costs**2) / costs
    clipped = np.clip(point, 0, caps)
    if clipped.sum() <= budget:
        return clipped
    # The sum falls piecewise linearly in the price, with kinks where a coordinate meets a bound.
    live = np.flatnonzero(point > 0)
    slopes = np.broadcast_to(steps, point.shape)[live]
    kinks = np.concatenate(((point[live] - caps[live]) / slopes, point[live] / slopes))
    order = np.argsort(kinks, kind="stable")
    falls = np.concatenate((slopes, -slopes))[order].cumsum()[:-1] * np.diff(kinks[order])
    spent = np.concatenate(([0.0], falls.cumsum()))
    price = np.interp(caps[live].sum() - budget, spent, kinks[order])
    return np.clip(point - price * steps, 0, caps)
