"""The choice between cascades and RR sets, on networks whose influence has a closed form."""

import networkx as nx
import numpy as np
import pytest
from building import diffusion_of

import socialseed as ss
from influence_models.estimation.quickest import rr_sets_are_quicker, score

LEAVES = 30_000


def quicker(graph, seeds, weights):
    diffusion = diffusion_of(graph, weights=weights)
    return rr_sets_are_quicker(diffusion.model, np.array(seeds), 1, 0.01, diffusion.runner)


def test_huge_sets_that_rarely_meet_the_seeds_are_avoided():
    assert not quicker(nx.path_graph(1040, nx.DiGraph), [1000], 1)
    assert not quicker(nx.path_graph(1040, nx.DiGraph), [1030], 1)


def test_small_sets_that_often_meet_them_are_taken():
    assert quicker(nx.star_graph(2000), [0], 0.3)
    assert not quicker(nx.star_graph(20_000), [1], 1e-5)


@pytest.fixture(scope="module")
def star():
    return nx.star_graph(range(LEAVES + 1), nx.DiGraph)


def scores(diffusion, rr_sets, count, precision=0.01):
    seeds, runner = np.array([0]), diffusion.runner
    return [score(diffusion.model, seeds, key, precision, runner, rr_sets) for key in range(count)]


def test_large_cascades_are_scored_by_rr_sets(star):
    found = scores(diffusion_of(star, weights=0.3), True, 10)
    assert all(one.samples > 100_000 and one.precision <= 0.01 for one in found)
    assert sum(one.low <= 1 + 0.3 * LEAVES <= one.high for one in found) >= 8


def test_few_cascades_leave_room_for_the_failure_that_they_did_not_see(star):
    """One cascade in fifty dies at once, and all others are the same."""
    graph = nx.relabel_nodes(star, lambda node: node + 1)
    graph = nx.DiGraph([(0, 1), *graph.edges])
    nx.set_edge_attributes(graph, 1.0, "p")
    graph.edges[0, 1]["p"] = 0.98
    found = scores(diffusion_of(graph, weights="p"), False, 40, precision=0.05)
    assert sum(one.samples == 64 and one.value == LEAVES + 2 for one in found) >= 4
    assert sum(one.low <= 1 + 0.98 * (LEAVES + 1) <= one.high for one in found) >= 38


def test_spread_simulates_the_end_of_a_long_path():
    result = ss.spread(nx.path_graph(1040, nx.DiGraph), [1030], weights=1, rng=0)
    assert (result.estimator, result.expected_influence) == ("simulation", 10)


def test_maximize_scores_a_large_star_by_rr_sets(star):
    found = ss.maximize(star, 1, weights=0.3, rng=0, quick=True).estimate
    assert found.samples > 100_000 and found.value == pytest.approx(1 + 0.3 * LEAVES, rel=0.02)
