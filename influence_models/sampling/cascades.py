"""The kernels that run cascades forward, from nothing or from where others stopped.

Under a deadline a new seed may reach active nodes sooner, so a lasting state has a layer for each
round.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints, Keys, plain
from influence_models.runtime.jit import lean_kernel
from influence_models.runtime.runner import ScratchPool
from influence_models.sampling.rounds import (
    Forward,
    Work,
    activate,
    new_work,
    run_round,
    undo,
    worth_of,
)
from influence_models.sampling.traces import run_traced, run_tree

_MOST_LAYERS = 9  # beyond that, starting again is cheaper
_STEPS_FOR_A_NODE = 10  # activating one takes about as long as so many pushes along arcs


class Tally(NamedTuple):
    times_reached: Ints  # for each node
    by_round: Floats  # the value that each round adds, up to the last that activates anyone
    worth: Floats  # of each cascade


class Cascades(ABC):
    """A cascade is worth the sum of `values` over the nodes that it activates."""

    layers: int
    """How many numbers a lasting state has for each node; 0 if cascades cannot go on."""

    def __init__(self, values: Floats | None) -> None:
        self._values = np.empty(0) if values is None else plain(values, np.float64)

    @abstractmethod
    def run(
        self, seeds: Ints, worlds: Keys, states: Floats | None = None, keep: bool = False
    ) -> tuple[Floats, int]:
        """The value added in each world, and the number of steps that all of them took.

        The rows of `seeds`, padded with -1, are dealt evenly to the worlds. With `states`, a row
        for each world, the cascades go on from there, and stay there if `keep`.
        """

    @abstractmethod
    def active(self, seeds: Ints, world: int) -> Ints:
        """Who ends up active in one world."""

    @abstractmethod
    def trace(self, seeds: Ints, worlds: Keys) -> Tally: ...

    @abstractmethod
    def along(self, parents: Ints, starts: Ints, seeds: Ints, worlds: Keys) -> Floats:
        """The value in each world at each step of a prefix tree, where there is no deadline."""


class RoundCascades(Cascades):
    """Runs a rule under which a node acts once, in the round after it turned active."""

    def __init__(self, rule: Forward, values: Floats | None, rounds: int) -> None:
        super().__init__(values)
        self._rule, self._rounds, self._nodes = rule, rounds, len(rule.starts) - 1
        self.layers = max(rounds + 1, 1) if rounds < _MOST_LAYERS else 0
        self._scratch = ScratchPool(lambda: new_work(rule))

    def run(
        self, seeds: Ints, worlds: Keys, states: Floats | None = None, keep: bool = False
    ) -> tuple[Floats, int]:
        with self._scratch.borrow() as work:
            added, steps, _ = self._call(seeds, worlds, states, keep, work)
        return added, steps

    def active(self, seeds: Ints, world: int) -> Ints:
        with self._scratch.borrow() as work:
            count = self._call(seeds[None, :], np.array([world], np.uint64), None, False, work)[2]
            return work.queue[:count].copy()

    def trace(self, seeds: Ints, worlds: Keys) -> Tally:
        tally = np.zeros(self._nodes, np.int64), np.zeros(self._nodes + 1), np.empty(len(worlds))
        given = self._rounds, plain(seeds, np.int64), plain(worlds, np.uint64)
        with self._scratch.borrow() as work:
            longest = run_traced(self._rule, self._values, *given, work, *tally)
        return Tally(tally[0], tally[1][: longest + 1].copy(), tally[2])

    def along(self, parents: Ints, starts: Ints, seeds: Ints, worlds: Keys) -> Floats:
        worth, marks = np.empty((len(worlds), len(parents))), np.empty((len(parents), 2), np.int64)
        touched = np.empty(self._nodes + 1, np.uint32), np.zeros(self._nodes, np.bool_)
        given = parents, starts, seeds, plain(worlds, np.uint64)
        with self._scratch.borrow() as work:
            run_tree(self._rule, self._values, *given, work, marks, *touched, worth)
        return worth

    def _call(
        self, seeds: Ints, worlds: Keys, states: Floats | None, keep: bool, work: Work
    ) -> tuple[Floats, int, int]:
        added = np.empty(len(worlds))
        fixed = self._rule, self._values, self._rounds, plain(seeds, np.int64)
        worlds, blank = plain(worlds, np.uint64), states is None
        if blank or self._rounds < 0:
            start = work.blank if blank else states
            steps, count = _run(*fixed, worlds, start, blank, keep, work, added)
        else:
            steps, count = _run_layers(*fixed, worlds, states, keep, work, added)
        return added, steps, count


@lean_kernel
def _run(
    rule: Forward,
    values: Floats,
    rounds: int,
    seeds: Ints,
    worlds: Keys,
    states: Floats,
    blank: bool,
    keep: bool,
    work: Work,
    added: Floats,
) -> tuple[int, int]:
    steps = tail = 0
    for run in range(len(worlds)):
        world, state = worlds[run], states[0 if blank else run]
        row = run * len(seeds) // len(worlds)
        head = tail = logged = depth = 0
        for place in range(seeds.shape[1]):
            tail, logged = activate(seeds[row, place], state, work, tail, logged)
        while head < tail and depth != rounds:
            round_end = tail
            depth += 1
            tail, logged = run_round(rule, world, state, work, head, round_end, logged, blank)
            head = round_end
        added[run] = worth_of(values, work.queue[:tail])
        steps += _STEPS_FOR_A_NODE * tail + logged
        if not keep:
            undo(state, work, tail, logged)
    return steps, tail


@lean_kernel
def _run_layers(
    rule: Forward,
    values: Floats,
    rounds: int,
    seeds: Ints,
    worlds: Keys,
    states: Floats,
    keep: bool,
    work: Work,
    added: Floats,
) -> tuple[int, int]:
    """Layer t holds who is active by round t. Whoever is new in it acts on the next one."""
    queue, nodes = work.queue, len(rule.starts) - 1
    steps = tail = 0
    for run in range(len(worlds)):
        row, tail = run * len(seeds) // len(worlds), 0
        for layer in range(rounds + 1):
            state = states[run][layer * nodes : (layer + 1) * nodes]
            earlier = tail
            tail, logged = run_round(rule, worlds[run], state, work, 0, earlier, 0, False)
            for place in range(earlier if layer else seeds.shape[1]):
                node = np.int64(queue[place]) if layer else seeds[row, place]
                tail, logged = activate(node, state, work, tail, logged)
            tail -= earlier
            for place in range(tail):
                queue[place] = queue[earlier + place]
            steps += _STEPS_FOR_A_NODE * tail + logged
            if not keep:
                undo(state, work, tail, logged)
        added[run] = worth_of(values, queue[:tail])
    return steps, tail
