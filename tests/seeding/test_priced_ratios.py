"""Every ratio that is stated under prices, against enumerated optima."""

import math
import os

import networkx as nx
import numpy as np
import pytest
import truth

import socialseed as ss

HALF_OF_GREEDY = (1 - 1 / math.e) / 2


def apart(budget, *offers):
    """Candidates with a price and a worth each, who share nothing."""
    prices, worths = (dict(enumerate(column)) for column in zip(*offers, strict=True))
    return {at: [at] for at in prices}, worths, prices, budget


def random_offers(seed):
    rng = np.random.default_rng(seed)
    covers = {at: rng.choice(10, rng.integers(1, 5), replace=False).tolist() for at in range(8)}
    prices = {at: int(rng.choice([0, 1, 2, 9, 10, 11, 19, 20, 25])) for at in covers} | {0: 3}
    return covers, dict(enumerate(rng.exponential(size=10).tolist())), prices, 20


# The classical traps for greedy by gain per price: what each covers, the worths, prices and budget.
CASES = {
    "a trifle": apart(100, (1, 2), (100, 90)),
    "trifles and two halves": apart(200, *[(1, 1.1)] * 6, (100, 100), (100, 100)),
    "trifles and three thirds": apart(300, *[(1, 1.1)] * 6, *[(100, 100)] * 3),
    "just over half": apart(100, (51, 52), (50, 50), (50, 50)),
    "only one fits": apart(100, (51, 50), (52, 50), (53, 50)),
    "decoys": apart(200, *[(1, 1.1)] * 5, *[(101, 103)] * 4, (100, 100), (100, 100)),
    "too dear": apart(10, (11, 1000), (10, 5), (1, 1)),
}
RANDOM = int(os.environ.get("SOCIALSEED_RANDOM_PROBLEMS", 6))
CASES |= {f"random {seed}": random_offers(seed) for seed in range(RANDOM)}


def optimum(function, prices, budget):
    fitting = (s for s in truth.powerset(prices) if sum(map(prices.get, s)) <= budget)
    return max(map(function, fitting))


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("model", ["ic", "degree"])
def test_one_stage_reaches_the_ratio_that_it_states(name, model):
    covers, worths, prices, budget = CASES[name]
    graph = nx.DiGraph((at, f"item{item}") for at, items in covers.items() for item in items)
    values = {f"item{item}": worths[item] for items in covers.values() for item in items}
    values |= dict.fromkeys(covers, 0)
    settings = {"model": model, "values": values, "costs": prices, "precision": 0.05, "rng": 0}
    settings |= {"weights": 1} if model == "ic" else {}

    def function(seeds):
        items = [item for seed in seeds for item in covers[seed]]
        return sum(map(worths.get, set(items) if model == "ic" else items))

    best = optimum(function, prices, budget)
    found = ss.maximize(graph, budget, accessible=list(covers), quick=True, **settings)
    plan = ss.Campaign(graph, list(covers), **settings).plan(budget, "direct")
    for seeds, guarantee in ((found.seeds, found.guarantee), (plan.first_stage, plan.guarantee)):
        assert sum(map(prices.get, seeds)) <= budget
        assert function(seeds) >= max(guarantee.ratio or 0, HALF_OF_GREEDY) * best - 1e-9
    assert plan.guarantee.ratio is not None


@pytest.mark.parametrize("name", CASES)
def test_the_second_stage_reaches_its_ratio_and_exact_the_optimum(name):
    covers, worths, prices, budget = CASES[name]
    function = ss.Coverage(covers, worths)
    problem = ss.Problem({"x": list(covers)}, function, join=1, costs={"x": 1, **prices})
    best = optimum(function, prices, budget)
    assert problem.plan(budget + 1, "exact").expected_influence == pytest.approx(best)
    assert problem.score(["x"], budget + 1).expected_influence >= HALF_OF_GREEDY * best


def test_two_dear_seeds_are_found_together():
    covers, worths, prices, budget = CASES["trifles and two halves"]
    problem = ss.Problem({"x": list(covers)}, ss.Additive(worths), join=1, costs=prices)
    assert problem.score(["x"], budget + 1).expected_influence == 200
