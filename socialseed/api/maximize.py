"""Classical influence maximization: the best k seeds."""

import warnings
from collections.abc import Callable
from typing import Any

from influence_models.base.random_streams import derive
from influence_models.errors import InputWarning
from influence_models.estimation.quickest import score
from influence_models.runtime.runner import Progress
from socialseed.base.checks import between
from socialseed.evaluation.best_seeds import (
    best_seeds,
    candidates_of,
    checked_seed_budget,
    prices_of,
)
from socialseed.records.maximum import Maximum
from socialseed.scenarios.accessible import choose_users
from socialseed.scenarios.costs import read_budget
from socialseed.scenarios.diffusion import Diffusion, warn_if_imprecise, with_shared_keywords
from socialseed.scenarios.own_models import GeneralThreshold, Triggering


@with_shared_keywords
def maximize(
    network: Any,
    budget: float,
    *,
    accessible: Any = None,
    sample: int | str | None = None,
    epsilon: float = 0.01,
    delta: float | None = None,
    quick: bool = False,
    certify: bool = False,
    reward_cost: Any = 1,
    costs: Any = None,
    model: str | Triggering | GeneralThreshold = "ic",
    weights: Any = None,
    curve: str | None = None,
    decay: float | None = None,
    values: Any = None,
    exclude: Any = None,
    adopters: Any = None,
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
    """The best seeds that the `budget` buys, from all users or the accessible ones.

    With RR sets they reach 1 − 1/e − ε of the optimum with probability 1 − δ. By default δ is
    1 / nodes, and at most 0.01. Sampling goes on until more would not improve the seeds; `quick`
    stops at the guarantee. `certify` adds an upper bound, and the share of it that they reach.

    A seed costs `reward_cost`, or its own price in `costs` (a mapping, Series or file).

    >>> import networkx as nx
    >>> maximize(nx.star_graph(9), 1, rng=0).seeds
    [0]
    """
    budget = read_budget(budget)
    epsilon = between(epsilon, "Epsilon", 0, 0.6)
    diffusion = Diffusion.from_arguments(network, locals())
    delta = None if delta is None else between(delta, "Delta", 0, 0.5)
    everyone = accessible is None and sample is None
    nodes = candidates_of(
        diffusion, None if everyone else choose_users(diffusion, accessible, sample)
    )
    ticks = diffusion.costs.ticks(checked_seed_budget(diffusion, nodes, budget))
    key, prices = derive(diffusion.seed, "maximize"), prices_of(diffusion, nodes)
    best = best_seeds(diffusion, nodes, ticks, key, epsilon, delta, bool(quick), prices)
    seeds, bound = nodes[best.picks], None
    # The seeds' own interval is part of the certified share.
    precision, by_rr_sets = diffusion.precision * (0.25 if certify else 1), diffusion.uses_rr_sets
    scoring = derive(key, "score")
    estimate = score(diffusion.model, seeds, scoring, precision, diffusion.runner, by_rr_sets)
    warn_if_imprecise(estimate, diffusion.precision)
    if certify:
        from socialseed.evaluation.seed_bound import bound_on_seeds

        found = bound_on_seeds(diffusion, nodes, ticks, prices, best.picks, derive(key, "bound"))
        if (bound := found.bound) is None:
            warnings.warn(f"There is no certificate, since {found.reason}.", InputWarning, 2)
    return Maximum(
        estimate, diffusion.network.labels.take(seeds), best.guarantee, best.confidence,
        best.seconds, diffusion.costs.amount(diffusion.costs.rewards(seeds).sum()), bound,
        diffusion.approximation, diffusion.weights_are_a_guess,
    )  # fmt: skip
