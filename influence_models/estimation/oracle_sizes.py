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

# The pilot:
_FIRST_SETS, _GROWTH, _MOST_PILOT_SETS = 1024, 4, MOST_RR_SETS // 16  # few rounds, and a small part
_PILOT_HITS, _HITS_FOR_A_SEED = 500, 20  # the share to a tenth, though greedy flatters its seeds
_STARTS_LARGE_CASCADES = 0.2  # of the best seed's value alone; the others fall far below
_SURE_SEEDS = 8  # where nothing limits their number, later picks only fit the noise of a few sets
# There, too, a set that stands for many could seem to pay for a seed by itself. So more go on:
_FINEST_THINNING, _VISITS_FOR_A_SET = 8, 150  # as far as a fraction of a second allows
# RR sets:
_SHARE_OF_A_SEED = 0.005  # about 200 covered sets for each seed, at 1%
_LEAST_ODDS = 0.5  # choices differ by amounts that are far less certain than a value near the total
_VISITS_TO_PLAN, _VISITS_TO_BOUND = 375, 250  # for each covered set wanted: under a second in all
# Where sets are dear; the error about doubles, triples.
_MOST_CUT_TO_PLAN, _MOST_CUT_TO_BOUND = 5, 8
_CUT_IN_PYTHON = 10  # of a bound's sets, which are far slower there
_LEAST_MISSED, _FEWEST_SETS = 0.1, 32  # a bound needs sets even where seeds seem to cover all
# Worlds, compiled and in Python:
_PILOT_WORLDS = {True: 64, False: 8}  # a rough variance will do
_PILOT_SEEDS = 8  # at least, so that one hub does not set the cost of a gain
_WANTED_WORLDS = 256  # at least, since the pilot may have missed rare cascades
_FEWEST_WORLDS = {True: 32, False: 16}  # however slow; fewer cannot rank seeds
_FEWEST_IN_MEMORY, _STATE_BYTES = 8, 16  # a float32 for each of four threads
_STEPS_FOR_A_GAIN = {True: 1_500_000, False: 20_000}  # about 10 ms, at the usual precision
_STEPS_TO_START = {True: 200, False: 20}  # what even an empty cascade costs
_USUAL_PRECISION = 0.01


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
    seeds: int | None,
    key: int,
    typical: Callable[[Oracle], tuple[float, Ints]],
    runner: Runner,
) -> Pilot:
    """`typical(oracle)` gives the value of about `seeds` good seeds, and some rows of such.

    Without a number of `seeds`, it is as many as those rows hold.
    """
    sample, shortcut = RRSample(model, nodes, derive(key, "pilot"), runner), None
    if has_large_sets(sample):
        oracle = sample.oracle(followers_first(model, nodes))
        rows = typical(oracle)[1][:, : None if seeds else _SURE_SEEDS]
        # Only seeds that start large cascades: a bound would get the others' sets for nothing.
        alone = np.append(oracle.singles, 0)[rows]
        rows = np.where(alone >= _STARTS_LARGE_CASCADES * alone.max(initial=0), rows, -1)
        if shortcut := find_shortcut(sample, np.append(nodes, -1)[rows], False, key, runner):
            if not seeds:
                finer = max(_FINEST_THINNING, sample.visited / sample.count / _VISITS_FOR_A_SET)
                shortcut = shortcut._replace(thinning=min(shortcut.thinning, finer))
            sample = RRSample(model, nodes, derive(key, "again"), runner, shortcut=shortcut)
    count = _FIRST_SETS
    while True:
        whole = sample.grow(count)
        value, rows = typical(sample.oracle())
        share = value / model.total
        taken = seeds or max(int(np.count_nonzero(rows >= 0)) // len(rows), 1)
        enough = share * count >= _PILOT_HITS + _HITS_FOR_A_SEED * taken
        if enough or not whole or count >= _MOST_PILOT_SETS:
            break
        count *= _GROWTH
    affordable, size = min(sample.affordable(), MOST_RR_SETS), sample.visited / sample.count
    return Pilot(model, nodes, taken, min(max(share, 1e-12), 1), shortcut, affordable, size)


def rr_oracle(
    pilot: Pilot, key: int, precision: float, runner: Runner
) -> tuple[CoverageOracle, float]:
    """An oracle that knows the value of good seeds to `precision`.

    With it comes the precision reached, which is worse where a limit stopped the sampling.
    """
    odds = (1 - pilot.share) / pilot.share
    # Each of many seeds needs sets of its own, or the choice fits the noise.
    for_seeds = _SHARE_OF_A_SEED * pilot.seeds / pilot.share
    # Where covered sets are dear, fewer will do: the score is taken elsewhere.
    odds = np.clip(_VISITS_TO_PLAN / pilot.mean_size, odds / _MOST_CUT_TO_PLAN, odds)
    wanted = math.ceil(max(odds, _LEAST_ODDS, for_seeds) * (Z / precision) ** 2)
    sample = RRSample(pilot.model, pilot.nodes, key, runner, shortcut=pilot.shortcut)
    sample.draw(min(wanted, pilot.affordable))
    sets = with_fewer_large_sets(sample.weighted_sets())
    oracle = CoverageOracle(sets, sample.unit, False, runner)
    return oracle, precision * math.sqrt(wanted / sample.count)


def sample_for_a_bound(pilot: Pilot, key: int, covered: float, runner: Runner) -> RRSample:
    """Independent sets of one weight, of which good seeds cover about so many, or miss."""
    covered /= 1 if pilot.model.compiled else _CUT_IN_PYTHON
    shortcut = pilot.shortcut and pilot.shortcut._replace(thinning=0)
    sample = RRSample(pilot.model, pilot.nodes, key, runner, shortcut=shortcut)
    wanted = covered * max(1 - pilot.share, _LEAST_MISSED) / pilot.share
    # Where sets are large or seldom covered, the last bit of margin is not worth the wait.
    by_work = max(_VISITS_TO_BOUND * covered / pilot.mean_size, wanted / _MOST_CUT_TO_BOUND)
    sample.draw(max(int(min(wanted, by_work, pilot.affordable / 2)), _FEWEST_SETS))
    return sample


def simulation_oracle(
    model: Model, nodes: Ints, seeds: int, key: int, precision: float, runner: Runner
) -> tuple[Oracle, float]:
    """An oracle with enough worlds for sets of about `seeds` nodes, as far as work allows.

    With it comes the precision reached if the limit on memory made them fewer, and otherwise 0.
    """
    if model.worths is not None:
        return CoverageOracle.additive(model.worths[nodes] * (nodes >= 0), runner), 0.0
    order = np.argsort(-model.graph.out.degrees[nodes], kind="stable")
    leaders = nodes[order[: max(seeds, _PILOT_SEEDS)]]
    pilot = keys_at(derive(key, "pilot"), 0, _PILOT_WORLDS[model.compiled])
    values = model.simulate(leaders[None, : max(seeds, 1)], pilot)
    spread = float(values.std() / values.mean()) if values.any() else 0.0
    wanted = max((Z * spread / precision) ** 2, _WANTED_WORLDS)
    steps = (_USUAL_PRECISION / precision) ** 2 * _STEPS_FOR_A_GAIN[model.compiled]

    def worlds_by_work(layers: int) -> int:
        each = _steps_in_a_world(model, leaders, pilot, layers) + _STEPS_TO_START[model.compiled]
        return int(min(wanted, max(_FEWEST_WORLDS[model.compiled], steps / each)))

    layers, reached = model.layers, 0.0
    count = worlds_by_work(layers)
    if model.compiled and layers:
        # The actual number of threads must not change the result.
        room = max(_FEWEST_IN_MEMORY, runner.memory // (_STATE_BYTES * model.graph.nodes * layers))
        if layers > 1 and (layers > seeds or room < count):
            # Starting a few seeds again is quicker than many layers, and needs no memory.
            layers, count = 0, worlds_by_work(0)
        elif room < count:
            count, reached = room, Z * spread / math.sqrt(room)
    return SimulationOracle(model, nodes, keys_at(key, 0, count), runner, layers), reached


def _steps_in_a_world(model: Model, leaders: Ints, pilot: Keys, layers: int) -> float:
    """What one gain takes there."""
    if not (isinstance(model, CompiledModel) and model.compiled):
        return len(model.graph.out.ends)
    if layers:
        steps = model.cascades.run(leaders[:, None], np.tile(pilot, len(leaders)))[1]
        steps *= max(1, layers // 2)
    else:
        steps = model.cascades.run(leaders[None, :], pilot)[1] * len(leaders) // 2
    return steps / len(pilot) / len(leaders)
