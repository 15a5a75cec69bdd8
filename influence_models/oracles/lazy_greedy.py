"""Lazy greedy (Minoux, 1978), written once: Python runs it on cursors, and kernels compile it.

A *cursor* holds one growing set. The three functions below are all that the greedy asks of it;
a compiled cursor overloads them.
"""

import heapq
from typing import Any

from numba.extending import register_jitable

from influence_models.base.arrays import Bools, Floats, Ints
from influence_models.oracles.oracle import NEARLY_FREE, Choice, Offer


def holds(cursor: Any, element: int) -> bool:
    return bool(cursor.holds(element))


def gain(cursor: Any, element: int) -> float:
    return float(cursor.gain(element))


def commit(cursor: Any, element: int) -> None:
    cursor.commit(element)


@register_jitable
def lazy_greedy(
    cursor: Any,
    offer: Offer,
    joined: Bools,
    singles: Floats,
    prices: Ints,
    room: int,
    trust: float,
    choice: Choice,
) -> None:
    """Answer an offer into `choice`, in the realization whose column is `joined`.

    With `prices`, it goes by gain per price, among the elements that `room` still pays for.
    An element is passed over once its stale gain is at most `trust` times the best fresh one.
    Under submodularity a stale gain is a true bound, and `trust` is 1.
    """
    (elements, rows, forced, limit), (picks, gains) = offer, choice
    stale = [(0.0, 0)]  # (-merit, place); the entry only tells numba the type
    stale.pop()
    unseen = forced
    for step in range(limit):
        best, best_gain, best_merit = -1, 0.0, 0.0
        if step < forced:
            best, best_gain = step, gain(cursor, elements[step])
        beaten = stale[:0]
        while step >= forced:
            while unseen < len(elements) and not joined[rows[unseen]]:
                unseen += 1
            hope = -1.0
            if unseen < len(elements):
                hope = _merit(max(singles[elements[unseen]], 0.0), prices, elements[unseen])
            if hope >= 0 and (not stale or hope > -stale[0][0]):
                if best >= 0 and hope <= trust * best_merit:
                    break
                place = unseen
                unseen += 1
            elif stale and (best < 0 or -stale[0][0] > trust * best_merit):
                place = heapq.heappop(stale)[1]
            else:
                break
            element = elements[place]
            if holds(cursor, element) or (len(prices) and prices[element] > room):
                continue
            fresh = gain(cursor, element)
            merit = _merit(fresh, prices, element)
            if best < 0 or merit > best_merit:
                best, best_merit, best_gain, place, merit = place, merit, fresh, best, best_merit
            if place >= 0:
                beaten.append((-merit, place))
        if best < 0:
            return
        for entry in beaten:
            heapq.heappush(stale, entry)
        commit(cursor, elements[best])
        picks[step], gains[step] = elements[best], best_gain
        if len(prices) and step >= forced:
            room -= prices[elements[best]]


@register_jitable(_nrt=False, forceinline=True)
def _merit(worth: float, prices: Ints, element: int) -> float:
    return worth / max(prices[element], NEARLY_FREE) if len(prices) else worth
