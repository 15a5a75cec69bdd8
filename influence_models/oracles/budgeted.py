"""Greedy where elements have prices."""

from dataclasses import dataclass
from typing import NamedTuple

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
_REPEATED = 0.95  # of what money bought, that it buys again: a restart leaves change too
_STAND_INS, _STAND_INS_FOR_A_PICK = 200, 4  # the near misses that might use the change better
_SURCHARGES = (0.25, 1, 16)  # times the budget for each place under a cap; the last goes by gain
_FEW_PICKS = 12  # with more, one exchange adds too little for the runs of greedy that it takes
_PASSES = 2  # of exchanges; a third adds next to nothing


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
    Under the oracle's limits, no share is proved.
    """
    count, first = count or joined.shape[1], as_ints(forced)
    if prices is None:
        offer = make_offer(oracle, elements, rows, room, first)
        return oracle.extend(nobody(count), [offer], joined)[0]
    affordable = prices[elements] <= room
    elements, rows = elements[affordable], rows[affordable]
    offer = make_offer(oracle, elements, rows, most_that_fit(prices[elements], room), (), prices)
    picks, gains = _Knapsack(oracle, offer, joined, prices, room, first).solve(count)
    if len(oracle.limits.groups) and offer.limit:
        # Trifles can also use up the places in a group. So try again, with a price on each place.
        places = min(
            oracle.limits.cap * len(np.unique(oracle.limits.groups[elements])), offer.limit
        )
        for factor in _SURCHARGES:
            surcharge = int(factor * min(room, prices[elements].sum()) / places) + 1
            ranked = make_offer(oracle, elements, rows, offer.limit, first, prices + surcharge)
            budgets = Budgets(prices, np.full(count, room), surcharge)
            rival = oracle.extend(nobody(count), [ranked], joined, budgets=budgets)[0]
            won = rival.gains.sum(axis=1) > gains.sum(axis=1)
            width = rival.picks.shape[1]
            picks[won], gains[won] = -1, 0
            picks[won, :width], gains[won, :width] = rival.picks[won], rival.gains[won]
    used = int((picks >= 0).sum(axis=1).max(initial=0))
    return Choice(picks[:, :used], gains[:, :used])


class _Runs(NamedTuple):
    """Runs of greedy, a row each: in which realization, from what, and with how much to spend."""

    realizations: Ints
    start: Choice
    rooms: Ints


@dataclass(frozen=True, eq=False)
class _Knapsack:
    """Greedy by gain per price can waste the budget on trifles, and miss great, dear elements.

    So it starts again from great ones that it left out, and then from pairs of them.
    """

    oracle: Oracle
    offer: Offer
    joined: Bools
    prices: Ints
    room: int
    forced: Ints

    def solve(self, count: int) -> Choice:
        own = self.oracle.gains_in_order(self.forced) if len(self.forced) else np.empty(0)
        start = Choice(np.tile(self.forced, (count, 1)), np.tile(own, (count, 1)))
        runs = _Runs(np.arange(count), start, np.full(count, self.room))
        more = self._greedy(runs, self.joined)
        picks, gains = _followed_by(start, more)
        for _ in range(_DEPTH):
            runs = self._restarts(runs, more, gains[:, len(own) :].sum(axis=1))
            if not len(runs.rooms):
                break
            more = self._greedy(runs, self.joined[:, runs.realizations])
            rivals = _followed_by(runs.start, more)
            values = rivals.gains.sum(axis=1)
            best = _first_of_each(runs.realizations, 1, -values)
            best = best[values[best] > gains[runs.realizations[best]].sum(axis=1)]
            won = runs.realizations[best]
            picks[won], gains[won] = rivals.picks[best], rivals.gains[best]
        return Choice(picks, gains)

    def _greedy(self, runs: _Runs, joined: Bools) -> Choice:
        taken = runs.start.picks.shape[1] - len(self.forced)
        offer = self.offer._replace(limit=self.offer.limit - taken)
        budgets = Budgets(self.prices, runs.rooms)
        return self.oracle.extend(runs.start.picks, [offer], joined, budgets=budgets)[0]

    def _restarts(self, runs: _Runs, more: Choice, values: Floats) -> _Runs:
        """Some runs' starts, each with one more element, which may beat the `values` so far."""
        oracle, (elements, rows, _, _) = self.oracle, self.offer
        singles, bars = oracle.singles[elements], _GREAT * values
        great = np.flatnonzero(singles > bars.min())
        elements, rows, singles = elements[great], rows[great], singles[great]
        if len(self.forced):
            singles = oracle.gains_after(self.forced, elements)
        change = runs.rooms[:, None] - self.prices[elements]
        wanted = self.joined[rows][:, runs.realizations].T & (change >= 0)
        run, place = np.nonzero(wanted & (singles > bars[runs.realizations, None]))

        hopes = singles[place] + _REPEATED * self._bought(more, run, change[run, place])
        hopes += runs.start.gains[:, len(self.forced) :].sum(axis=1)[run]
        picks, stride = np.hstack((runs.start.picks, more.picks)), len(self.prices) + 1
        taken = picks + stride * np.arange(len(picks))[:, None]
        hopeful = hopes > values[runs.realizations[run]]
        hopeful &= ~np.isin(elements[place] + stride * run, taken, kind="sort")
        run, place, hopes = run[hopeful], place[hopeful], hopes[hopeful]
        # The guarantee needs a turn for the greatest element, if it wins by itself.
        winning = singles[place] * (singles[place] > values[runs.realizations[run]])
        chosen = _first_of_each(runs.realizations[run], _RESTARTS, -hopes, -winning)
        run, place = run[chosen], place[chosen]

        start, places = Choice(runs.start.picks[run], runs.start.gains[run]), np.arange(len(great))
        if len(run):
            one = make_offer(oracle, elements, places, 1)
            start = _followed_by(
                start, oracle.extend(start.picks, [one], places[:, None] == place)[0]
            )
        kept = (start.picks[:, len(self.forced) :] >= 0).all(axis=1)  # the limits may refuse one
        start = Choice(start.picks[kept], start.gains[kept])
        return _Runs(runs.realizations[run[kept]], start, change[run, place][kept])

    def _bought(self, more: Choice, run: Ints, amounts: Ints) -> Floats:
        """What each amount had bought in its run: about what it would buy in a restart."""
        costs = self.prices[more.picks] * (more.picks >= 0)
        spent, gained = (np.pad(x, ((0, 0), (1, 0))).cumsum(axis=1) for x in (costs, more.gains))
        # The runs' curves stand side by side, so that one call reads them all.
        shifts = (self.room + 1.0) * np.arange(len(spent))
        at = np.minimum(amounts, spent[run, -1]) + shifts[run]
        return np.interp(at, (spent + shifts[:, None]).ravel(), gained.ravel())


