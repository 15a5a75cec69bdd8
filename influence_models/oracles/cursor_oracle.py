"""Oracles that are driven from Python, one cursor at a time, and the adapter for functions."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from copy import copy
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Protocol

import numpy as np

from influence_models.base.arrays import Bools, Floats, Ints
from influence_models.base.random_streams import keys_at, unit
from influence_models.oracles.lazy_greedy import lazy_greedy
from influence_models.oracles.oracle import (
    NO_PRICES,
    Budgets,
    Choice,
    Limits,
    Offer,
    Oracle,
    RandomSet,
)
from influence_models.runtime.runner import Runner

if TYPE_CHECKING:
    from influence_models.oracles.multilinear import RankSum

Chosen = tuple[int, ...]
_CACHED_MEMBERS = 1 << 22  # of all the sets whose values are kept: a few hundred MB at worst
_CACHED_SETS = (256, 1 << 18)  # at least a greedy run's, and no more than those MB hold


class Gains(Protocol):
    def __call__(self, chosen: Chosen, element: int) -> float:
        """What `element` adds to `chosen`. Calls mostly extend the `chosen` of the last one."""


class _Cursor:
    def __init__(self, gains: Gains, chosen: Chosen, limits: Limits) -> None:
        self._gains, self.chosen, self._limits = gains, chosen, limits

    def holds(self, element: int) -> bool:
        return element in self.chosen

    def is_capped(self, element: int) -> bool:
        return not self._limits.allow((*self.chosen, element))

    def gain(self, element: int) -> float:
        if self.holds(element):
            return 0.0
        charges = self._limits.charges
        return self._gains(self.chosen, int(element)) - (charges[element] if len(charges) else 0)

    def commit(self, element: int) -> None:
        if not self.holds(element):
            self.chosen += (int(element),)


class CursorOracle(Oracle):
    """A subclass only says how to get marginal gains."""

    trust = 1.0
    outcomes = 1024
    """How many outcomes a random set may enumerate before it samples: those of ten friends."""

    def __init__(self, size: int, runner: Runner) -> None:
        self.size, self.runner = size, runner

    @abstractmethod
    def gains(self, base: Chosen = ()) -> AbstractContextManager[Gains]:
        """A source of gains for the calling thread alone, which will often return to `base`."""

    def each(self, work: Callable[[int], object], count: int) -> Iterator[object]:
        """Run independent jobs. Users' functions need not be thread-safe, so here in turn."""
        return map(work, range(count))

    @cached_property
    def singles(self) -> Floats:  # type: ignore[override]
        singles = np.empty(self.size)

        def work(element: int) -> None:
            with self.gains() as gains:
                singles[element] = gains((), element)

        for done, _ in enumerate(self.each(work, self.size)):
            self.runner.report("Valuing each candidate", done / self.size)
        return singles

    def limited(self, limits: Limits) -> "CursorOracle":
        singles, other = self.singles, copy(self)
        other.limits = limits
        other.singles = singles - limits.charges if len(limits.charges) else singles
        return other

    def extend(
        self,
        base: Ints,
        offers: Sequence[Offer],
        joined: Bools,
        chain: bool = False,
        budgets: Budgets | None = None,
    ) -> list[Choice]:
        shapes = [(len(base), offer.limit) for offer in offers]
        choices = [Choice(np.full(shape, -1, np.int64), np.zeros(shape)) for shape in shapes]
        singles, floor = self.singles, self.limits.floor
        priced = budgets or Budgets(NO_PRICES, NO_PRICES)

        def work(realization: int) -> None:
            chosen = tuple(dict.fromkeys(base[realization][base[realization] >= 0].tolist()))
            room = budgets.rooms[realization] if budgets else 0
            there = joined[:, realization]
            with self.gains(chosen) as source:
                for offer, (picks, gains) in zip(offers, choices, strict=True):
                    cursor = _Cursor(source, chosen, self.limits)
                    choice = Choice(picks[realization], gains[realization])
                    lazy_greedy(
                        cursor, offer, there, singles, priced, room, floor, self.trust, choice
                    )
                    if chain:
                        chosen = cursor.chosen

        list(self.each(work, len(base)))
        return choices

    def value(self, elements: Iterable[int]) -> float:
        chosen = tuple(sorted({int(element) for element in elements}))
        with self.gains() as gains:
            steps = enumerate(chosen)
            return sum(_Cursor(gains, chosen[:at], self.limits).gain(new) for at, new in steps)

    def gains_after(self, base: Ints, elements: Ints) -> Floats:
        gains, charges = super().gains_after(base, elements), self.limits.charges
        return gains - charges[elements] if len(charges) else gains

    def random_set(self) -> RandomSet:
        return _RandomOutcomes(self, [()], np.ones(1), True)


class _RandomOutcomes:
    """All outcomes of the random set while they are few, and after that a sample of them."""

    def __init__(
        self, oracle: CursorOracle, outcomes: list[Chosen], weights: Floats, exact: bool
    ) -> None:
        self._oracle, self._outcomes, self._weights, self._exact = oracle, outcomes, weights, exact

    def stays_exact(self, more: int) -> bool:
        return self._exact and len(self._outcomes) << more <= self._oracle.outcomes

    def gains(self, elements: Ints) -> Floats:
        total = np.zeros(len(elements))
        with self._oracle.gains() as gains:
            for chosen, weight in zip(self._outcomes, self._weights, strict=True):
                cursor = _Cursor(gains, chosen, Limits())
                total += weight * np.array([cursor.gain(element) for element in elements.tolist()])
        return total

    def add(self, element: int, chance: float) -> None:
        grown = [old if element in old else (*old, int(element)) for old in self._outcomes]
        if chance >= 1:
            self._outcomes = grown
            return
        outcomes = self._outcomes + grown
        weights = np.concatenate((self._weights * (1 - chance), self._weights * chance))
        if len(outcomes) > (most := self._oracle.outcomes):
            quantiles = (np.arange(most) + unit(keys_at(int(element), 0, most))) / most
            drawn = np.cumsum(weights[:-1]).searchsorted(quantiles)
            outcomes, weights = [outcomes[i] for i in drawn], np.full(most, 1 / most)
            self._exact = False
        self._outcomes, self._weights = outcomes, weights

    def copy(self) -> RandomSet:
        return _RandomOutcomes(self._oracle, self._outcomes, self._weights, self._exact)


class FunctionOracle(CursorOracle):
    """The adapter that makes an oracle of any `function(frozenset of elements) -> float`."""

    exact = True
    costly = False

    def __init__(
        self,
        function: Callable[[frozenset[int]], float],
        size: int,
        runner: Runner | None = None,
        closed_form: "RankSum | None" = None,
    ) -> None:
        super().__init__(size, runner or Runner(1))
        self.function = lru_cache(int(np.clip(_CACHED_MEMBERS // max(size, 1), *_CACHED_SETS)))(
            function
        )
        self._closed_form = closed_form

    def _gain(self, chosen: Chosen, element: int) -> float:
        return self.function(frozenset((*chosen, element))) - self.function(frozenset(chosen))

    def gains(self, base: Chosen = ()) -> AbstractContextManager[Gains]:
        return nullcontext(self._gain)

    def value(self, elements: Iterable[int]) -> float:
        chosen, charges = frozenset(map(int, elements)), self.limits.charges
        charged = float(charges[list(chosen)].sum()) if len(charges) else 0
        return self.function(chosen) - self.function(frozenset()) - charged

    def closed_form(self) -> "RankSum | None":
        return self._closed_form
