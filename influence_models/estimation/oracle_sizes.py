"""Oracles with enough RR sets or worlds for a precision."""

import math
from collections.abc import Callable

import numpy as np

from influence_models.base.arrays import Ints, Keys
from influence_models.base.estimate import (
    Z,
)
from influence_models.base.random_streams import derive, keys_at
from influence_models.estimation.rr_sample import MOST_RR_SETS, RRSample
from influence_models.models.degree import Degree
from influence_models.models.model import CompiledModel, Model
from influence_models.oracles.coverage import CoverageOracle
from influence_models.oracles.oracle import Oracle
from influence_models.oracles.simulation import SimulationOracle
from influence_models.runtime.runner import Runner

_PILOT_HITS = 500
_SHARE_OF_A_SEED = 0.005  # about 200 covered sets for each seed, at 1%
_STEPS_FOR_A_GAIN = 1_500_000


def rr_oracle(
    model: Model,
    nodes: Ints,
    seeds: int,
    key: int,
    precision: float,
    typical: Callable[[Oracle], float],
    runner: Runner,
) -> tuple[CoverageOracle, float]:
    """An oracle that knows `typical(oracle)`, the value of `seeds` good seeds, to `precision`.

    With it comes the precision reached, which is worse where a limit stopped the sampling.
    A pilot of its own fixes the size, so that bounds may treat it as given in advance.
    """
    if isinstance(model, Degree):
        return CoverageOracle.additive(model.worths[nodes], runner), 0.0
    pilot = RRSample(model, nodes, derive(key, "pilot"), runner)
    count = 1024
    while True:
        whole = pilot.grow(count)
        share = typical(pilot.oracle()) / model.total
        if share * count >= _PILOT_HITS + 20 * seeds or not whole or count >= MOST_RR_SETS // 16:
            break
        count *= 4
    odds = max(1 - share, 0.0) / max(share, 1e-12)
    # Choices are told apart by differences, which are far less certain than a value near the total.
    # And each of many seeds needs sets of its own, or the choice fits the noise.
    crowding = _SHARE_OF_A_SEED * seeds / max(share, 1e-12)
    wanted = math.ceil(max(odds, 0.5, crowding) * (Z / precision) ** 2)
    count = min(wanted, MOST_RR_SETS, pilot.affordable())
    del pilot
    sample = RRSample(model, nodes, key, runner)
    sample.draw(count)
    return sample.oracle(), precision * math.sqrt(wanted / count)


def simulation_oracle(
    model: Model, nodes: Ints, seeds: int, key: int, precision: float, runner: Runner
) -> tuple[Oracle, float]:
    """An oracle with enough worlds for sets of about `seeds` nodes, as far as work allows.

    With it comes the precision reached if the limit on memory made them fewer, and otherwise 0.
    """
    if isinstance(model, Degree):
        return CoverageOracle.additive(model.worths[nodes], runner), 0.0
    leaders = nodes[np.argsort(-model.graph.out.degrees[nodes], kind="stable")[: max(seeds, 8)]]
    pilot = keys_at(derive(key, "pilot"), 0, 64 if model.compiled else 8)
    values = model.simulate(leaders[None, : max(seeds, 1)], pilot)
    spread = float(values.std() / values.mean()) if values.any() else 0.0
    wanted, patience = max((Z * spread / precision) ** 2, 256), (0.01 / precision) ** 2

    def worlds_by_work(layers: int) -> int:
        return int(min(wanted, _affordable_worlds(model, leaders, pilot, layers, patience)))

    layers, reached = model.layers, 0.0
    count = worlds_by_work(layers)
    if model.compiled and layers:
        # Room for the states of four threads. The actual number must not change the result.
        room = max(8, runner.memory // (16 * model.graph.nodes * layers))
        if layers > 1 and (layers > seeds or room < count):
            # Starting a few seeds again is quicker than many layers, and needs no memory.
            layers, count = 0, worlds_by_work(0)
        elif room < count:
            count, reached = room, Z * spread / math.sqrt(room)
    return SimulationOracle(model, nodes, keys_at(key, 0, count), runner, layers), reached


def _affordable_worlds(
    model: Model, leaders: Ints, pilot: Keys, layers: int, patience: float
) -> float:
    if not (isinstance(model, CompiledModel) and model.compiled):
        return max(16, patience * 20_000 / (len(model.graph.out.ends) + 20))
    if layers:
        steps = model.cascades.run(leaders[:, None], np.tile(pilot, len(leaders)))[1]
        steps *= max(1, layers // 2)
    else:
        steps = model.cascades.run(leaders[None, :], pilot)[1] * len(leaders) // 2
    return max(32, patience * _STEPS_FOR_A_GAIN / (steps / len(pilot) / len(leaders) + 200))
