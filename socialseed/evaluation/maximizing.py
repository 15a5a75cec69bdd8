"""From the best seeds of one stage to a scored and certified result."""

import time
import warnings
from dataclasses import replace
from typing import Any

from influence_models.base.arrays import Ints
from influence_models.base.estimate import Estimate, exactly
from influence_models.base.random_streams import derive
from influence_models.errors import InputWarning
from influence_models.estimation.quickest import score
from influence_models.estimation.warm_up import load_rr_kernels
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
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.precision import CERTIFYING, warn_if_imprecise
from socialseed.seeding.policy import no_guarantee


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
        from socialseed.evaluation.seed_bound import bound_on_seeds  # which loads SciPy

        found = bound_on_seeds(diffusion, nodes, ticks, best.picks, derive(key, "bound"))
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
