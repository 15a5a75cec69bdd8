"""Every model, by every estimator that it has, against enumeration on a tiny graph."""

import math

import networkx as nx
import numpy as np
import pytest
from building import diffusion_of
from truth import cascade_function, outcomes, threshold_spread, tiny_graph

import socialseed as ss

GRAPH = tiny_graph()
VALUES = {"a": 1.0, "b": 0.0, "c": 5.0, "d": 2.0, "e": 3.0}
TABLE = {
    "b": [({"a", "c"}, 0.3), ({"c"}, 0.2)],
    "c": [({"a"}, 0.5), ({"b"}, 0.5)],
    "d": [({"a", "b"}, 0.2), ({"c"}, 0.3), (set(), 0.1)],
    "e": [({"d"}, 0.7)],
}


def total(node, active):
    return sum(GRAPH[source][node]["weight"] for source in sorted(active))


def independent(node, active):
    return 1 - math.prod(1 - GRAPH[source][node]["weight"] for source in sorted(active))


def from_table(node, active):
    return sum(chance for group, chance in TABLE.get(node, ()) if group & active)


def sample_table(node, neighbours, rng):
    draw = rng.random()
    for group, chance in TABLE.get(node, ()):
        if (draw := draw - chance) < 0:
            return group
    return ()


def strongest(node, active):
    return max((GRAPH[source][node]["weight"] for source in active), default=0.0)


def decreasing(decay):
    return lambda v, active: 1 - math.prod(1 - 0.6 * decay**i for i in range(len(active)))


def curved(curve):
    return lambda node, active: curve(total(node, active))


BOTH, FORWARD = ("rr", "simulation"), ("simulation",)
MODELS = {
    "ic": ({"model": "ic"}, independent, BOTH),
    "ic constant": ({"weights": 0.3}, lambda v, s: 1 - 0.7 ** len(s), BOTH),
    "ic wc": ({"weights": "wc"}, lambda v, s: 1 - (1 - 1 / GRAPH.in_degree(v)) ** len(s), BOTH),
    "lt": ({"model": "lt"}, total, BOTH),
    "lt wc": ({"model": "lt", "weights": "wc"}, lambda v, s: len(s) / GRAPH.in_degree(v), BOTH),
    "concave": ({"model": "concave"}, curved(lambda x: x / (1 + x)), BOTH),
    "sqrt": ({"model": "concave", "curve": "sqrt"}, curved(math.sqrt), BOTH),
    "linear": ({"model": "concave", "curve": "linear"}, total, BOTH),
    "tanh": ({"model": "concave", "curve": "tanh"}, curved(math.tanh), FORWARD),
    "exponential": (
        {"model": "concave", "curve": "exponential"}, curved(lambda x: 1 - math.exp(-x)), BOTH,
    ),
    "own curve": (
        {"model": ss.GeneralThreshold(curve=lambda x: min(0.8, 2 * x))},
        curved(lambda x: min(0.8, 2 * x)), FORWARD,
    ),
    "activation": ({"model": ss.GeneralThreshold(activation=strongest)}, strongest, FORWARD),
    "decreasing": ({"model": "decreasing", "weights": 0.6}, decreasing(0.5), BOTH),
    "decay 0": ({"model": "decreasing", "weights": 0.6, "decay": 0}, decreasing(0), BOTH),
    "decay 1": ({"model": "decreasing", "weights": 0.6, "decay": 1}, decreasing(1), BOTH),
    "table": ({"model": ss.Triggering(table=TABLE)}, from_table, BOTH),
    "sampler": ({"model": ss.Triggering(sample=sample_table)}, from_table, BOTH),
}  # fmt: skip
GOALS = {
    "count": ({}, {}),
    "values": ({"values": VALUES}, {"worth": lambda active: sum(map(VALUES.get, active))}),
    "deadline": ({"rounds": 2}, {"rounds": 2}),
}


def assert_agrees(result, truth):
    low, high = result.interval
    assert abs(result.expected_influence - truth) <= high - low  # four standard errors


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("name", MODELS)
def test_spread(name, goal):
    options, activation, estimators = MODELS[name]
    truth = threshold_spread(GRAPH, activation, {"a"}, **GOALS[goal][1])
    precision = 0.02 if name in ("sampler", "activation") else 0.003
    options = {"weights": "weight", **options, **GOALS[goal][0], "precision": precision, "rng": 1}
    for estimator in estimators:
        result = ss.spread(GRAPH, ["a"], estimator=estimator, **options)
        assert result.estimate.precision <= precision
        assert_agrees(result, truth)


