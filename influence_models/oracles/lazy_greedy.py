"""Lazy greedy (Minoux, 1978), written once: Python runs it on cursors, and kernels compile it.

A *cursor* holds one growing set. The three functions below are all that the greedy asks of it;
a compiled cursor overloads them.
"""

import heapq
from typing import Any

from numba.extending import register_jitable

from influence_models.base.arrays import Bools, Floats, Ints


def holds(cursor: Any, element: int) -> bool:
    return bool(cursor.holds(element))


def gain(cursor: Any, element: int) -> float:
    return float(cursor.gain(element))


def commit(cursor: Any, element: int) -> None:
    cursor.commit(element)


@register_jitable
def lazy_greedy(
    cursor: Any,
    elements: Ints,
    rows: Ints,
    forced: int,
    joined: Bools,
    realization: int,
    singles: Floats,
    trust: float,
    picks: Ints,
    gains: Floats,
) -> None:
    """Answer an offer in one realization, into `picks` and `gains`.

    An element is passed over once its stale gain is at most `trust` times the best fresh one.
    Under submodularity a stale gain is a true bound, and `trust` is 1.
    """
    stale = [(0.0, 0)]  # (-gain, place); the entry only tells numba the type
    stale.pop()
    unseen = forced
    for step in range(len(picks)):
        best, best_gain = -1, 0.0
        if step < forced:
            best, best_gain = step, gain(cursor, elements[step])
        beaten = stale[:0]
        while step >= forced:
            while unseen < len(elements) and not joined[rows[unseen], realization]:
                unseen += 1
            if unseen < len(elements) and (not stale or singles[elements[unseen]] > -stale[0][0]):
                if best >= 0 and singles[elements[unseen]] <= trust * best_gain:
                    break
                place = unseen
                unseen += 1
            elif stale and (best < 0 or -stale[0][0] > trust * best_gain):
                place = heapq.heappop(stale)[1]
            else:
                break
            if holds(cursor, elements[place]):
                continue
            fresh = gain(cursor, elements[place])
            if best < 0 or fresh > best_gain:
                best, best_gain, place, fresh = place, fresh, best, best_gain
            if place >= 0:
                beaten.append((-fresh, place))
        if best < 0:
            return
        for entry in beaten:
            heapq.heappush(stale, entry)
        commit(cursor, elements[best])
        picks[step], gains[step] = elements[best], best_gain
