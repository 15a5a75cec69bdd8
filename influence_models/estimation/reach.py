"""Whom given seeds reach, in which round, and how much that varies."""

from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints, Keys
from influence_models.base.random_streams import keys_at
from influence_models.estimation.forward import chunks, run_chunks
from influence_models.models.model import CompiledModel, Model
from influence_models.runtime.runner import Runner
from influence_models.sampling.cascades import Tally


class Reach(NamedTuple):
    chances: Floats
    """For each node, the share of cascades that reach it."""
    by_round: Floats
    """The mean value of those who are active after each round. Round 0 is the seeds."""
    sizes: Floats
    """The value of each cascade."""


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


def _trace(model: Model, job: tuple[Ints, int, range]) -> tuple[Ints, Tally]:
    """A tally of only those nodes that were reached, since it may have to travel."""
    seeds, key, runs = job
    worlds = keys_at(key, runs.start, len(runs))
    if isinstance(model, CompiledModel) and model.compiled:
        tally = model.cascades.trace(seeds, worlds)
    else:
        tally = _trace_in_python(model, seeds, worlds)
    reached = np.flatnonzero(tally.times_reached)
    return reached, tally._replace(times_reached=tally.times_reached[reached])


def _trace_in_python(model: Model, seeds: Ints, worlds: Keys) -> Tally:
    times, worth = np.zeros(model.graph.nodes, np.int64), np.zeros(len(worlds))
    rounds, gains = [0], [0.0]
    for run, key in enumerate(worlds.tolist()):
        active: set[int] = set()
        for depth, latest in model.timeline(key, seeds):
            active |= latest
            value = model.goal.worth(active)
            rounds.append(depth)
            gains.append(value - worth[run])
            worth[run] = value
        times[sorted(active)] += 1
    return Tally(times, np.bincount(rounds, gains).astype(np.float64), worth)
