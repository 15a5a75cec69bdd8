"""Bounding coverage from above by a sum over elements, with a cut for each set.

Let a_j be the chance that friend j joins, and θ_j that of being seeded if so. For any level i,

    P(the set is covered) ≤ intercept[1, i] + Σ_{j in the set} a_j · min(θ_j, slope[i]).

Each set takes the level that is lowest at the current point. See docs/estimates.md for the proof.
"""

from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints, starts_of
from influence_models.base.random_streams import bits_at
from influence_models.oracles.coverage import Sets
from influence_models.runtime.jit import add_row, lean_kernel
from influence_models.runtime.runner import Runner, pieces
from socialseed.seeding.bounds.levels import LEVELS

_PARTS = 4  # fixed, so that sums do not depend on the threads
_WORTH_THREADS = 100_000  # members: fewer take less time than waking one


class Overlaps(NamedTuple):
    """The distinct sets with several of the `kept` elements, which are numbered by their place."""

    kept: Ints
    alone: Floats  # each one's weight of sets with no other
    starts: Ints
    members: Ints
    weights: Floats


def find_overlaps(sets: Sets, kept: Ints) -> Overlaps:
    places = np.full(len(sets.lone), -1, np.int32)
    places[kept] = np.arange(len(kept))
    alone, members = sets.lone[kept], np.empty(len(sets.members) + 1, np.uint32)
    starts, weights = np.zeros(len(sets.sizes) + 1, np.int64), np.zeros(len(sets.sizes))
    table = np.zeros((1 << (len(sets.sizes) * 3 // 2).bit_length(), 2), np.uint64)
    given = starts_of(sets.sizes), sets.members, sets.weights()
    count = _condense(*given, places, table, alone, starts, members, weights)
    return Overlaps(kept, alone, starts[: count + 1], members[: starts[count]], weights[:count])


@lean_kernel
def _condense(
    given_starts: Ints,
    given: Ints,
    given_weights: Floats,
    places: Ints,
    table: Ints,
    alone: Floats,
    starts: Ints,
    members: Ints,
    weights: Floats,
) -> int:
    """Equal sets have equal sums of random 64-bit numbers, and others all but never do."""
    count, mask = 0, np.uint64(len(table) - 1)
    for row in range(len(given_starts) - 1):
        end = starts[count]
        for entry in range(given_starts[row], given_starts[row + 1]):
            members[end] = places[given[entry]]
            end += places[given[entry]] >= 0
        if end - starts[count] < 2:
            if end > starts[count]:
                alone[members[end - 1]] += given_weights[row]
            continue
        signature = np.uint64(0)
        for entry in range(starts[count], end):
            signature += bits_at(np.uint64(0), np.uint64(members[entry]))
        slot = signature & mask
        while table[slot, 1] and table[slot, 0] != signature:
            slot = (slot + np.uint64(1)) & mask
        if not table[slot, 1]:
            count += 1
            starts[count], table[slot, 0], table[slot, 1] = end, signature, count
        weights[np.int64(table[slot, 1]) - 1] += given_weights[row]
    return count


def best_cuts(
    overlaps: Overlaps, terms: Floats, intercepts: Floats, runner: Runner
) -> tuple[float, Floats, float]:
    """`terms[j, i]` is what element j adds to a set's cut of level i, at the current point.

    It returns the sum of the chosen cuts' intercepts; for each element and level, the weight of
    its sets that chose that level; and the value of those cuts at the point.
    """
    terms = terms.astype(np.float32)

    def work(rows: range) -> tuple[float, Floats, float]:
        chosen, sums = np.zeros(terms.shape), np.empty(LEVELS, np.float32)
        constant, value = _choose(overlaps, rows.start, rows.stop, terms, intercepts, sums, chosen)
        return constant, chosen, value

    large = len(overlaps.members) > _WORTH_THREADS
    parts = list(runner.local(work, pieces(len(overlaps.weights), _PARTS if large else 1)))
    chosen = sum((part[1] for part in parts), np.zeros(terms.shape))
    chosen[:, -1] += overlaps.alone
    value = sum(part[2] for part in parts) + float(overlaps.alone @ terms[:, -1])
    return sum(part[0] for part in parts), chosen, value


@lean_kernel
def _choose(
    overlaps: Overlaps,
    first: int,
    last: int,
    terms: Floats,
    intercepts: Floats,
    sums: Floats,
    chosen: Floats,
) -> tuple[float, float]:
    starts, members, weights = overlaps.starts, overlaps.members, overlaps.weights
    constant = value = 0.0
    for row in range(first, last):
        for level in range(LEVELS):
            sums[level] = intercepts[level]
        entries = range(np.uint64(starts[row]), np.uint64(starts[row + 1]))
        for entry in entries:
            add_row(sums, terms, members[entry])
        best, lowest = np.uint64(0), sums[0]
        for level in range(1, LEVELS):
            best = np.uint64(level) if sums[level] < lowest else best
            lowest = min(lowest, sums[level])
        weight = weights[row]
        for entry in entries:
            chosen[members[entry], best] += weight
        constant += weight * intercepts[best]
        value += weight * lowest
    return constant, value
