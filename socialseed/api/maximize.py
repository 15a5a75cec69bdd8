"""Classical influence maximization: the best k seeds."""

from collections.abc import Callable
from typing import Any

import numpy as np

from influence_models.base.random_streams import derive
from influence_models.runtime.runner import Progress
from socialseed.base.checks import between, whole_number
from socialseed.evaluation.best_seeds import best_seeds
from socialseed.records.maximum import Maximum
from socialseed.scenarios.accessible import choose_users
from socialseed.scenarios.diffusion import Diffusion, warn_if_imprecise, with_shared_keywords
from socialseed.scenarios.own_models import GeneralThreshold, Triggering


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
    delta = None if delta is None else between(delta, "Delta", 0, 0.5)
    everyone = accessible is None and sample is None
    nodes = np.arange(size) if everyone else choose_users(diffusion, accessible, sample)
    key = derive(diffusion.seed, "maximize")
    best = best_seeds(diffusion, nodes, budget, key, epsilon, delta)
    seeds = nodes[best.picks]
    estimate = diffusion.simulated(seeds, derive(key, "score"))
    warn_if_imprecise(estimate, diffusion.precision)
    labels = diffusion.network.labels.take(seeds)
    return Maximum(estimate, labels, best.guarantee, best.confidence, best.seconds)
