"""The kernels of SIR: cascades forward, and RR sets."""

import math

import numpy as np

from influence_models.base.arrays import Floats, Ints, Keys, plain
from influence_models.base.random_streams import bits_at
from influence_models.errors import InputError
from influence_models.runtime.jit import lean_kernel
from influence_models.runtime.runner import ScratchPool
from influence_models.sampling.cascades import Cascades, Tally
from influence_models.sampling.contacts import Contacts, Search, new_search, search
from influence_models.sampling.rounds import worth_of
from influence_models.sampling.rr_batches import (
    ANCHOR,
    KEEP_MET,
    KEEP_NONE,
    KEEP_UNMET,
    WITNESS,
    Batch,
    Request,
    Sampler,
)
from influence_models.sampling.rr_sets import MEMBERS_IN_A_BATCH, Job, root_of, running_sums

_STEPS_FOR_A_NODE = 30  # drawing its stay and arcs takes about as long as so many pushes
_LONGEST_TRACE = 1 << 20  # steps, each of which is a row of the result
_NO_MARKS = np.empty(0, np.uint8)
_NO_TALLY = np.empty(0, np.int64), np.empty(0)


class Outbreaks(Cascades):
    """A lasting state holds when each node was reached, so one layer serves any deadline."""

    layers = 1

    def __init__(self, rule: Contacts, values: Floats | None, rounds: int) -> None:
        super().__init__(values)
        self._rule, self._deadline = rule, math.inf if rounds < 0 else float(rounds)
        self._scratch = ScratchPool(lambda: new_search(rule))

    def run(
        self, seeds: Ints, worlds: Keys, states: Floats | None = None, keep: bool = False
    ) -> tuple[Floats, int]:
        with self._scratch.borrow() as work:
            added, reached, _ = self._call(seeds, worlds, work, states, keep)
        return added, _STEPS_FOR_A_NODE * reached

    def active(self, seeds: Ints, world: int) -> Ints:
        return self.arrivals(seeds, world, timed=False)[0]

    def arrivals(self, seeds: Ints, world: int, timed: bool = True) -> tuple[Ints, Floats]:
        """Who ends up active in one world, and in which step."""
        worlds = np.array([world], np.uint64)
        with self._scratch.borrow() as work:
            _, reached, last = self._call(seeds[None, :], worlds, work, timed=timed)
            nodes, steps = work.changed[:reached].copy(), work.before[:reached] - 1
        if timed:
            _check_length(last)
        return nodes, steps

    def trace(self, seeds: Ints, worlds: Keys) -> Tally:
        tally = np.zeros(len(self._rule.odds.nodes), np.int64), np.zeros(_LONGEST_TRACE)
        with self._scratch.borrow() as work:
            worth, _, last = self._call(seeds[None, :], worlds, work, timed=True, tally=tally)
        _check_length(last)
        return Tally(tally[0], tally[1][: int(last) + 1].copy(), worth)

    def along(self, parents: Ints, starts: Ints, seeds: Ints, worlds: Keys) -> Floats:
        worth, ends = np.empty((len(worlds), len(parents))), np.empty(len(parents), np.int64)
        given = parents, starts, plain(seeds, np.int64), plain(worlds, np.uint64)
        with self._scratch.borrow() as work:
            _run_tree(self._rule, self._values, *given, _NO_MARKS, work, ends, worth)
        return worth

    def _call(
        self,
        seeds: Ints,
        worlds: Keys,
        work: Search,
        states: Floats | None = None,
        keep: bool = False,
        timed: bool = False,
        tally: tuple[Ints, Floats] = _NO_TALLY,
    ) -> tuple[Floats, int, float]:
        added, timed = np.empty(len(worlds)), timed or self._deadline < math.inf
        fixed = self._rule, self._values, self._deadline, timed, _NO_MARKS
        given = plain(seeds, np.int64), plain(worlds, np.uint64)
        start = work.blank if states is None else states
        reached, last = _run(*fixed, *given, start, keep, work, added, *tally)
        return added, reached, last


def _check_length(last: float) -> None:
    if last >= _LONGEST_TRACE:
        raise InputError(
            f"A cascade lasts more than {_LONGEST_TRACE:,} steps, too many to follow one by one. "
            "Set a deadline with --rounds, or raise --recovery and the weights in proportion."
        )


