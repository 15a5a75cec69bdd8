"""DegreeDiscountIC (Chen, Wang and Yang, 2009): d − 2t − (d − t) t p, for t seeded neighbours.

With directions, t is two numbers: the seeds among a node's followers, and the seeds whom it
follows. p is the mean probability of an arc.
"""

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.runtime.jit import lean_kernel
from socialseed.rankings.pool import Pool
from socialseed.rankings.tournament import rescore, tournament, winner


def rank(pool: Pool, count: int) -> Ints:
    graph, chances = pool.graph, pool.weights.outgoing()
    chance = float(chances.mean()) if len(chances) else 0.0
    unseeded, picks = graph.out.degrees + pool.barred(), np.empty(count, np.int64)
    arcs = (graph.into.starts, graph.into.ends), (graph.out.starts, graph.out.ends)
    _pick(arcs, chance, unseeded, np.zeros(graph.nodes), tournament(unseeded), picks)
    return picks


@lean_kernel
def _pick(
    arcs: tuple[tuple[Ints, Ints], ...],
    chance: float,
    unseeded: Floats,
    followed: Floats,
    scores: Floats,
    picks: Ints,
) -> None:
    for place in range(len(picks)):
        picks[place] = seed = winner(scores)
        unseeded[seed] = -np.inf
        rescore(scores, seed, -np.inf)
        for outward in range(2):
            starts, ends = arcs[outward]
            for arc in range(starts[seed], starts[seed + 1]):
                node = np.int64(ends[arc])
                unseeded[node] -= 1 - outward
                followed[node] += outward
                left, seeds = unseeded[node], followed[node]
                if left > -np.inf:
                    rescore(scores, node, left - seeds - left * seeds * chance)
