"""The best seeds in one stage, by the method that suits the model."""

import time
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.errors import InputError, PrecisionWarning
from influence_models.estimation.warm_up import load_rr_kernels
from influence_models.models.degree import Degree
from influence_models.oracles.budgeted import best_within, most_that_fit
from socialseed.base.wording import counted, money
from socialseed.evaluation.rr_seeds import RRSeeds
from socialseed.scenarios.costs import read_budget
from socialseed.scenarios.diffusion import Diffusion
from socialseed.seeding.policy import Guarantee, no_guarantee

_REGRET_WORTH_A_WARNING = 0.01


@dataclass(frozen=True)
class BestSeeds:
    picks: Ints
    """Places among the candidate nodes, in the order chosen."""
    guarantee: Guarantee
    confidence: float | None
    seconds: float


def candidates_of(diffusion: Diffusion, among: Ints | None = None) -> Ints:
    """Who may be seeded in one stage, ascending."""
    nodes = np.arange(diffusion.network.nodes) if among is None else among
    if len(diffusion.aside.excluded) or len(diffusion.aside.adopters):
        nodes = nodes[diffusion.aside.may_reward(nodes)]
    if not len(nodes):
        raise InputError("Everyone is excluded or an adopter. Give other users, or shorter lists.")
    return nodes


def prices_of(diffusion: Diffusion, nodes: Ints) -> Ints | None:
    return None if diffusion.costs.equal else diffusion.costs.rewards(nodes)


def checked_seed_budget(diffusion: Diffusion, nodes: Ints, budget: Any) -> float:
    amount, costs, prices = read_budget(budget), diffusion.costs, prices_of(diffusion, nodes)
    if costs.ticks(amount) < (least := 1 if prices is None else int(prices.min())):
        raise InputError(
            f"A budget of {money(amount)} is too small: it buys no seed. "
            f"Give {money(costs.amount(least))} or more."
        )
    return amount


def best_seeds(
    diffusion: Diffusion,
    nodes: Ints,
    budget: int,
    key: int,
    epsilon: float = 0.01,
    delta: float | None = None,
    quick: bool = False,
    prices: Ints | None = None,
    most_sets: int | None = None,
) -> BestSeeds:
    """The budget is a number of seeds or, with `prices` for the nodes, in their unit.

    A caller who gives `most_sets` needs no more than those can do, and gets no warning.
    """
    budget = min(budget, len(nodes) if prices is None else int(prices.sum()))
    delta = min(1 / diffusion.network.nodes, 0.01) if delta is None else delta
    model = None if isinstance(diffusion.model, Degree) else diffusion.rr_model
    seeds = budget if prices is None else most_that_fit(prices, budget)
    if not seeds:
        return BestSeeds(np.empty(0, np.int64), no_guarantee("it buys no seed"), None, 0.0)
    if model:
        load_rr_kernels()
    started = time.perf_counter()
    if model:
        solver = RRSeeds(model, nodes, budget, prices, key, diffusion.runner, most_sets)
        picks, guarantee = _certified_picks(solver, seeds, epsilon, delta, quick)
    else:
        oracle = diffusion.simulation_oracle(nodes, seeds, key)
        picks = best_within(oracle, budget, prices).picks
        guarantee = no_guarantee("the objective was estimated by simulation")
        if oracle.exact and prices is None:
            guarantee, delta = Guarantee("It is optimal: values add up.", 1.0, "direct"), 0.0
        elif oracle.exact:
            guarantee = no_guarantee("with prices, greedy need not be optimal")
    seconds = time.perf_counter() - started
    if len(picks) == len(nodes):
        guarantee, delta = Guarantee("It is optimal: everyone is seeded.", 1.0, "direct"), 0.0
    return BestSeeds(picks, guarantee, None if guarantee.ratio is None else 1 - delta, seconds)


def _certified_picks(
    solver: RRSeeds, seeds: int, epsilon: float, delta: float, quick: bool
) -> tuple[Ints, Guarantee]:
    found, regret = solver.solve(seeds, epsilon, delta, quick)
    if found is None:
        raise InputError(
            f"The first RR sets already pass the memory limit of {solver.runner.memory / 1e6:,.0f} "
            "MB. Raise --memory, or use --estimator simulation."
        )
    share, short = f"{int(found.ratio * 1000) / 10:g}%", None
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
    statement = f"At least {share} of the best {best}, except with probability {delta:.2g}."
    return found.seeds, Guarantee(statement, found.ratio, "direct")
