"""One random order."""

from influence_models.base.arrays import Ints
from influence_models.base.random_streams import shuffled
from socialseed.rankings.pool import Pool


def rank(pool: Pool, count: int) -> Ints:
    return pool.candidates[shuffled(pool.key, len(pool.candidates))[:count]]
