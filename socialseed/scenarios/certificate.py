"""An upper bound on the true optimum, from RR sets that chose nothing."""

from dataclasses import replace

from influence_models.base.random_streams import derive
from influence_models.estimation.oracle_sizes import Pilot, sample_for_a_bound
from influence_models.runtime.runner import Runner
from socialseed.seeding.bounds.branching import bound_on_sample
from socialseed.seeding.bounds.chernoff import upper_share
from socialseed.seeding.instance import Instance
from socialseed.seeding.policy import Rigour

BOUND_RISK = 0.001  # small beside the 5% of the interval that it is paired with
NEEDS_RR_SETS = "the bound needs RR sets, and this model has none"
NOT_FOR_PROFIT = "the bound is on influence, and the aim is profit"


def certified_bound(pilot: Pilot, instance: Instance, rigour: Rigour, runner: Runner) -> float:
    """It holds except with probability BOUND_RISK. The instance's own oracle is not used."""
    sample = sample_for_a_bound(pilot, derive(instance.key, "bound"), rigour.covered, runner)
    on_sample = bound_on_sample(replace(instance, oracle=sample.oracle()), rigour, runner)
    # Each RR set is an independent draw, in [0, 1], of the optimal policy's chance to cover it.
    # One that stopped early is taken as covered.
    covered = on_sample / sample.unit + sample.stopped
    return upper_share(covered, sample.count, BOUND_RISK) * pilot.model.total
