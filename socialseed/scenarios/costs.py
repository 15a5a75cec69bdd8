"""Money, counted in whole ticks so that sums of cents neither overspend nor fall short."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.errors import InputError
from socialseed.readers.lists.amounts import parse_amount
from socialseed.scenarios.lists import Numbers

_MOST_TICKS = 2**40  # for one person, so that millions of them add up within 64 bits
_MORE_THAN_ENOUGH = 2**62  # ticks: a larger budget would overflow, and buy nothing more
_ROUNDING = 0.01  # of the smallest digit kept: what floats may be off by


def whole_if_possible(amount: float | Fraction) -> float:
    return int(amount) if amount == int(amount) else float(amount)


def read_budget(budget: Any) -> float:
    if type(budget) is int and budget > 0:
        return budget
    amount = whole_if_possible(parse_amount(budget, "--budget"))
    if not amount:
        raise InputError("--budget is 0, which buys nothing. Give a positive amount.")
    return amount


class Costs:
    """A tick is the largest amount that divides all costs. Where they are equal, each is one tick.

    Without an `invite` cost there is only one stage.
    """

    def __init__(self, invite: float | None, reward: float, own: Numbers | None) -> None:
        self.invite, self.reward = invite, reward
        self.nodes = np.empty(0, np.int64) if own is None else own.keys
        self.amounts = np.empty(0) if own is None else own.numbers
        usual = [self.reward, self.reward if self.invite is None else self.invite]
        amounts = np.concatenate((np.array(usual, np.float64), self.amounts))
        if amounts.max() > _MOST_TICKS:
            raise InputError(f"A cost of {amounts.max():g} is too large. Count in a larger unit.")
        self._scale = 10 ** min(int(math.log10(_MOST_TICKS / max(amounts.max(), 1))), 9)
        units = np.maximum(np.ceil(amounts * self._scale - _ROUNDING).astype(np.int64), amounts > 0)
        self._tick = int(np.gcd.reduce(units)) or 1
        self._ticks = units // self._tick
        self.given = bool((amounts != 1).any())
        """Whether the budget is money, and not a number of people."""

    @property
    def equal(self) -> bool:
        return bool((self._ticks == 1).all())

    def _prices(self, nodes: Ints, usual: int) -> Ints:
        prices, listed = np.full(len(nodes), usual), np.isin(nodes, self.nodes)
        prices[listed] = self._ticks[2:][self.nodes.searchsorted(nodes[listed])]
        return prices

    def rewards(self, nodes: Ints) -> Ints:
        return self._prices(nodes, self._ticks[0])

    def fees(self, nodes: Ints) -> Ints:
        """For invitations."""
        return self._prices(nodes, self._ticks[1])

    def _units(self, amount: float) -> int:
        return math.floor(Fraction(repr(amount)) * self._scale + Fraction(_ROUNDING))

    def ticks(self, budget: float) -> int:
        return min(self._units(budget) // self._tick, _MORE_THAN_ENOUGH)

    def amount(self, ticks: Any) -> float:
        return whole_if_possible(Fraction(int(ticks) * self._tick, self._scale))

    def left(self, budget: float, ticks: Any) -> float:
        """What remains of a budget, which need not be a whole number of ticks."""
        units = self._units(budget) - int(ticks) * self._tick
        return whole_if_possible(Fraction(units, self._scale))
