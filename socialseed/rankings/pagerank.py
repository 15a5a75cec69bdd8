"""PageRank (Brin and Page, 1998), with followers passing rank to those who influence them."""

import numpy as np

from influence_models.base.arrays import Ints
from socialseed.rankings.pool import Pool


def rank(pool: Pool, count: int) -> Ints:
    scores = np.array(pool.followed().pagerank(damping=0.85))
    # The last digits differ from run to run, and must not break ties.
    return pool.highest((scores / scores.max()).round(9), count)
