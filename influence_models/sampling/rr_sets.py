"""The kernel that draws reverse-reachable (RR) sets.

Sixty-four sets grow side by side, a round at a time, and each step of a round fetches what the
next will read. On a large graph their cache misses then overlap instead of queueing.
"""

from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints, Keys
from influence_models.base.random_streams import bits_at, unit
from influence_models.runtime.jit import inline, lean_kernel, prefetch
from influence_models.runtime.runner import ScratchPool
from influence_models.sampling.hit_laws import PLAIN, HitLaw, draw_by_law
from influence_models.sampling.live_arcs import (
    MOST_HITS,
    ArcOdds,
    add_expected_hits,
    draw_live_arcs,
)
from influence_models.sampling.rr_batches import (
    ANCHOR,
    KEEP_MET,
    KEEP_NONE,
    KEEP_UNMET,
    WITNESS,
    Batch,
    Request,
)

_IN_FLIGHT = 64
_SLICE = 512  # arcs gathered before they are followed
NO_GROUPS = np.empty(0, np.int64)
_ONE = np.uint64(1)


class Backward(NamedTuple):
    """How a node draws those who would activate it. With `groups`, a draw picks a whole set."""

    odds: ArcOdds
    groups: Ints
    sources: Ints


class _Scratch(NamedTuple):
    seen: Keys  # for each node, a bit for each set in flight
    queue: Ints
    owners: Ints
    found: Ints
    finders: Ints
    worlds: Keys
    cursors: Ints
    members: Ints


class ReverseSampler:
    """Draws RR sets whose roots are picked in proportion to `values`."""

    def __init__(self, rule: Backward, law: HitLaw, values: Floats | None, rounds: int) -> None:
        nodes = len(rule.odds.nodes)
        self._rule, self._law, self._rounds = rule, law, rounds
        self._ladder = np.empty(0) if values is None else np.cumsum(values, dtype=np.float64)
        self.can_tally = law.kind == PLAIN and not len(rule.groups)
        sizes = np.diff(rule.groups) if len(rule.groups) else rule.odds.nodes["degree"]
        found = _SLICE + MOST_HITS + int(sizes.max(initial=0))
        capacity = max(nodes + found, 1 << 18)
        self._scratch = ScratchPool(
            lambda: _Scratch(
                np.zeros(nodes, np.uint64),
                np.empty(capacity, np.uint32),
                np.empty(capacity, np.uint8),
                np.empty(found, np.uint32),
                np.empty(found, np.uint8),
                np.empty(_IN_FLIGHT, np.uint64),
                np.empty(_IN_FLIGHT, np.int64),
                np.empty(capacity + (1 << 19), np.uint32),
            )
        )

    def draw(self, slots: Ints, marks: Ints, request: Request) -> list[Batch]:
        """`slots` gives each node's element number, or -1. If empty, nodes are their own."""
        batches, first, stop = [], request.sets.start, request.sets.stop
        with self._scratch.borrow() as work:
            tally = np.zeros((len(work.seen) * (request.tally and self.can_tally), 2), np.uint32)
            while first < stop:
                lone, sizes = np.empty((2, stop - first), np.uint32)
                first, n_lone, n_sets, n_members, visited, stopped = _draw(
                    self._rule, self._law, self._ladder, self._rounds, slots, marks, request.keep,
                    np.uint64(request.key), request.strata, first, stop, work, lone, sizes, tally,
                )  # fmt: skip
                kept = lone[:n_lone], sizes[:n_sets].copy(), work.members[:n_members].copy()
                batches.append(Batch(*kept, visited, stopped, tally if first == stop else None))
        return batches

    def expected_arrivals(self, expansions: Ints, roots: int) -> Floats:
        """How often a search should have come upon each node, given how often it left each."""
        if len(self._ladder):
            arrivals = np.diff(self._ladder, prepend=0) * (roots / self._ladder[-1])
        else:
            arrivals = np.full(len(expansions), roots / len(expansions))
        add_expected_hits(self._rule.odds, self._rule.sources, expansions, arrivals)
        return arrivals


