"""From the best seeds of one stage to a scored and certified result."""

import time
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.estimate import Estimate, exactly
from influence_models.base.random_streams import derive
from influence_models.errors import InputWarning
from influence_models.estimation.oracle_sizes import run_pilot
from influence_models.estimation.quickest import score
from influence_models.estimation.warm_up import load_rr_kernels
from influence_models.oracles.coverage import CoverageOracle
from influence_models.oracles.oracle import Oracle
from socialseed.base.wording import SEEN_IN_PART
from socialseed.evaluation.aimed_seeds import AimedSeeds
from socialseed.evaluation.attaining import attained_by, warn_if_out_of_reach
from socialseed.evaluation.best_seeds import (
    Accuracy,
    BestSeeds,
    among,
    best_seeds,
    candidates_of,
    checked_seed_budget,
    prices_of,
)
from socialseed.evaluation.group_shares import (
    FOR_THE_PRICE,
    price_of_fairness,
    shares_of_seeds,
    with_shares,
)
from socialseed.records.maximum import MaximumRecord
from socialseed.scenarios.aims import target_of
from socialseed.scenarios.certificate import NEEDS_RR_SETS, NOT_FOR_PROFIT, certified_bound
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.precision import CERTIFYING, warn_if_imprecise
from socialseed.seeding.bounds.branching import bound_on_sample
from socialseed.seeding.instance import Instance
from socialseed.seeding.policy import Rigour, UpperBound, no_guarantee
from socialseed.seeding.problem import TwoStageProblem

_RIGOUR = Rigour(covered=200_000, work=1e9)  # a margin below 1%, in about the time of the seeds


def find_maximum(
    diffusion: Diffusion, budget: float | None, accuracy: Accuracy, certify: bool
) -> MaximumRecord:
    nodes, costs, aims = candidates_of(diffusion), diffusion.costs, diffusion.settings.aims
    key = derive(diffusion.seed, "maximize")
    precision = diffusion.precision * (CERTIFYING if certify else 1)

    def scored(best: BestSeeds) -> Estimate:
        how = derive(key, "score"), precision, diffusion.runner, diffusion.uses_rr_sets
        return score(diffusion.model, nodes[best.picks], *how)

    if aims.reach:
        best, estimate = _to_reach(diffusion, nodes, key)
        ticks = int(costs.rewards(nodes[best.picks]).sum())
    else:
        ticks = int(costs.rewards(nodes).sum())
        if budget is not None:
            ticks = costs.ticks(checked_seed_budget(diffusion, nodes, budget))
        estimate = scored(best := best_seeds(diffusion, nodes, ticks, key, accuracy))
        if aims.profit and estimate.value < costs.amount(costs.rewards(nodes[best.picks]).sum()):
            best, estimate = replace(best, picks=best.picks[:0], further=best.picks), exactly(0)
    seeds, bound = nodes[best.picks], None
    warn_if_imprecise(estimate, diffusion.precision)
    spent, shares = costs.amount(costs.rewards(seeds).sum()), shares_of_seeds(diffusion, seeds, key)
    attained = with_shares(attained_by(diffusion, estimate, exactly(spent)), diffusion, shares)
    if aims.fair and shares:
        plain = best_seeds(diffusion.changed(fair=False), nodes, ticks, key, accuracy)
        theirs = shares_of_seeds(diffusion, nodes[plain.picks], key, FOR_THE_PRICE) or shares
        price = price_of_fairness(scored(plain).value, theirs, estimate.value, shares)
        attained = attained._replace(fairness=price)
    if certify:
        found = _bound_on_seeds(diffusion, nodes, ticks, best.picks, derive(key, "bound"))
        if (bound := found.bound) is None:
            warnings.warn(f"There is no certificate, since {found.reason}.", InputWarning, 3)
    return MaximumRecord(
        estimate,
        seeds=diffusion.labels.take(seeds),
        guarantee=best.guarantee,
        confidence=best.confidence,
        solve_seconds=best.seconds,
        spent=spent,
        upper_bound=bound,
        approximation=diffusion.approximation,
        _among=among(diffusion),
        _cautions=diffusion.cautions,
        _attained=attained,
        _flags=_flags(budget, accuracy),
        _further=[] if best.further is None else diffusion.labels.take(nodes[best.further]),
    )


def _flags(budget: float | None, accuracy: Accuracy) -> dict[str, Any]:
    given = {"budget": budget, **accuracy._asdict()}.items()
    return {f"--{name}": x for name, x in given if x != Accuracy._field_defaults.get(name)}


def _to_reach(diffusion: Diffusion, nodes: Ints, key: int) -> tuple[BestSeeds, Estimate]:
    if diffusion.rr_model:
        load_rr_kernels()
    started, target = time.perf_counter(), target_of(diffusion)
    aimed = AimedSeeds(diffusion, nodes, prices_of(diffusion, nodes), key)
    picks, further, estimate = aimed.to_reach(target)
    warn_if_out_of_reach(estimate.value, target)
    guarantee = no_guarantee("none is proved for the least budget")
    return BestSeeds(picks, guarantee, None, time.perf_counter() - started, further), estimate


def _bound_on_seeds(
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
