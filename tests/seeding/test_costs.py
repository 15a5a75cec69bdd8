"""Unequal costs on random small problems, against plain enumeration."""

import os
from statistics import mean

import numpy as np
import pytest
import truth
from paper.random_problems import random_case

import socialseed as ss
from socialseed.evaluation.scoring import score
from socialseed.seeding.options import Options
from socialseed.seeding.paper.exact import exact
from socialseed.seeding.two_stage.auto import by_local_search


def priced_case(seed):
    case, rng = random_case(seed), np.random.default_rng(seed)
    people = [*case.friends, *case.join]
    cents = dict(zip(people, (10 * rng.integers(1, 40, len(people))).tolist(), strict=True))
    cheapest = min(cents[x] + cents[j] for x, row in case.friends.items() for j in row)
    known = {*case.friends, *(j for row in case.friends.values() for j in row)}
    costs = {person: price / 100 for person, price in cents.items() if person in known}
    problem = ss.Problem(case.friends, case.function, join=case.join, costs=costs, rng=seed)
    return case, cents, max(cheapest, 150 * case.budget), problem


@pytest.mark.parametrize("seed", range(20))
def test_exact_finds_the_optimum_and_no_second_stage_overspends(seed):
    case, cents, budget, problem = priced_case(seed)
    optimum = truth.adaptive_optimum(case.friends, case.join, case.function, budget, prices=cents)
    assert problem.plan(budget / 100, "exact").expected_influence == pytest.approx(optimum)
    for algorithm in ("auto", "random-friend"):
        plan = problem.plan(budget / 100, algorithm)
        assert plan.upper_bound is None or plan.upper_bound >= optimum - 1e-9
        for joined, _ in truth.outcomes(truth.joining(case.friends, case.join, plan.first_stage)):
            seeds = plan.seed(joined)
            spent = sum(cents[person] for person in [*plan.first_stage, *seeds])
            assert spent <= budget and seeds.unspent == (budget - spent) / 100


def share_of_the_search(seed):
    """Of the optimum, without the enumeration that `auto` gives to so small a problem."""
    _, _, budget, problem = priced_case(seed)
    instance = problem._scenario.instance(budget / 100)
    found, best = (
        score(problem._scenario, instance, policy).value
        for policy in (by_local_search(instance), exact(instance, Options()))
    )
    return found / best if best else 1


def test_the_search_that_serves_large_problems_comes_close_on_small_ones():
    count = int(os.environ.get("SOCIALSEED_RANDOM_PROBLEMS", 20))
    shares = [share_of_the_search(seed) for seed in range(10_000, 10_000 + count)]
    assert mean(shares) >= 0.99 and min(shares) >= 0.9


def test_the_search_solves_the_problems_on_which_single_moves_do_worst():
    """Those of seeds 0 to 1999 on which adding, dropping and swapping alone stay below 90%."""
    seeds = 257, 299, 356, 375, 514, 1152, 1373, 1442, 1609, 1634, 1999
    assert min(map(share_of_the_search, seeds)) >= 0.99


@pytest.mark.parametrize("seed", [257, 299, 375, 514, 1442, 1609])
def test_the_search_exchanges_one_user_for_two_in_a_problem_too_large_to_enumerate(seed):
    case, cents, budget, small = priced_case(seed)
    best = small.plan(budget / 100, "exact").expected_influence
    crowd = {f"extra{i}": [f"friend{i}"] for i in range(200)}
    known = {*case.friends, *case.join}
    problem = ss.Problem(
        case.friends | crowd,
        lambda chosen: case.function(chosen & known) + best / 1000 * len(chosen - known),
        join=case.join | {row[0]: 0.5 for row in crowd.values()},
        costs={person: price / 100 for person, price in cents.items()},
        rng=seed,
    )
    plan = problem.plan(budget / 100)
    assert plan.guarantee.ratio is None and plan.expected_influence >= 0.95 * best


def test_a_trifle_does_not_crowd_out_a_great_seed():
    worth = {"trifle": 2, "great": 90, **dict.fromkeys(range(30), 0.01)}
    costs = {"x": 1, "trifle": 1, "great": 100}
    problem = ss.Problem({"x": worth}, ss.Additive(worth), join=1, reward_cost=5, costs=costs)
    assert problem.plan(101).seed(worth).second_stage == ["great"]


def test_a_cheap_user_does_not_crowd_out_a_great_one():
    friends = {"dear": ["great"], **{f"x{i}": [i] for i in range(40)}}
    worth = {"great": 90, **dict.fromkeys(range(40), 2)}
    problem = ss.Problem(friends, ss.Additive(worth), join=1, costs={"dear": 49})
    assert problem.plan(50).first_stage == ["dear"]


@pytest.mark.parametrize("algorithm", ["locally-adaptive", "non-adaptive", "pairs"])
def test_a_proof_that_needs_unit_costs_refuses_others(algorithm):
    arguments = {"x": ["a", "b"], "y": ["c"]}, len
    with pytest.raises(ss.InputError, match="its proof needs"):
        ss.Problem(*arguments, reward_cost=2).plan(9, algorithm)
    scaled = ss.Problem(*arguments, invite_cost=2.5, reward_cost=2.5, rng=0).plan(9, algorithm)
    unit = ss.Problem(*arguments, rng=0).plan(3, algorithm)
    assert (scaled.first_stage, scaled.interval) == (unit.first_stage, unit.interval)
