"""The second stage, days later."""

import warnings
from pathlib import Path

import networkx as nx
import pytest

import socialseed as ss

FIXTURES = Path(__file__).parents[1] / "fixtures"
TIES = [("x", "a"), ("x", "b"), ("y", "c"), ("y", "d"), ("z", "e")]


def network(ties, followers):
    fans = [(who, f"{who}{i}") for who, count in followers.items() for i in range(count)]
    return nx.DiGraph([*ties, *fans])


@pytest.fixture
def stored(tmp_path):
    graph = network(TIES, {"a": 9, "b": 5, "c": 9, "d": 5})
    join = dict.fromkeys("abcde", 1)
    campaign = ss.Campaign(graph, list("xyz"), join=join, reward_cost=4, costs={"y": 1.5}, rng=0)
    plan = campaign.plan(10.5)
    assert plan.first_stage == ["x", "y"]
    plan.save(tmp_path / "plan.json")
    return tmp_path / "plan.json"


def test_it_is_refused_unless_accepted_and_then_the_new_network_decides(stored):
    later = network([("x", "a"), ("x", "b"), ("x", "new")], {"a": 1, "b": 5, "new": 7, "c": 9})
    with pytest.raises(ss.InputError, match="accept_changes=True"):
        ss.load_plan(stored, later)
    with pytest.warns(
        ss.InputWarning, match="no longer in it: 'y'.* 1 new friend, and have lost 2"
    ):
        plan = ss.load_plan(stored, later, accept_changes=True)
    with pytest.warns(ss.InputWarning, match="'d': not in the network"):
        seeds = plan.seed(["a", "b", "new", "d"])
    assert (seeds.second_stage, seeds.expected_influence) == (["new", "b"], 14)
    assert (seeds.spent, seeds.unspent, seeds.missing) == (8, 0, ["y", "d"])
    assert (plan.first_stage, plan.kept_back) == (["x", "y"], 8)


def test_fresh_adopters_change_what_the_others_are_worth(stored):
    plan = ss.load_plan(stored, network(TIES, {"a": 9, "b": 5, "c": 9, "d": 5}))
    with pytest.warns(ss.InputWarning, match="'c': opted out"):
        seeds = plan.seed(list("abcd"), exclude=["c"], adopters=[f"a{i}" for i in range(6)])
    assert (set(seeds), seeds.expected_influence) == ({"b", "d"}, 12)


@pytest.mark.parametrize("version", [1, 2])
def test_every_format_goes_on_with_a_changed_network(version, tmp_path):
    old = ss.load_plan(FIXTURES / f"plan-v{version}.json")
    text = (FIXTURES / "plan-v1-network.csv").read_text("utf-8")
    (tmp_path / "later.csv").write_text(f"{text}stranger,other,1\n", "utf-8")
    with warnings.catch_warnings(action="ignore"):
        plan = ss.load_plan(
            FIXTURES / f"plan-v{version}.json", tmp_path / "later.csv", accept_changes=True
        )
        everyone = list(old._scenario.setup.network.labels)
        assert len(plan.seed(everyone)) == len(old.seed(everyone)) > 0
    assert plan.to_dict() == {**old.to_dict(), "blocks": []}
