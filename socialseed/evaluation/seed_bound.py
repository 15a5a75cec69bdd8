"""An upper bound on the best seeds in one stage, from the coverage program."""

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.estimation.oracle_sizes import run_pilot
from influence_models.models.degree import Degree
from influence_models.oracles.coverage import CoverageOracle
from socialseed.scenarios.certificate import certified_bound
from socialseed.scenarios.diffusion import Diffusion
from socialseed.seeding.bounds.branching import bound_on_sample
from socialseed.seeding.instance import Instance
from socialseed.seeding.policy import Rigour, UpperBound
from socialseed.seeding.problem import TwoStageProblem

_RIGOUR = Rigour(covered=200_000, work=1e9)


def bound_on_seeds(
    diffusion: Diffusion, nodes: Ints, budget: int, prices: Ints | None, picks: Ints, key: int
) -> UpperBound:
    """One stage is two, with a single invited user whose friends are everyone and all join."""
    model, runner, size = diffusion.model.for_bounding, diffusion.runner, len(nodes)
    if model is None:
        return UpperBound(None, "the bound needs RR sets, and this model has none")
    fees, rewards = (None, None) if prices is None else (np.ones(1, np.int64), np.append(prices, 0))
    budget = 1 + min(budget, size if prices is None else int(prices.sum()))
    problem = TwoStageProblem(
        np.array([0, size]), np.arange(size), size, np.ones(size),
        fees=fees, rewards=rewards, invited=(0,),
    )  # fmt: skip
    worths = model.worths[nodes] if isinstance(model, Degree) else np.zeros(size)
    oracle = CoverageOracle.additive(np.append(worths, 0), runner)
    instance = Instance(problem, oracle, budget, key, runner.report)
    if isinstance(model, Degree):
        return UpperBound(bound_on_sample(instance, _RIGOUR, runner))
    pilot = run_pilot(
        model, np.append(nodes, -1), len(picks), key,
        lambda sampled: (sampled.value(picks.tolist()), picks[None, :]), runner,
    )  # fmt: skip
    return UpperBound(certified_bound(pilot, instance, _RIGOUR, runner))
