"""Oracles with enough RR sets or worlds for a precision."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Ints, Keys
from influence_models.base.estimate import Z
from influence_models.base.random_streams import derive, keys_at
from influence_models.estimation.large_cascades import (
    find_shortcut,
    followers_first,
    has_large_sets,
    with_fewer_large_sets,
)
from influence_models.estimation.rr_sample import MOST_RR_SETS, RRSample, Shortcut
from influence_models.models.model import CompiledModel, Model
from influence_models.oracles.coverage import CoverageOracle
from influence_models.oracles.oracle import Oracle
from influence_models.oracles.simulation import SimulationOracle
from influence_models.runtime.runner import Runner

_PILOT_HITS = 500
_SHARE_OF_A_SEED = 0.005  # about 200 covered sets for each seed, at 1%
_VISITS_FOR_A_COVERED_SET = 250
_STEPS_FOR_A_GAIN = 1_500_000


class Pilot(NamedTuple):
    """What a sample of its own showed, so that bounds may treat later sizes as given in advance."""

    model: Model
    nodes: Ints
    seeds: int
    share: float  # of all sets that good seeds cover
    shortcut: Shortcut | None
    affordable: int
    mean_size: float


def run_pilot(
    model: Model,
    nodes: Ints,
    seeds: int,
    key: int,
    typical: Callable[[Oracle], tuple[float, Ints]],
    runner: Runner,
) -> Pilot:
    """`typical(oracle)` gives the value of about `seeds` good seeds, and some rows of such."""
    sample, shortcut = RRSample(model, nodes, derive(key, "pilot"), runner), None
    if has_large_sets(sample):
        oracle = sample.oracle(followers_first(model, nodes))
        rows = typical(oracle)[1]
        # Only seeds that start large cascades: a bound would get the others' sets for nothing.
        alone = np.append(oracle.singles, 0)[rows]
        rows = np.where(alone >= 0.2 * alone.max(initial=0), rows, -1)
        if shortcut := find_shortcut(sample, np.append(nodes, -1)[rows], False, key, runner):
            sample = RRSample(model, nodes, derive(key, "again"), runner, shortcut=shortcut)
    count = 1024
    while True:
        whole = sample.grow(count)
        share = typical(sample.oracle())[0] / model.total
        if share * count >= _PILOT_HITS + 20 * seeds or not whole or count >= MOST_RR_SETS // 16:
            break
        count *= 4
    affordable, size = min(sample.affordable(), MOST_RR_SETS), sample.visited / sample.count
    return Pilot(model, nodes, seeds, min(max(share, 1e-12), 1), shortcut, affordable, size)


def rr_oracle(
    pilot: Pilot, key: int, precision: float, runner: Runner
) -> tuple[CoverageOracle, float]:
    """An oracle that knows the value of good seeds to `precision`.

    With it comes the precision reached, which is worse where a limit stopped the sampling.
    """
    odds = (1 - pilot.share) / pilot.share
    # Choices are told apart by differences, which are far less certain than a value near the total.
    # And each of many seeds needs sets of its own, or the choice fits the noise.
    crowding = _SHARE_OF_A_SEED * pilot.seeds / pilot.share
    # Where covered sets are dear, a fifth of them will do: the score is taken elsewhere.
    odds = np.clip(_VISITS_FOR_A_COVERED_SET * 1.5 / pilot.mean_size, odds / 5, odds)
    wanted = math.ceil(max(odds, 0.5, crowding) * (Z / precision) ** 2)
    sample = RRSample(pilot.model, pilot.nodes, key, runner, shortcut=pilot.shortcut)
    sample.draw(min(wanted, pilot.affordable))
    oracle = CoverageOracle(
        with_fewer_large_sets(sample.weighted_sets()), sample.unit, False, runner
    )
    return oracle, precision * math.sqrt(wanted / sample.count)


def sample_for_a_bound(pilot: Pilot, key: int, covered: float, runner: Runner) -> RRSample:
    """Independent sets of one weight, of which good seeds cover about so many, or miss."""
    covered /= 1 if pilot.model.compiled else 10
    shortcut = pilot.shortcut and pilot.shortcut._replace(thinning=0)
    sample = RRSample(pilot.model, pilot.nodes, key, runner, shortcut=shortcut)
    wanted = covered * max(1 - pilot.share, 0.1) / pilot.share
    # Where sets are large or seldom covered, the last bit of margin is not worth the wait.
    patience = max(_VISITS_FOR_A_COVERED_SET * covered / pilot.mean_size, wanted / 8)
    sample.draw(max(int(min(wanted, patience, pilot.affordable / 2)), 32))
    return sample


def simulation_oracle(
    model: Model, nodes: Ints, seeds: int, key: int, precision: float, runner: Runner
) -> tuple[Oracle, float]:
    """An oracle with enough worlds for sets of about `seeds` nodes, as far as work allows.

    With it comes the precision reached if the limit on memory made them fewer, and otherwise 0.
    """
    if model.worths is not None:
        return CoverageOracle.additive(model.worths[nodes] * (nodes >= 0), runner), 0.0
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
