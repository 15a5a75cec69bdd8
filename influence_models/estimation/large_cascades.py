"""Shortcuts for RR sets where one cascade takes much of the network.

There a set has thousands of members, and nearly all such sets say the same: any good seeds cover
them. A pilot sample shows whether that is so, whatever the model and its weights are called.
"""

import numpy as np

from influence_models.base.arrays import Floats, Ints, spans, starts_of
from influence_models.base.random_streams import derive, keys_at
from influence_models.estimation.rr_sample import RRSample, Shortcut
from influence_models.models.model import CompiledModel, Model
from influence_models.oracles.coverage import CoverageOracle, Sets
from influence_models.runtime.runner import Runner, pieces
from influence_models.sampling.rr_batches import ANCHOR, WITNESS

PILOT_SETS, _FIRST_LOOK = 512, 64  # a large cascade of 1 in 100 shows; a common one, at once
_LARGE = 24  # the mean size of a set from which a shortcut can repay the search for one
_LARGE_SETS_TO_SEE = 24  # enough to tell who lies in nearly all
_SLOW_PILOT = 2_000_000  # visits, after which half as many must do
_NEAR_LARGEST = 4  # sets within this factor of the largest are from the same giant cascade
_MOST_ANCHORS = 8  # each is a seed that no larger sample can unseat
_FOLLOWER_BONUS = 3  # sets, for the most followed: about the noise among a pilot's large sets
_LARGE_FOR_A_SEARCH, _FEWEST_LARGE = 40, 3000  # a size, and enough such sets to know them to 2%
# Witnesses:
_FIRST_CASCADES, _FEWEST_CASCADES, _MOST_CASCADES = 4, 24, 128  # for their size; for 85%; for 99%
_CASCADE_VISITS = 200_000  # for all of them: a few milliseconds
_SURE, _LIKELY = 0.99, 0.85  # shares of cascades. The surer, the less rests on the sets that go on
_SIZING_SETS = 4 * PILOT_SETS  # sets that stop are cheap, and the large ones left are rare
_LEAST_SAVING = {True: 2.2, False: 3}  # settled or not; the sets that go on take back a factor of 2


def has_large_sets(pilot: RRSample) -> bool:
    """Grow a pilot just far enough to see."""
    pilot.grow(_FIRST_LOOK)
    while pilot.count < PILOT_SETS:
        large = pilot.visited >= _LARGE * pilot.count
        sizes = pilot.sets().sizes if large else np.zeros(1)
        enough = _LARGE_SETS_TO_SEE // (2 if pilot.visited > _SLOW_PILOT else 1)
        if np.count_nonzero(sizes > sizes.max(initial=0) / _NEAR_LARGEST) >= enough:
            break
        if not pilot.grow(2 * pilot.count if large else PILOT_SETS):
            break
    return pilot.model.compiled and pilot.visited >= _LARGE * pilot.count


def with_fewer_large_sets(sets: Sets) -> Sets:
    """Where large sets hold most members, let a sample of them stand for all.

    Searches ask for many gains, and each would go through all those sets.
    """
    large = sets.sizes >= _LARGE_FOR_A_SEARCH
    count, members = int(np.count_nonzero(large)), int(sets.sizes[large].sum())
    step = min(members // max(len(sets.members) - members, 1), count // _FEWEST_LARGE)
    if sets.heavy or step < 2:
        return sets
    light, heavy = np.flatnonzero(~large), np.flatnonzero(large)[step // 2 :: step]
    starts = starts_of(sets.sizes)
    small = Sets(sets.lone, sets.sizes[light], sets.members[spans(starts, light)])
    return small.with_heavy(
        sets.sizes[heavy], sets.members[spans(starts, heavy)], count / len(heavy)
    )


def followers_first(model: Model, nodes: Ints) -> Floats:
    """Tie-breaks for a pilot. Many lie in all of its large sets, and a hub is the surest."""
    followers = model.graph.out.degrees[nodes] * (nodes >= 0)
    return _FOLLOWER_BONUS * followers / max(followers.max(), 1)


def find_anchors(oracle: CoverageOracle, picks: Ints, share: float) -> Ints:
    """The first few picks, if between them they lie in sets with this share of all members."""
    sizes, members = oracle.sets.sizes, oracle.sets.members
    starts, missed = starts_of(sizes), np.ones(len(sizes), np.bool_)
    for taken, pick in enumerate(picks[:_MOST_ANCHORS].tolist(), 1):
        missed[starts.searchsorted(np.flatnonzero(members == pick), side="right") - 1] = False
        if sizes[missed].sum() <= (1 - share) * len(members):
            return picks[:taken]
    return picks[:0]


def find_shortcut(
    pilot: RRSample, seeds: Ints, settled: bool, key: int, runner: Runner
) -> Shortcut | None:
    """Mark the nodes that the rows of `seeds` nearly always reach, if that saves work.

    If the seeds are `settled`, they are one row, and become anchors.
    """
    model = pilot.model
    assert isinstance(model, CompiledModel)
    anchors = np.zeros(model.graph.nodes, np.uint8)
    if settled:
        anchors[seeds[0]] = ANCHOR
    plain = Shortcut(anchors, 0) if settled else None
    # Under a deadline, reaching a member of a set is not yet reaching its root in time.
    if model.goal.rounds is not None:
        return plain

    def mean_size(marks: Ints, count: int) -> float:
        nobody, shortcut = np.empty(0, np.int64), Shortcut(marks, 0)
        sample = RRSample(model, nobody, derive(key, "sizes"), runner, shortcut=shortcut)
        sample.grow(count)
        return sample.visited / sample.count

    whole = mean_size(anchors, PILOT_SETS) if settled else pilot.visited / pilot.count
    shares = _shares_active(model, seeds, key, runner)
    # Where seeds are not settled, a bound takes stopped sets as covered: only sure ones will do.
    for sureness in (_SURE, _LIKELY) if settled else (_SURE,):
        marks = np.maximum(anchors, (shares >= sureness) * np.uint8(WITNESS))
        saving = whole / mean_size(marks, _SIZING_SETS) if (marks == WITNESS).any() else 1
        if saving > _LEAST_SAVING[settled]:
            return Shortcut(marks, 2 * saving)  # the sets that go on get half the work
    return plain


def _shares_active(model: CompiledModel, seeds: Ints, key: int, runner: Runner) -> Floats:
    worlds = keys_at(derive(key, "witnesses"), 0, _MOST_CASCADES).tolist()

    def count(runs: range) -> Ints:
        times = np.zeros(model.graph.nodes, np.int16)
        for run in runs:
            times[model.cascades.active(seeds[run % len(seeds)], worlds[run])] += 1
        return times

    times = count(range(first := _FIRST_CASCADES))
    runs = int(
        np.clip(first * _CASCADE_VISITS / max(times.sum(), 1), _FEWEST_CASCADES, len(worlds))
    )
    times += sum(runner.local(count, pieces(runs - first, runner.threads, first=first)))
    return times / runs
