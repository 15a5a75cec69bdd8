"""SIR, by every way of running it, against its Markov chain and against closed forms."""

import math
from collections import defaultdict

import networkx as nx
import numpy as np
import pytest
from building import diffusion_of
from truth import outcomes, tiny_graph

import socialseed as ss
from influence_models.base.random_streams import keys_at
from influence_models.estimation.prefixes import prefix_tree, worth_of_sets
from influence_models.estimation.rr_sample import RRSample, Shortcut
from influence_models.sampling.rr_batches import ANCHOR, WITNESS

GRAPH = tiny_graph()
VALUES = {"a": 1.0, "b": 0.0, "c": 5.0, "d": 2.0, "e": 3.0}
BOTH = "rr", "simulation"
RING = nx.connected_watts_strogatz_graph(60, 6, 0.2, seed=0)


def by_step(graph, seeds, recovery, steps, worth=len):
    """The expected worth after each step, from the law of (active, ever active)."""
    law, found = {(frozenset(seeds), frozenset(seeds)): 1.0}, []
    for _ in range(steps + 1):
        found.append(sum(chance * worth(ever) for (_, ever), chance in law.items()))
        earlier, law = law, defaultdict(float)
        for (active, ever), chance in earlier.items():
            risks = {
                v: 1 - math.prod(1 - graph[u][v]["weight"] for u in active & set(graph.pred[v]))
                for v in set(graph) - ever
            }
            for new, spreading in outcomes(risks):
                for left, staying in outcomes(dict.fromkeys(active, 1 - recovery)):
                    law[left | new, ever | new] += chance * spreading * staying
    return found


def reweighted(weight):
    return nx.DiGraph((u, v, {"weight": weight(v, p)}) for u, v, p in GRAPH.edges(data="weight"))


def assert_agrees(result, truth):
    low, high = result.interval
    assert abs(result.expected_influence - truth) <= high - low  # four standard errors


@pytest.mark.parametrize("rounds", [None, 1, 3])
@pytest.mark.parametrize(
    "graph",
    [
        GRAPH,
        reweighted(lambda v, p: p / 12),
        reweighted(lambda v, p: 0.15),
        reweighted(lambda v, p: 0.5 / GRAPH.in_degree(v)),
    ],
)
def test_spread(graph, rounds):
    steps = 40 if rounds is None else rounds
    truth = by_step(graph, "a", 0.3, steps, lambda ever: sum(map(VALUES.get, ever)))[-1]
    options = {"weights": "weight", "values": VALUES, "rounds": rounds, "precision": 0.004}
    for estimator in BOTH:
        result = ss.spread(
            graph, ["a"], model="sir", recovery=0.3, estimator=estimator, rng=1, **options
        )
        assert_agrees(result, truth)


@pytest.mark.parametrize("estimator", BOTH)
def test_adopters_pass_nothing_on(estimator):
    options = {"weights": "weight", "estimator": estimator, "precision": 0.004, "rng": 0}
    result = ss.spread(GRAPH, ["a"], model="sir", adopters=["c"], **options)
    assert_agrees(result, by_step(GRAPH.subgraph("abde"), "a", 0.5, 25)[-1])


@pytest.mark.parametrize("estimator", BOTH)
@pytest.mark.parametrize(("beta", "gamma"), [(0.2, 0.5), (0.3, 0.999), (1e-9, 3e-9), (1, 0.1)])
def test_one_arc(beta, gamma, estimator):
    options = {"weights": beta, "recovery": gamma, "estimator": estimator, "precision": 0.003}
    result = ss.spread(nx.DiGraph([(0, 1)]), [0], model="sir", rng=0, **options)
    assert_agrees(result, 1 + beta / (beta + gamma - beta * gamma))


@pytest.mark.parametrize("estimator", BOTH)
@pytest.mark.parametrize("uneven", [False, True])
def test_the_arcs_of_a_hub_share_its_stay(estimator, uneven):
    """A backward search meets the hub through many arcs. Independent ones would give more."""
    chances = 0.02 * (np.random.default_rng(0).random(200) * 2 if uneven else np.ones(200))
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(("hub", leaf, p) for leaf, p in enumerate(chances))
    graph.add_weighted_edges_from((leaf, "sink", p) for leaf, p in enumerate(chances))
    onward = chances / (chances + 0.2 - chances * 0.2)
    missed = [np.prod(1 - (1 - (1 - chances) ** stay) * onward) for stay in range(1, 200)]
    truth = 1 - sum(0.2 * 0.8**later * miss for later, miss in enumerate(missed))
    options = {"weights": "weight", "values": {"sink": 1}, "estimator": estimator, "rng": 2}
    assert_agrees(ss.spread(graph, ["hub"], model="sir", recovery=0.2, **options), truth)


