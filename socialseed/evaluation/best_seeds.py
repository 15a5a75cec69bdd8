"""The best seeds in one stage, by the method that suits the model."""

import time
import warnings
from dataclasses import dataclass

from influence_models.base.arrays import Ints
from influence_models.base.random_streams import derive
from influence_models.errors import InputError, PrecisionWarning
from influence_models.estimation.rr_sample import RRSample
from influence_models.estimation.warm_up import load_rr_kernels
from influence_models.models.degree import Degree
from influence_models.oracles.coverage import CoverageOracle
from influence_models.oracles.oracle import greedy
from socialseed.base.wording import counted
from socialseed.scenarios.diffusion import Diffusion
from socialseed.seeding.one_stage.opim import GREEDY_RATIO, opim
from socialseed.seeding.policy import Guarantee, no_guarantee


@dataclass(frozen=True)
class BestSeeds:
    picks: Ints
    """Places among the candidate nodes, in the order chosen."""
    guarantee: Guarantee
    confidence: float | None
    seconds: float


def best_seeds(
    diffusion: Diffusion,
    nodes: Ints,
    budget: int,
    key: int,
    epsilon: float = 0.01,
    delta: float | None = None,
) -> BestSeeds:
    budget = min(budget, len(nodes))
    delta = min(1 / diffusion.network.nodes, 0.01) if delta is None else delta
    by_opim = diffusion.uses_rr_sets and not isinstance(diffusion.model, Degree)
    if by_opim:
        load_rr_kernels()
    started = time.perf_counter()
    if by_opim:
        picks, guarantee = _certified_picks(diffusion, nodes, budget, epsilon, delta, key)
    else:
        oracle = diffusion.simulation_oracle(nodes, budget, key)
        picks = greedy(oracle, budget).picks
        guarantee = no_guarantee("the objective was estimated by simulation")
        if oracle.exact:
            guarantee, delta = Guarantee("It is optimal: values add up.", 1.0, "direct"), 0.0
    seconds = time.perf_counter() - started
    if budget == len(nodes):
        guarantee, delta = Guarantee("It is optimal: everyone is seeded.", 1.0, "direct"), 0.0

    return BestSeeds(picks, guarantee, None if guarantee.ratio is None else 1 - delta, seconds)


def _certified_picks(
    diffusion: Diffusion, nodes: Ints, budget: int, epsilon: float, delta: float, key: int
) -> tuple[Ints, Guarantee]:
    model, runner = diffusion.model, diffusion.runner
    sample = RRSample(model, None if len(nodes) == model.graph.nodes else nodes, key, runner)
    # The last seeds cover few sets and often tie. The one with more followers is the better bet.
    tie_breaks = model.graph.out.degrees[nodes] * 1e-12

    def oracle_at(count: int) -> CoverageOracle | None:
        if not sample.touched and sample.count > 10**6 + 20 * model.graph.nodes:
            raise InputError(
                f"In {sample.count:,} samples, the accessible users reached nobody who has a "
                "value. Give other users, or other --values."
            )
        # A size that is only partly drawn would depend on the sets, which the bounds forbid.
        if sample.count and sample.affordable() < count:
            return None
        if sample.count:
            sample.draw(count)
        return sample.oracle(tie_breaks) if sample.grow(count) else None

    def hits_at(picks: Ints, count: int) -> int:
        check = RRSample(model, nodes[picks], derive(key, "check"), runner, keep=False)
        check.draw(count)
        return check.touched

    found = opim(oracle_at, hits_at, len(nodes), budget, epsilon, delta)
    if found is None:
        raise InputError(
            f"The first RR sets already pass the memory limit of {runner.memory / 1e6:,.0f} MB. "
            "Raise --memory, or use --estimator simulation."
        )
    share = f"{int(found.ratio * 1000) / 10:g}%"
    if found.ratio < GREEDY_RATIO - epsilon:
        warnings.warn(
            f"Sampling stopped at the limit on memory or on work: the guarantee reaches {share}, "
            f"not {GREEDY_RATIO - epsilon:.1%}. Raise --memory or --epsilon.",
            PrecisionWarning,
            stacklevel=3,
        )
    best = counted(budget, "seed")
    statement = f"At least {share} of the best {best}, except with probability {delta:.2g}."
    return found.picks, Guarantee(statement, found.ratio, "direct")
