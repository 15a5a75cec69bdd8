"""The lines that lie above the number of seeds, when each friend joins by chance.

If friends join independently, each with chance at most P and μ of them on average, then

    E[min(m, those who join)] ≤ intercept[m, i] + slope[i] · μ     for each level i.

That is largest when chances are as uneven as can be (Hoeffding, 1956), so that the number who
join is binomial. With m = 1 it bounds the chance that a set is covered, and with the m that the
budget buys, the number of seeds.
"""

from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats
from influence_models.runtime.jit import lean_kernel

LEVELS = 16  # a row of float32 is one cache line
_SLOPES = np.array([0, 3, 6, 12, 18, 25, 33, 42, 50, 57, 65, 73, 81, 90, 96, 100]) / 100
_LEAST_CHANCE = 0.05  # smaller ones would lengthen the table, and hardly tighten it
_OWN_SLOPES = 80  # at that chance, later ones lie below every level but 0
_NEAR = 0.02  # a level moves no further, so that none is lost


class Levels(NamedTuple):
    slopes: Floats
    intercepts: Floats


def make_levels(chance: float, most_seeds: int) -> Levels:
    chance = max(chance, _LEAST_CHANCE)
    # For m = 1 the curve has the slopes (1 − P)^n. Those near a level take its place.
    own = (1 - chance) ** np.arange(1, _OWN_SLOPES)
    nearest = own[np.abs(own - _SLOPES[:, None]).argmin(axis=1)]
    inner = (np.abs(nearest - _SLOPES) < _NEAR) & (_SLOPES > 0) & (_SLOPES < 1)
    slopes = np.sort(np.where(inner, nearest, _SLOPES))
    intercepts = np.zeros((max(most_seeds, 1) + 1, LEVELS))
    _fill(chance, slopes, np.ones(len(intercepts)), intercepts)
    intercepts[:, 0] = np.arange(len(intercepts))
    return Levels(slopes, intercepts)


@lean_kernel
def _fill(chance: float, slopes: Floats, free: Floats, intercepts: Floats) -> None:
    """Each further friend adds P times the chance of `free` room, less the line's rise."""
    free[0], lowest = 0.0, 1
    while lowest < len(free):
        for seeds in range(len(free) - 1, lowest - 1, -1):
            for level in range(1, LEVELS):
                intercepts[seeds, level] += chance * max(free[seeds] - slopes[level], 0.0)
            free[seeds] += chance * (free[seeds - 1] - free[seeds])
        while lowest < len(free) and free[lowest] < 1e-14:
            free[lowest] = 0.0
            lowest += 1
