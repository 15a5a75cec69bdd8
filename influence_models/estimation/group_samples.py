"""An oracle for fairness, with RR sets enough for each group and a scale that suits the budget."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.estimation.rr_sample import RRSample
from influence_models.models.model import Model
from influence_models.oracles.oracle import Oracle
from influence_models.oracles.welfare import WelfareOracle
from influence_models.runtime.runner import Runner

LEAST_LEVEL = 0.001  # differences between smaller shares are not worth a seed
_LOW = 0.25  # the quantile of the shares that is the level. The least may be hopeless
_FIRST_SETS, _PILOT_COVERED, _GROWTH = 500, 100, 4  # for each group: the level to a tenth
_SETS_FOR_A_SEED = 200  # covered ones, as in a plan
_MOST_VISITS = 5000  # for each covered set wanted in one group: a second or two in all


class Care(NamedTuple):
    """The *level* is the share that good seeds give a badly-off group."""

    covered: float  # sets of such a group
    aversion: float  # the level, over the welfare's scale


def welfare_oracle(
    model: Model,
    nodes: Ints,
    groups: Ints,
    count: int,
    typical: Callable[[Oracle], Ints],
    care: Care,
    key: int,
    runner: Runner,
) -> Oracle:
    """The model's values give each of the `count` groups as many roots, however small it is.

    `typical` gives some rows of good seeds.
    """
    sample, level, (covered, aversion) = RRSample(model, None, key, runner), 1.0, care
    sample.grow(_FIRST_SETS)
    most = _MOST_VISITS * covered * sample.count / sample.visited

    def oracle_on(sets: float) -> WelfareOracle:
        sample.grow(int(min(sets, most)))
        return WelfareOracle(sample.sets(), nodes, groups, count, runner)

    wanted = _FIRST_SETS * count
    while True:
        pilot = oracle_on(wanted)
        for _ in range(2):
            rows = typical(pilot.at_scale(level / aversion))
            shares = np.mean([pilot.shares(row[row >= 0]) for row in rows], axis=0)
            level = float(np.quantile(shares[shares > 0], _LOW)) if shares.any() else 0.0
            level = max(level, LEAST_LEVEL)
        if level * wanted >= _PILOT_COVERED * count or sample.count < wanted:
            break
        wanted *= _GROWTH
    in_all = max(covered * count, _SETS_FOR_A_SEED * np.count_nonzero(rows >= 0) / len(rows))
    return oracle_on(in_all / level).at_scale(level / aversion)
