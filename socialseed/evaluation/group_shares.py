"""How much of each group is reached, from cascades that chose nothing."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints, sums_by
from influence_models.base.estimate import Z
from influence_models.base.random_streams import derive, keys_at
from influence_models.estimation.group_samples import LEAST_LEVEL
from influence_models.models.model import CompiledModel
from socialseed.records.attained import Attained, Fairness, GroupShare
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.groups import NO_GROUP
from socialseed.scenarios.precision import PRECISION

Seeding = Callable[[range], Sequence[Ints]]
"""The seeds of each of some runs: a row of nodes, padded with -1."""

AVERSION = 9  # to inequality: a group that is a tenth behind counts two and a half times as much
FOR_THE_PRICE = 2  # times the usual interval, for the shares without fairness: one is quoted
_BATCH, _CASCADES = 64, 4  # runs, and cascades in each: they cost less than a second stage does
_TRUSTED_RUNS, _TRUSTED_VISITS = 512, 10**6  # after either, a rare cascade has had its chance
_MOST_RUNS, _MOST_SLOW_RUNS, _MOST_VISITS = 4096, 128, 3 * 10**7  # a few seconds


class Shares(NamedTuple):
    """For each group. Those in no group come last."""

    means: Floats
    margins: Floats  # of the 95% intervals
    lifted: Ints  # the groups that fairness is about

    @property
    def worst(self) -> float:
        return float(self.means[self.lifted].min(initial=1))

    @property
    def welfare(self) -> float:
        """The share that would be as good if every group had it."""
        mean = ((self.means[self.lifted] + LEAST_LEVEL) ** (1 - AVERSION)).mean()
        return float(mean ** (1 / (1 - AVERSION))) - LEAST_LEVEL


def measure_shares(
    diffusion: Diffusion, seeding: Seeding, key: int, widening: float = 1, slow: bool = False
) -> Shares:
    """A cascade tells of every group at once, so the least certain one decides how many to run.

    At a precision of 1%, a share of 25% is known to a point, and one of 1% to a fifth of a point.
    """
    model, groups, totals = diffusion.model, diffusion.group_of, diffusion.group_totals
    precision = widening * diffusion.precision
    parts = diffusion.worths / np.where(totals > 0, totals, 1)[groups]

    def reached(seeds: Ints, world: int) -> Ints:
        if isinstance(model, CompiledModel):
            return model.cascades.active(seeds, world)
        return np.array([*model.world(world)(frozenset(), seeds.tolist())], np.int64)

    sums, squares, runs, visits = np.zeros(len(totals)), np.zeros(len(totals)), 0, 0
    while True:
        worlds = keys_at(derive(key, "groups"), runs * _CASCADES, _BATCH * _CASCADES)
        rows = seeding(range(runs, runs + _BATCH))
        for row, own in zip(rows, worlds.reshape(_BATCH, -1).tolist(), strict=True):
            active = np.concatenate([reached(row[row >= 0], world) for world in own])
            shares = sums_by(groups[active], parts[active], len(totals)) / _CASCADES
            sums, squares, visits = sums + shares, squares + shares**2, visits + len(active)
        runs += _BATCH
        diffusion.runner.report("Measuring each group's share", None)
        means = sums / runs
        margins = Z * np.sqrt(np.maximum(squares / runs - means**2, 0) / (runs - 1))
        precise = (margins <= 2 * precision * np.sqrt(means)).all()
        trusted = runs >= _TRUSTED_RUNS * (PRECISION / precision) ** 2 or visits > _TRUSTED_VISITS
        most = _MOST_SLOW_RUNS if slow or not model.compiled else _MOST_RUNS
        if (precise and trusted) or runs >= most or visits > _MOST_VISITS:
            # What so many runs never showed has a chance below 3 / runs.
            margins[(sums == 0) & (totals > 0)] = 3 / runs if visits else 0
            return Shares(np.minimum(means, 1), margins, np.flatnonzero(totals[:-1]))


def shares_of_seeds(
    diffusion: Diffusion, nodes: Ints, key: int, widening: float = 1
) -> Shares | None:
    if not diffusion.has_shares:
        return None
    return measure_shares(diffusion, lambda runs: [nodes] * len(runs), key, widening)


def with_shares(attained: Attained, diffusion: Diffusion, shares: Shares | None) -> Attained:
    aims = diffusion.settings.aims
    if shares is None or aims.groups is None:
        return attained
    names, (means, margins, _) = [*aims.groups.names, NO_GROUP], shares
    sizes = np.bincount(diffusion.group_of, minlength=len(names))
    intervals = np.clip([means - margins, means + margins], 0, 1).T
    columns = (column.tolist() for column in (sizes, means * diffusion.group_totals, means))
    rows = map(GroupShare, names, *columns, map(tuple, intervals.tolist()))
    merit = shares.welfare if aims.fair else attained.merit
    return attained._replace(groups=[row for row in rows if row.size], merit=merit)


def price_of_fairness(plain: float, theirs: Shares, fair: float, shares: Shares) -> Fairness:
    return Fairness(shares.worst, theirs.worst, plain, 1 - fair / plain if plain else 0.0)
