"""The compiled cursor over a collection of sets, and the kernels that use it."""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from influence_models.base.arrays import Bools, Floats, Ints
from influence_models.oracles.lazy_greedy import commit, gain, holds, lazy_greedy
from influence_models.runtime.jit import inline, kernel, lean_kernel

_LOGGED, _SPENT, _PATIENCE, _TABULATED = range(4)
_LEAN = {"_nrt": False}


class Sets(NamedTuple):
    """Sets with several members, both ways round. Those with one are only a weight, `lone`."""

    lone: Floats
    member_starts: Ints
    members: Ints
    set_starts: Ints
    sets: Ints


class Cursor(NamedTuple):
    sets: Sets
    open: np.ndarray  # 1 for each set not yet covered
    taken: Bools
    log: Ints  # the sets covered, in order, so that they can be reopened
    table: Ints  # every element's gain, while that is cheaper than counting on demand
    meter: Ints


def new_cursor(index: Sets) -> Cursor:
    sets, elements = len(index.member_starts) - 1, len(index.lone)
    return Cursor(
        index,
        np.ones(sets, np.uint8),
        np.zeros(elements, np.bool_),
        np.empty(sets + 1, np.uint32),
        np.empty(elements, np.int32),
        np.zeros(4, np.int64),
    )


@overload(holds, jit_options=_LEAN, strict=False)
def _holds(cursor: Any, element: Any) -> Any:
    return lambda cursor, element: cursor.taken[element]


@overload(gain, jit_options=_LEAN, strict=False)
def _gain(cursor: Any, element: Any) -> Any:
    def count(cursor: Cursor, element: int) -> float:
        index, meter = cursor.sets, cursor.meter
        if cursor.taken[element]:
            return 0.0
        if not meter[_TABULATED] and meter[_SPENT] > meter[_PATIENCE]:
            _consider_table(cursor)
        if meter[_TABULATED]:
            return index.lone[element] + cursor.table[element]
        first, last = index.set_starts[element], index.set_starts[element + 1]
        total = np.int64(0)
        for entry in range(np.uint64(first), np.uint64(last)):
            total += np.int64(cursor.open[index.sets[entry]])
        meter[_SPENT] += last - first
        return index.lone[element] + total

    return count


@overload(commit, jit_options=_LEAN, strict=False)
def _commit(cursor: Any, element: Any) -> Any:
    def cover(cursor: Cursor, element: int) -> None:
        index, meter = cursor.sets, cursor.meter
        cursor.taken[element] = True
        logged = np.uint64(meter[_LOGGED])
        first, last = index.set_starts[element], index.set_starts[element + 1]
        for entry in range(np.uint64(first), np.uint64(last)):
            covered = index.sets[entry]
            cursor.log[logged] = covered
            logged += cursor.open[covered]
            cursor.open[covered] = 0
        if meter[_TABULATED]:
            for place in range(meter[_LOGGED], np.int64(logged)):
                _tally(cursor, cursor.log[place], -1)
        meter[_LOGGED] = logged

    return cover


@inline
def _tally(cursor: Cursor, row: int, change: int) -> None:
    for entry in range(cursor.sets.member_starts[row], cursor.sets.member_starts[row + 1]):
        cursor.table[cursor.sets.members[entry]] += change


@inline
def _consider_table(cursor: Cursor) -> None:
    # In a dense cascade the first pick covers the huge sets, and every stale gain is useless.
    # The few sets still open then give all gains for less than counting has already cost.
    starts, meter = cursor.sets.member_starts, cursor.meter
    cost = len(cursor.table)
    for row in range(len(cursor.open)):
        cost += cursor.open[row] * (starts[row + 1] - starts[row])
    if 2 * cost > meter[_SPENT]:
        meter[_PATIENCE] = 2 * meter[_SPENT]
        return
    for element in range(len(cursor.table)):
        cursor.table[element] = 0
    for row in range(len(cursor.open)):
        if cursor.open[row]:
            _tally(cursor, row, 1)
    meter[_TABULATED] = 1


@inline
def _rewind(cursor: Cursor, logged: int, picks: Ints) -> None:
    meter = cursor.meter
    for place in range(logged, meter[_LOGGED]):
        cursor.open[cursor.log[place]] = 1
    for place in range(len(picks)):
        if picks[place] >= 0:
            cursor.taken[picks[place]] = False
    meter[_LOGGED], meter[_SPENT], meter[_TABULATED] = logged, 0, 0
    meter[_PATIENCE] = 4 * len(cursor.open) + len(cursor.table)


@kernel
def extend_each(
    cursor: Cursor,
    singles: Floats,
    base: Ints,
    layout: Ints,
    elements: Ints,
    rows: Ints,
    joined: Bools,
    chain: bool,
    first: int,
    last: int,
    picks: Ints,
    gains: Floats,
) -> None:
    """A row of `layout` is an offer: its range of elements, its forced count, its columns."""
    for realization in range(first, last):
        _rewind(cursor, 0, base[realization][:0])
        for offer in range(len(layout)):
            # Again for each offer, in case a forced element of the last one was in the base.
            for element in base[realization]:
                if element >= 0 and not holds(cursor, element):
                    commit(cursor, element)
            logged = cursor.meter[_LOGGED]
            start, stop, forced = layout[offer, 0], layout[offer, 1], layout[offer, 2]
            left, right = layout[offer, 3], layout[offer, 4]
            lazy_greedy(
                cursor, elements[start:stop], rows[start:stop], forced, joined, realization,
                singles, 1.0, picks[realization][left:right], gains[realization][left:right],
            )  # fmt: skip
            if not chain:
                _rewind(cursor, logged, picks[realization][left:right])
        _rewind(cursor, 0, picks[realization])
        _rewind(cursor, 0, base[realization])


@lean_kernel
def sum_over_sets(index: Sets, weights: Floats, elements: Ints, sums: Floats) -> None:
    for place in range(len(elements)):
        element, total = elements[place], 0.0
        first, last = index.set_starts[element], index.set_starts[element + 1]
        for entry in range(np.uint64(first), np.uint64(last)):
            total += weights[index.sets[entry]]
        sums[place] = total
