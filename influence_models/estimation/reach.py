"""Whom given seeds reach, in which round, and how much that varies."""

from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints, Keys, plain
from influence_models.base.random_streams import keys_at
from influence_models.estimation.forward import chunks, kernel_inputs, run_chunks
from influence_models.models.model import CompiledModel, Model
from influence_models.runtime.runner import Runner
from influence_models.sampling.traces import run_traced


class Reach(NamedTuple):
    chances: Floats
    """For each node, the share of cascades that reach it."""
    by_round: Floats
    """The mean value of those who are active after each round. Round 0 is the seeds."""
    sizes: Floats
    """The value of each cascade."""


_Tally = tuple[Ints, Floats, Floats]  # times reached, the value that each round adds, and sizes


def trace(model: Model, seeds: Ints, key: int, runs: int, runner: Runner) -> Reach:
    """Follow the first runs of the stream `key`, which are those that `simulate` values."""
    jobs = [(seeds, key, part) for part in chunks(model, range(runs), runner)]
    times, added, sizes = np.zeros(model.graph.nodes), np.zeros(1), []
    for nodes, (counts, by_round, worth) in run_chunks(_trace, model, jobs, runner):
        times[nodes] += counts
        added = np.pad(added, (0, max(len(by_round) - len(added), 0)))
        added[: len(by_round)] += by_round
        sizes.append(worth)
    return Reach(times / runs, added.cumsum() / runs, np.concatenate(sizes))


def _trace(model: Model, job: tuple[Ints, int, range]) -> tuple[Ints, _Tally]:
    """A tally of only those nodes that were reached, since it may have to travel."""
    seeds, key, runs = job
    nodes, worlds = model.graph.nodes, keys_at(key, runs.start, len(runs))
    tally = np.zeros(nodes, np.int64), np.zeros(nodes + 1), np.empty(len(worlds))
    if isinstance(model, CompiledModel) and model.compiled:
        given = model.goal.last_round, plain(seeds, np.int64), plain(worlds, np.uint64)
        with kernel_inputs(model) as (rule, values, work):
            longest = run_traced(rule, values, *given, work, *tally)
    else:
        longest = _trace_in_python(model, seeds, worlds, tally)
    reached = np.flatnonzero(tally[0])
    return reached, (tally[0][reached], tally[1][: longest + 1].copy(), tally[2])


def _trace_in_python(model: Model, seeds: Ints, worlds: Keys, tally: _Tally) -> int:
    times, by_round, worth = tally
    goal, longest = model.goal, 0
    for run, key in enumerate(worlds.tolist()):
        step, latest = model.world(key, stepwise=True), set(seeds.tolist())
        active: set[int] = set()
        depth, worth[run] = 0, 0.0
        while latest:
            earlier, active = active, active | latest
            value = goal.worth(active)
            by_round[depth] += value - worth[run]
            worth[run], longest = value, max(longest, depth)
            latest = set() if depth == goal.rounds else step(earlier, latest) - active
            depth += 1
        times[sorted(active)] += 1
    return longest
