"""Who is reached, when and how widely, against enumeration."""

import math
import pickle
import random

import networkx as nx
import pandas as pd
import pytest
from matplotlib.figure import Figure
from truth import outcomes, threshold_spread, tiny_graph

import socialseed as ss
from influence_models.estimation import reach

GRAPH = tiny_graph()


def weights_into(node, active):
    return [GRAPH[source][node]["weight"] for source in sorted(active)]


def cascade(node, active):
    return 1.0 - math.prod(1 - p for p in weights_into(node, active))


ACTIVATIONS = {"ic": cascade, "lt": lambda node, active: sum(weights_into(node, active))}


def spread(**options):
    return ss.spread(GRAPH, ["b"], **{"weights": "weight", "rng": 0, **options})


@pytest.mark.parametrize(("model", "rounds"), [("ic", None), ("ic", 2), ("lt", None), ("own", 3)])
def test_chances_and_rounds_match_enumeration(model, rounds):
    own, activation = model == "own", ACTIVATIONS.get(model, ACTIVATIONS["ic"])
    result = spread(
        model=ss.GeneralThreshold(activation=activation) if own else model, rounds=rounds
    )
    chances, margin = result.to_frame().set_index("user")["probability"], 0.025 if own else 0.01
    for user in GRAPH:
        true = threshold_spread(GRAPH, activation, "b", rounds, lambda on, user=user: user in on)
        assert chances[user] == pytest.approx(true, abs=margin)
    assert chances.sum() == pytest.approx(result.expected_influence, rel=0.015)
    assert chances.index[0] == "b" and chances.is_monotonic_decreasing
    by_round = result.by_round()
    true = [threshold_spread(GRAPH, activation, "b", played) for played in by_round["round"]]
    assert by_round["reach"].tolist() == pytest.approx(true, rel=0.015)
    assert by_round["round"].max() == (4 if rounds is None else rounds)


def test_sizes_match_enumeration():
    true = dict.fromkeys(range(1, 6), 0)
    for live, weight in outcomes({(u, v): p for u, v, p in GRAPH.edges(data="weight")}):
        true[len(nx.descendants(nx.DiGraph([*live, ("b", "b")]), "b") | {"b"})] += weight
    assert dict(spread().sizes().to_numpy()) == pytest.approx(true, abs=0.01)


def test_under_simulation_everything_adds_up_exactly_with_values_too():
    values = {"a": 0.1, "b": 2, "d": 0.7, "e": 0.2}
    result = spread(values=values, estimator="simulation")
    frame, sizes = result.to_frame(), result.sizes()
    sums = [
        (frame["probability"] * frame["user"].map(values)).sum(),
        (sizes["size"] * sizes["probability"]).sum(),
        result.by_round()["reach"].iloc[-1],
    ]
    assert sums == pytest.approx([result.expected_influence] * 3, rel=1e-9)
    assert sizes["size"].tolist() == [2, 2.9, 3]


def test_only_those_who_ask_pay_and_only_once(monkeypatch):
    calls, trace = [], reach.trace
    monkeypatch.setattr(reach, "trace", lambda *given: calls.append(1) or trace(*given))
    result = spread()
    assert "['b']" in repr(result) and "<td>b</td>" in result._repr_html_() and not calls
    assert len(result.to_frame()) == 5 and len(result.sizes()) and calls == [1]
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result
    with pytest.raises(ss.InputError, match="nobody is reached"):
        spread(model="degree").to_frame()


def test_the_picture_shades_everyone_or_says_what_it_leaves_out():
    result = spread()
    random.seed(1)
    state, ax = random.getstate(), result.plot(Figure().add_subplot())
    ties, others, seeds = ax.collections
    assert sorted(others.get_array()) == sorted(result.to_frame()["probability"][1:])
    assert (len(ties.get_segments()), len(seeds.get_offsets())) == (8, 1)
    assert ax.get_title("left") == "All 5 users." and random.getstate() == state

    large = nx.disjoint_union(nx.path_graph(1000), nx.path_graph(40))
    ax = ss.spread(large, [1000], weights=1, estimator="simulation").plot(Figure().add_subplot())
    assert ax.get_title("left").startswith("40 of 1,040 users")


def test_the_command_writes_files_that_add_up(example, cli):
    command = "spread friendships.csv --seeds customers.csv --out who.csv --plots plots --json"
    influence = cli(command).json["expected_influence"]
    assert pd.read_csv("who.csv")["probability"].sum() == pytest.approx(influence)
    assert pd.read_csv("plots/rounds.csv")["reach"].max() == pytest.approx(influence)
    assert len(list(example.glob("plots/*.png"))) == 3
    assert "already exists" in cli(command).err
