"""Sampling on, past the guarantee, until more sets would not improve the seeds."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.oracles.budgeted import best_within
from influence_models.oracles.coverage import CoverageOracle
from socialseed.seeding.one_stage.checkpoints import contenders
from socialseed.seeding.one_stage.selection import Round, Selection

_FEWEST_COVERED = 5_000  # below that, rivals a percent apart may agree by luck
_DECLINE = 0.85  # regret falls with about this power of the sample's size
_FASTEST = 4.5  # growth of the sample in one round
# The regret that may be left, by the visits that the sample has cost. The estimate is on the high
# side, and most of all on large samples.
_VISITS, _TOLERANCES = (2e5, 1e6, 4e6, 1.2e7), (0.0003, 0.0025, 0.003, 0.005)


class Refined(NamedTuple):
    seeds: Ints
    regret: float
    """An estimate of the share of value that an endless sample would add."""


def tolerance(visits: float) -> float:
    return float(np.interp(visits, _VISITS, _TOLERANCES))


def refine(selection: Selection, last: Round, work_of: Callable[[float], float]) -> Refined:
    """Grow the sample, and see how much the new choice gains on the old: that was the old one's
    regret, and it says how much is left. `last` may come from a sample without anchors.

    `work_of` says how much so many visits of nodes count.
    """
    sample, regret, growth = selection.sample, np.inf, 3.0
    picks = last.choice.picks[~np.isin(last.choice.picks, selection.anchors)]
    seeds = np.concatenate((selection.anchors, picks))
    if not len(picks):
        return Refined(seeds, 0.0)
    while True:
        growth = min(max(growth, _shortfall(last)), 8 if _shortfall(last) > 1 else _FASTEST)
        sample.grow(min(last.size, 4096))
        count = min(int(growth * last.size), sample.affordable())
        if count < 1.25 * last.size:
            break
        if selection.prices is None:
            sample.keep_only(contenders(last.oracle, last.choice))
        growth = count / last.size
        sample.draw(count)
        oracle = sample.oracle(selection.tie_breaks)
        if (surprises := sample.surprises()) is not None:
            oracle.shift(surprises * _gains_at_stake(oracle, picks))
        last = selection.choose(oracle)
        lead = max(float(last.choice.gains.sum()) - oracle.value(picks.tolist()), 0.0)
        found = lead / max(last.covered * oracle.unit, 1e-300) / (growth**_DECLINE - 0.7)
        # Two choices can agree by luck. So a first estimate counts double, and later ones may not
        # fall much faster than regret does.
        regret = max(found, 0.25 * regret / growth) if np.isfinite(regret) else 2 * found
        picks, seeds = last.choice.picks, selection.seeds(last)
        if regret <= tolerance(work_of(sample.visited)) and _shortfall(last) < 1.1:
            break
        growth = 2.0
        while growth < _FASTEST and regret > 0.85 * growth**_DECLINE * tolerance(
            work_of(growth * sample.visited)
        ):
            growth *= 1.2
    if selection.prices is None and np.isfinite(regret):
        seeds = np.concatenate((selection.anchors, _chosen_again(last, selection.anchors)))
    return Refined(seeds, regret)


def _chosen_again(last: Round, anchors: Ints) -> Ints:
    """Later picks can make an early one needless. So choose each half again, given the other."""
    oracle, picks = last.oracle, last.choice.picks
    wanted = oracle.singles >= 0.8 * last.choice.gains.min()
    wanted[picks], wanted[anchors] = True, False
    pool = np.flatnonzero(wanted)
    for _ in range(2):
        kept = picks[len(picks) // 2 :]
        fresh = best_within(oracle, len(picks) - len(kept), None, pool, kept).picks
        picks = np.concatenate((kept, fresh))
    again = best_within(oracle, len(picks), None, picks)
    return again.picks if again.gains.sum() > last.choice.gains.sum() else last.choice.picks


def _shortfall(last: Round) -> float:
    return _FEWEST_COVERED * max(1 - last.covered / last.size, 0.1) / max(last.covered, 1)


def _gains_at_stake(oracle: CoverageOracle, picks: Ints) -> np.ndarray:
    """What each element adds at the point where greedy decides on it, plus one set."""
    gains = np.zeros(len(oracle.singles))
    seen = np.flatnonzero(oracle.singles >= oracle.unit)
    gains[seen] = oracle.gains_after(picks, seen)
    gains[picks] = oracle.gains_in_order(picks)
    return gains + oracle.unit * (gains > 0)
