"""The compiled oracle against a plain greedy on Python sets."""

import numpy as np
import pytest

from influence_models.oracles.coverage import CoverageOracle, Sets
from influence_models.oracles.cursor_oracle import FunctionOracle
from influence_models.oracles.oracle import greedy, make_offer
from influence_models.runtime.runner import Runner

SIZE = 40


def random_cover(seed):
    rng = np.random.default_rng(seed)
    # Odd seeds have the huge sets of a dense cascade, which share the words of the index.
    sizes = rng.integers(2, 5, 100).tolist() + [SIZE - 2] * 300 * (seed % 2)
    sets = [rng.choice(SIZE, size, replace=False) for size in sizes]
    lone = rng.random(SIZE)  # no two gains tie
    members = np.concatenate(sets).astype(np.uint32)
    compiled = CoverageOracle(Sets(lone, np.array(sizes), members), 2.0, False, Runner(2))
    plain = [frozenset(row.tolist()) for row in sets]

    def value(chosen):
        return 2 * (sum(lone[list(chosen)]) + sum(not row.isdisjoint(chosen) for row in plain))

    return compiled, value


def plain_greedy(value, chosen, pool, limit):
    picks = []
    while len(picks) < limit and (left := set(pool) - chosen - set(picks)):
        picks.append(max(left, key=lambda element: value({*chosen, *picks, element})))
    return picks


@pytest.mark.parametrize("chain", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_both_oracles_pick_what_plain_greedy_picks(seed, chain):
    compiled, value = random_cover(seed)
    rng = np.random.default_rng(seed)
    joined, base = rng.random((SIZE, 5)) < 0.6, rng.integers(-1, SIZE, (5, 1))
    pools = [np.arange(SIZE), np.arange(0, SIZE, 2), np.arange(3)]
    for oracle in (compiled, FunctionOracle(value, SIZE)):
        offers = [make_offer(oracle, pool, pool, 4) for pool in pools]
        choices = oracle.extend(base, offers, joined, chain)
        for realization in range(5):
            chosen = set(base[realization].tolist()) - {-1}
            for pool, (picks, gains) in zip(pools, choices, strict=True):
                expected = plain_greedy(value, chosen, pool[joined[pool, realization]].tolist(), 4)
                assert picks[realization][picks[realization] >= 0].tolist() == expected
                assert gains[realization].sum() == pytest.approx(
                    value({*chosen, *expected}) - value(chosen)
                )
                chosen |= set(expected) if chain else set()


@pytest.mark.parametrize("seed", range(4))
def test_shortlisting_does_not_change_the_choice(seed):
    compiled, value = random_cover(seed)
    assert greedy(compiled, 2).picks.tolist() == plain_greedy(value, set(), range(SIZE), 2)


def test_a_gain_that_grows_is_found_when_stale_gains_are_not_trusted():
    def value(chosen):
        return 5 * (0 in chosen) + 2 * (1 in chosen) + (2 in chosen) + 3 * ({0, 2} <= chosen)

    oracle = FunctionOracle(value, 3)
    assert greedy(oracle, 2).picks.tolist() == [0, 1]
    oracle.trust = 0.0
    assert greedy(oracle, 2).picks.tolist() == [0, 2]
