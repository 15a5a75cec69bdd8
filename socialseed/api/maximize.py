"""Classical influence maximization: the best k seeds."""

import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.random_streams import derive
from influence_models.errors import InputError, PrecisionWarning
from influence_models.estimation.rr_sample import RRSample
from influence_models.estimation.warm_up import load_rr_kernels
from influence_models.models.degree import Degree
from influence_models.oracles.coverage import CoverageOracle
from influence_models.oracles.oracle import greedy
from influence_models.runtime.runner import Progress
from socialseed.base.checks import between, whole_number
from socialseed.base.wording import counted
from socialseed.records.maximum import Maximum
from socialseed.scenarios.accessible import choose_users
from socialseed.scenarios.diffusion import (
    Diffusion,
    warn_if_imprecise,
    with_shared_keywords,
)
from socialseed.scenarios.own_models import GeneralThreshold, Triggering
from socialseed.seeding.one_stage.opim import GREEDY_RATIO, opim
from socialseed.seeding.policy import Guarantee, no_guarantee


@with_shared_keywords
def maximize(
    network: Any,
    budget: int,
    *,
    accessible: Any = None,
    sample: int | str | None = None,
    epsilon: float = 0.01,
    delta: float | None = None,
    model: str | Triggering | GeneralThreshold = "ic",
    weights: Any = None,
    curve: str | None = None,
    decay: float | None = None,
    values: Any = None,
    rounds: int | None = None,
    objective: Callable[[frozenset], float] | None = None,
    estimator: str = "auto",
    precision: float | None = None,
    rng: Any = None,
    threads: int | None = None,
    memory: int | str | None = None,
    client: Any = None,
    progress: Progress | None = None,
) -> Maximum:
    """The best `budget` seeds, from all users or the accessible ones.

    With RR sets they reach 1 − 1/e − ε of the optimum with probability 1 − δ. By default δ is
    1 / nodes, and at most 0.01.

    >>> import networkx as nx
    >>> maximize(nx.star_graph(9), 1, rng=0).seeds
    [0]
    """
    budget = whole_number(budget, "The budget", 1)
    epsilon = between(epsilon, "Epsilon", 0, 0.6)
    diffusion = Diffusion.from_arguments(network, locals())
    size = diffusion.network.nodes
    delta = min(1 / size, 0.01) if delta is None else between(delta, "Delta", 0, 0.5)
    everyone = accessible is None and sample is None
    nodes = np.arange(size) if everyone else choose_users(diffusion, accessible, sample)
    budget, key = min(budget, len(nodes)), derive(diffusion.seed, "maximize")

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

    estimate = diffusion.simulated(nodes[picks], derive(key, "score"))
    warn_if_imprecise(estimate, diffusion.precision)
    confidence = None if guarantee.ratio is None else 1 - delta
    return Maximum(
        estimate, diffusion.network.labels.take(nodes[picks]), guarantee, confidence, seconds
    )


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
