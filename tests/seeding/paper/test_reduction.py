"""Lemma 2.2 and Theorem 2.3."""

import numpy as np
import pytest
from scipy.stats import binom

import socialseed as ss
from socialseed.seeding.paper.reduction import (
    NonAdaptive,
    balance,
    reduce_to_adaptive,
    trim_first_stage,
)


def test_contention_resolution_matches_its_closed_form():
    """Twelve friends at 1/2 fill a budget of 6. Each is seeded if kept, with at most 5 others."""
    friends = range(12)
    problem = ss.Problem(
        {"x": friends}, ss.Additive(dict.fromkeys(friends, 1)), precision=0.005, rng=0
    )
    plan = problem.plan(7, "non-adaptive", second_stage="contention", epsilon=0.2)
    seeded = 0.8 * binom.cdf(5, 11, 0.4)
    assert balance(np.full(12, 0.5), 6, 0.2) == pytest.approx(seeded)
    assert plan.expected_influence == pytest.approx(6 * seeded, rel=0.01)


def test_lemma_2_2_keeps_all_but_two_epsilon():
    epsilon, room = 0.19, 768  # just above ε⁻⁴
    assert 1 - 2 * epsilon <= balance(np.full(2 * room, 0.5), room, epsilon) <= 1 - epsilon


def own_friends(count):
    worths = ss.Additive({j: 1 + (7 * j) % count for j in range(count)})
    return ss.Problem({f"x{j}": [j] for j in range(count)}, worths, join=1)._scenario


def test_trimming_drops_the_least_valuable_users_and_their_friends():
    found = NonAdaptive(tuple(range(5)), tuple(range(5)), 0.5, False)  # worth 1, 3, 5, 2, 4
    trimmed = trim_first_stage(own_friends(5).instance(10), found, 2)
    assert trimmed.users == trimmed.events == (1, 2, 4)
    assert trimmed.ratio == pytest.approx(0.3)


def test_the_reduction_trims_a_first_stage_that_leaves_too_little():
    found = NonAdaptive(tuple(range(400)), tuple(range(100)), 0.5, False)
    policy = reduce_to_adaptive(own_friends(400).instance(500), found, epsilon=1)
    assert (policy.rule, len(policy.first_stage), len(policy.targets)) == (
        "contention",
        400 - 256,
        100,
    )


def test_the_reduction_solves_a_small_budget_by_brute_force():
    problem = ss.Problem({"x": list("abcd"), "y": ["e"]}, lambda seeds: min(len(seeds), 1))
    plan = problem.plan(2, "non-adaptive", second_stage="reduction")
    assert (plan.expected_influence, plan.guarantee.ratio) == (15 / 16, 1)
