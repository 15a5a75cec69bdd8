"""Whose lists to get next."""

import numpy as np

from influence_models.base.arrays import Floats, Ints, spans
from influence_models.base.random_streams import derive, keys_at
from socialseed.partial.degrees import estimated_followers
from socialseed.partial.seen import Seen


def by_score(scores: Floats | Ints, key: int) -> Ints:
    """All nodes, highest first. Equals come in random order."""
    return np.lexsort((keys_at(derive(key, "equals"), 0, len(scores)), -scores))


def whom_to_ask(seen: Seen, count: int, accessible: Ints | None, key: int) -> Ints:
    """Up to `count` users who were not asked yet, the best followed first.

    They are the likely seeds, and their lists show whose followers overlap. The `accessible` go
    before their friends, and those before all who cannot become seeds.
    """
    order = by_score(estimated_followers(seen), key)
    order = order[~seen.is_asked[order]]
    if accessible is not None:
        tiers = np.full(seen.graph.nodes, 2)
        tiers[seen.ties.out.ends[spans(seen.ties.out.starts, accessible)]] = 1
        tiers[accessible] = 0
        order = order[np.argsort(tiers[order], kind="stable")]
    return order[:count]
