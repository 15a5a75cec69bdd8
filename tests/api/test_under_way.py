"""Planning from where a campaign stands, and rehearsing it in waves."""

import itertools
import random

import networkx as nx
import pytest

import socialseed as ss


def with_followers(ties, worths):
    """Under the degree model, with friends "out", a user is worth their value as a follower."""
    graph = nx.DiGraph(ties)
    graph.add_edges_from((user, f"fan of {user}") for user in worths)
    return graph, {f"fan of {user}": worth for user, worth in worths.items()}


def best_by_enumeration(graph, worths, accessible, invited, joined, budget, join):
    def friends(users):
        return {friend for user in users for friend in graph[user]} - set(accessible)

    def value(more):
        unknown, total = sorted(friends(more) - friends(invited)), 0
        for come in itertools.product([0, 1], repeat=len(unknown)):
            there = [*joined, *itertools.compress(unknown, come)]
            best = sorted((worths.get(user, 0) for user in there), reverse=True)
            chance = join ** sum(come) * (1 - join) ** (len(come) - sum(come))
            total += chance * sum(best[: budget - len(invited) - len(more)])
        return total

    others = sorted({*accessible, *joined} - set(invited))
    sizes = range(budget - len(invited))
    return max(value(more) for size in sizes for more in itertools.combinations(others, size))


@pytest.mark.parametrize("seed", range(12))
def test_the_next_step_is_the_best_one(seed):
    draw, people = random.Random(seed), list("abcdefg")
    ties = [(user, friend) for user in ["x", "y", *people] for friend in draw.sample(people, 2)]
    worths = {user: draw.randint(1, 30) for user in people}
    graph, values = with_followers([tie for tie in ties if tie[0] != tie[1]], worths)
    joined = sorted(graph["x"])[:1]
    settings = {"model": "degree", "values": values, "friends": "out", "join": 0.6, "rng": 0}
    plan = ss.Campaign(graph, ["x", "y"], invited=["x"], joined=joined, **settings).plan(4)
    best = best_by_enumeration(graph, worths, ["x", "y"], ["x"], joined, 4, 0.6)
    assert plan.expected_influence == pytest.approx(best)
    assert plan.first_stage.count("x") == 1 and "x" not in plan.new_invitations
    assert plan.upper_bound >= best - 1e-9


CHAIN, VALUES = with_followers([("x", "a"), ("x", "b"), ("a", "hub")], {"a": 1, "b": 2, "hub": 50})
SETTINGS = {"model": "degree", "values": VALUES, "friends": "out", "rng": 0}


def test_a_friend_who_joined_is_invited_and_the_plan_is_kept(tmp_path):
    plan = ss.Campaign(CHAIN, ["x"], invited=["x"], joined=["a"], **SETTINGS).plan(3)
    assert (plan.new_invitations, plan.expected_influence) == (["a"], 0.5 * 50 + 0.5 * 1)
    assert str(plan).startswith("Invite 1 more user") and plan.rewards_now is None
    plan.save(tmp_path / "plan.json")
    loaded = ss.load_plan(tmp_path / "plan.json", CHAIN)
    assert loaded.to_dict() == plan.to_dict()
    assert loaded.seed(["hub"]).second_stage == ["hub"]
    assert loaded.seed([]).second_stage == ["a"]  # who joined earlier
    assert loaded.seed(["b"]).second_stage == ["b"]  # who came late


def test_it_says_when_to_stop():
    plan = ss.Campaign(CHAIN, ["x"], invited=["x", "a"], joined=["a", "b"], **SETTINGS).plan(4)
    assert plan.to_dict()["stop_inviting"] and plan.rewards_now == ["b", "a"]
    assert str(plan).startswith("Stop inviting, and reward 2 friends")


def test_a_second_wave_reaches_friends_of_friends():
    plan = ss.Campaign(CHAIN, ["x"], **SETTINGS).plan(3)
    assert plan.expected_influence == 1.5
    # Without a, b is rewarded if there. With a, hub joins half the time, and else b or a is.
    expected = 0.5 * 1 + 0.5 * (0.5 * 50 + 0.5 * 1.5)
    low, high = plan.simulate(200, waves=2).interval
    assert low < expected < high and low > 5
    assert plan.simulate(5, waves=3, join=1).expected_influence == 50


@pytest.mark.parametrize("seed", range(4))
def test_no_wave_overspends(seed):
    draw, graph = random.Random(seed), nx.barabasi_albert_graph(60, 2, seed=seed)
    prices = {"invite_cost": 0.5, "costs": {user: draw.randint(1, 12) / 4 for user in range(30)}}
    budget = draw.randint(20, 40) / 4
    plan = ss.Campaign(graph, range(50, 60), model="degree", rng=seed, **prices).plan(budget)
    rehearsal = plan.simulate(4, waves=3)
    assert plan.first_stage_cost < rehearsal.spent.max() <= budget
    assert rehearsal.spent + rehearsal.unspent == pytest.approx([budget] * 4)


def test_waves_take_a_default_for_friends_whom_the_plan_did_not_list():
    plan = ss.Campaign(CHAIN, ["x"], join={"a": 1, "b": 1}, **SETTINGS).plan(3)
    assert plan.simulate(2, waves=2, join_default=1).expected_influence == 50


def test_what_cannot_have_happened_is_named():
    with pytest.raises(ss.InputError, match="Name those with invited="):
        ss.Campaign(CHAIN, ["x"], joined=["a"], **SETTINGS)
    with pytest.raises(ss.InputError, match="joined so far: 'b'"):
        ss.Campaign(CHAIN, ["x"], invited=["x", "b"], joined=["a"], **SETTINGS)
    with pytest.warns(ss.InputWarning, match="no friends of an invited user: 'hub'"):
        ss.Campaign(CHAIN, ["x"], invited=["x"], joined=["hub"], **SETTINGS)
    with pytest.raises(ss.InputError, match="Waves need a plan that invites"):
        ss.Campaign(CHAIN, ["x"], **SETTINGS).plan(2, "direct").simulate(waves=2)
