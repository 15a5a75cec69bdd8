"""Kernels that tell more of a cascade than its value: each prefix's worth, and who came when."""

import numpy as np

from influence_models.base.arrays import Floats, Ints, Keys
from influence_models.runtime.jit import inline, lean_kernel
from influence_models.sampling.rounds import Forward, Work, activate, run_round, undo


@lean_kernel
def run_prefixes(
    rule: Forward, values: Floats, seeds: Ints, cuts: Ints, worlds: Keys, work: Work, worth: Floats
) -> None:
    """Fill `worth[world, i]` with the value of `seeds[:cuts[i]]`, where there is no deadline.

    Each further seed goes on from where the cascade stopped, so all cost as much as the longest.
    """
    state = work.blank[0]
    for run in range(len(worlds)):
        head = tail = logged = taken = 0
        total = 0.0
        for column in range(len(cuts)):
            counted = tail
            for place in range(taken, cuts[column]):
                tail, logged = activate(seeds[place], state, work, tail, logged)
            taken = cuts[column]
            while head < tail:
                end = tail
                tail, logged = run_round(rule, worlds[run], state, work, head, end, logged, True)
                head = end
            total += _worth_of_stretch(values, work.queue, counted, tail)
            worth[run, column] = total
        undo(state, work, tail, logged)


@lean_kernel
def run_traced(
    rule: Forward,
    values: Floats,
    rounds: int,
    seeds: Ints,
    worlds: Keys,
    work: Work,
    times_reached: Ints,
    by_round: Floats,
    worth: Floats,
) -> int:
    """Add each cascade to the tallies. Return the last round in which anyone turned active."""
    state, longest = work.blank[0], 0
    for run in range(len(worlds)):
        head = tail = logged = depth = 0
        for place in range(len(seeds)):
            tail, logged = activate(seeds[place], state, work, tail, logged)
        worth[run] = 0.0
        while head < tail:
            end, added = tail, _worth_of_stretch(values, work.queue, head, tail)
            by_round[depth] += added
            worth[run] += added
            longest = max(longest, depth)
            if depth != rounds:
                tail, logged = run_round(rule, worlds[run], state, work, head, end, logged, True)
            head, depth = end, depth + 1
        for place in range(tail):
            times_reached[work.queue[place]] += 1
        undo(state, work, tail, logged)
    return longest


@inline
def _worth_of_stretch(values: Floats, queue: Ints, start: int, stop: int) -> float:
    if not len(values):
        return np.float64(stop - start)
    total = 0.0
    for place in range(start, stop):
        total += values[queue[place]]
    return total
