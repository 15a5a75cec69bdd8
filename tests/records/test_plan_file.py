"""Plans that are stored, and opened again later."""

import json
import shutil
from pathlib import Path

import networkx as nx
import pytest

import socialseed as ss

RELEASED = Path(__file__).parents[1] / "fixtures"


def test_a_version_1_plan_opens_whole():
    """Never regenerate this fixture: it stands for the files that users have stored."""
    plan = ss.load_plan(RELEASED / "plan-v1.json")
    stored = json.loads((RELEASED / "plan-v1.json").read_text())
    assert (plan.algorithm, plan.budget, plan.first_stage) == ("locally-adaptive", 4, ["x1", "x2"])
    assert plan.blocks == [(["x1"], 1), (["x2"], 1)]
    assert plan.expected_influence == stored["results"]["influence"]["value"]
    assert plan.upper_bound == stored["results"]["ceiling"]["bound"]
    # hub: 1 + 10 + 0.5 × 4, and the deadline keeps it from `far`. 007: 1 + 3.
    seeds = plan.seed(["small", "007", "hub"])
    assert seeds.second_stage == ["hub", "007"]
    assert seeds.marginal_gains == pytest.approx([13, 4], rel=0.02)
    # 0.8 × 13 + 0.6 × 4, and `small` (1, joins with 0.5) takes any seed that is left.
    assert plan.simulate(20_000).expected_influence == pytest.approx(12.8 + 0.5 * 0.52, rel=0.02)


def test_a_version_2_plan_opens_whole():
    """Never regenerate this one either."""
    plan = ss.load_plan(RELEASED / "plan-v2.json")
    assert (plan.budget, plan.first_stage, plan.kept_back) == (13, ["x2", "x1"], 12)
    assert (plan.recommended, plan.direct_cost) == ("two-stage", 9)
    with pytest.warns(ss.InputWarning, match="'small': opted out"):
        seeds = plan.seed(["small", "007", "hub"])
    assert (seeds.second_stage, seeds.costs, seeds.unspent) == (["hub", "007"], [7.25, 4.5], 0.25)
    # `far` has the product already, so hub is worth 1 + 10 + 0.5 × 4.
    assert seeds.marginal_gains == pytest.approx([13, 4], rel=0.02)


@pytest.mark.parametrize(
    ("options", "how"),
    [
        ({"join": "join.csv", "values": "values.csv", "weights": "trivalency"}, {}),
        ({"model": "concave", "curve": "tanh", "rounds": 2, "precision": 0.05}, {}),
        ({"join_on": "ties", "invited_spread": True}, {"algorithm": "locally-adaptive"}),
        ({"model": "lt"}, {"algorithm": "non-adaptive", "second_stage": "contention"}),
        ({"model": "degree"}, {"algorithm": "direct"}),
    ],
)
@pytest.mark.filterwarnings("ignore:Left out")
def test_a_loaded_plan_behaves_as_the_saved_one(example, options, how):
    campaign = ss.Campaign("friendships.csv", "customers.csv", rng=3, **options)
    plan = campaign.plan(8, **how)
    plan.save("plan.json")
    loaded, joined = ss.load_plan("plan.json"), campaign.friends[::2]
    assert loaded.to_dict() == plan.to_dict()
    assert loaded.seed(joined) == plan.seed(joined)
    assert loaded.simulate(20).to_dict() == plan.simulate(20).to_dict()


def test_probabilities_for_each_tie_and_an_own_model_come_back(tmp_path):
    graph, model = nx.path_graph(5), ss.GeneralThreshold(curve=lambda x: x / 2)
    join = {(0, 1): 0.2, (2, 1): 0.9, (2, 3): 0.4}
    plan = ss.Campaign(graph, [0, 2], join=join, join_on="ties", model=model, rng=0).plan(3)
    plan.save(path := tmp_path / "plan.json")
    with pytest.raises(ss.InputError, match="pass it again"):
        ss.load_plan(path, graph)
    with pytest.raises(ss.InputError, match="was not a file"):
        ss.load_plan(path, model=model)
    assert (
        ss.load_plan(path, graph, model=model).simulate(50).to_dict() == plan.simulate(50).to_dict()
    )


@pytest.fixture
def stored(tmp_path):
    for name in ("plan-v1.json", "plan-v1-network.csv"):
        shutil.copy(RELEASED / name, tmp_path)
    return tmp_path / "plan-v1.json", tmp_path / "plan-v1-network.csv"


def test_a_moved_network_can_be_given_even_in_another_order(stored):
    plan, network = stored
    header, *ties = network.read_text().splitlines()
    network.unlink()
    with pytest.raises(ss.InputError, match="network="):
        ss.load_plan(plan)
    (moved := network.with_name("moved.csv")).write_text("\n".join([header, *ties[::-1]]))
    assert ss.load_plan(plan, moved).first_stage == ["x1", "x2"]


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        (1, "hub,rich,1\n", "", "network has changed.*edges"),
        (1, "hub,rich", "small,rich", "network has changed.*same"),
        (1, "0.5", "0.4", "network has changed.*column"),
        (0, '"format_version": 1', '"format_version": 99', "newer.*Upgrade"),
        (0, '"budget": 4', '"budget": 40', "damaged"),
        (0, '"location"', '"place"', "damaged"),
        (0, "}\n", "", "damaged"),
        (0, "socialseed plan", "something else", "not a plan file"),
    ],
)
def test_changes_and_damage_are_named(stored, file, old, new, cause):
    stored[file].write_text(stored[file].read_text().replace(old, new))
    with pytest.raises(ss.InputError, match=cause):
        ss.load_plan(stored[0])


def test_saving_never_replaces_a_plan_unasked(stored):
    plan, before = ss.load_plan(stored[0]), stored[0].read_bytes()
    with pytest.raises(ss.InputError, match="already exists"):
        plan.save(stored[0])
    assert stored[0].read_bytes() == before


def test_a_frame_is_read_with_the_stored_columns(tmp_path):
    frame = nx.to_pandas_edgelist(nx.karate_club_graph(), "a", "b")[["weight", "a", "b"]]
    plan = ss.Campaign(ss.read_network(frame, columns=("a", "b")), [11, 12], rng=0).plan(3)
    plan.save(tmp_path / "plan.json")
    assert ss.load_plan(tmp_path / "plan.json", frame).to_dict() == plan.to_dict()


def test_a_plan_on_a_file_that_was_once_misread_still_opens():
    """Never regenerate this fixture: its release took the years from and to for users."""
    with pytest.warns(ss.InputWarning) as said:
        plan = ss.load_plan(RELEASED / "plan-v2-misread.json")
    assert "read better now" in str(said[-1].message)
    assert plan.seed(["2007"]).second_stage == ["2007"]


def test_a_version_3_plan_opens_whole():
    """Never regenerate this fixture. It is under way, on a part of the network, with a cap."""
    plan = ss.load_plan(RELEASED / "plan-v3.json")
    assert (plan.budget, plan.new_invitations, plan.scores_only_rank) == (5, ["hub", "x2"], True)
    # Of hub and 007, who share a group, only one may be rewarded, and 007 has 500 followers.
    assert plan.seed(["007"]).second_stage == ["007", "small"]