@lean_kernel
def _run(
    rule: Contacts,
    values: Floats,
    deadline: float,
    timed: bool,
    no_marks: Ints,
    seeds: Ints,
    worlds: Keys,
    states: Floats,
    keep: bool,
    work: Search,
    added: Floats,
    times_reached: Ints,
    by_step: Floats,
) -> tuple[int, float]:
    """Return the nodes visited and the latest step. The last state is left in `work.before`."""
    visited, last = 0, 0.0
    for run in range(len(worlds)):
        state, row = states[min(run, len(states) - 1)], seeds[run * len(seeds) // len(worlds)]
        logged = search(rule, worlds[run], row, deadline, timed, no_marks, 0, state, work, 0)
        visited += logged
        total = 0.0
        for place in range(logged):
            node = work.changed[place]
            value, step = values[node] if len(values) else 1.0, state[node] - 1.0
            total += value * (work.before[place] == 0)
            last = max(last, step)
            if step < len(by_step):
                times_reached[node] += 1
                by_step[int(step)] += value
            if not keep:
                state[node], work.before[place] = work.before[place], state[node]
        added[run] = total
    return visited, last


@lean_kernel
def _run_tree(
    rule: Contacts,
    values: Floats,
    parents: Ints,
    starts: Ints,
    seeds: Ints,
    worlds: Keys,
    no_marks: Ints,
    work: Search,
    ends: Ints,
    worth: Floats,
) -> None:
    """A step goes on from the end of its parent's log, and what came since is taken back."""
    state, steps = work.blank[0], len(parents)
    for run in range(len(worlds)):
        logged = 0
        for step in range(steps + 1):  # the last takes back everything
            parent = parents[step] if step < steps else -1
            kept = ends[parent] if parent >= 0 else 0
            for place in range(kept, logged):
                state[work.changed[place]] = 0
            if step == steps:
                break
            new = seeds[starts[step] : starts[step + 1]]
            logged = search(rule, worlds[run], new, np.inf, False, no_marks, 0, state, work, kept)
            ends[step] = logged
            worth[run, step] = worth[run, parent] if parent >= 0 else 0.0
            worth[run, step] += worth_of(values, work.changed[kept:logged])


class OutbreakSampler(Sampler):
    """It keeps no tally: whether an arc is live depends on what its source's other arcs showed."""

    def __init__(self, rule: Contacts, values: Floats | None, rounds: int) -> None:
        self._tables = rule, running_sums(values), math.inf if rounds < 0 else float(rounds)
        room = len(rule.odds.nodes) + MEMBERS_IN_A_BATCH
        self._scratch = ScratchPool(
            lambda: (new_search(rule), np.empty(1, np.int64), np.empty(room, np.uint32))
        )

    def draw(self, slots: Ints, marks: Ints, request: Request) -> list[Batch]:
        batches, first, job = [], request.sets.start, Job.of(slots, marks, request)
        with self._scratch.borrow() as (work, root, members):
            while first < job.stop:
                lone, sizes = np.empty((2, job.stop - first), np.uint32)
                counts = _draw(*self._tables, job, first, work, root, lone, sizes, members)
                first, n_lone, n_sets, n_members, visited, stopped = counts
                kept = lone[:n_lone], sizes[:n_sets].copy(), members[:n_members].copy()
                batches.append(Batch(*kept, visited, stopped))
        return batches


@lean_kernel
def _draw(
    rule: Contacts,
    running_values: Floats,
    deadline: float,
    job: Job,
    first: int,
    work: Search,
    root: Ints,
    lone: Ints,
    sizes: Ints,
    members: Ints,
) -> tuple[int, int, int, int, int, int]:
    slots, marks, key, stop, strata, keep = job
    state, timed = work.blank[0], deadline < np.inf
    n_lone = n_sets = n_members = visited = n_stopped = 0
    stop_at = WITNESS if keep == KEEP_UNMET else ANCHOR
    while first < stop and n_members + len(state) <= len(members):
        world = bits_at(key, np.uint64(first))
        root[0] = root_of(world, first, strata, running_values, len(state))
        reached = search(rule, world, root, deadline, timed, marks, stop_at, state, work, 0)
        first += 1
        size = highest = 0
        for place in range(reached):
            node = work.changed[place]
            state[node] = 0
            if len(marks):
                highest = max(highest, int(marks[node]))
            slot = int(slots[node]) if len(slots) else int(node)
            members[n_members + size] = slot
            size += slot >= 0
        visited += reached
        n_stopped += highest >= stop_at
        if keep == KEEP_NONE or highest >= stop_at or (highest > 0) != (keep == KEEP_MET):
            continue
        if size == 1:
            lone[n_lone] = members[n_members]
            n_lone += 1
        elif size > 1:
            sizes[n_sets] = size
            n_members += size
            n_sets += 1
    return first, n_lone, n_sets, n_members, visited, n_stopped
