"""The kernel that draws reverse-reachable (RR) sets.

Sixty-four sets grow side by side, a round at a time, and each step of a round fetches what the
next will read. On a large graph their cache misses then overlap instead of queueing.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints, Keys
from influence_models.base.random_streams import bits_at
from influence_models.runtime.jit import inline, lean_kernel, prefetch
from influence_models.runtime.runner import ScratchPool
from influence_models.sampling.live_arcs import MOST_HITS, ArcOdds, draw_live_arcs, make_odds

_IN_FLIGHT = 64
_SLICE = 512  # arcs gathered before they are followed
NO_GROUPS = np.empty(0, np.int64)


@dataclass(frozen=True, eq=False)
class Batch:
    """What is kept of some RR sets: only members that can be seeded, by their element number."""

    lone: Ints  # the member of each set that has just one
    sizes: Ints  # of the sets with several
    members: Ints
    visited: int  # nodes in all the sets, as a measure of work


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

    def __init__(self, rule: Backward, values: Floats | None, rounds: int) -> None:
        nodes = len(rule.odds.nodes)
        shares = np.full(1, 2.0) if values is None else values / values.max() * 2
        self._roots = make_odds(np.array([0, nodes]), shares, values is None, at_most_one=True)
        self._rule, self._rounds = rule, rounds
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

    def draw(self, slots: Ints, key: int, sets: range, first_only: bool) -> list[Batch]:
        """`slots` gives each node's element number, or -1. If empty, nodes are their own.

        With `first_only`, a set stops growing once it holds an element.
        """
        batches, first = [], sets.start
        with self._scratch.borrow() as work:
            while first < sets.stop:
                lone, sizes = np.empty((2, sets.stop - first), np.uint32)
                first, n_lone, n_sets, n_members, visited = _draw(
                    self._rule, self._roots, self._rounds, slots, first_only, np.uint64(key),
                    first, sets.stop, work, lone, sizes,
                )  # fmt: skip
                kept = lone[:n_lone].copy(), sizes[:n_sets].copy(), work.members[:n_members].copy()
                batches.append(Batch(*kept, visited))
        return batches


@lean_kernel
def _draw(
    rule: Backward,
    roots: ArcOdds,
    rounds: int,
    slots: Ints,
    first_only: bool,
    key: np.uint64,
    first: int,
    stop: int,
    work: _Scratch,
    lone: Ints,
    sizes: Ints,
) -> tuple[int, int, int, int, int]:
    queue, owners, cursors, members = work.queue, work.owners, work.cursors, work.members
    n_lone = n_sets = n_members = visited = 0
    width = _IN_FLIGHT
    while first < stop and n_members + len(queue) <= len(members):
        width = min(width, stop - first)
        for owner in range(width):
            work.worlds[owner] = bits_at(key, np.uint64(first + owner))
            draw_live_arcs(roots, 0, ~work.worlds[owner], work.found, owner)
            work.finders[owner] = owner
            cursors[owner] = 0
        tail, whole = _grow(rule, rounds, slots, first_only, work, width)
        for place in range(tail):
            work.seen[queue[place]] = 0
        if not whole:  # large sets: the same ones again, fewer at a time
            width //= 2
            continue
        first += width
        visited += tail

        kept = tail
        if len(slots):
            kept = 0
            for place in range(tail):
                slot = slots[queue[place]]
                queue[kept], owners[kept] = slot, owners[place]
                kept += slot >= 0
        for place in range(kept):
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
        for place in range(kept):
            cursor = cursors[owners[place]]
            if cursor < 0:
                lone[-1 - cursor] = queue[place]
            else:
                members[cursor] = queue[place]
                cursors[owners[place]] = cursor + 1
    return first, n_lone, n_sets, n_members, visited


@inline
def _grow(
    rule: Backward, rounds: int, slots: Ints, first_only: bool, work: _Scratch, n_found: int
) -> tuple[int, bool]:
    """Breadth-first search from the roots in `work.found`. False if the queue ran full."""
    seen, queue, owners, found, finders = work[:5]
    head = tail = round_end = depth = 0
    stopped = np.uint64(0)
    while True:
        if tail + n_found > len(queue):
            return tail, False
        for place in range(n_found):
            node, bit = found[place], np.uint64(1) << np.uint64(finders[place])
            queue[tail], owners[tail] = node, finders[place]
            tail += (seen[node] & bit) == 0
            seen[node] |= bit
        if head == round_end:
            if head == tail or depth == rounds:
                return tail, True
            round_end = tail
            depth += 1
        n_found = 0
        while head < round_end and n_found < _SLICE:
            node, owner, before = queue[head], owners[head], n_found
            head += 1
            if first_only:
                stopped |= np.uint64(slots[node] >= 0) << np.uint64(owner)
                if (stopped >> np.uint64(owner)) & np.uint64(1):
                    continue
            n_found = draw_live_arcs(rule.odds, node, work.worlds[owner], found, before)
            if len(rule.groups) and n_found > before:
                group, n_found = found[before], before
                for arc in range(rule.groups[group], rule.groups[group + 1]):
                    found[n_found] = arc
                    n_found += 1
            for place in range(before, n_found):
                finders[place] = owner
                prefetch(rule.sources, found[place])
        for place in range(n_found):
            node = rule.sources[found[place]]
            found[place] = node
            prefetch(seen, node)
            prefetch(slots, node)
            prefetch(rule.odds.nodes, node)
