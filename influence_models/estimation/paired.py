"""Rival seed sets scored in the same worlds, with intervals for their differences."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.base.estimate import Estimate, Z, exactly
from influence_models.estimation.prefixes import prefix_tree, worth_of_sets
from influence_models.estimation.spread import MOST_CASCADES, MOST_IN_PYTHON, fewest_cascades
from influence_models.models.model import Model
from influence_models.runtime.runner import Runner, pieces

_FIGURES_AT_ONCE, _FEWEST_AT_ONCE = 1 << 21, 64  # 16 MB of values, in enough worlds for all threads
_GROWTH = 1.25  # of the worlds between looks, so that at most a fifth are needless
_OUT_OF_THE_RACE = 4.0  # standard errors behind: other worlds would all but never name it best
_CLEAR = 0.9  # a difference that is known to a tenth of itself needs no more worlds


class Standings(NamedTuple):
    """The rivals of one contest. A difference is a rival's value less that of the `best`."""

    values: list[Estimate]
    differences: list[Estimate]
    best: int

    @property
    def precision(self) -> float:
        """As a share of the best value. A difference must be twice as sharp, unless it is wide."""
        widths = [(value.high - value.low) / 2 for value in self.values]
        widths += [gap.high - gap.low for gap in self.differences if _is_close(gap)]
        return max(widths) / (self.values[self.best].value or 1)


def _is_close(gap: Estimate) -> bool:
    return gap.high > _CLEAR * gap.value


class Contest:
    """Running sums of the rivals' values, and of the squares of all their differences."""

    def __init__(self, rivals: int) -> None:
        self.count = 0
        # A last rival who is always worth 0 makes each value a difference too.
        self._sums, self._squares = np.zeros(rivals + 1), np.zeros((rivals + 1, rivals + 1))

    def add(self, values: Floats) -> None:
        """A row for each world, and a column for each rival."""
        rows = np.vstack((values.T, np.zeros(len(values))))
        self.count += len(values)
        self._sums += rows.sum(axis=1)
        self._squares += [np.square(rows - row).sum(axis=1) for row in rows]

    def standings(self) -> Standings:
        means = self._sums / self.count
        gaps = means[:, None] - means
        errors = np.sqrt(np.maximum(self._squares / self.count - gaps**2, 0) / (self.count - 1))
        rivals, best = range(len(means) - 1), int(means[:-1].argmax())
        # The same worlds name the best, and might have named any who is close. So an interval
        # must hold against each of those (Bonferroni). Rivals with equal seeds count once.
        twins = (self._squares[:-1, :-1] == 0).argmax(axis=1)
        close = {
            twins[at] for at in rivals if gaps[best, at] <= _OUT_OF_THE_RACE * errors[best, at]
        }
        values, differences = [], []
        for at in rivals:
            mean, width = float(means[at]), Z * float(errors[at, -1])
            values.append(Estimate(mean, max(mean - width, 0.0), mean + width, self.count))
            quantile = NormalDist().inv_cdf(1 - 0.025 / max(len(close - {twins[at]}), 1))
            gap, width = float(gaps[at, best]), quantile * float(errors[at, best])
            differences.append(Estimate(gap, gap - width, gap + width, self.count))
        return Standings(values, differences, best)


def score_contests(
    model: Model, contests: Sequence[Sequence[Ints]], key: int, precision: float, runner: Runner
) -> list[Standings]:
    """Each contest, such as a budget, has a seed set from each rival.

    A contest takes worlds until it is precise enough.
    """
    if not model.spreads:
        return [_exact_standings(model, contest) for contest in contests]
    everyone = [seeds for contest in contests for seeds in contest]
    most = MOST_CASCADES // 2 if model.compiled else MOST_IN_PYTHON
    # The costliest cascades decide how many are cheap enough to run in any case.
    costliest = max(everyone, key=lambda seeds: model.graph.out.degrees[seeds].sum())
    count, wanted = 0, fewest_cascades(model, costliest, key)
    rivals = len(contests[0])
    running = {at: Contest(rivals) for at in range(len(contests))}
    finished: dict[int, Standings] = {}
    while running:
        tree = prefix_tree([seeds for at in running for seeds in contests[at]])
        at_once = max(_FEWEST_AT_ONCE, _FIGURES_AT_ONCE // len(tree.ends))
        for runs in pieces(wanted - count, 1, at_once, count):
            worth = np.hsplit(worth_of_sets(model, tree, key, runs, runner), len(running))
            for contest, values in zip(running.values(), worth, strict=True):
                contest.add(values)
        count, wanted = wanted, min(math.ceil(wanted * _GROWTH), most)
        for at in list(running):
            standings = running[at].standings()
            if standings.precision <= precision or count == most:
                finished[at] = standings
                del running[at]
    return [finished[at] for at in range(len(contests))]


def _exact_standings(model: Model, rivals: Sequence[Ints]) -> Standings:
    values = [model.goal.worth(set(seeds.tolist())) for seeds in rivals]
    differences = [exactly(value - max(values)) for value in values]
    return Standings([*map(exactly, values)], differences, values.index(max(values)))
