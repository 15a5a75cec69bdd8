"""Roots in turn, the control variate and the shortcuts, against closed forms and simulation."""

import networkx as nx
import numpy as np
import pytest
from building import diffusion_of

import socialseed as ss
from influence_models.estimation.large_cascades import find_shortcut, has_large_sets
from influence_models.estimation.rr_sample import RRSample


def test_roots_come_in_turn_and_in_proportion_to_value():
    diffusion = diffusion_of(nx.path_graph(4), weights=0, values={0: 1, 2: 3, 3: 4}, rng=0)
    sample = RRSample(diffusion.model, None, 0, diffusion.runner)
    sample.draw(32 + 800)
    assert sample.oracle().singles == pytest.approx([1, 0, 3, 4])


@pytest.mark.parametrize("model", ["ic", "lt"])
@pytest.mark.parametrize("even", [True, False])
def test_the_control_variate_has_mean_zero(model, even):
    graph, rng = nx.gnp_random_graph(30, 0.25, seed=0, directed=True), np.random.default_rng(0)
    for source, target in graph.edges:
        graph[source][target]["weight"] = (0.9 if even else rng.random()) / graph.in_degree(target)
    graph.add_edge(0, 30, weight=0.8)  # drawn arc by arc
    diffusion = diffusion_of(graph, model=model, weights="weight", rounds=3, rng=0)
    sample = RRSample(diffusion.model, None, 0, diffusion.runner, tally=True)
    sample.draw(2_000_000)
    assert 0 < np.abs(sample.corrections()).max() < 0.01


def dense_with_stars():
    """A clique that always ignites, and stars of 30, 29, … leaves that stand apart."""
    parts = [nx.complete_graph(200), *(nx.star_graph(30 - i) for i in range(20))]
    return nx.disjoint_union_all(parts)


@pytest.mark.parametrize("settled", [False, True])
def test_a_shortcut_saves_work_and_values_all_seeds_rightly(settled):
    graph = nx.disjoint_union(nx.complete_graph(300), nx.complete_graph(40))
    graph.add_edges_from((0, node) for node in range(300, 322))
    diffusion = diffusion_of(graph, weights=0.1, rng=0)
    pilot = RRSample(diffusion.model, None, 0, diffusion.runner)
    assert has_large_sets(pilot)
    shortcut = find_shortcut(pilot, np.array([[1]]), settled, 0, diffusion.runner)
    sample = RRSample(diffusion.model, None, 1, diffusion.runner, shortcut=shortcut)
    sample.draw(400_000)
    assert sample.visited / sample.count < 0.1 * pilot.visited / pilot.count

    def simulated(seeds):
        return diffusion.simulated(np.array(seeds), 2, widening=0.1 if settled else 1).value

    truth = simulated([1, 339]) - simulated([1]) if settled else simulated([339])
    assert sample.oracle().value([339]) == pytest.approx(truth, rel=0.05, abs=1.0)


@pytest.mark.parametrize("rounds", [None, 2])
def test_maximize_takes_one_of_the_giant_and_then_the_largest_stars(rounds):
    graph = dense_with_stars()
    best = ss.maximize(graph, 5, weights=0.2, rounds=rounds, certify=True, rng=0)
    assert (
        best.seeds[0] < 200 and sum(graph.degree(s) for s in best.seeds[1:]) >= 109
    )  # 0.5% below the best
    assert best.guarantee.ratio >= 0.62 and best.certified_share > 0.95
    assert best.upper_bound >= 200 + 4 + 0.2 * (27 + 28 + 29 + 30)


def test_refinement_tells_apart_what_the_guarantee_does_not():
    graph = nx.disjoint_union_all(nx.star_graph(10).to_directed() for _ in range(300))
    chances = np.random.default_rng(0).permutation(np.linspace(0.1, 0.3, 300))
    for source, target in graph.edges:
        graph[source][target]["weight"] = chances[source // 11] * (source % 11 == 0)

    def value(**options):
        seeds = ss.maximize(graph, 20, weights="weight", rng=0, **options).seeds
        return sum(1 + 10 * chances[seed // 11] * (seed % 11 == 0) for seed in seeds)

    optimum = (1 + 10 * np.sort(chances)[-20:]).sum()
    assert 0.62 * optimum < value(quick=True) < 0.99 * optimum < 0.997 * optimum < value()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("leaves", [0, 90, 129])
def test_the_only_large_sets_do_not_settle_a_seed_that_has_a_rival(leaves):
    graph = nx.cycle_graph(100, nx.DiGraph)
    graph.add_edges_from((100, 101 + leaf) for leaf in range(leaves))
    order = np.random.default_rng(0).permutation(len(graph)).tolist()
    network = ss.read_network(nx.relabel_nodes(graph, dict(enumerate(order))))
    for rng in range(15):
        best = ss.maximize(network, 1, weights=1.0, rng=rng)
        assert best.expected_influence == max(100, leaves + 1) and best.guarantee.ratio >= 0.62
