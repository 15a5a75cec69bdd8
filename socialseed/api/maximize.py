"""Classical influence maximization: the best k seeds."""

from collections.abc import Callable
from typing import Any

from influence_models.runtime.runner import Progress
from socialseed.api.signatures import shows_settings
from socialseed.base.checks import between
from socialseed.evaluation.best_seeds import Accuracy
from socialseed.evaluation.maximizing import find_maximum
from socialseed.records.maximum import Maximum
from socialseed.scenarios.costs import read_budget
from socialseed.scenarios.diffusion import build
from socialseed.scenarios.machine import Machine
from socialseed.scenarios.own_models import GeneralThreshold, Triggering
from socialseed.scenarios.settings import Access, Effort, Knowledge, Settings, Spreading, Terms


@shows_settings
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
    asked: Any = None,
    followers: Any = None,
    roster: Any = None,
    model: str | Triggering | GeneralThreshold = "ic",
    weights: Any = None,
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
    **parameters: Any,
) -> Maximum:
    """The best seeds that the `budget` buys, from all users or the accessible ones.

    With RR sets and equal costs they reach 1 − 1/e − ε of the optimum with probability 1 − δ. With
    unequal costs the ratio is measured and may be lower: `guarantee` states it. By default δ is
    1 / nodes, and at most 0.01. Sampling goes on until more would not improve the seeds; `quick`
    stops at the guarantee. `certify` adds an upper bound, and the share of it that they reach.

    >>> import networkx as nx
    >>> maximize(nx.star_graph(9), 1, rng=0).seeds
    [0]
    """
    budget = read_budget(budget)
    risk = 0 if delta is None else between(delta, "--delta", 0, 0.5)
    accuracy = Accuracy(between(epsilon, "--epsilon", 0, 0.6), risk, bool(quick))
    settings = Settings(
        Spreading(model, weights, values, rounds, objective, parameters),
        Access(accessible, sample),
        Terms(exclude, adopters, reward_cost, costs),
        Effort(estimator, precision, memory, rng),
        Knowledge(asked, followers, roster),
    )
    diffusion = build(network, settings, Machine(threads, client, progress))
    diffusion.warn_if_a_crawl()
    return find_maximum(diffusion, budget, accuracy, certify)
