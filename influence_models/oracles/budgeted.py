"""Greedy where elements have prices."""

import numpy as np
from numpy.typing import ArrayLike

from influence_models.base.arrays import Bools, Ints, as_ints
from influence_models.oracles.lazy_greedy import NEARLY_FREE
from influence_models.oracles.oracle import (
    Choice,
    Oracle,
    Purse,
    greedy,
    leaders,
    make_offer,
    nobody,
)

_THERE = np.ones((1, 1), np.bool_)
_RESTARTS = 3
_WORTH_A_RESTART = 0.25  # of the whole choice


def most_that_fit(prices: Ints, room: int) -> int:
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

    Without prices, each costs one. Greedy by gain per price can waste the budget on a trifle and
    miss a great, dear element. So it starts again from each of the best few that it left out, and
    keeps the better result: at least (1 − 1/e) / 2 of the optimum (Khuller, Moss and Naor, 1999).
    """
    count, first = count or joined.shape[1], as_ints(forced)
    if prices is None:
        offer = make_offer(oracle, elements, rows, room, first)
        return oracle.extend(nobody(count), [offer], joined)[0]
    affordable = prices[elements] <= room
    elements, rows = elements[affordable], rows[affordable]
    limit = most_that_fit(prices[elements], room)
    offer = make_offer(oracle, elements, rows, limit, first, prices)
    purse = Purse(prices, np.full(count, room))
    picks, gains = oracle.extend(nobody(count), [offer], joined, purse=purse)[0]

    free = len(first)
    values, singles = gains[:, free:].sum(axis=1), oracle.singles[elements]
    bar = _WORTH_A_RESTART * values.min(initial=np.inf)
    if free:
        singles[singles > bar] = oracle.gains_after(first, elements[singles > bar])
    great = np.flatnonzero(singles > bar)
    great = great[np.argsort(-singles[great], kind="stable")]
    left_out = joined[rows[great], :count].T & (singles[great] > _WORTH_A_RESTART * values[:, None])
    places = np.full(len(prices) + 1, len(great))
    places[elements[great]] = np.arange(len(great))
    left_out = np.pad(left_out, ((0, 0), (0, 1)))
    np.put_along_axis(left_out, places[picks], False, axis=1)
    rest = make_offer(oracle, elements, rows, limit - 1, (), prices)
    for _ in range(_RESTARTS):
        if not len(again := np.flatnonzero(left_out.any(axis=1))):
            break
        best = left_out[again].argmax(axis=1)
        left_out[again, best] = False
        starts, turn = np.unique(elements[great[best]], return_inverse=True)
        own = make_offer(oracle, starts, np.arange(len(starts)), 1, first)
        start = oracle.extend(nobody(len(again)), [own], np.arange(len(starts))[:, None] == turn)[0]
        purse = Purse(prices, room - prices[starts[turn]])
        more = oracle.extend(start.picks, [rest], joined[:, again], purse=purse)[0]
        better = start.gains.sum(axis=1) + more.gains.sum(axis=1) > gains[again].sum(axis=1)
        picks[again[better]] = np.hstack((start.picks, more.picks))[better]
        gains[again[better]] = np.hstack((start.gains, more.gains))[better]
    used = max(free, int((picks >= 0).sum(axis=1).max(initial=0)))
    return Choice(picks[:, :used], gains[:, :used])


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
    hopes = oracle.singles[offered] / np.maximum(prices[offered], NEARLY_FREE)
    rest = np.setdiff1d(offered[leaders(hopes, 4 * len(first.picks) + 200)[0]], taken)
    gains = oracle.gains_after(taken, rest)
    by_merit = rest[np.argsort(-gains / np.maximum(prices[rest], NEARLY_FREE), kind="stable")]
    pool, best = np.concatenate((first.picks, by_merit[:200])), first
    starts = {*by_merit[:_RESTARTS].tolist(), *rest[np.argsort(-gains)[:_RESTARTS]].tolist()}
    tries = [(pool, [start]) for start in sorted(starts)]
    tries += [(pool[pool != weak], []) for weak in first.picks[np.argsort(first.gains)[:_RESTARTS]]]
    for allowed, start in tries:
        left = room - int(prices[as_ints(start)].sum())
        more = _spend_once(oracle, allowed, prices, left, [*as_ints(forced), *start])
        other = _in_order(oracle, np.append(more.picks, as_ints(start)), forced)
        if other.gains.sum() > best.gains.sum() * (1 + 1e-9):
            best = other
    return best


def _in_order(oracle: Oracle, picks: Ints, forced: ArrayLike) -> Choice:
    every, none = np.concatenate((as_ints(forced), picks)), picks[:0]
    gains = spend(oracle, none, none, _THERE, None, 0, every).gains[0]
    return Choice(picks, gains[len(every) - len(picks) :])


def _spend_once(
    oracle: Oracle, elements: Ints, prices: Ints | None, room: int, forced: ArrayLike
) -> Choice:
    first = as_ints(forced)
    elements = elements[~np.isin(elements, first)]
    picks, gains = spend(oracle, elements, np.zeros_like(elements), _THERE, prices, room, first)
    return Choice(picks[0, len(first) :], gains[0, len(first) :])
