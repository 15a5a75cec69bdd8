"""The innermost cores (Kitsak and others, 2010). Arcs count in both directions."""

import numpy as np

from influence_models.base.arrays import Ints
from socialseed.rankings.pool import Pool


def rank(pool: Pool, count: int) -> Ints:
    return pool.highest(np.array(pool.followed().coreness()), count)