def _first_of_each(groups: Ints, count: int, *keys: Floats) -> Ints:
    """The places of the first `count` in each group, sorted by the keys. The last one leads."""
    order = np.lexsort((*keys, groups))
    return order[np.arange(len(order)) - groups[order].searchsorted(groups[order]) < count]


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
        if not oracle.limits.allow([*as_ints(forced), *start]):
            continue
        left = room - int(prices[as_ints(start)].sum())
        more = _spend_once(oracle, allowed, prices, left, [*as_ints(forced), *start])
        picks = np.append(more.picks, as_ints(start))
        gains = oracle.gains_in_order(np.append(as_ints(forced), picks))[np.size(forced) :]
        if gains.sum() > best.gains.sum() * (1 + 1e-9):
            best = Choice(picks, gains)
    return best


def best_with_exchanges(
    oracle: Oracle, room: int, prices: Ints | None, most: int = _FEW_PICKS
) -> Choice:
    """An early pick may block better ones, or become needless. So try without each."""
    best = best_within(oracle, room, prices)
    if oracle.costly or not 0 < len(best.picks) <= most:
        return best
    everyone = np.arange(len(oracle.singles))
    costs, pool = np.ones_like(everyone) if prices is None else prices, best.picks
    for gains in (oracle.singles, oracle.gains_after(best.picks, everyone)):
        near = _STAND_INS_FOR_A_PICK * len(best.picks) + _STAND_INS
        pool = np.union1d(pool, leaders(gains / np.maximum(costs, 1), near)[0])
    for _ in range(_PASSES):
        for pick in best.picks.tolist():
            afresh = [best.picks[:0]] * (len(best.picks) <= _FEW_PICKS)
            for kept in (best.picks[best.picks != pick], *afresh):
                left = room - int(costs[kept].sum())
                more = _spend_once(oracle, pool[pool != pick], prices, left, kept).picks
                gains = oracle.gains_in_order(picks := np.append(kept, more))
                if gains.sum() > best.gains.sum() * (1 + 1e-12):
                    best = Choice(picks, gains)
    return best


def _spend_once(
    oracle: Oracle, elements: Ints, prices: Ints | None, room: int, forced: ArrayLike
) -> Choice:
    first = as_ints(forced)
    elements = elements[~np.isin(elements, first)]
    picks, gains = spend(oracle, elements, np.zeros_like(elements), ALL_JOIN, prices, room, first)
    picks, gains = picks[0, len(first) :], gains[0, len(first) :]
    return Choice(picks[picks >= 0], gains[picks >= 0])
