"""Greedy where elements have prices."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from influence_models.base.arrays import Bools, Floats, Ints, as_ints
from influence_models.oracles.oracle import (
    ALL_JOIN,
    Budgets,
    Choice,
    Offer,
    Oracle,
    greedy,
    leaders,
    make_offer,
    nobody,
    per_price,
)

_RESTARTS = 3  # of each kind; each costs as much as the first run, and later ones seldom win
_DEPTH = 2  # elements that a restart may begin with: two dear ones may only pay together
_GREAT = 0.2  # of the whole choice. Leaving out a lesser element costs little
_STAND_INS, _STAND_INS_FOR_A_PICK = 200, 4  # the near misses that might use the change better


def most_that_fit(prices: Ints | Floats, room: float) -> int:
    return int(np.sort(prices).cumsum().searchsorted(room, side="right"))


def within_reach(prices: Ints, room: int) -> Ints:
    """The places that are bought by going down a list, and passing over whatever is too dear."""
    places, bought = np.arange(len(prices)), [np.empty(0, np.int64)]
    while len(places := places[prices[places] <= room]):
        count = int(prices[places].cumsum().searchsorted(room, side="right"))
        room -= int(prices[places[:count]].sum())
        bought.append(places[:count])
        places = places[count:]
    return np.concatenate(bought)


def spend(
    oracle: Oracle,
    elements: Ints,
    rows: Ints,
    joined: Bools,
    prices: Ints | None,
    room: int,
    forced: ArrayLike = (),
    count: int = 0,
) -> Choice:
    """In each realization (or the first `count`), the `forced` elements and then what `room` buys.

    Without prices, each costs one. With them, it is at least the better of greedy by gain per price
    and the best single element, and so (1 − 1/e) / 2 of the optimum (Khuller, Moss and Naor, 1999).
    """
    count, first = count or joined.shape[1], as_ints(forced)
    if prices is None:
        offer = make_offer(oracle, elements, rows, room, first)
        return oracle.extend(nobody(count), [offer], joined)[0]
    affordable = prices[elements] <= room
    elements, rows = elements[affordable], rows[affordable]
    offer = make_offer(oracle, elements, rows, most_that_fit(prices[elements], room), (), prices)
    gains = oracle.gains_in_order(first) if len(first) else np.empty(0)
    start = Choice(np.tile(first, (count, 1)), np.tile(gains, (count, 1)))
    picks, gains = _Knapsack(oracle, offer, prices, first).fill(start, joined, np.full(count, room))
    used = int((picks >= 0).sum(axis=1).max(initial=0))
    return Choice(picks[:, :used], gains[:, :used])


@dataclass(frozen=True, eq=False)
class _Knapsack:
    """Greedy by gain per price can waste the budget on trifles, and miss great, dear elements."""

    oracle: Oracle
    offer: Offer
    prices: Ints
    forced: Ints

    def fill(self, start: Choice, joined: Bools, rooms: Ints) -> Choice:
        """Go on from `start`, and again from `start` and each great element that this left out."""
        oracle, depth = self.oracle, start.picks.shape[1] - len(self.forced)
        offer = self.offer._replace(limit=self.offer.limit - depth)
        more = oracle.extend(start.picks, [offer], joined, budgets=Budgets(self.prices, rooms))[0]
        picks, gains = _followed_by(start, more)
        if depth == _DEPTH:
            return Choice(picks, gains)
        great, hopes = self._left_out(start, more, joined, rooms)
        for turn in range(_RESTARTS):
            hopeful = hopes > gains.sum(axis=1, keepdims=True)
            if not len(again := np.flatnonzero(hopeful.any(axis=1))):
                break
            # The guarantee needs the greatest to have its turn.
            best = (hopeful * hopes if turn else hopeful)[again].argmax(axis=1)
            hopes[again, best] = 0
            base, places = Choice(start.picks[again], start.gains[again]), np.arange(len(great))
            one = make_offer(oracle, great, places, 1)
            base = _followed_by(base, oracle.extend(base.picks, [one], places[:, None] == best)[0])
            rival = self.fill(base, joined[:, again], rooms[again] - self.prices[great[best]])
            better = rival.gains.sum(axis=1) > gains[again].sum(axis=1)
            picks[again[better]], gains[again[better]] = rival.picks[better], rival.gains[better]
        return Choice(picks, gains)

    def _left_out(
        self, start: Choice, more: Choice, joined: Bools, rooms: Ints
    ) -> tuple[Ints, Floats]:
        """The great elements, greatest first, and what a restart from each may reach, or 0."""
        elements, rows = self.offer[:2]
        values = start.gains[:, len(self.forced) :].sum(axis=1) + more.gains.sum(axis=1)
        singles, bars = self.oracle.singles[elements], _GREAT * values
        great = np.flatnonzero(singles > bars.min())
        if len(self.forced):
            singles[great] = self.oracle.gains_after(self.forced, elements[great])
        great = great[np.argsort(-singles[great], kind="stable")]
        elements, singles = elements[great], singles[great]
        change = rooms[:, None] - self.prices[elements]
        wanted = joined[rows[great], : len(rooms)].T & (singles > bars[:, None]) & (change >= 0)
        cases, places = np.nonzero(wanted)
        taken = np.hstack((start.picks, more.picks))[cases] == elements[places, None]
        # The change buys about what the same money bought in greedy's own run.
        costs = self.prices[more.picks] * (more.picks >= 0)
        unpaid = costs.cumsum(axis=1)[cases] - change[wanted, None]
        bought = more.gains[cases] * (1 - np.clip(unpaid / np.maximum(costs[cases], 1), 0, 1))
        hopes = np.zeros(wanted.shape)
        hopes[wanted] = start.gains.sum(axis=1)[cases] + singles[places] + bought.sum(axis=1)
        hopes[wanted] *= ~taken.any(axis=1)
        return elements, hopes


def _followed_by(first: Choice, then: Choice) -> Choice:
    return Choice(np.hstack((first.picks, then.picks)), np.hstack((first.gains, then.gains)))


def best_within(
    oracle: Oracle,
    room: int,
    prices: Ints | None,
    elements: Ints | None = None,
    forced: ArrayLike = (),
) -> Choice:
    """One stage: the best of some elements, or of all, on top of the `forced` ones."""
    if prices is None and not np.size(forced):
        return greedy(oracle, room, elements)
    offered = np.arange(len(oracle.singles)) if elements is None else elements
    if prices is None:
        return _spend_once(oracle, offered, None, room, forced)
    offered = offered[prices[offered] <= room]
    first = _spend_once(oracle, offered, prices, room, forced)
    if oracle.costly or not len(first.picks):
        return first
    # Greedy leaves change, which a dearer element might use better than the last cheap ones did.
    taken = np.concatenate((as_ints(forced), first.picks))
    hopes = per_price(oracle.singles[offered], prices[offered])
    near = leaders(hopes, _STAND_INS_FOR_A_PICK * len(first.picks) + _STAND_INS)[0]
    rest = np.setdiff1d(offered[near], taken)
    gains = oracle.gains_after(taken, rest)
    by_merit = rest[np.argsort(-per_price(gains, prices[rest]), kind="stable")]
    pool, best = np.concatenate((first.picks, by_merit[:_STAND_INS])), first
    starts = {*by_merit[:_RESTARTS].tolist(), *rest[np.argsort(-gains)[:_RESTARTS]].tolist()}
    tries = [(pool, [start]) for start in sorted(starts)]
    tries += [(pool[pool != weak], []) for weak in first.picks[np.argsort(first.gains)[:_RESTARTS]]]
    for allowed, start in tries:
        left = room - int(prices[as_ints(start)].sum())
        more = _spend_once(oracle, allowed, prices, left, [*as_ints(forced), *start])
        picks = np.append(more.picks, as_ints(start))
        gains = oracle.gains_in_order(np.append(as_ints(forced), picks))[np.size(forced) :]
        if gains.sum() > best.gains.sum() * (1 + 1e-9):
            best = Choice(picks, gains)
    return best


def _spend_once(
    oracle: Oracle, elements: Ints, prices: Ints | None, room: int, forced: ArrayLike
) -> Choice:
    first = as_ints(forced)
    elements = elements[~np.isin(elements, first)]
    picks, gains = spend(oracle, elements, np.zeros_like(elements), ALL_JOIN, prices, room, first)
    return Choice(picks[0, len(first) :], gains[0, len(first) :])
