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
