"""The most followers."""

from influence_models.base.arrays import Ints
from socialseed.rankings.pool import Pool


def scores(pool: Pool) -> Ints:
    return pool.graph.out.degrees
