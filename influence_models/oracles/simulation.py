"""The oracle that averages cascades over a fixed sample of worlds (common random numbers)."""

import math
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from influence_models.base.arrays import Floats, Ints, Keys
from influence_models.base.random_streams import keys_at, uniforms
from influence_models.models.model import CompiledModel, Model
from influence_models.oracles.cursor_oracle import Chosen, CursorOracle, Gains
from influence_models.oracles.oracle import RandomSet
from influence_models.runtime.runner import Runner, ScratchPool, pieces

_REMEMBERED = 1 << 19  # gains: about 100 MB
_TINY = 32  # elements, whose gains can all be looked at again at every step
_TRUST = 0.85  # a stale gain within 15% of the best may have grown past it
# One for each realization of a search, in a quarter of memory.
_MOST_SNAPSHOTS, _SNAPSHOT_PARTS = 40, 4
_STATES_AT_ONCE = 4_000_000  # numbers in a chunk of worlds: 16 MB
_WORLDS_AT_ONCE = {True: 4096, False: 16}  # between reports of progress, compiled and in Python


class SimulationOracle(CursorOracle):
    """`nodes` gives the node of each element. `layers` is the model's, or 0 to keep no states."""

    exact = False
    costly = True
    outcomes = 8  # each costs cascades in every world

    def __init__(
        self, model: Model, nodes: Ints, worlds: Keys, runner: Runner, layers: int
    ) -> None:
        super().__init__(len(nodes), runner)
        self.model, self.nodes, self.worlds, self.layers = model, nodes, worlds, layers
        if not model.submodular_worlds:
            # An average over fixed thresholds is not submodular: a gain can grow as others are
            # chosen. So near rivals are looked at again, and in a tiny problem all are.
            self.trust = 0.0 if len(nodes) <= _TINY else _TRUST
        # Lanes and rival plans share long runs of choices.
        self.memory: dict[tuple[Chosen, int], float] = {}
        self.python_worlds = [] if model.compiled else [model.world(k) for k in worlds.tolist()]
        self._scratch = ScratchPool(self._new_state)
        self.shape = len(worlds), layers * model.graph.nodes
        room = runner.memory // _SNAPSHOT_PARTS // (4 * math.prod(self.shape) + 1)
        self.snapshots = _Snapshots(min(room, _MOST_SNAPSHOTS))

    def _new_state(self) -> "_State":
        if isinstance(self.model, CompiledModel) and self.model.compiled:
            return _CompiledState(self, self.model)
        return _PythonState(self)

    @contextmanager
    def gains(self, base: Chosen = ()) -> Iterator[Gains]:
        with self._scratch.borrow() as state:
            state.base = base
            yield state

    def each(self, work: Callable[[int], object], count: int) -> Iterator[object]:
        if self.model.compiled:
            return self.runner.local(work, range(count))
        return super().each(work, count)

    def random_set(self) -> RandomSet:
        model = self.model
        if isinstance(model, CompiledModel) and model.compiled and self.layers:
            return _RandomInWorlds(self, model, np.zeros(self.shape, np.float32), 0)
        return super().random_set()


class _Snapshots:
    """The states of recent bases. Copying one back is far quicker than its cascades."""

    def __init__(self, room: int) -> None:
        self._room, self._lock = room, threading.Lock()
        self._states: OrderedDict[Chosen, Any] = OrderedDict()

    def keep(self, chosen: Chosen, copy: Callable[[], Any]) -> None:
        if self._room and chosen not in self._states:
            state = copy()
            with self._lock:
                self._states[chosen] = state
                if len(self._states) > self._room:
                    self._states.popitem(last=False)

    def nearest(self, chosen: Chosen) -> tuple[Chosen, Any]:
        """The longest start of `chosen` that is kept, with its state; or nothing and None."""
        with self._lock:
            for count in range(len(chosen), 0, -1):
                if (start := chosen[:count]) in self._states:
                    self._states.move_to_end(start)
                    return start, self._states[start]
        return (), None


