"""The most followers."""

from influence_models.base.arrays import Ints
from socialseed.rankings.pool import Pool


def rank(pool: Pool, count: int) -> Ints:
    return pool.highest(pool.graph.out.degrees, count)
