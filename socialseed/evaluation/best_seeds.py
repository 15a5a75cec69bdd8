"""The best seeds in one stage, by the method that suits the model."""

import time
import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.errors import InputError, PrecisionWarning
from influence_models.estimation.warm_up import load_rr_kernels
from influence_models.oracles.budgeted import best_within, most_that_fit
from socialseed.base.wording import SEEN_IN_PART, counted, money
from socialseed.evaluation.aimed_seeds import AimedSeeds
from socialseed.evaluation.rr_seeds import RRSeeds
from socialseed.scenarios.costs import read_budget
from socialseed.scenarios.diffusion import Diffusion
from socialseed.seeding.policy import Guarantee, no_guarantee, proved_percent

_REGRET_WORTH_A_WARNING = 0.01  # less is lost in the default precision
_MOST_RISK = 0.01  # on a small network, 1 / nodes would promise too little


class Accuracy(NamedTuple):
    """How far to sample. A `delta` of 0 stands for the default."""

    epsilon: float = 0.01
    delta: float = 0
    quick: bool = False
    most_sets: int | None = None  # for a caller who needs no more than those do, and no warning


_USUAL = Accuracy()


@dataclass(frozen=True)
class BestSeeds:
    picks: Ints
    """Places among the candidate nodes, in the order chosen."""
    guarantee: Guarantee
    confidence: float | None
    seconds: float
    further: Ints | None = None
    """Where the aim is how much to spend: whom more budget would add."""


def candidates_of(diffusion: Diffusion) -> Ints:
    """Who may be seeded in one stage, ascending."""
    everyone = diffusion.reaches_everyone
    nodes = np.arange(len(diffusion.labels)) if everyone else diffusion.accessible()
    nodes = nodes[diffusion.may_reward(nodes)]
    if not len(nodes):
        raise InputError("Everyone is excluded or an adopter. Give other users, or shorter lists.")
    return nodes


def prices_of(diffusion: Diffusion, nodes: Ints) -> Ints | None:
    return None if diffusion.costs.equal else diffusion.costs.rewards(nodes)


def checked_seed_budget(diffusion: Diffusion, nodes: Ints, budget: Any) -> float:
    amount, costs, prices = read_budget(budget), diffusion.costs, prices_of(diffusion, nodes)
    if costs.ticks(amount) < (least := 1 if prices is None else int(prices.min())):
        raise InputError(
            f"--budget {amount} is too small: it buys no seed. "
            f"Give {money(costs.amount(least))} or more."
        )
    return amount


def among(diffusion: Diffusion) -> str:
    """The words that say against which seeds a guarantee or bound of one stage holds."""
    users = "users" if diffusion.reaches_everyone else "accessible users"
    if len(diffusion.unrewarded):
        return f" among the {users} who may be rewarded"
    return "" if diffusion.reaches_everyone else f" among the {users}"


def best_seeds(
    diffusion: Diffusion, nodes: Ints, budget: int, key: int, accuracy: Accuracy = _USUAL
) -> BestSeeds:
    """The budget is in ticks."""
    prices = prices_of(diffusion, nodes)
    budget = min(budget, len(nodes) if prices is None else int(prices.sum()))
    delta = accuracy.delta or min(1 / len(diffusion.labels), _MOST_RISK)
    seeds = budget if prices is None else most_that_fit(prices, budget)
    if not seeds:
        return BestSeeds(np.empty(0, np.int64), no_guarantee("it buys no seed"), None, 0.0)
    if model := diffusion.rr_model:
        load_rr_kernels()
    started, optimal = time.perf_counter(), None
    if (aims := diffusion.settings.aims).bind:
        aimed = AimedSeeds(diffusion, nodes, prices, key, accuracy.most_sets)
        picks, further = (aimed.fair(budget), None) if aims.fair else aimed.within(budget)
        aim = "for fairness" if aims.fair else "for profit" if aims.profit else "under a cap"
        guarantee = no_guarantee(f"none is proved {aim}")
        return BestSeeds(picks, guarantee, None, time.perf_counter() - started, further)
    if model:
        solver = RRSeeds(model, nodes, budget, prices, key, diffusion.runner, accuracy.most_sets)
        picks, guarantee = _certified_picks(
            solver, seeds, accuracy._replace(delta=delta), diffusion
        )
    else:
        oracle = diffusion.simulation_oracle(nodes, seeds, key)
        picks = best_within(oracle, budget, prices).picks
        guarantee = no_guarantee("the objective was estimated by simulation")
        if oracle.exact:
            guarantee = no_guarantee("with prices, greedy need not be optimal")
            optimal = "values add up" if prices is None else None
    seconds = time.perf_counter() - started
    if optimal := "everyone is seeded" if len(picks) == len(nodes) else optimal:
        guarantee = Guarantee(f"It is optimal{among(diffusion)}: {optimal}.", 1.0, "direct")
        delta = 0.0
    if diffusion.seen is not None:
        guarantee = no_guarantee(SEEN_IN_PART)
    return BestSeeds(picks, guarantee, None if guarantee.ratio is None else 1 - delta, seconds)


def _certified_picks(
    solver: RRSeeds, seeds: int, accuracy: Accuracy, diffusion: Diffusion
) -> tuple[Ints, Guarantee]:
    found, regret = solver.solve(seeds, accuracy.epsilon, accuracy.delta, accuracy.quick)
    if found is None:
        raise InputError(
            f"The first RR sets already pass the memory limit of {solver.runner.memory / 1e6:,.0f} "
            "MB. Raise --memory, or use --estimator simulation."
        )
    share, short = proved_percent(found.ratio), None
    if found.ratio < found.target:
        short = (
            f"the guarantee reaches {share}, not {found.target:.1%}. Raise --memory or --epsilon"
        )
    elif regret > _REGRET_WORTH_A_WARNING:
        short = "more samples would likely give better seeds. Raise --memory, or give --quick"
    if short and solver.most_sets is None:
        message = f"Sampling stopped at the limit on memory or on work: {short}."
        warnings.warn(message, PrecisionWarning, stacklevel=4)
    if solver.model.fitted:
        return found.seeds, no_guarantee("the seeds were chosen on a fitted model")
    best = counted(seeds, "seed") if solver.prices is None else "seeds that the budget buys"
    claim = f"At least {share} of the best {best}{among(diffusion)}"
    statement = f"{claim}, except with probability {accuracy.delta:.2g}."
    return found.seeds, Guarantee(statement, found.ratio, "direct")
