"""Theorem 2.7, pipage rounding, and the functions that they work on."""

import networkx as nx
import numpy as np
import pytest
from truth import fixed_value, outcomes, powerset

import socialseed as ss
from socialseed.seeding.paper.concave_program import pipage_round

LABELS = list("abcdefgh")


def forest_rank(edges):
    def rank(chosen):
        graph = nx.Graph([edges[label] for label in chosen])
        return len(graph) - nx.number_connected_components(graph)

    return rank


def random_function(seed):
    rng = np.random.default_rng(seed)
    covers = {label: rng.choice(6, 2).tolist() for label in LABELS}
    edges = {label: rng.choice(4, 2, replace=False).tolist() for label in LABELS}
    kinds = [
        ss.Additive(dict(zip(LABELS, rng.random(8), strict=True))),
        ss.Coverage(covers, dict(enumerate(rng.random(6)))),
        ss.UniformMatroid(LABELS[1:], 2),
        ss.PartitionMatroid([("abc", 1), ("defg", 2), ("h", 0)]),
        ss.Matroid(LABELS, forest_rank(edges)),
    ]
    return [*kinds, ss.MatroidRankSum(zip(rng.random(5), kinds, strict=True))][seed % 6]


@pytest.mark.parametrize("seed", range(6))
def test_expectations_and_gradients_match_enumeration(seed):
    function, chances = random_function(seed), np.array([0, 1, 0.2, 0.5, 0.9, 0.3, 1, 0.05])
    by_label = dict(zip(LABELS, chances, strict=True))
    value, gradient = function._on(LABELS).expected(chances)
    assert value == pytest.approx(fixed_value(function, by_label, LABELS))
    for label, slope in zip(LABELS, gradient, strict=True):
        ends = [fixed_value(function, {**by_label, label: end}, LABELS) for end in (0, 1)]
        assert slope == pytest.approx(ends[1] - ends[0], abs=1e-9)


@pytest.mark.parametrize("delta", [0.05, 0.4])
@pytest.mark.parametrize("seed", range(12))
def test_the_program_reaches_one_minus_half_delta(seed, delta):
    function, rng = random_function(seed), np.random.default_rng(seed)
    chances = dict(zip(LABELS, rng.uniform(delta / 4, delta, 8), strict=True))
    budget, values = 2.5 * delta, {chosen: function(chosen) for chosen in powerset(LABELS)}
    feasible = (s for s in values if sum(map(chances.get, s)) <= budget)
    optimum = max(fixed_value(values.get, chances, chosen) for chosen in feasible)

    result = ss.optimize_small_probabilities(function, chances, budget)
    assert sum(result.chances.values()) <= budget + 1e-9
    assert sum(w * values[s] for s, w in outcomes(result.chances)) >= (1 - delta / 2) * optimum
    assert result.expected_size <= budget + 1e-9
    assert result.value == pytest.approx(fixed_value(values.get, chances, result.chosen))
    assert result.guarantee.ratio * optimum <= result.value + 1e-9
    assert optimum <= result.upper_bound + 1e-9


@pytest.mark.parametrize("seed", range(18))
def test_pipage_leaves_one_fraction_and_loses_nothing(seed):
    function, rng = random_function(seed), np.random.default_rng(seed)
    caps = rng.random(8)
    before = caps * rng.random(8)
    after = pipage_round(function._on(LABELS), before, caps)
    assert np.count_nonzero((after != 0) & (after != caps)) <= 1
    assert after.sum() == pytest.approx(before.sum())
    old, new = (
        fixed_value(function, dict(zip(LABELS, c, strict=True)), LABELS) for c in (before, after)
    )
    assert new >= old - 1e-9


def test_a_large_matroid_is_sampled_and_claims_nothing():
    matroid = ss.Matroid(range(20), lambda chosen: len({max(label, 14) for label in chosen}))
    result = ss.optimize_small_probabilities(matroid, dict.fromkeys(range(20), 0.25), 1.25)
    assert sum(label >= 15 for label in result.chosen) >= 4  # the other 15 are parallel
    assert result.guarantee.ratio is None


def test_other_functions_are_refused_with_the_reason():
    with pytest.raises(ss.InputError, match=r"Theorem 2\.9"):
        ss.optimize_small_probabilities(len, {"a": 0.1}, 1)
    with pytest.raises(ss.InputError, match=r"Theorem 2\.9"):
        ss.Problem({"x": ["a"]}, len).plan(2, "concave")
    with pytest.raises(ss.InputError, match="not the rank function"):
        ss.optimize_small_probabilities(
            ss.Matroid("ab", lambda s: len(s) // 2), {"a": 0.1, "b": 0.1}, 1
        )


@pytest.mark.parametrize("size", [5, 200])
def test_the_spot_check_finds_real_counterexamples_only(size):
    assert ss.check_submodular(lambda chosen: len(chosen) ** 0.5, range(size)) is None
    fault = ss.check_submodular(lambda chosen: float(len(chosen) >= 3), range(size))
    assert (fault.violates, len(fault.base), fault.gain, fault.later_gain) == (
        "submodularity",
        1,
        0,
        1,
    )
    fault = ss.check_submodular(lambda chosen: len(chosen) * (4 - len(chosen)), range(size))
    assert (
        fault.violates == "monotonicity" and len(fault.base) >= 2 and "Not monotone" in str(fault)
    )
