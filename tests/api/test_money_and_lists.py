"""Campaigns with prices, with people who stand aside, and with invitations that have gone out."""

import warnings
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
from truth import cascade_function, tiny_graph

import socialseed as ss

GRAPH = nx.barabasi_albert_graph(80, 2, seed=1)
X = list(range(60, 80))
QUICK = {"precision": 0.05, "rng": 0}


@pytest.mark.parametrize("seed", range(8))
def test_no_stage_overspends_or_rewards_someone_who_stands_aside(seed):
    rng = np.random.default_rng(seed)
    cents = dict(enumerate(rng.integers(0 if seed % 2 else 1, 400, 80).tolist()))
    excluded, adopters, later = (set(rng.choice(60, 6).tolist()) for _ in range(3))
    excluded.add(61)
    adopters.add(62)
    budget = int(rng.integers(900, 2000))
    campaign = ss.Campaign(
        GRAPH, X, costs={user: price / 100 for user, price in cents.items()}, exclude=excluded,
        adopters=adopters, invited=[63], invited_spread=seed % 3 == 0,
        estimator="simulation" if seed == 7 else "auto", **QUICK,
    )  # fmt: skip
    for algorithm in ("auto", "random-friend"):
        plan = campaign.plan(budget / 100, algorithm)
        first = sum(map(cents.get, plan.first_stage))
        assert 63 in plan.first_stage and 61 not in plan.first_stage
        assert (plan.first_stage_cost, plan.kept_back) == (first / 100, (budget - first) / 100)
        assert not {61, 62} & set(plan.direct_seeds)
        assert plan.direct_cost == sum(map(cents.get, plan.direct_seeds)) / 100
        assert plan.direct_cost <= (budget - cents[63]) / 100
        assert plan.simulate(50).spent.max() <= budget / 100
        with warnings.catch_warnings(action="ignore"):
            seeds = plan.seed(range(60), exclude=later)
        assert not set(seeds) & (excluded | adopters | later)
        assert seeds.spent == sum(map(cents.get, seeds)) / 100 <= plan.kept_back
        assert {seeds.ineligible[user] for user in later} == {"opted out"}


@pytest.mark.parametrize("price", ["0.10", "€0,07", 0.1 + 0.2, Decimal("1.15"), "$1,200.01"])
def test_sums_of_cents_come_out_even(price):
    cents = ss.maximize(GRAPH, 1e4, accessible=[0], reward_cost=price, **QUICK).spent * 100
    for budget, seeds in ((7 * round(cents), 7), (7 * round(cents) - 1, 6)):
        best = ss.maximize(GRAPH, budget / 100, reward_cost=price, quick=True, **QUICK)
        assert (len(best.seeds), best.spent) == (seeds, seeds * round(cents) / 100)


def test_maximize_with_prices_finds_the_best_affordable_seeds():
    graph, costs = tiny_graph(), {"a": 5, "b": 2, "c": 2, "d": 3, "e": 1}
    value = cascade_function(graph)
    best = max(map(value, ("a", "bce", "bd", "cd", "de")))
    found = ss.maximize(graph, 5, weights="weight", costs=costs, certify=True, rng=0)
    assert value(found.seeds) == pytest.approx(best, rel=0.005) and found.spent <= 5
    assert found.upper_bound >= best and found.guarantee.ratio > 0.3


@pytest.mark.parametrize("estimator", ["rr", "simulation"])
@pytest.mark.parametrize("model", ["ic", "lt", "table", "sampler"])
def test_cascades_pass_the_excluded_but_not_adopters(model, estimator):
    model = {
        "table": ss.Triggering(table={v: [({v - 1}, 1)] for v in range(1, 6)}),
        "sampler": ss.Triggering(sample=lambda node, neighbours, rng: neighbours),
    }.get(model, model)
    path = nx.path_graph(6, nx.DiGraph)
    options = {"model": model, "estimator": estimator, "exclude": [1], "adopters": [4], **QUICK}
    with pytest.warns(ss.InputWarning, match="'4': already has the product"):
        assert ss.spread(path, [0, 4], **options).expected_influence == pytest.approx(4, rel=0.1)
    assert ss.maximize(path, 2, **options).seeds == [0, 5]


def test_an_adopter_can_be_invited_but_spreads_nothing():
    graph = nx.DiGraph([("x", "f"), ("f", "g"), *(("x", leaf) for leaf in range(9))])
    plan = ss.Campaign(graph, ["x"], adopters=["x"], join=1, invited_spread=True, rng=0).plan(2)
    assert (plan.first_stage, plan.expected_influence, plan.direct_seeds) == (["x"], 2, [])
    assert ss.spread(graph, ["f"], model="degree", adopters=["g"]).expected_influence == 0


