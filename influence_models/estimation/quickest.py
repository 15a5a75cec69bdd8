"""Which way to a precision is shorter for given seeds: cascades forward, or RR sets.

A pilot on a stream of its own decides, so the choice does not bias the estimate. Work is counted
in nodes visited rather than in seconds, so that the same seed gives the same result.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from influence_models.base.arrays import Ints
from influence_models.base.estimate import Estimate, Z, precise_mean
from influence_models.base.random_streams import derive
from influence_models.estimation.rr_sample import MOST_RR_SETS, RRSample
from influence_models.estimation.spread import (
    FEWEST_CASCADES,
    FEWEST_RR_SETS,
    MOST_CASCADES,
    simulate,
    spread_by_rr_sets,
    spread_by_simulation,
)
from influence_models.models.model import Model
from influence_models.runtime.runner import Runner

_CHEAP_VISITS = 4_000_000  # visits of nodes that nobody waits for: a few hundredths of a second
_PILOT_SETS, _PILOT_VISITS = (64, 512, FEWEST_RR_SETS), _CHEAP_VISITS / 8  # it must cost far less
_PILOT_HITS, _PILOT_CASCADES = 8, 32  # they give the work to a factor of two, which will do
_HUGE_CASCADE = 20_000  # nodes; a thousand of those take about a second
_SIZING_CASCADES = 4  # if so many are all huge, most are
_FEWEST_HUGE = 64  # for a variance, however rough the precision


class _Pilot(NamedTuple):
    share: float  # of the RR sets that hold a seed; 0 if too few do to tell
    visits: float  # for each set

    def work(self, precision: float) -> float:
        """The visits that RR sets need for a precision."""
        if not self.share:
            return math.inf
        sets = (Z / precision) ** 2 * (1 - self.share) / self.share
        return max(sets, FEWEST_RR_SETS) * self.visits if sets <= MOST_RR_SETS else math.inf


def _pilot(model: Model, seeds: Ints, key: int, runner: Runner) -> _Pilot:
    sample = RRSample(model, seeds, derive(key, "pilot"), runner, keep=False)
    for count in _PILOT_SETS:
        sample.grow(count)
        if sample.visited > _PILOT_VISITS:
            break
    share = sample.touched / sample.count if sample.touched >= _PILOT_HITS else 0.0
    return _Pilot(share, max(sample.visited / sample.count, 1.0))


def rr_sets_are_quicker(
    model: Model, seeds: Ints, key: int, precision: float, runner: Runner
) -> bool:
    """Whether they beat cascades, or are quick anyway. The model must have them."""
    pilot = _pilot(model, seeds, key, runner) if len(seeds) else _Pilot(0, 1)
    work, reach = pilot.work(precision), pilot.share * model.graph.nodes
    if work == math.inf:  # seeds that reach next to nobody have short cascades
        return False
    if work <= FEWEST_CASCADES * reach + (_CHEAP_VISITS if model.compiled else 0):
        return True
    values = simulate(model, seeds[None, :], derive(key, "pilot"), range(_PILOT_CASCADES), runner)
    noise = float(values.std() / values.mean()) if values.any() else 0.0
    return work <= (Z * noise / precision) ** 2 * reach


def score(
    model: Model, seeds: Ints, key: int, precision: float, runner: Runner, rr_sets: bool
) -> Estimate:
    """The influence of chosen seeds. `rr_sets` says whether those may be used.

    Cascades come first, as their fewest often give far more than the precision. But where each is
    large, even the fewest take many times as long as choosing the seeds did.
    """
    if not (model.compiled and len(seeds)) or model.graph.nodes * FEWEST_CASCADES <= _CHEAP_VISITS:
        return spread_by_simulation(model, seeds, key, precision, runner)
    if rr_sets:
        pilot = _pilot(model, seeds, key, runner)
        cascades = FEWEST_CASCADES * pilot.share * model.graph.nodes
        if cascades > max(_CHEAP_VISITS, pilot.work(precision)):
            least = max(FEWEST_RR_SETS, int(_CHEAP_VISITS / 2 / pilot.visits))
            return spread_by_rr_sets(model, seeds, key, precision, runner, least)
    if model.graph.nodes > _HUGE_CASCADE and 3 / precision < FEWEST_CASCADES:
        runs = range(_SIZING_CASCADES)
        values = simulate(model, seeds[None, :], derive(key, "pilot"), runs, runner)
        if values.min() / model.total * model.graph.nodes > _HUGE_CASCADE:
            return _by_few_cascades(model, seeds, key, precision, runner)
    return spread_by_simulation(model, seeds, key, precision, runner)


def _by_few_cascades(
    model: Model, seeds: Ints, key: int, precision: float, runner: Runner
) -> Estimate:
    """An outcome that n cascades never showed has a chance below 3 / n, with 95% confidence.

    However alike they are, the interval leaves room for one that loses or doubles the value.
    """
    found = precise_mean(
        lambda runs: simulate(model, seeds[None, :], key, runs, runner),
        precision,
        max(math.ceil(3 / precision), _FEWEST_HUGE),
        MOST_CASCADES,
    )
    unseen = 3 / found.samples * found.value
    high = max(found.high, min(found.value + unseen, model.total))
    return replace(found, low=min(found.low, found.value - unseen), high=high)
