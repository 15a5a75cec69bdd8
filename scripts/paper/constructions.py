"""The three constructions. Each function gives the weaker and the stronger value at one size."""

import math
from collections import Counter

import numpy as np

import socialseed as ss
from influence_models.oracles.cursor_oracle import FunctionOracle
from influence_models.oracles.oracle import make_offer, nobody

CLIQUE_BUDGET = 1.7
GAP = 1 - 1 / math.e
CLIQUE = (1 - math.exp(-CLIQUE_BUDGET / 2)) / (
    1 - (CLIQUE_BUDGET / 2 + 1) * math.exp(-CLIQUE_BUDGET)
)
SEPARATION = (1 - math.exp(-0.5) / 2) / (1 - 1 / (2 * math.e))


def adaptivity_gap(size: int) -> tuple[float, float]:
    """Section 2: one user, size² friends who join with δ = 1 / size; any one of them will do."""
    friends = range(size**2)
    anyone = ss.Coverage({friend: ["it"] for friend in friends})
    fixed = ss.optimize_small_probabilities(anyone, dict.fromkeys(friends, 1 / size), budget=1)
    adaptive = ss.Problem({"x": friends}, anyone, join=1 / size, precision=0.002, rng=0).plan(2)
    return fixed.value, adaptive.expected_influence


def planted_clique(size: int, precision: float = 0.004) -> tuple[float, float]:
    """Theorem 2.9: a graph of a clique and a cycle, which gets sparser as it grows."""
    clique, cycle = range(size), range(size, 2 * size)

    def value(chosen: frozenset) -> float:
        in_cycle = {node - size for node in chosen if node >= size}
        has_edge = len(chosen) - len(in_cycle) > 1 or any(
            (n + 1) % size in in_cycle for n in in_cycle
        )
        return 1.0 if has_edge else 1 - 2.0 ** -len(chosen)

    def expected(nodes: range) -> float:
        # With budget for everyone, the plan seeds exactly those who appear.
        problem = ss.Problem(
            {"x": nodes}, value, join=CLIQUE_BUDGET / size, precision=precision, rng=0
        )
        return problem.plan(size + 1, "random-friend").expected_influence

    return expected(cycle), expected(clique)


def separation(size: int) -> tuple[float, float]:
    """Lemma 3.7: each of m users has a rare special friend, and m² regular ones.

    Both policies invite everyone. The adaptive one is the greedy second stage. The locally-adaptive
    one keeps a seed for each user's special friend, and commits the rest to the first user.
    """
    neighbourhood = size**2 + 1  # a user's special friend comes first

    def value(chosen: frozenset) -> float:
        shares: Counter[int] = Counter()
        for friend in chosen:
            shares[friend // neighbourhood] += (
                1 / (2 * size**2) if friend % neighbourhood else 1 / 2
            )
        return 1 - math.prod(1 - share for share in shares.values())

    # By symmetry: whether the first user's special friend joins, and how many more do.
    rare = 1 / size
    cases = [(first, more) for first in (0, 1) for more in range(min(size, 7))]
    joined, weights = np.ones((size * neighbourhood, len(cases)), bool), np.zeros(len(cases))
    for realization, (first, more) in enumerate(cases):
        joined[::neighbourhood, realization] = [first, *[1] * more, *[0] * (size - 1 - more)]
        count = first + more
        weights[realization] = (
            math.comb(size - 1, more) * rare**count * (1 - rare) ** (size - count)
        )

    oracle, friends = FunctionOracle(value, size * neighbourhood), np.arange(size * neighbourhood)

    def play(blocks: list[tuple[np.ndarray, int]]) -> float:
        offers = [make_offer(oracle, pool, pool, seeds) for pool, seeds in blocks]
        choices = oracle.extend(nobody(len(cases)), offers, joined, chain=True)
        return float(np.average(sum(c.gains.sum(axis=1) for c in choices), weights=weights))

    neighbourhoods = np.split(friends, size)
    local = [(pool, 1) for pool in neighbourhoods] + [(neighbourhoods[0], neighbourhood - size)]
    return play(local), play([(friends, neighbourhood)])
