"""Triggering models fitted to an activation curve that is not one itself.

The law of a node's hits is a mixture of a few parts, and its curve is the same mixture of theirs,
so the fit is a linear program. Nodes whose in-weights have about the same sum share one.
"""

import numpy as np

from influence_models.base.arrays import Floats
from influence_models.sampling.hit_laws import TABULATED, HitLaw

_STEP = 1.5  # between the sums of in-weights that get a fit
_MOST_STEPS = 14  # sums below a three-hundredth of the largest share one fit
_POINTS = 48  # at which the curves are matched: twice the parts, so that the fit is determined
_MOST_TURNS = 8  # of adding the points that a fit missed; what is left is made up afterwards
# Sure hits, and the mean number of further ones. The last part makes every arc live.
_PARTS = np.array(
    [(1, 0), (2, 0), (3, 0), (4, 0), (6, 0), *((1, 2.0**i) for i in range(3, 21)), (0, np.inf)]
)


def fit_law(
    x: Floats, y: Floats, sums: Floats, least: float, shares: Floats, upper: bool
) -> HitLaw:
    """A law close to the concave curve through (x, y), for active weights from `least` up.

    With `upper`, its curve is nowhere below that one.
    """
    top = float(sums.max()) or 1.0
    steps = np.log(top / np.maximum(sums, top / _STEP**_MOST_STEPS)) / np.log(_STEP)
    used, rows = np.unique(steps.astype(int), return_inverse=True)
    table = np.empty((len(used), len(_PARTS), 4))
    table[:, :, 1:3] = _PARTS
    for row in range(len(used)):
        total = float(sums[rows == row].max()) or top
        knots = np.concatenate(([min(least, total)], x[(x > least) & (x < total)], [total]))
        mixture = _fit(knots / total, np.interp(knots, x, y), upper)
        table[row, :, 0], table[row, :, 3] = mixture.cumsum(), total
    return HitLaw(TABULATED, shares, rows.astype(np.float64), 0.0, table)


def _fit(active: Floats, wanted: Floats, upper: bool) -> Floats:
    """The chance of each part. `active` is a share of the in-weight, in rising order."""
    from scipy.optimize import linprog

    if not wanted.all():  # a concave curve that is 0 somewhere is 0 everywhere
        return np.zeros(len(_PARTS))
    curves = 1 - (1 - active[:, None]) ** _PARTS[:, 0] * np.exp(-active[:, None] * _PARTS[:, 1])
    # Errors count as shares: most nodes are reached by one neighbour, where the curve is low.
    relative = curves / wanted[:, None]
    scales = 1 / relative.max(axis=0)  # of each part's chance, for the solver's sake
    relative *= scales
    grid = np.append(np.geomspace(active[0], 1, _POINTS), np.linspace(active[0], 1, _POINTS // 2))
    points = np.minimum(active.searchsorted(grid), len(active) - 1)
    parts, count = len(_PARTS), len(points)
    if not upper:
        errors, ones = np.eye(count), np.ones(count)
        rows = np.block(
            [[relative[points], -errors], [-relative[points], -errors], [scales, 0 * ones]]
        )
        costs = np.append(np.zeros(parts), ones)
        return linprog(costs, rows, np.concatenate((ones, -ones, [1]))).x[:parts].clip(0) * scales
    costs, mixture = relative[points].sum(axis=0), np.zeros(parts)
    for _ in range(_MOST_TURNS):
        rows = np.vstack((-relative[points], scales))
        if not (solved := linprog(costs, rows, np.append(-np.ones(len(points)), 1))).success:
            break
        mixture, reached = solved.x.clip(0) * scales, relative @ solved.x
        if reached.min() > 1 - 1e-7:
            break
        points = np.append(points, np.flatnonzero(reached < 1)[:: len(active) // 256 + 1])
        points = np.append(points, reached.argmin())
    # Both curves are concave and the true one is straight between knots, so the knots decide.
    # Whatever the solver left short there is made up by the part with every arc live.
    mixture /= max(mixture.sum(), 1.0)
    fitted = curves @ mixture
    missing = float(((wanted - fitted) / np.maximum(1 - fitted, 1e-300)).clip(0, 1).max())
    mixture *= 1 - missing
    mixture[-1] += missing
    return mixture