@pytest.mark.parametrize("objective", [None, len])
@pytest.mark.parametrize("rounds", [None, 8])
def test_a_trace_counts_real_steps(objective, rounds):
    graph = reweighted(lambda v, p: p / 3)
    options = {"objective": objective, "rounds": rounds, "estimator": "simulation", "rng": 0}
    options["precision"] = precision = 0.025 if objective else 0.005
    result = ss.spread(graph, ["a"], model="sir", recovery=0.2, weights="weight", **options)
    reach = result.by_round()["reach"].to_numpy()
    assert reach[:9] == pytest.approx(by_step(graph, "a", 0.2, 8), rel=2 * precision)
    assert len(reach) == 9 if rounds else len(reach) > 20
    assert reach[-1] == pytest.approx(result.expected_influence)
    assert result.to_frame()["probability"].sum() == pytest.approx(reach[-1])


def test_a_trace_without_end_is_refused():
    result = ss.spread(nx.path_graph(3), [0], model="sir", weights=1e-9, recovery=1e-9, rng=0)
    with pytest.raises(ss.InputError, match="Set a deadline with rounds="):
        result.by_round()


@pytest.mark.parametrize("rounds", [None, 0, 4, 20])
def test_continuing_a_cascade_equals_starting_it_again(rounds):
    options = {"recovery": 0.2, "weights": 0.05, "rounds": rounds, "precision": 0.1, "rng": 0}
    influence = diffusion_of(RING, model="sir", values={v: v % 4 for v in RING}, **options)
    oracle, model = influence.simulation_oracle(np.arange(60), 15, key=3), influence.model
    sets = [np.arange(0, 30, 2), np.arange(0, 12, 2), np.array([0, 2, 7]), np.array([41])]
    along = worth_of_sets(model, prefix_tree(sets), 5, range(50), influence.runner)
    for seeds, worth in zip(sets, along.T, strict=True):
        again = model.simulate(seeds[None, :], oracle.worlds).mean()
        assert oracle.value(seeds) == pytest.approx(again)
        assert worth == pytest.approx(model.simulate(seeds[None, :], keys_at(5, 0, 50)))


def test_sets_that_stop_at_marks_give_the_same_gains():
    influence = diffusion_of(RING, model="sir", weights=0.15, rng=0)
    model, marks = influence.model, np.zeros(60, np.uint8)
    marks[0], marks[[1, 2, 30]] = ANCHOR, WITNESS
    sample = RRSample(model, None, 0, influence.runner, shortcut=Shortcut(marks, 2))
    sample.grow(100_000)
    alone, both = (
        model.simulate(np.array([seeds]), keys_at(1, 0, 40_000)).mean() for seeds in ([0], [0, 31])
    )
    assert sample.oracle().value([31]) == pytest.approx(both - alone, rel=0.04)


def test_recovery_1_is_independent_cascade():
    ours = ss.maximize(RING, 3, model="sir", recovery=1, rng=0)
    theirs = ss.maximize(RING, 3, rng=0)
    assert (ours.seeds, ours.estimate) == (theirs.seeds, theirs.estimate)


@pytest.mark.parametrize("recovery", [0, -0.1, 1.5, math.nan, "fast"])
def test_a_recovery_out_of_range_is_refused(recovery):
    with pytest.raises(ss.InputError, match="above 0 and up to 1"):
        ss.spread(RING, [0], model="sir", recovery=recovery)


def test_recovery_is_an_axis():
    vary = {"recovery": [0.2, 0.6]}
    result = ss.compare(RING, [2], ["degree"], model="sir", weights=0.1, vary=vary, rng=0)
    slow, fast = result.to_frame()["influence"]
    assert slow > 2 * fast
    assert result.plot().get_xlabel() == "The model's recovery (budget 2)"
