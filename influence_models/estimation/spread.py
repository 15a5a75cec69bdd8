"""The influence of given seeds to a precision, by simulation or by RR sets."""

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.base.estimate import (
    Estimate,
    exactly,
    precise_mean,
    share_of,
    until_precise,
)
from influence_models.base.random_streams import derive, keys_at
from influence_models.estimation.rr_sample import MOST_RR_SETS, RRSample
from influence_models.models.model import CompiledModel, Model
from influence_models.runtime.runner import Runner, pieces

FEWEST_CASCADES, MOST_CASCADES, FEWEST_RR_SETS = 1 << 10, 1 << 22, 1 << 12
_STEPS_BEFORE_TRUST, _STEPS_OF_A_LARGE_CASCADE = 4_000_000, 40_000


def _simulate(model: Model, job: tuple[Ints, int, range]) -> Floats:
    seeds, key, runs = job
    return model.simulate(seeds, keys_at(key, runs.start, len(runs)))


def simulate(model: Model, seeds: Ints, key: int, runs: range, runner: Runner) -> Floats:
    """The value of each run of the stream `key`. The rows of `seeds` share the runs evenly."""
    each = len(runs) // len(seeds)
    # A chunk should end within a moment, even if its cascades sweep the whole graph.
    largest = max(
        4, (4 * 10**8 if model.compiled else 10**6) // (len(model.graph.out.ends) + 10**4)
    )
    if len(seeds) == 1:
        jobs = [(seeds, key, part) for part in pieces(len(runs), runner.slots, largest, runs.start)]
    else:
        jobs = [
            (seeds[rows.start : rows.stop], key, runs[rows.start * each : rows.stop * each])
            for rows in pieces(len(seeds), runner.slots, max(1, largest // each))
        ]
    values = []
    for part in (runner.map if model.compiled else runner.sweep)(_simulate, (model,), jobs):
        values.append(part)
        if len(seeds) == 1:
            runner.report("Simulating cascades", len(values) / len(jobs))
    return np.concatenate(values)


def fewest_cascades(model: Model, seeds: Ints, key: int) -> int:
    """How many cascades to run before their variance is believed.

    A rare, large one must have had its chance. That matters most where the others are small,
    and there more of them cost little.
    """
    if not (isinstance(model, CompiledModel) and model.compiled):
        return 256
    pilot = keys_at(derive(key, "pilot"), 0, 8)
    steps = model.cascades.run(seeds[None, :], pilot)[1] / len(pilot)
    if steps > _STEPS_OF_A_LARGE_CASCADE:
        return FEWEST_CASCADES // 2
    return int(np.clip(_STEPS_BEFORE_TRUST / max(steps, 1), FEWEST_CASCADES, 1 << 15))


def spread_by_simulation(
    model: Model, seeds: Ints, key: int, precision: float, runner: Runner
) -> Estimate:
    if not model.spreads or not len(seeds):
        return exactly(model.goal.worth(set(seeds.tolist())))
    least, most = fewest_cascades(model, seeds, key), MOST_CASCADES if model.compiled else 1 << 15
    return precise_mean(
        lambda runs: simulate(model, seeds[None, :], key, runs, runner), precision, least, most
    )


def spread_by_rr_sets(
    model: Model,
    seeds: Ints,
    key: int,
    precision: float,
    runner: Runner,
    least: int = FEWEST_RR_SETS,
) -> Estimate:
    if not model.spreads or not len(seeds):
        return spread_by_simulation(model, seeds, key, precision, runner)
    sample = RRSample(model, seeds, key, runner, keep=False)

    def estimate_at(count: int) -> Estimate:
        sample.grow(count)
        return share_of(sample.touched, sample.count, model.total)

    return until_precise(estimate_at, precision, least, MOST_RR_SETS)