def test_the_two_enumerations_agree():
    assert threshold_spread(GRAPH, independent, "ac") == pytest.approx(
        cascade_function(GRAPH)("ac")
    )


@pytest.mark.parametrize("estimator", BOTH)
@pytest.mark.parametrize("chances", ["uneven", 0.002, 0.2, 0.7])
def test_a_hub_follows_the_closed_form(estimator, chances):
    """Wide nodes take the Poisson draw and alias tables, which tiny ones never reach."""
    rng, graph = np.random.default_rng(0), nx.DiGraph()
    weights = [0, 1, *rng.random(400) ** 6] if chances == "uneven" else [chances] * 400
    graph.add_weighted_edges_from(("hub", leaf, p) for leaf, p in enumerate(weights))
    graph.add_weighted_edges_from((leaf, "sink", p / 30) for leaf, p in enumerate(weights))
    values = {"sink": 50, **{leaf: leaf % 3 for leaf in range(len(weights))}}
    truth = sum(p * values[leaf] for leaf, p in enumerate(weights))
    truth += 50 * (1 - math.prod(1 - p * p / 30 for p in weights))
    options = {"weights": "weight", "values": values, "estimator": estimator, "rng": 2}
    assert_agrees(ss.spread(graph, ["hub"], **options), truth)


@pytest.mark.parametrize("name", ["ic", "concave", "sampler"])
def test_an_objective_of_the_final_set(name):
    def objective(active):
        return math.sqrt(len(active - {"b"}))

    options, activation, _ = MODELS[name]
    result = ss.spread(
        GRAPH, ["b"], weights="weight", objective=objective, precision=0.03, rng=0, **options
    )
    assert result.estimator == "simulation"
    assert_agrees(result, threshold_spread(GRAPH, activation, {"b"}, worth=objective))


def test_the_degree_model_adds_up_followers():
    assert ss.spread(GRAPH, ["a", "b"], model="degree").interval == (5, 5)
    assert ss.spread(GRAPH, ["a", "e"], model="degree", values=VALUES).expected_influence == 8


def test_a_plan_in_the_degree_model_is_scored_exactly():
    plan = ss.Campaign(GRAPH, ["d"], model="degree", join=0.3).plan(2)
    chances = dict.fromkeys("abce", 0.3)
    truth = sum(w * max(map(GRAPH.out_degree, s), default=0) for s, w in outcomes(chances))
    assert plan.interval == pytest.approx((truth, truth))
    assert plan.upper_bound >= truth


@pytest.mark.parametrize("rounds", [None, 0, 1, 2, 20])
@pytest.mark.parametrize(
    "name", ["ic", "lt", "concave", "decreasing", "table", "sampler", "activation"]
)
def test_continuing_a_cascade_equals_starting_it_again(name, rounds):
    options = {"weights": "weight", **MODELS[name][0]}
    influence = diffusion_of(GRAPH, rounds=rounds, values=VALUES, precision=0.1, rng=0, **options)
    oracle = influence.simulation_oracle(np.arange(5), 5, key=3)
    for seeds in ([0, 2], [1, 3, 4], [0], [0, 1, 2, 3, 4]):
        again = influence.model.simulate(np.array([seeds]), oracle.worlds).mean()
        assert oracle.value(seeds) == pytest.approx(again)


@pytest.mark.parametrize("model", ["ic", "lt", "concave", "decreasing"])
def test_a_later_seed_may_reach_active_users_sooner(model):
    graph = nx.connected_watts_strogatz_graph(60, 4, 0.1, seed=0)
    influence = diffusion_of(graph, model=model, rounds=3, precision=0.1, rng=0)
    oracle, seeds = influence.simulation_oracle(np.arange(60), 15, key=3), np.arange(0, 30, 2)
    assert oracle.layers == 4
    again = influence.model.simulate(seeds[None, :], oracle.worlds).mean()
    assert oracle.value(seeds) == pytest.approx(again)


def test_trivalency_draws_the_three_levels_evenly():
    weights = diffusion_of(nx.complete_graph(60), weights="trivalency", rng=0).weights.outgoing()
    levels, counts = np.unique(weights, return_counts=True)
    assert levels.tolist() == [0.001, 0.01, 0.1]
    assert counts / len(weights) == pytest.approx([1 / 3] * 3, abs=0.03)