@lean_kernel
def _draw(
    rule: Backward,
    law: HitLaw,
    ladder: Floats,
    rounds: int,
    slots: Ints,
    marks: Ints,
    keep: int,
    key: np.uint64,
    strata: int,
    first: int,
    stop: int,
    work: _Scratch,
    lone: Ints,
    sizes: Ints,
    tally: Ints,
) -> tuple[int, int, int, int, int, int]:
    queue, owners, cursors, members = work.queue, work.owners, work.cursors, work.members
    n_lone = n_sets = n_members = visited = n_stopped = 0
    width, stop_at = _IN_FLIGHT, WITNESS if keep == KEEP_UNMET else ANCHOR
    stratum, crowded = 1 / max(strata, 1), first
    while first < stop and n_members + len(queue) <= len(members):
        width = min(width, stop - first)
        for owner in range(width):
            work.worlds[owner] = bits_at(key, np.uint64(first + owner))
            place = unit(work.worlds[owner])
            place = (first + owner + place) * stratum if strata else place
            work.found[owner] = _root_at(place, ladder, len(work.seen))
            work.finders[owner] = owner
            cursors[owner] = 0
        tail, whole, met, stopped = _grow(rule, law, rounds, marks, stop_at, work, width, tally)
        for place in range(np.uint64(tail)):
            work.seen[queue[place]] = 0
        if not whole:  # large sets: the same ones again, fewer at a time
            width, crowded = max(width // 4, 1), first
            continue
        first += width
        visited += tail
        for owner in range(width if stopped else 0):
            n_stopped += ((stopped >> np.uint64(owner)) & _ONE) != 0
        if keep == KEEP_NONE:
            continue

        wanted, kept = ~stopped & (met if keep == KEEP_MET else ~met), tail
        if len(slots) or ~wanted:
            kept = 0
            for place in range(np.uint64(tail)):
                slot = np.int64(slots[queue[place]]) if len(slots) else np.int64(queue[place])
                owner = owners[place]
                queue[kept], owners[kept] = slot, owner
                kept += (slot >= 0) & (((wanted >> np.uint64(owner)) & _ONE) != 0)
        for place in range(np.uint64(kept)):
            cursors[owners[place]] += 1
        for owner in range(width):
            size = cursors[owner]
            if size == 1:
                cursors[owner] = -1 - n_lone
                n_lone += 1
            elif size > 1:
                cursors[owner], sizes[n_sets] = n_members, size
                n_members += size
                n_sets += 1
        for place in range(np.uint64(kept)):
            cursor = cursors[owners[place]]
            if cursor < 0:
                lone[-1 - cursor] = queue[place]
            else:
                members[cursor] = queue[place]
                cursors[owners[place]] = cursor + 1
        if first - crowded > 256:
            width, crowded = min(2 * width, _IN_FLIGHT), first
    return first, n_lone, n_sets, n_members, visited, n_stopped


@inline
def _root_at(place: float, ladder: Floats, nodes: int) -> int:
    """The node at this share of the total value."""
    if not len(ladder):
        return min(int(place * nodes), nodes - 1)
    low, high, rung = 0, nodes - 1, place * ladder[nodes - 1]
    while low < high:
        middle = (low + high) >> 1
        if ladder[middle] < rung:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def _grow(
    rule: Backward,
    law: HitLaw,
    rounds: int,
    marks: Ints,
    stop_at: int,
    work: _Scratch,
    n_found: int,
    tally: Ints,
) -> tuple[int, bool, np.uint64, np.uint64]:
    """Breadth-first search from the roots in `work.found`.

    It returns the queue's length, False if that ran full, and the bits of the sets that met a
    marked node and of those that stopped at one.
    """
    seen, queue, owners, found, finders = work[:5]
    head = tail = round_end = depth = 0
    met = stopped = np.uint64(0)
    while True:
        if tail + n_found > len(queue):
            return tail, False, met, stopped
        for place in range(np.uint64(n_found if len(tally) else 0)):
            tally[found[place], 0] += 1
        for place in range(np.uint64(n_found if len(marks) else 0)):
            mark, shift = marks[found[place]], np.uint64(finders[place])
            met |= np.uint64(mark > 0) << shift
            stopped |= np.uint64(mark >= stop_at) << shift
        for place in range(np.uint64(n_found)):
            node, bit = found[place], _ONE << np.uint64(finders[place])
            queue[tail], owners[tail] = node, finders[place]
            tail += (seen[node] & bit) == 0
            seen[node] |= bit
        if head == round_end:
            if head == tail or depth == rounds:
                return tail, True, met, stopped
            round_end = tail
            depth += 1
        n_found = 0
        while head < round_end and n_found < _SLICE:
            node, owner, before = queue[head], owners[head], n_found
            head += 1
            if (stopped >> np.uint64(owner)) & _ONE:
                continue
            if len(tally):
                tally[node, 1] += 1
            if law.kind != PLAIN:
                n_found = draw_by_law(law, rule.odds, node, work.worlds[owner], found, before)
            else:
                n_found = draw_live_arcs(rule.odds, node, work.worlds[owner], found, before)
            if len(rule.groups) and n_found > before:
                group, n_found = found[before], before
                for arc in range(rule.groups[group], rule.groups[group + 1]):
                    found[n_found] = arc
                    n_found += 1
            finders[before] = finders[before + 1] = owner
            for place in range(before + 2, n_found):
                finders[place] = owner
        for place in range(np.uint64(n_found)):
            node = rule.sources[found[place]]
            found[place] = node
            prefetch(seen, node)
            prefetch(rule.odds.nodes, node)
