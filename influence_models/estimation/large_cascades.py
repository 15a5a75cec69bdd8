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
from influence_models.oracles.coverage_kernels import WORD
from influence_models.runtime.runner import Runner, pieces
from influence_models.sampling.rr_batches import ANCHOR, WITNESS

PILOT_SETS = 512
_LARGE = 24  # the mean size of a set from which a shortcut is sought at once
_LARGE_SETS_TO_SEE = 24
_CASCADE_VISITS = 200_000
_MOST_ANCHORS = 8
_LARGE_FOR_A_SEARCH, _FEWEST_LARGE = 40, 3000


def has_large_sets(pilot: RRSample) -> bool:
    """Grow a pilot just far enough to see."""
    pilot.grow(64)
    while pilot.count < PILOT_SETS:
        large = pilot.visited >= _LARGE * pilot.count
        sizes = pilot.sets().sizes if large else np.zeros(1)
        enough = _LARGE_SETS_TO_SEE // (2 if pilot.visited > 10 * _CASCADE_VISITS else 1)
        if np.count_nonzero(sizes > sizes.max(initial=0) / 4) >= enough:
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
    padding = np.zeros(-len(light) % WORD, np.uint32)
    sizes = np.concatenate((sets.sizes[light], padding, sets.sizes[heavy]))
    members_kept = sets.members[spans(starts_of(sets.sizes), np.concatenate((light, heavy)))]
    return Sets(sets.lone, sizes, members_kept, len(heavy), count / len(heavy))


def followers_first(model: Model, nodes: Ints) -> Floats:
    """Tie-breaks for a pilot. Many lie in all of its large sets, and a hub is the surest."""
    followers = model.graph.out.degrees[nodes] * (nodes >= 0)
    return 3 * followers / max(followers.max(), 1)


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
    # The surer the witnesses, the less rests on the few sets that go on past them. Where seeds are
    # not settled, a bound takes stopped sets as covered, and only sure ones will do.
    for sureness in (0.99, 0.85)[: 1 + settled]:
        marks = np.maximum(anchors, (shares >= sureness) * np.uint8(WITNESS))
        saving = whole / mean_size(marks, 4 * PILOT_SETS) if (marks == WITNESS).any() else 1
        if saving > (2.2 if settled else 3):
            return Shortcut(marks, 2 * saving)  # the sets that go on get half the work
    return plain


def _shares_active(model: CompiledModel, seeds: Ints, key: int, runner: Runner) -> Floats:
    worlds = keys_at(derive(key, "witnesses"), 0, 128).tolist()

    def count(runs: range) -> Ints:
        times = np.zeros(model.graph.nodes, np.int16)
        for run in runs:
            times[model.cascades.active(seeds[run % len(seeds)], worlds[run])] += 1
        return times

    times = count(range(4))
    runs = int(np.clip(4 * _CASCADE_VISITS / max(times.sum(), 1), 24, len(worlds)))
    times += sum(runner.local(count, pieces(runs - 4, runner.threads, first=4)))
    return times / runs
