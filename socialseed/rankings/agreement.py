"""How well a score predicts each user's influence, and how much of its shortfall is noise."""

import math
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.runtime.jit import lean_kernel


class Agreement(NamedTuple):
    """Kendall's τ against the estimates, and what it would be against the true influences."""

    tau: float | None
    without_noise: float | None

    @property
    def noise_share(self) -> float | None:
        """Of the shortfall 1 − τ."""
        if self.tau is None or self.without_noise is None or self.tau == 1:
            return None
        return max(self.without_noise - self.tau, 0.0) / (1 - self.tau)


class Judge:
    """Holds estimates of influence, and those from each half of their sample."""

    def __init__(self, estimates: Floats, halves: Floats) -> None:
        self._whole, self._halves = _levels(estimates), [*map(_levels, halves)]

    def ceiling(self) -> float | None:
        """The τ that the true influences would get.

        Under normal noise, τ is the arcsine of a correlation, and that of the two halves gives
        the correlation of the whole with the truth (Spearman and Brown).
        """
        if (tau := _tau(*self._halves)) is None:
            return None
        alike = math.sin(math.pi / 2 * max(tau, 0))
        return 2 / math.pi * math.asin(math.sqrt(2 * alike / (1 + alike)))

    def agreement(self, scores: Floats | Ints) -> Agreement:
        """A score's errors and the noise add up in squares, and a half has twice the noise."""
        levels = _levels(scores)
        tau, first, second = (_tau(levels, truth) for truth in (self._whole, *self._halves))
        if tau is None or first is None or second is None:
            return Agreement(tau, None)
        whole, half = 1 - abs(tau), 1 - abs(first + second) / 2
        own = math.sqrt(max(2 * whole**2 - max(half, whole) ** 2, 0))
        return Agreement(tau, math.copysign(1 - own, tau))


def _levels(values: Floats | Ints) -> Ints:
    return np.unique(values, return_inverse=True)[1].astype(np.int64)


def _tau(first: Ints, second: Ints) -> float | None:
    """τ-b, or None if one side is all ties. scipy.stats takes longer to load than a ranking."""
    count = len(first)
    pairs, both = count * (count - 1) // 2, np.sort(first * count + second)
    runs = np.diff(np.flatnonzero(np.diff(both, prepend=-1, append=-1)))
    in_first, in_second, in_both = (
        int((sizes * (sizes - 1) // 2).sum())
        for sizes in (np.bincount(first), np.bincount(second), runs)
    )
    if pairs in (in_first, in_second):
        return None
    discordant = _inversions(both % count, np.zeros(count + 1, np.int64))
    lead = pairs - in_first - in_second + in_both - 2 * discordant
    return max(-1.0, min(lead / math.sqrt((pairs - in_first) * (pairs - in_second)), 1.0))


@lean_kernel
def _inversions(levels: Ints, tree: Ints) -> int:
    """The pairs in which the earlier is higher, counted in a Fenwick tree."""
    total = 0
    for place in range(len(levels)):
        total += place
        at = levels[place] + 1
        while at > 0:
            total -= tree[at]
            at -= at & -at
        at = levels[place] + 1
        while at < len(tree):
            tree[at] += 1
            at += at & -at
    return total
