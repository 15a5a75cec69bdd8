"""Kernels that tell more of a cascade than its value: each prefix's worth, and who came when."""

from influence_models.base.arrays import Bools, Floats, Ints, Keys
from influence_models.runtime.jit import lean_kernel
from influence_models.sampling.rounds import Forward, Work, activate, run_round, undo, worth_of


@lean_kernel
def run_tree(
    rule: Forward,
    values: Floats,
    parents: Ints,
    starts: Ints,
    seeds: Ints,
    worlds: Keys,
    work: Work,
    marks: Ints,
    touched: Ints,
    is_touched: Bools,
    worth: Floats,
) -> None:
    """Fill `worth[world, step]` for a prefix tree, where there is no deadline.

    A step goes on from where its parent's cascade stopped. `marks` holds the ends of the queue and
    the log at that point, to which whatever came since is taken back.
    """
    state, steps = work.blank[0], len(parents)
    for run in range(len(worlds)):
        tail = logged = count = 0
        for step in range(steps + 1):  # the last takes back everything
            parent = parents[step] if step < steps else -1
            head, kept = (marks[parent, 0], marks[parent, 1]) if parent >= 0 else (0, 0)
            for place in range(head, tail):
                state[work.queue[place]] = 0
            for place in range(logged - 1, kept - 1, -1):
                node = work.changed[place]
                state[node] = work.before[place]
                # That leaves a threshold drawn, which the next world must not find.
                touched[count] = node
                count += not is_touched[node]
                is_touched[node] = True
            if step == steps:
                break
            first, tail, logged = head, head, kept
            for place in range(starts[step], starts[step + 1]):
                tail, logged = activate(seeds[place], state, work, tail, logged)
            while head < tail:
                end = tail
                tail, logged = run_round(rule, worlds[run], state, work, head, end, logged, False)
                head = end
            marks[step, 0], marks[step, 1] = tail, logged
            worth[run, step] = worth[run, parent] if parent >= 0 else 0.0
            worth[run, step] += worth_of(values, work.queue[first:tail])
        for place in range(count):
            state[touched[place]], is_touched[touched[place]] = 0, False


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
            end, added = tail, worth_of(values, work.queue[head:tail])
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
