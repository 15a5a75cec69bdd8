"""Classical influence maximization with the stopping rule of OPIM-C (Tang et al., 2018)."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.oracles.coverage import CoverageOracle
from influence_models.oracles.oracle import Choice, Oracle, greedy
from socialseed.seeding.bounds.chernoff import lower_mean, upper_mean

GREEDY_RATIO = 1 - 1 / math.e
_MOST_SETS = 1 << 29
_CHECKPOINTS = 6
_TYPICAL_BOUND = 1.1  # on the optimum, as a multiple of greedy; a wrong guess only costs time


class Certified(NamedTuple):
    picks: Ints
    ratio: float


def opim(
    oracle_at: Callable[[int], CoverageOracle | None],
    hits_at: Callable[[Ints, int], int],
    candidates: int,
    budget: int,
    epsilon: float,
    delta: float,
) -> Certified | None:
    """Double the sample until greedy's seeds are certified to 1 − 1/e − ε.

    `oracle_at(n)` is over the first n RR sets, or None if they cannot be afforded. `hits_at` counts
    how many of n other sets the picks touch. The ratio holds with probability 1 − δ.
    """
    choices = math.lgamma(candidates + 1) - math.lgamma(budget + 1)
    choices -= math.lgamma(candidates - budget + 1)
    spread = math.sqrt(GREEDY_RATIO * (choices + math.log(6 / delta)))
    count = math.ceil(2 * (GREEDY_RATIO * math.sqrt(math.log(6 / delta)) + spread) ** 2)
    count = min(count, _MOST_SETS)
    doublings = int(math.log2(_MOST_SETS / count)) + 1
    risk, target = delta / (3 * doublings), GREEDY_RATIO - epsilon

    def hopeless(covered: float, optimum: float) -> bool:
        return lower_mean(covered, risk) < target * upper_mean(optimum, risk)

    def ratio_of(picks: Ints, count: int, optimum: float) -> Certified:
        ratio = lower_mean(hits_at(picks, count), risk) / upper_mean(optimum, risk)
        return Certified(picks, min(ratio, 1.0))

    last = None
    while count <= _MOST_SETS:
        if (oracle := oracle_at(count)) is None:
            if last is None or count <= 2 * last[2]:
                break
            count //= 2
            continue
        choice = greedy(oracle, budget)
        last, covered = (oracle, choice, count), float(choice.gains.sum()) / oracle.unit
        # Seeds look best on the sets that chose them. A check that even this would fail is skipped,
        # and so is every size at which it would.
        optimum = _TYPICAL_BOUND * covered
        if not hopeless(covered, optimum):
            optimum = _bound_on_optimum(oracle, choice) / oracle.unit
            if not hopeless(covered, optimum):
                found = ratio_of(choice.picks, count, optimum)
                if found.ratio >= target:
                    return found
        step = 2
        while step < 8 and hopeless(step * covered, step * _TYPICAL_BOUND * covered):
            step *= 2
        count *= step
    if last is None:
        return None
    oracle, choice, count = last
    return ratio_of(choice.picks, count, _bound_on_optimum(oracle, choice) / oracle.unit)


def _bound_on_optimum(oracle: Oracle, choice: Choice) -> float:
    """No k seeds beat a prefix of greedy's plus the k largest gains on top of it."""
    budget, random_set, value = len(choice.picks), oracle.random_set(), 0.0
    best = float(choice.gains.sum()) / GREEDY_RATIO
    bar = float(choice.gains[-1])
    rivals = np.flatnonzero(oracle.singles >= bar)  # nobody else can add more than the bar
    gains = oracle.singles[rivals]
    stops = {0, *np.geomspace(1, budget, _CHECKPOINTS).round().astype(int).tolist()}
    for taken in range(budget + 1):
        if taken in stops:
            if taken:
                live = gains > bar
                gains[live] = random_set.gains(rivals[live])
            best = min(best, value + float(np.maximum(np.sort(gains)[-budget:], bar).sum()))
        if taken < budget:
            random_set.add(choice.picks[taken], 1.0)
            value += float(choice.gains[taken])
    return best
