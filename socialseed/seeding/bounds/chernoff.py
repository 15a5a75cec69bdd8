"""Chernoff bounds on the expectation of a sum of independent terms in [0, 1], as in OPIM."""

import math


def upper_mean(observed: float, risk: float) -> float:
    """The expectation is above this with probability at most `risk`."""
    half = math.log(1 / risk) / 2
    return (math.sqrt(observed + half) + math.sqrt(half)) ** 2


def lower_mean(observed: float, risk: float) -> float:
    """The expectation is below this with probability at most `risk`."""
    log = math.log(1 / risk)
    root = max(math.sqrt(observed + 2 * log / 9) - math.sqrt(log / 2), 0.0)
    return max(root**2 - log / 18, 0.0)


def upper_share(observed: float, count: int, risk: float) -> float:
    """The mean of `count` terms is above this with probability at most `risk` (Hoeffding, 1963).

    Their expectations may differ. It is tighter than `upper_mean` where the share is large.
    """
    low = share = min(max(observed, 0.0) / count, 1.0)
    high = 1.0
    while high - low > 1e-9 * high:
        mean = (low + high) / 2
        divergence = (1 - share) * math.log((1 - share) / (1 - mean))
        divergence += share * math.log(share / mean) if share else 0.0
        low, high = (mean, high) if count * divergence < math.log(1 / risk) else (low, mean)
    return high
