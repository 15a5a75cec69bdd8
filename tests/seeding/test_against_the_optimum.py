"""Every algorithm on random small problems, against plain enumeration."""

import math
from statistics import mean

import numpy as np
import pytest
import truth
from paper.random_problems import RUNS, random_case

import socialseed as ss
from socialseed.seeding.paper.block_finders import enumerated_block
from socialseed.seeding.paper.non_adaptive import add_blocks


def played_out(plan, friends, join, function):
    """The plan's value from its real second stage in every realization, each of them checked."""
    total = 0
    assert 0 < len(plan.first_stage) == len(set(plan.first_stage))
    for joined, weight in truth.outcomes(truth.joining(friends, join, plan.first_stage)):
        seeds = plan.seed(joined).second_stage
        assert len(set(seeds)) == len(seeds) <= plan.budget - len(plan.first_stage)
        assert joined.issuperset(seeds)
        total += weight * function(frozenset(seeds))
    return total


@pytest.mark.parametrize("seed", range(24))
def test_feasible_never_above_the_optimum_and_as_good_as_stated(seed):
    case = random_case(seed)
    problem, optimum = case.problem(), truth.adaptive_optimum(*case)
    for name, algorithm, options in [("exact", "exact", {}), *RUNS]:
        if not case.allows(algorithm):
            continue
        plan = problem.plan(case.budget, algorithm, **options)
        value = played_out(plan, *case[:3])
        assert value <= optimum + 1e-9, name
        if plan.estimate.samples == 0:
            assert plan.expected_influence == pytest.approx(value), name
        if plan.guarantee.against == "adaptive":
            assert plan.interval[1] >= plan.guarantee.ratio * optimum - 1e-9, name
        if name in ("exact", "blocks", "locally-adaptive --exhaustive"):
            assert plan.guarantee.ratio > 0.1, name


def test_auto_averages_99_percent():
    cases = map(random_case, range(100, 160))
    plans = ([c.problem().plan(c.budget, name) for name in ("auto", "exact")] for c in cases)
    assert mean(auto.expected_influence / best.expected_influence for auto, best in plans) >= 0.99


@pytest.mark.parametrize("epsilon", [0.25, 0.5])
@pytest.mark.parametrize("seed", range(12))
def test_algorithm_1_meets_its_ratio_to_the_best_non_adaptive_policy(seed, epsilon):
    case = random_case(seed)
    scenario = case.problem()._scenario
    found = add_blocks(scenario.instance(case.budget), epsilon, enumerated_block, quality=1.0)
    targets = scenario.friend_labels(found.events)
    assert len(found.users) + sum(case.join[j] for j in targets) <= case.budget + 1e-9
    value, best = (
        truth.fixed_value(case.function, case.join, targets),
        truth.non_adaptive_optimum(*case),
    )
    assert 0 < found.ratio * best <= value + 1e-9 <= best + 2e-9


@pytest.mark.parametrize("seed", range(8))
def test_probabilities_on_ties(seed):
    case, rng = random_case(seed), np.random.default_rng(seed)
    friends = {user: neighbourhood[:3] for user, neighbourhood in list(case.friends.items())[:3]}
    join = {(x, j): float(rng.choice([0.2, 0.5, 1])) for x in friends for j in friends[x]}
    problem = ss.Problem(friends, case.function, join=join, join_on="ties", rng=0)
    optimum = truth.adaptive_optimum(friends, join, case.function, case.budget)
    assert problem.plan(case.budget, "exact").expected_influence == pytest.approx(optimum)
    for name, algorithm, options in RUNS:
        if case.allows(algorithm) and algorithm != "blocks":
            plan = problem.plan(case.budget, algorithm, **options)
            value = played_out(plan, friends, join, case.function)
            assert value <= optimum + 1e-9 <= (plan.upper_bound or math.inf) + 2e-9, name
            assert plan.estimate.samples or plan.expected_influence == pytest.approx(value), name


def test_on_ties_a_second_invitation_makes_a_shared_friend_likelier():
    friends, star = {"x": ["star"], "y": ["star"]}, ss.Additive({"star": 8})
    assert ss.Problem(friends, star, join=0.5).plan(3).expected_influence == 4
    assert ss.Problem(friends, star, join=0.5, join_on="ties").plan(3).expected_influence == 6


@pytest.mark.parametrize("seed", range(0, 120, 3))
def test_the_bound_is_never_below_the_optimum(seed):
    case = random_case(seed)
    optimum, bound = truth.adaptive_optimum(*case), case.problem().plan(case.budget).upper_bound
    assert optimum - 1e-9 <= bound <= 2 * optimum


def test_the_printed_policy_follows_its_blocks_in_order():
    """The first block may not pass its seed to the second, though that would be better."""
    worths = {"a": 10, "b": 4, "c": 3, "d": 1}
    join = {"a": 0.9, "b": 1, "c": 0.1, "d": 1}
    problem = ss.Problem({"x": ["a", "d"], "y": ["b", "c"]}, ss.Additive(worths), join=join)
    plan = problem.plan(4, "locally-adaptive", exhaustive=True, epsilon=1)
    assert plan.blocks == [(["x"], 1), (["y"], 1)]
    assert plan.seed(["b", "c", "d"]).second_stage == ["b", "d"]


@pytest.mark.parametrize(
    ("algorithm", "alternative"),
    [
        ("exact", 'algorithm="auto"'),
        ("locally-adaptive", "Drop exhaustive=True"),
        ("non-adaptive", "Drop exhaustive=True"),
        ("concave", "Drop exhaustive=True"),
        ("blocks", "Drop exhaustive=True"),
    ],
)
def test_too_much_enumeration_is_refused_before_it_starts(algorithm, alternative):
    class Untouchable(ss.Additive):
        def __call__(self, chosen):
            raise AssertionError("the work was not counted first")

    friends = {user: range(10 * user, 10 * user + 200) for user in range(60)}
    with pytest.raises(ss.InputError, match=alternative):
        ss.Problem(friends, Untouchable({}), join=1).plan(20, algorithm, exhaustive=True)


@pytest.mark.parametrize("join", [0, 0.01, 1])
@pytest.mark.parametrize("budget", [2, 3, 10**9])
def test_no_workable_budget_gets_an_empty_plan(budget, join):
    problem = ss.Problem(
        {"lonely": [], "x": list("ab"), "y": list("bc")},
        ss.Additive(dict.fromkeys("abc", 1)),
        join=join,
    )
    for name, algorithm, options in [("exact", "exact", {}), *RUNS]:
        if algorithm != "blocks" or join == 1:
            plan = problem.plan(budget, algorithm, **options)
            assert 0 < len(plan.first_stage) < budget, name
            assert (plan.expected_influence > 0) == (join > 0), name


def test_a_block_finder_can_be_replaced():
    def last_friend(offer):
        assert offer.gain([len(offer.chances) - 1]) == pytest.approx(offer.chances[-1])
        return [len(offer.chances) - 1]

    problem = ss.Problem({"x": list("ab"), "y": ["c"]}, len, join={"a": 0.9, "b": 0.1, "c": 0.5})
    assert problem.plan(2, "non-adaptive").first_stage == ["x"]
    assert problem.plan(2, "non-adaptive", block_finder=last_friend).first_stage == ["y"]
    with pytest.raises(ss.InputError, match="positions below"):
        problem.plan(2, "non-adaptive", block_finder=lambda offer: [7])
