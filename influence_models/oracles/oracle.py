"""The one protocol through which algorithms see a monotone submodular function.

The ground set is range(size), its members are *elements*. A *realization* is one draw of who
joined; a call answers for many at once. Matrices of elements are padded with -1.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from influence_models.base.arrays import Bools, Floats, Ints, as_ints

if TYPE_CHECKING:
    from influence_models.oracles.multilinear import RankSum

NO_PRICES = np.empty(0, np.int64)
NEARLY_FREE = 1e-9  # stands in for a price of 0 below a fraction bar
ALL_JOIN = np.ones((1, 1), np.bool_)  # as `joined`: one realization, in which row 0 joined
_LEADERS_FOR_A_PICK = 8  # greedy seldom looks further down the list than that
_HALVINGS = 30  # values below a billionth of the largest are as good as 0


class Offer(NamedTuple):
    """Take the first `forced` elements, then the best of those that joined, `limit` in all."""

    elements: Ints  # after the forced ones, in falling order of their value alone, per price
    rows: Ints  # the row of the `joined` matrix that tells whether each one joined
    forced: int
    limit: int


class Budgets(NamedTuple):
    """Each element's price, and what each realization may spend. Forced ones are free."""

    prices: Ints
    rooms: Ints
    surcharge: int = 0  # on each price, only in ranking by gain per price


class Limits(NamedTuple):
    """What greedy keeps to beside the budget. An empty array sets no limit."""

    groups: Ints = NO_PRICES  # of each element, or -1
    cap: int = 0  # on the elements of one group, forced ones and the base included
    charges: Floats = np.empty(0)  # taken off each element's gain, of which some must then be left

    @property
    def active(self) -> bool:
        return bool(len(self.groups) or len(self.charges))

    @property
    def floor(self) -> float:
        """What a gain must exceed."""
        return 0.0 if len(self.charges) else -np.inf

    def allow(self, elements: Iterable[int]) -> bool:
        if not len(self.groups):
            return True
        groups = self.groups[list(elements)]
        return bool(np.bincount(groups[groups >= 0]).max(initial=0) <= self.cap)


class Choice(NamedTuple):
    """What each realization took, in order, and the marginal gain of each."""

    picks: Ints
    gains: Floats


class RandomSet(Protocol):
    """A random set, which holds each of its elements independently with some chance."""

    def stays_exact(self, more: int) -> bool:
        """Whether gains add no sampling error of their own, with `more` uncertain elements."""

    def gains(self, elements: Ints) -> Floats:
        """What each element would add in expectation, if it were there for certain."""

    def add(self, element: int, chance: float) -> None: ...

    def copy(self) -> "RandomSet": ...


class Oracle(Protocol):
    singles: Floats
    """The value of each element alone."""
    exact: bool
    """Whether this is the function itself, and not an estimate from samples."""
    costly: bool
    """Whether a gain takes simulations, so that searches should ask for few."""
    limits: Limits = Limits()

    def limited(self, limits: Limits) -> "Oracle":
        """The same function less the charges, whose greedy keeps to the limits."""

    def extend(
        self,
        base: Ints,
        offers: Sequence[Offer],
        joined: Bools,
        chain: bool = False,
        budgets: Budgets | None = None,
    ) -> list[Choice]:
        """In each realization, commit its row of `base`, and then answer each offer greedily.

        `joined` has a column for each realization. With `chain`, each answer is committed in turn.
        """

    def value(self, elements: Iterable[int]) -> float: ...

    def gains_in_order(self, elements: Ints) -> Floats:
        """What each element adds to those before it."""
        offer = Offer(elements, np.zeros_like(elements), len(elements), len(elements))
        return self.extend(nobody(1), [offer], ALL_JOIN)[0].gains[0]

    def gains_after(self, base: Ints, elements: Ints) -> Floats:
        """What each of the elements would add to `base`."""
        random_set = self.random_set()
        for element in base.tolist():
            random_set.add(element, 1.0)
        return random_set.gains(elements)

    def random_set(self) -> RandomSet:
        """The empty random set."""

    def closed_form(self) -> "RankSum | None":
        """The same function as a matroid rank sum, if it is known to be one."""
        return None


def per_price(values: Floats, prices: Ints) -> Floats:
    return values / np.maximum(prices, NEARLY_FREE)


def make_offer(
    oracle: Oracle,
    elements: Ints,
    rows: Ints,
    limit: int,
    forced: ArrayLike = (),
    prices: Ints | None = None,
) -> Offer:
    """An offer of up to `limit` of the elements, on top of the forced ones."""
    first = as_ints(forced)
    merits = oracle.singles[elements]
    if prices is not None:
        merits = per_price(merits, prices[elements])
    order = np.argsort(-merits, kind="stable")
    return Offer(
        np.concatenate((first, elements[order])),
        np.concatenate((np.zeros_like(first), rows[order])),
        len(first),
        len(first) + min(limit, len(elements)),
    )


def nobody(count: int) -> Ints:
    """A base with nothing in it."""
    return np.empty((count, 0), np.int64)


def leaders(values: Floats, count: int) -> tuple[Ints, float]:
    """The places of at least `count` of the largest values, and a bound on all the others.

    Halving a bar beats np.partition, which crawls through a million equal values.
    """
    bar = float(values.max())
    for _ in range(_HALVINGS):
        bar /= 2
        if np.count_nonzero(above := values > bar) >= count:
            return np.flatnonzero(above), bar
    return np.arange(len(values)), 0.0


def greedy(oracle: Oracle, limit: int, elements: Ints | None = None) -> Choice:
    """Plain greedy among some elements or all. The result is one-dimensional."""
    singles = oracle.singles if elements is None else oracle.singles[elements]
    if not (limit and len(singles)):
        return Choice(np.empty(0, np.int64), np.empty(0))
    # Sorting millions would cost more than the choice, so try the leaders first.
    pool, bar = leaders(singles, _LEADERS_FOR_A_PICK * limit)
    while True:
        offered = pool if elements is None else elements[pool]
        offer = make_offer(oracle, offered, np.zeros_like(pool), limit)
        picks, gains = oracle.extend(nobody(1), [offer], ALL_JOIN)[0]
        if len(pool) == len(singles) or gains[0, -1] >= bar:
            return Choice(picks[picks >= 0], gains[picks >= 0])
        bar = float(gains[0, -1])
        pool = np.flatnonzero(singles >= bar)
