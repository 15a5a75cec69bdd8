"""Theorem 2.7: the concave program for small probabilities, and pipage rounding."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.errors import InputError
from socialseed.seeding.knapsack import fill, project

if TYPE_CHECKING:
    from influence_models.oracles.multilinear import RankSum

_MOST_STEPS = 2000  # a safeguard: the gap ends the ascent, and is reported in any case
_SAMPLED_STEPS = 60  # more would only chase the sample's noise
_HALVINGS = 60  # of a step, after which it is lost in rounding
_SUFFICIENT_RISE, _STEP_GROWTH = 0.25, 1.5  # Armijo's rule, with steps that can recover


def not_a_rank_sum(what: str, remedy: str) -> InputError:
    return InputError(
        f"The concave program needs a matroid rank sum function, and {what}. For general "
        f"submodular functions the problem is as hard as planted clique (Theorem 2.9). {remedy}"
    )


class Solution(NamedTuple):
    rates: Floats
    value: float
    gap: float  # the program's optimum is at most this much higher


def solve_concave_program(
    function: "RankSum", caps: Floats, budget: float, tolerance: float, start: Floats | None = None
) -> Solution:
    """Maximize E f, where element i is there with chance 1 − exp(−q_i), q ≤ caps, Σ q ≤ budget.

    Projected gradient ascent, which stops on the Frank-Wolfe bound on the distance to the optimum.
    """

    def objective(rates: Floats) -> tuple[float, Floats]:
        value, gradient = function.expected(-np.expm1(-rates))
        return value, gradient * np.exp(-rates)

    rates = np.zeros(len(caps)) if start is None else start
    value, gradient = objective(rates)
    step = 1 / max(gradient.max(initial=0), 1e-300)
    for turn in range(_MOST_STEPS if function.exact else _SAMPLED_STEPS):
        corner = fill(gradient, caps, budget)[0]
        if (gradient * (corner - rates)).sum() <= tolerance * value:
            break
        if not function.exact:
            # A sampled value is a staircase, on which a line search would stall.
            rates = rates + (corner - rates) * 2 / (turn + 2)
            value, gradient = objective(rates)
            continue
        for _ in range(_HALVINGS):
            moved = project(rates + step * gradient, caps, budget)
            new_value, new_gradient = objective(moved)
            if new_value >= value + _SUFFICIENT_RISE * (gradient * (moved - rates)).sum():
                break
            step /= 2
        else:
            break
        rates, value, gradient, step = moved, new_value, new_gradient, step * _STEP_GROWTH
    gap = float((gradient * (fill(gradient, caps, budget)[0] - rates)).sum())
    return Solution(rates, value, max(gap, 0.0))


def fractions(chances: Floats, caps: Floats) -> Ints:
    return np.flatnonzero((chances > 1e-12) & (chances < caps - 1e-12))


def pipage_round(function: "RankSum", chances: Floats, caps: Floats) -> Floats:
    """Move chance between pairs until at most one is neither 0 nor its cap.

    The expected value is convex along such a move, so one of its two ends loses nothing.
    """
    chances = chances.copy()
    while len(open_ones := fractions(chances, caps)) > 1:
        ends = []
        for taker, giver in (open_ones[:2], open_ones[1::-1]):
            end = chances.copy()
            moved = min(caps[taker] - chances[taker], chances[giver])
            end[taker] += moved
            end[giver] -= moved
            ends.append(end)
        chances = max(ends, key=lambda end: function.expected(end)[0])
    return np.where(chances >= caps - 1e-12, caps, np.where(chances > 1e-12, chances, 0.0))


def roundings(chances: Floats, caps: Floats) -> list[Ints]:
    """The sets that a pipage-rounded point stands for: without its fraction, and with it."""
    whole = np.flatnonzero((chances >= caps) & (caps > 0))
    return [whole, *(np.append(whole, last) for last in fractions(chances, caps))]