def test_invitations_that_went_out_are_built_on():
    friends = {"gone": ["a", "b"], "same": ["a", "b", "c"], "other": ["d"]}
    worth = ss.Additive({"a": 9, "b": 8, "c": 3, "d": 2.5})
    assert ss.Problem(friends, worth, join=1).plan(4).first_stage == ["same"]
    for algorithm in ("auto", "exact", "locally-adaptive"):
        plan = ss.Problem(friends, worth, join=1, invited=["gone"]).plan(5, algorithm)
        assert (set(plan.first_stage), plan.expected_influence) == ({"gone", "same"}, 20)


def test_the_recommendation_leads(tmp_path):
    plan = ss.Campaign(nx.star_graph(30), [0, 1], reward_cost="4,50", join=0.2, rng=0).plan(6)
    assert (plan.recommended, plan.direct_seeds, plan.first_stage) == ("direct", [0], [0])
    assert str(plan).startswith("Reward 1 user directly, for 4.50 of the budget of 6:\n  0\n")
    assert "no forecast" in str(plan)
    plan.save_direct_seeds(tmp_path / "direct.csv")
    assert (tmp_path / "direct.csv").read_text("utf-8-sig").split() == ["user", "0"]
    plan.save_report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "<h1>Reward 1 user directly" in page and "Spending by stage" in page


def test_sweeps_with_money_resume_and_never_mix(tmp_path):
    def sweep(**options):
        return ss.Campaign(GRAPH, X, **options, **QUICK).compare([4.5, 9], checkpoint=tmp_path)

    first = sweep(invite_cost=0.5)
    assert first.to_frame().equals(sweep(invite_cost=0.5).to_frame())
    assert "money" in first.plot().get_xlabel() and "pairs" not in set(first.to_frame().algorithm)
    with pytest.raises(ss.InputError, match="costs"):
        sweep()
    one = ss.compare(GRAPH, [2.5, 6], ["auto", "degree"], costs={0: 4}, exclude=[1], **QUICK)
    for cell in one._cells:
        assert "1" not in cell.seeds and len(cell.seeds) + 3 * ("0" in cell.seeds) == int(
            cell.budget
        )


@pytest.mark.parametrize(
    ("options", "budget", "message"),
    [
        ({"invite_cost": 2, "reward_cost": 4.5}, 6, "too small.*6.50 or more"),
        ({}, 0, "buys nothing"),
        ({"reward_cost": -1}, 5, "reward_cost="),
        ({"invited": [60, 61, 62]}, 2, "have gone out cost 3"),
        ({"invited": [60, 61]}, 2, "leave nothing for a seed"),
        ({"invited": [3]}, 5, "not accessible users: '3'"),
        ({"exclude": X}, 5, "All accessible users are excluded"),
    ],
)
def test_refusals(options, budget, message):
    with pytest.raises(ss.InputError, match=message):
        ss.Campaign(GRAPH, X, **options).plan(budget)


def test_invitations_that_went_out_spread_under_direct_seeding_too():
    graph = nx.DiGraph([("gone", "a"), ("gone", "b"), ("twin", "a"), ("twin", "b"), ("other", "c")])
    options = {"invited": ["gone"], "invited_spread": True, "weights": 1, "rng": 0}
    plan = ss.Campaign(graph, ["gone", "twin", "other"], **options).plan(2)
    assert (plan.direct_seeds, plan.direct_influence) == (["other"], 5)


def test_change_is_not_left_where_a_dearer_seed_would_use_it():
    sizes, costs = {"cheap": 3, **dict.fromkeys("abcdef", 9)}, {"cheap": 2}
    graph = nx.DiGraph([(user, f"{user}{i}") for user, n in sizes.items() for i in range(n)])
    best = ss.maximize(graph, 60, model="degree", reward_cost=10, costs=costs)
    assert (sorted(best.seeds), best.spent) == (list("abcdef"), 60)


def test_dear_friends_whom_the_invited_cover_do_not_hide_a_great_one():
    graph = nx.DiGraph([("x", "hub"), ("t", "fan"), *(("hub", i) for i in range(200))])
    graph.add_edges_from([*((friend, "x") for friend in "abcgt"), *((d, "hub") for d in "abc")])
    graph.add_edges_from(("g", -i) for i in range(1, 101))
    options = {"costs": {"t": 1}, "reward_cost": 100, "invited_spread": True, "weights": 1}
    plan = ss.Campaign(graph, ["x"], **options, **QUICK).score(["x"], 101)
    assert plan.seed(list("abcgt")).second_stage == ["g"]


def test_invited_spread_where_no_reward_is_affordable():
    graph = nx.DiGraph([*((i, 100 + i) for i in range(100)), *((0, 200 + i) for i in range(10))])
    options = {"invited_spread": True, "reward_cost": 10, "costs": {0: 5}, "weights": 0.5}
    plan = ss.Campaign(graph, range(100), **options, **QUICK).plan(3)
    assert plan.expected_influence == pytest.approx(4.5, rel=0.05)
