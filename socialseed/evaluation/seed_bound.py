"""An upper bound on the best seeds in one stage, from the coverage program."""

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.estimation.oracle_sizes import run_pilot
from influence_models.oracles.coverage import CoverageOracle
from influence_models.oracles.oracle import Oracle
from socialseed.base.wording import SEEN_IN_PART
from socialseed.evaluation.best_seeds import (
    prices_of,
)
from socialseed.scenarios.certificate import NEEDS_RR_SETS, NOT_FOR_PROFIT, certified_bound
from socialseed.scenarios.diffusion import Diffusion
from socialseed.seeding.bounds.branching import bound_on_sample
from socialseed.seeding.instance import Instance
from socialseed.seeding.policy import Rigour, UpperBound
from socialseed.seeding.problem import TwoStageProblem

_RIGOUR = Rigour(covered=200_000, work=1e9)  # a margin below 1%, in about the time of the seeds


def bound_on_seeds(
    diffusion: Diffusion, nodes: Ints, budget: int, picks: Ints, key: int
) -> UpperBound:
    """One stage is two, with a single invited user whose friends are everyone and all join."""
    model, runner, size = diffusion.model.for_bounding, diffusion.runner, len(nodes)
    if diffusion.seen is not None:
        return UpperBound(None, SEEN_IN_PART)
    if diffusion.settings.aims.profit:
        return UpperBound(None, NOT_FOR_PROFIT)
    if model is None:
        return UpperBound(None, NEEDS_RR_SETS)
    prices = prices_of(diffusion, nodes)
    fees, rewards = (None, None) if prices is None else (np.ones(1, np.int64), np.append(prices, 0))
    budget = 1 + min(budget, size if prices is None else int(prices.sum()))
    ties = np.array([0, size]), np.arange(size), size
    problem = TwoStageProblem(*ties, np.ones(size), fees=fees, rewards=rewards, invited=(0,))
    worths = np.zeros(size) if model.worths is None else model.worths[nodes]
    oracle = CoverageOracle.additive(np.append(worths, 0), runner)
    instance = Instance(problem, oracle, budget, key, runner.report)
    if not model.spreads:
        return UpperBound(bound_on_sample(instance, _RIGOUR, runner))

    def typical(sampled: Oracle) -> tuple[float, Ints]:
        return sampled.value(picks.tolist()), picks[None, :]

    pilot = run_pilot(model, np.append(nodes, -1), len(picks), key, typical, runner)
    return UpperBound(certified_bound(pilot, instance, _RIGOUR, runner))
