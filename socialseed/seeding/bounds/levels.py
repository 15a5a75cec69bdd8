"""The lines that lie above what a few seats can hold, when each guest comes by chance.

If guests come independently, each with chance at most P and μ of them on average, then m seats hold

    E[min(m, guests)] ≤ intercept[m, i] + slope[i] · μ     for each level i.

The most is held when chances are as uneven as can be (Hoeffding, 1956), so that guests are
binomial. With one seat this bounds the chance that a set is covered, and with the budget's seats
the number of seeds.
"""

from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats
from influence_models.runtime.jit import lean_kernel

LEVELS = 16
_SLOPES = np.array([0, 3, 6, 12, 18, 25, 33, 42, 50, 57, 65, 73, 81, 90, 96, 100]) / 100
_LEAST_CHANCE = 0.05  # smaller ones would lengthen the table, and hardly tighten it


class Levels(NamedTuple):
    slopes: Floats
    intercepts: Floats


def make_levels(chance: float, most_seats: int) -> Levels:
    chance = max(chance, _LEAST_CHANCE)
    # One seat's curve has the slopes (1 − P)^n. Those near a level take its place.
    own = (1 - chance) ** np.arange(1, 80)
    nearest = own[np.abs(own - _SLOPES[:, None]).argmin(axis=1)]
    inner = (np.abs(nearest - _SLOPES) < 0.02) & (_SLOPES > 0) & (_SLOPES < 1)
    slopes = np.sort(np.where(inner, nearest, _SLOPES))
    intercepts = np.zeros((max(most_seats, 1) + 1, LEVELS))
    _fill(chance, slopes, np.ones(len(intercepts)), intercepts)
    intercepts[:, 0] = np.arange(len(intercepts))
    return Levels(slopes, intercepts)


@lean_kernel
def _fill(chance: float, slopes: Floats, free: Floats, intercepts: Floats) -> None:
    """Each further guest adds P times the chance of a `free` seat, less the line's rise."""
    free[0], lowest = 0.0, 1
    while lowest < len(free):
        for seats in range(len(free) - 1, lowest - 1, -1):
            for level in range(1, LEVELS):
                intercepts[seats, level] += chance * max(free[seats] - slopes[level], 0.0)
            free[seats] += chance * (free[seats - 1] - free[seats])
        while lowest < len(free) and free[lowest] < 1e-14:
            free[lowest] = 0.0
            lowest += 1
