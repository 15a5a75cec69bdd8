"""DegreeDiscountIC (Chen, Wang and Yang, 2009): d − 2t − (d − t) t p, for t seeded neighbours.

With directions, t is two numbers: the seeds among a node's followers, and the seeds whom it
follows. p is the mean probability of an arc.
"""

import numpy as np

from influence_models.base.arrays import Ints
from socialseed.rankings.pool import Pool


def rank(pool: Pool, count: int) -> Ints:
    graph, chances = pool.graph, pool.weights.outgoing()
    chance = float(chances.mean()) if len(chances) else 0.0
    unseeded = graph.out.degrees + pool.barred()
    followed, scores, picks = np.zeros(graph.nodes), unseeded.copy(), []
    for _ in range(count):
        picks.append(seed := int(scores.argmax()))
        scores[seed] = unseeded[seed] = -np.inf
        unseeded[graph.into.of(seed)] -= 1
        followed[graph.out.of(seed)] += 1
        near = np.concatenate((graph.into.of(seed), graph.out.of(seed)))
        near = near[np.isfinite(unseeded[near])]
        scores[near] = unseeded[near] - followed[near] - unseeded[near] * followed[near] * chance
    return np.array(picks, np.int64)
