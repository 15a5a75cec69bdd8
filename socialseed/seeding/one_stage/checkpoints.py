"""What the gains of all elements, at a few points of greedy's way, say about other seeds."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.oracles.coverage import CoverageOracle
from influence_models.oracles.lazy_greedy import NEARLY_FREE
from influence_models.oracles.oracle import Choice
from socialseed.seeding.knapsack import fill

GREEDY_RATIO = 1 - 1 / np.e
_CHECKPOINTS = 5


def _stops(taken: int) -> list[int]:
    return sorted(
        {0, *(min(round(taken ** (i / _CHECKPOINTS)), taken) for i in range(_CHECKPOINTS + 1))}
    )


def _gains_along(
    oracle: CoverageOracle, picks: Ints, rivals: Ints, bars: Floats | float
) -> Iterator[tuple[int, Floats]]:
    """After each of some prefixes, a bound on each rival's gain, exact above its bar."""
    gains = oracle.singles[rivals]
    for taken in _stops(len(picks)):
        if taken:
            live = gains > bars
            gains[live] = oracle.gains_after(picks[:taken], rivals[live])
        yield taken, gains


def bound_on_optimum(
    oracle: CoverageOracle, choice: Choice, budget: int, prices: Ints | None
) -> float:
    """No seeds beat a prefix of greedy's plus the best gains on top that the budget buys."""
    values = np.concatenate(([0.0], choice.gains.cumsum()))
    if prices is None:
        best = float(values[-1]) / GREEDY_RATIO if len(choice.picks) == budget else np.inf
        bar = float(choice.gains[-1]) if len(choice.picks) else 0.0
        rivals = np.flatnonzero(oracle.singles >= bar)  # nobody else can add more than the bar
        for taken, gains in _gains_along(oracle, choice.picks, rivals, bar):
            above = np.maximum(np.sort(gains)[-budget:] - bar, 0)
            best = min(best, values[taken] + budget * bar + float(above.sum()))
        return best
    rivals, best = np.flatnonzero((prices <= budget) & (oracle.singles > 0)), np.inf
    costs = np.maximum(prices[rivals], NEARLY_FREE)
    for taken, gains in _gains_along(oracle, choice.picks, rivals, 0.0):
        bought = fill(gains, np.ones(len(costs)), budget + NEARLY_FREE * len(costs), costs)[0]
        best = min(best, values[taken] + float(gains @ bought))
    return float(best)


def contenders(oracle: CoverageOracle, choice: Choice) -> Ints:
    """The elements that more samples could still bring into greedy's choice, at unit prices."""

    def least_to_rival(gain: float) -> float:
        # In sets: a count is as uncertain as its square root, and greedy's own are flattered.
        count = max(gain / oracle.unit, 0.0)
        return (0.9 * count - 3 * np.sqrt(count) - 1) * oracle.unit

    bar = least_to_rival(float(choice.gains.min()))
    rivals = np.flatnonzero(oracle.singles > bar)
    if bar < 0:
        return rivals
    wanted = np.isin(rivals, choice.picks)
    steps = pairwise(_stops(len(choice.picks)))
    for (_, until), (_, gains) in zip(
        steps, _gains_along(oracle, choice.picks, rivals, bar), strict=False
    ):
        wanted |= gains > least_to_rival(float(choice.gains[:until].min()))
    return rivals[wanted]
