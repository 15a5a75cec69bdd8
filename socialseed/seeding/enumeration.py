"""Brute force over subsets, and the count of its work that comes first."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, combinations

from influence_models.base.arrays import Ints, as_ints
from influence_models.errors import InputError
from influence_models.oracles.budgeted import most_that_fit
from influence_models.oracles.oracle import Oracle

MOST_STEPS = 2e7  # about half a minute
STEPS_TO_SIMULATE, STEPS_ON_SETS, _STEPS_TO_CALL = 2000, 100, 5  # a new set, beside a look-up
_REMEMBERED_VALUES, _REMEMBERED_CHOICES = 1 << 20, 1 << 16  # a few hundred MB


def subsets(items: Sequence[int], largest: int, smallest: int = 1) -> Iterator[tuple[int, ...]]:
    sizes = range(smallest, min(largest, len(items)) + 1)
    return chain.from_iterable(combinations(items, size) for size in sizes)


def affordable_subsets(
    items: Sequence[int], prices: Ints | None, room: int
) -> Iterator[tuple[int, ...]]:
    """Smallest first, from the empty one. Without prices, each item costs one."""
    if prices is None:
        return subsets(items, room, smallest=0)
    every = subsets(items, most_that_fit(prices[as_ints(items)], room), smallest=0)
    price = {item: int(prices[item]) for item in items}
    return (chosen for chosen in every if sum(map(price.__getitem__, chosen)) <= room)


def count_subsets(items: int, largest: int, chance: float = 1.0) -> float:
    """How many non-empty subsets fit, in expectation if items are there with some chance."""
    total, term = 0.0, 1.0
    for size in range(1, min(largest, items) + 1):
        term *= (items - size + 1) / size * chance
        total += term
        if total > 1e100:
            return math.inf
    return total


def steps_to_value(oracle: Oracle, lookups: float, distinct: float) -> float:
    """Looking up a set that was seen before is one step; valuing a new one takes many."""
    price = _STEPS_TO_CALL if oracle.exact else STEPS_ON_SETS
    price = STEPS_TO_SIMULATE if oracle.costly else price
    return lookups + price * min(lookups, distinct)


def too_much_work(what: str, steps: float, alternative: str) -> InputError:
    return InputError(
        f"{what} would take at least {min(steps, 1e100):.1e} steps here, and the limit is "
        f"{MOST_STEPS:.0e}. {alternative}"
    )


class Values:
    """An oracle's values, remembered."""

    def __init__(self, oracle: Oracle) -> None:
        self.of = lru_cache(_REMEMBERED_VALUES)(oracle.value)
        self.best_addition = lru_cache(_REMEMBERED_CHOICES)(self._best_addition)

    def _best_addition(
        self, base: frozenset[int], pool: frozenset[int], count: int
    ) -> tuple[float, tuple[int, ...]]:
        """The most that `count` of the pool can make of `base`, and who they are."""
        new = sorted(pool - base)
        choices = combinations(new, min(count, len(new)))
        return max(((self.of(base.union(c)), c) for c in choices), key=lambda pair: pair[0])
