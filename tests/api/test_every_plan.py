"""Every plan that can be made can be stored, seeded, rehearsed and reported."""

import networkx as nx
import pytest

import socialseed as ss
from socialseed.evaluation.solving import NAMES

# x leads to a hub worth 6, and y to a friend worth 3.
GRAPH = nx.DiGraph(
    [("x", "hub"), ("y", "pal"), *(("hub", n) for n in range(5)), ("pal", 5), ("pal", 6)]
)


@pytest.mark.parametrize("name", [*NAMES, "own"])
@pytest.mark.filterwarnings("ignore:This plan seeds", "ignore:Left out")
def test_it_survives_a_file_and_another_truth(name, tmp_path):
    campaign = ss.Campaign(GRAPH, ["x", "y"], join=1, weights=1, precision=0.05, rng=0)
    plan = campaign.score(["x"], 2) if name == "own" else campaign.plan(2, name)
    plan.save(tmp_path / "plan.json")
    loaded = ss.load_plan(tmp_path / "plan.json", GRAPH)
    assert loaded.to_dict() == plan.to_dict()
    assert loaded.seed(["hub", "pal"]) == plan.seed(["hub", "pal"])
    rehearsal = loaded.simulate(2000, join=0.2)
    direct = plan._policy.rule == "none"
    assert rehearsal.expected_influence == pytest.approx(
        plan.expected_influence * (1 if direct else 0.2), rel=0.15
    )
    if name != "random-friend":
        assert rehearsal.replanned_influence == pytest.approx(11 if direct else 1.2, rel=0.15)
    for truth in ({"model": "degree"}, {"weights": 0}, {"model": "concave", "curve": "tanh"}):
        assert 0 < loaded.simulate(20, **truth).expected_influence < plan.expected_influence


def test_another_default_alone_changes_who_joins(tmp_path):
    settings = {"join": {"hub": 1}, "join_default": 1, "weights": 1, "rng": 0}
    plan = ss.Campaign(GRAPH, ["x", "y"], **settings).plan(4)
    plan.save(tmp_path / "plan.json")
    for each in (plan, ss.load_plan(tmp_path / "plan.json", GRAPH)):
        assert each.simulate(10).expected_influence == 9
        assert each.simulate(10, join_default=0).expected_influence == 6


def test_a_default_without_a_list_gets_a_warning():
    plan = ss.Campaign(GRAPH, ["x", "y"], rng=0).plan(2)
    with pytest.warns(ss.InputWarning, match="join_default= has no effect"):
        plan.simulate(10, join_default=0)
