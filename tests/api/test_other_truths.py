"""Rehearsing a plan in a world that it was not made for."""

import networkx as nx
import pytest

import socialseed as ss


@pytest.fixture(scope="module")
def plan():
    """x has the friends a and b, and y has c. They have 4, 6 and 9 fans, of whom a's listen."""
    graph = nx.DiGraph()
    graph.add_edges_from(["xa", "xb", "yc"], guess=0, truth=0)
    for friend, fans, guess in (("a", 4, 1), ("b", 6, 0), ("c", 9, 0)):
        graph.add_edges_from(((friend, (friend, i)) for i in range(fans)), guess=guess, truth=1)
    return ss.Campaign(graph, ["x", "y"], join=1, weights="guess", rng=0).plan(2)


def test_seeds_are_chosen_as_planned_and_spread_by_the_truth(plan):
    rehearsal = plan.simulate(10, weights="truth")
    assert (rehearsal.expected_influence, rehearsal.replanned_influence) == (1 + 4, 1 + 9)
    assert rehearsal.to_frame()["replanned"].tolist() == [10] * 10
    as_planned = plan.simulate(10)
    assert (as_planned.expected_influence, as_planned.replanned) == (5, None)


def test_other_constants_models_and_joining(plan):
    halved = plan.simulate(2000, weights=0.5)
    assert (halved.expected_influence, halved.replanned_influence) == pytest.approx((3, 5.5), 0.04)
    by_degree = plan.simulate(10, model="degree")
    assert (by_degree.expected_influence, by_degree.replanned_influence) == (4, 9)
    shy = plan.simulate(10, join={"a": 0, "b": 1, "c": 0}, weights="truth")
    assert (shy.expected_influence, shy.replanned_influence) == (7, 7)


def test_the_command_plays_every_combination(cli, example):
    cli("plan friendships.csv --sample 9 --budget 3 --algorithm pairs --precision 0.1 --out p.json")
    scenarios = cli("simulate p.json --weights 0,wc --model ic,lt --runs 20 --json").json[
        "scenarios"
    ]
    truths = [(each["weights"], each["model"]) for each in scenarios]
    assert truths == [(0, "ic"), (0, "lt"), ("wc", "ic"), ("wc", "lt")]
    assert scenarios[0]["mean"] <= 2 < scenarios[2]["mean"] == scenarios[2]["replanned_influence"]
    assert "--curve belongs to --model concave" in cli("simulate p.json --curve sqrt").err


def test_a_problem_of_ones_own_has_no_weights():
    with pytest.raises(ss.InputError, match="needs a campaign on a network"):
        ss.Problem({"x": ["a"]}, len, rng=0).plan(2).simulate(weights=0.1)
