"""Ways to find the densest non-adaptive ε-block of one user (sections 2.1 and 2.2.1)."""

from collections.abc import Iterator

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.oracles.oracle import RandomSet
from socialseed.seeding.block_offer import BlockOffer

SLACK = 1e-9  # probabilities that add up to a budget must fit it


def best_lazily(
    random_set: RandomSet, friends: Ints, bounds: Floats, scale: Floats | None = None
) -> int:
    """The position with the highest (scaled) gain. `bounds` holds stale ones, and is updated."""
    fresh = set()
    while (top := int(bounds.argmax())) not in fresh and bounds[top] > -np.inf:
        bounds[top] = random_set.gains(friends[[top]])[0] * (1 if scale is None else scale[top])
        fresh.add(top)
    return top


def greedy_block(offer: BlockOffer, singles: Floats) -> list[int]:
    """Add the friend who is worth most if they join, for as long as the density rises."""
    random_set, bounds = offer._random_set.copy(), singles[offer._friends]
    block: list[int] = []
    gain, cost = offer._own, 0.0
    while True:
        bounds[offer.chances > offer.capacity - cost + SLACK] = -np.inf
        best = best_lazily(random_set, offer._friends, bounds)
        if bounds[best] <= gain / (1 + cost):
            return block
        block.append(best)
        gain += offer.chances[best] * bounds[best]
        cost += offer.chances[best]
        random_set.add(offer._friends[best], offer.chances[best])
        bounds[best] = -np.inf


def enumerated_block(offer: BlockOffer) -> list[int]:
    """Corollary 2.5: try every subset whose expected size fits."""

    def blocks(
        block: list[int], random_set: RandomSet, gain: float, cost: float
    ) -> Iterator[tuple[float, list[int]]]:
        yield gain / (1 + cost), block
        later = np.arange(block[-1] + 1 if block else 0, len(offer.chances))
        later = later[offer.chances[later] <= offer.capacity - cost + SLACK]
        for position, worth in zip(
            later.tolist(), random_set.gains(offer._friends[later]), strict=True
        ):
            chance, grown = offer.chances[position], random_set.copy()
            grown.add(offer._friends[position], chance)
            yield from blocks([*block, position], grown, gain + chance * worth, cost + chance)

    return max(blocks([], offer._random_set, offer._own, 0.0), key=lambda found: found[0])[1]
