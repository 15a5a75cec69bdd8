"""What several sets of seeds are worth in the same worlds. Seeds that they share spread once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints, plain, starts_of
from influence_models.base.estimate import Estimate, precise_mean
from influence_models.base.random_streams import keys_at
from influence_models.estimation.forward import chunks, run_chunks
from influence_models.estimation.spread import MOST_CASCADES, fewest_cascades, spread_by_simulation
from influence_models.models.model import CompiledModel, Model
from influence_models.runtime.runner import Runner

_MOST_BRANCHES = 8  # a tree with more costs little more, since its seeds overlap
_SHARED = 0.6  # of a set's seeds: it then costs less along with the other set than alone


class PrefixTree(NamedTuple):
    """Step i adds `seeds[starts[i]:starts[i + 1]]` to the seeds of step `parents[i]`, or of none.

    Steps stand in depth-first order, and set j is complete at step `ends[j]`. The prefixes of one
    ranking make a single path.
    """

    parents: Ints
    starts: Ints
    seeds: Ints
    ends: Ints

    def seeds_of(self, step: int) -> Ints:
        parts = [self.seeds[:0]]
        while step >= 0:
            parts.append(self.seeds[self.starts[step] : self.starts[step + 1]])
            step = self.parents[step]
        return np.concatenate(parts[::-1])


def prefix_tree(sets: Sequence[Ints]) -> PrefixTree:
    """Take what all sets hold, and then part them by the seed that most of them have."""
    nodes = np.unique(np.concatenate(sets)).astype(np.int64)
    holds = np.array([np.isin(nodes, seeds) for seeds in sets])
    sizes, ends = holds.sum(axis=1), np.zeros(len(sets), np.int64)
    parents: list[int] = []
    added: list[Ints] = []
    # A step to make: its parent, its sets, how many of those hold each seed, and the seeds taken.
    waiting = [(-1, np.arange(len(sets)), holds.sum(axis=0), np.zeros(len(nodes), np.bool_))]
    while waiting:
        parent, group, counts, taken = waiting.pop()
        step, common = len(parents), counts == len(group)
        parents.append(parent)
        added.append(nodes[common & ~taken])
        complete = sizes[group] == common.sum()
        ends[group[complete]] = step
        group, counts = group[~complete], counts - complete.sum() * common
        while len(group):
            has = holds[group, np.where(common, 0, counts).argmax()]
            theirs = counts if has.all() else holds[group[has]].sum(axis=0)
            waiting.append((step, group[has], theirs, common))
            group, counts = group[~has], counts - theirs
    starts = starts_of([len(seeds) for seeds in added])
    return PrefixTree(np.array(parents), plain(starts, np.int64), np.concatenate(added), ends)


def worth_of_sets(model: Model, tree: PrefixTree, key: int, runs: range, runner: Runner) -> Floats:
    """A row for each run of the stream `key`, and a column for each set of the tree."""
    leaves = len(tree.parents) - len(set(tree.parents.tolist())) + 1
    jobs = [(tree, key, part) for part in chunks(model, runs, runner, min(leaves, _MOST_BRANCHES))]
    return np.vstack(list(run_chunks(_worth, model, jobs, runner)))


def spreads_together(
    model: Model, sets: Sequence[Ints], key: int, precisions: Sequence[float], runner: Runner
) -> list[Estimate]:
    """What `spread_by_simulation` gives for each set, from fewer cascades."""
    if not model.compiled or model.goal.rounds is not None:
        pairs = zip(sets, precisions, strict=True)
        return [spread_by_simulation(model, seeds, key, wanted, runner) for seeds, wanted in pairs]
    drawn = [np.empty(0) for _ in sets]
    # Small sets vary most and need most worlds, so those that served large ones serve them too.
    waiting = sorted(range(len(sets)), key=lambda at: len(sets[at]))
    estimates: dict[int, Estimate] = {}

    def draw(runs: range) -> Floats:
        at, known = waiting[-1], len(drawn[waiting[-1]])
        if known < runs.stop:
            alike = (other for other in waiting if _mostly_within(sets[other], sets[at]))
            along = [other for other in alike if known <= len(drawn[other]) < runs.stop]
            tree = prefix_tree([sets[other] for other in along])
            worth = worth_of_sets(model, tree, key, range(known, runs.stop), runner)
            for other, values in zip(along, worth.T, strict=True):
                drawn[other] = np.append(drawn[other], values[len(drawn[other]) - known :])
        return drawn[at][runs.start : runs.stop]

    while waiting:
        at = waiting[-1]
        least = fewest_cascades(model, sets[at], key)
        estimates[at] = precise_mean(draw, precisions[at], least, MOST_CASCADES)
        drawn[waiting.pop()] = np.empty(0)
    return [estimates[at] for at in range(len(sets))]


def _mostly_within(seeds: Ints, others: Ints) -> bool:
    return bool(np.isin(seeds, others).sum() >= _SHARED * len(seeds))


def _worth(model: Model, job: tuple[PrefixTree, int, range]) -> Floats:
    tree, key, runs = job
    worlds = keys_at(key, runs.start, len(runs))
    if not (isinstance(model, CompiledModel) and model.compiled):
        return np.array([_in_python(model, tree, world) for world in worlds.tolist()])
    if model.goal.rounds is None:
        return model.cascades.along(*tree[:3], worlds)[:, tree.ends]
    # Under a deadline a later seed may reach sooner those who are active, so each set starts anew.
    steps, columns = np.unique(tree.ends, return_inverse=True)
    each = [model.simulate(tree.seeds_of(step)[None, :], worlds) for step in steps]
    return np.column_stack(each)[:, columns]


def _in_python(model: Model, tree: PrefixTree, key: int) -> list[float]:
    world, steps = model.world(key), set(tree.ends.tolist())
    if model.goal.rounds is not None:
        active = {step: world(set(), tree.seeds_of(step).tolist()) for step in steps}
    else:
        active = {-1: set()}
        for step, parent in enumerate(tree.parents.tolist()):
            seeds = tree.seeds[tree.starts[step] : tree.starts[step + 1]].tolist()
            active[step] = active[parent] | world(active[parent], seeds)
    worth = {step: model.goal.worth(active[step]) for step in steps}
    return [worth[step] for step in tree.ends.tolist()]