class _State:
    """The worlds as some chosen elements leave them. A gain continues their cascades.

    Without layers, they start again.
    """

    def __init__(self, oracle: SimulationOracle) -> None:
        self.oracle = oracle
        self.restarts = not oracle.layers
        self.base: Chosen = ()
        self._chosen: Chosen = ()
        self._value = 0.0

    def __call__(self, chosen: Chosen, element: int) -> float:
        memory, nodes = self.oracle.memory, self.oracle.nodes
        if (known := memory.get((chosen, element))) is not None:
            return known
        if chosen != self._chosen:
            self._move_to(chosen)
        if self.restarts:
            gain = self.spread(nodes[[*chosen, element]], keep=False) - self._value
        else:
            gain = self.spread(nodes[[element]], keep=False)
        if len(memory) > _REMEMBERED:
            memory.clear()
        memory[chosen, element] = gain
        return gain

    def _move_to(self, chosen: Chosen) -> None:
        nodes = self.oracle.nodes
        if self.restarts:
            self._value = self.spread(nodes[list(chosen)], keep=False) if chosen else 0.0
        else:
            start, snapshot = self.oracle.snapshots.nearest(chosen)
            if chosen[: len(self._chosen)] != self._chosen or len(start) > len(self._chosen):
                self.restore(snapshot)
                self._chosen = start
            # One at a time, so that rounding does not depend on which states came before.
            for count in range(len(self._chosen), len(chosen)):
                self.spread(nodes[[chosen[count]]], keep=True)
                if chosen[: count + 1] == self.base:
                    self.oracle.snapshots.keep(self.base, self.snapshot)
        self._chosen = chosen

    def spread(self, seeds: Ints, keep: bool) -> float:
        raise NotImplementedError

    def snapshot(self) -> Any:
        raise NotImplementedError

    def restore(self, snapshot: Any) -> None:
        """None stands for worlds in which nobody is active."""
        raise NotImplementedError


class _CompiledState(_State):
    def __init__(self, oracle: SimulationOracle, model: CompiledModel) -> None:
        super().__init__(oracle)
        self._cascades = model.cascades
        self._states = None if self.restarts else np.zeros(oracle.shape, np.float32)

    def spread(self, seeds: Ints, keep: bool) -> float:
        added, _ = self._cascades.run(seeds[None, :], self.oracle.worlds, self._states, keep)
        return float(added.mean())

    def snapshot(self) -> Any:
        return np.array(self._states)

    def restore(self, snapshot: Any) -> None:
        if self._states is not None:
            self._states[:] = 0 if snapshot is None else snapshot


class _PythonState(_State):
    def __init__(self, oracle: SimulationOracle) -> None:
        super().__init__(oracle)
        self.restore(None)

    def spread(self, seeds: Ints, keep: bool) -> float:
        goal, total = self.oracle.model.goal, 0.0
        for run, world in enumerate(self.oracle.python_worlds):
            active = self._active[run]
            added = world(active, seeds[seeds >= 0].tolist())
            if goal.objective:
                gain = goal.objective(active | added) - self._worth[run] if added else 0.0
            else:
                gain = goal.worth(added)
            total += gain
            if keep:
                active |= added
                self._worth[run] += gain
        return total / len(self._active)

    def snapshot(self) -> Any:
        return [*map(frozenset, self._active)], [*self._worth]

    def restore(self, snapshot: Any) -> None:
        worlds, goal = len(self.oracle.worlds), self.oracle.model.goal
        active, worth = snapshot or ([()] * worlds, [goal.worth(frozenset())] * worlds)
        self._active: list[set[int]] = [*map(set, active)]
        self._worth: list[float] = [*worth]


class _RandomInWorlds:
    """Each world doubles as one outcome of the random set."""

    def __init__(
        self, oracle: SimulationOracle, model: CompiledModel, states: Floats, added: int
    ) -> None:
        self._oracle, self._model, self._states, self._added = oracle, model, states, added

    def stays_exact(self, more: int) -> bool:
        return False

    def gains(self, elements: Ints) -> Floats:
        run, oracle = self._model.cascades.run, self._oracle
        seeds = oracle.nodes[elements].reshape(-1, 1, 1)
        return np.array([run(seed, oracle.worlds, self._states)[0].mean() for seed in seeds])

    def add(self, element: int, chance: float) -> None:
        oracle = self._oracle
        self._added += 1
        present = uniforms(~oracle.worlds, [self._added])[0] < chance
        seeds = np.where(present, oracle.nodes[element], -1)[:, None]
        self._model.cascades.run(seeds, oracle.worlds, self._states, keep=True)

    def copy(self) -> RandomSet:
        return _RandomInWorlds(self._oracle, self._model, self._states.copy(), self._added)


def gains_in_order(
    model: Model, base: Ints, seeds: Ints, key: int, runs: int, runner: Runner
) -> Floats:
    """What each seed adds to `base` and the seeds before it, over the first runs of a stream."""
    nodes = np.concatenate((base, seeds))
    everyone = tuple(range(len(nodes)))

    def work(part: range) -> Floats:
        worlds = keys_at(key, part.start, len(part))
        oracle = SimulationOracle(model, nodes, worlds, runner, model.layers)
        with oracle.gains() as gains:
            return len(part) * np.array([gains(everyone[:at], at) for at in everyone[len(base) :]])

    runs = max(runs, 1)
    state_size = model.graph.nodes * (model.layers or 1)
    at_once = _WORLDS_AT_ONCE[model.compiled]
    if model.compiled:
        at_once = max(1, min(at_once, _STATES_AT_ONCE // state_size))
    parts = pieces(runs, 1, at_once)
    total = np.zeros(len(seeds))
    for done, sums in enumerate(runner.local(work, parts) if model.compiled else map(work, parts)):
        runner.report("Measuring each seed's gain", done / len(parts))
        total += sums
    return total / runs
