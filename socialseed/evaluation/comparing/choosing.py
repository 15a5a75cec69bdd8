"""From an entry to its seeds: who may be chosen, and where a budget cuts a ranking."""

import time
import warnings

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.random_streams import derive
from influence_models.errors import InputWarning
from influence_models.oracles.budgeted import most_that_fit, within_reach
from socialseed.base.wording import counted, quoted
from socialseed.evaluation.best_seeds import best_seeds, prices_of
from socialseed.evaluation.comparing.entries import Entry, check_spending, places_among
from socialseed.rankings.pool import Pool
from socialseed.rankings.registry import load_ranking
from socialseed.scenarios.diffusion import Diffusion

_SPARE = 500  # ranked beyond what a budget buys, to stand in for those who are too dear


def cut(diffusion: Diffusion, ranking: Ints, ticks: int) -> Ints:
    """As much of a ranking as the budget pays for, passing over whoever is too dear."""
    costs = diffusion.costs
    return ranking[within_reach(costs.rewards(ranking), min(ticks, 2**62))]


def choose(diffusion: Diffusion, candidates: Ints, budget: float) -> tuple[Ints, float]:
    """The seeds of `maximize`, and the seconds that they took."""
    ticks, prices = diffusion.costs.ticks(budget), prices_of(diffusion, candidates)
    best = best_seeds(
        diffusion, candidates, ticks, derive(diffusion.seed, "maximize"), prices=prices
    )
    return candidates[best.picks], best.seconds


def rank(
    diffusion: Diffusion, candidates: Ints, entry: Entry, budget: float, kind: str = "candidates"
) -> tuple[Ints, float]:
    """An order of candidates that is long enough for the budget, and the seconds that it took."""
    costs = diffusion.costs
    prices, ticks = costs.rewards(candidates), min(costs.ticks(budget), 2**62)
    if entry.ranking is not None:
        what, labels = f"users in the ranking {quoted(entry.name)}", diffusion.network.labels
        nodes = labels.find(entry.ranking, what)
        ranking = labels.take(nodes[diffusion.aside.may_reward(nodes)])
        places = places_among(candidates, ranking, labels, what, kind)
        if (np.delete(prices, places) <= ticks - prices[places].sum()).any():
            warnings.warn(
                f"The ranking {quoted(entry.name)} lists {counted(len(places), 'user')}"
                f"{' who may be rewarded' * (len(places) < len(nodes))}, "
                "so it leaves larger budgets partly unspent.",
                InputWarning,
                stacklevel=2,
            )
        return candidates[places], 0.0
    if entry.builtin == "auto":
        return choose(diffusion, candidates, budget)
    diffusion.runner.report(f"Ranking by {entry.builtin}")
    ranking = load_ranking(str(entry.builtin))
    pool = Pool(diffusion.weights, candidates, derive(diffusion.seed, "ranking"))
    count = min(most_that_fit(prices, ticks) + _SPARE * (not costs.equal), len(candidates))
    started = time.perf_counter()
    return ranking(pool, count), time.perf_counter() - started


def ask(diffusion: Diffusion, candidates: Ints, entry: Entry, budget: float) -> tuple[Ints, float]:
    """The seeds that a user's function chooses, and the seconds that it took."""
    labels, started = diffusion.network.labels, time.perf_counter()
    diffusion.runner.report(f"Running {quoted(entry.name)}")
    users = entry.call(diffusion.network, budget, labels, lambda: labels.take(candidates))
    seconds, what = time.perf_counter() - started, f"seeds of {quoted(entry.name)}"
    seeds = candidates[places_among(candidates, users, labels, what, "candidates")]
    check_spending(diffusion.costs, diffusion.costs.rewards(seeds), budget, what)
    return seeds, seconds
