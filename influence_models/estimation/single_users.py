"""The influence of every node by itself, from one sample of RR sets.

A node is worth its own value, and the total value times the share of sets that hold it but have
another root. A large cascade is one set, which counts for all its members at once.
"""

import math
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints, starts_of
from influence_models.base.estimate import Z, share_of
from influence_models.base.random_streams import derive
from influence_models.models.model import Model
from influence_models.runtime.runner import Runner, pieces
from influence_models.sampling.rr_batches import KEEP_UNMET, Request

# Nodes visited, compiled and in Python:
_CHEAP_VISITS = {True: 2 * 10**6, False: 10**4}  # under a second, so always worth having
_MOST_VISITS = {True: 2 * 10**10, False: 10**7}  # some minutes
_VISITS_IN_A_CHUNK = {True: 10**6, False: 10**4}  # between reports of progress
_VISITS_FOR_A_COUNT = 2  # in a chunk, for each node: adding up its counts must cost less than it
_FIRST_SETS, _FASTEST_GROWTH = 32, 16  # the mean size of a set holds that far
_FEW_NODES = 512  # each is then a root equally often, which is cheap even if all sets hold all
_NEAR_ENOUGH = 1.05  # a further step of less would narrow the intervals by a fortieth
_ALL_NODES, _NO_MARKS = np.empty(0, np.int32), np.empty(0, np.uint8)


class Influences(NamedTuple):
    """For each node: the estimate, its 95% interval, and that from each half of the sets."""

    value: Floats
    low: Floats
    high: Floats
    halves: Floats
    sets: int

    def of(self, nodes: Ints) -> "Influences":
        value, low, high, halves, sets = self
        return Influences(value[nodes], low[nodes], high[nodes], halves[:, nodes], sets)

    @property
    def precision(self) -> float:
        """The mean half-width of an interval, as a share of the mean influence."""
        return float((self.high - self.low).sum() / 2 / (self.value.sum() or 1))


def single_influences(model: Model, key: int, precision: float, runner: Runner) -> Influences:
    if (worths := model.worths) is not None:
        return Influences(worths, worths, worths, np.array([worths, worths]), 0)
    hits, sets = _sample(model, key, precision, runner)
    own = np.ones(model.graph.nodes) if model.goal.values is None else model.goal.values
    counts, of_node = np.unique(hits.sum(axis=0), return_inverse=True)
    shares = [share_of(count, sets, model.total) for count in counts.tolist()]
    others = np.array([(share.value, share.low, share.high) for share in shares])[of_node].T
    others *= (model.graph.out.degrees > 0) & (model.goal.rounds != 0)  # or it is exactly 0
    value, low, high = np.minimum(own + others, model.total)
    return Influences(value, low, high, own + hits * (2 * model.total / sets), sets)


def _sample(model: Model, key: int, precision: float, runner: Runner) -> tuple[Ints, int]:
    """For each of two independent halves, how many sets hold each node. And the number of sets."""
    nodes, compiled = model.graph.nodes, model.compiled
    turn = nodes if nodes <= _FEW_NODES else 1
    hits, sets, more, done = np.zeros((2, nodes), np.int64), 0, _FIRST_SETS, 0.0
    chunk = max(_VISITS_IN_A_CHUNK[compiled], _VISITS_FOR_A_COUNT * nodes * compiled)
    run, mean_size, growth = runner.map if compiled else runner.sweep, 1.0, math.inf
    while growth > _NEAR_ENOUGH:
        more += -more % turn
        ranges = pieces(more, -(-runner.slots // 2), max(1, int(chunk / mean_size)))
        keys = [derive(key, sets, half) for half in range(2)]
        jobs = [Request(each, part, more, KEEP_UNMET, False) for part in ranges for each in keys]
        for at, counts in enumerate(run(_count_members, (model,), jobs)):
            hits[at % 2] += counts
            done = max(done, (sets + 2 * more * at / len(jobs)) / (growth * max(sets, 1)))
            runner.report("Sampling RR sets", done)
        sets += 2 * more
        mean_size = 1 + hits.sum() / sets
        growth = _visits_needed(hits.sum(axis=0), sets, precision, compiled) / (sets * mean_size)
        more = math.ceil(sets / 2 * (min(growth, _FASTEST_GROWTH) - 1))
    return hits, sets


def _visits_needed(hits: Ints, sets: int, precision: float, compiled: bool) -> float:
    """To know to the precision, on average, how many others a node reaches.

    Where that is next to nobody, it is enough to know the influence with the node itself, which
    (Z / precision)² visits for each node always do.
    """
    visits, needed = sets + hits.sum(), (Z / precision) ** 2 * len(hits)
    if hits.any():
        reached = Z * np.sqrt(hits + 1).sum() / hits.sum()
        needed = min(needed, visits * (reached / precision) ** 2)
    return min(max(needed, _CHEAP_VISITS[compiled]), _MOST_VISITS[compiled])


def _count_members(model: Model, request: Request) -> Ints:
    counts = np.zeros(nodes := model.graph.nodes, np.int64)
    for batch in model.reverse_sets(_ALL_NODES, _NO_MARKS, request):
        others = np.delete(batch.members, starts_of(batch.sizes)[:-1])
        counts += np.bincount(others, minlength=nodes)
    return counts
