"""How much to spend, and for which groups: against enumeration, and from end to end."""

import csv
import random
from collections import Counter
from functools import cache
from itertools import product
from pathlib import Path

import networkx as nx
import pytest
from truth import joining, outcomes, powerset

import socialseed as ss
from socialseed.evaluation.waves import play_waves

USERS, ESTIMATORS = "xyz", ["rr", "simulation"]


class Small:
    """Three accessible users, whose five friends sway six others."""

    def __init__(self, seed):
        rng, self.graph = random.Random(seed), nx.DiGraph()
        self.friends = {user: rng.sample("abcde", 2) for user in USERS}
        self.graph.add_nodes_from("abcdexyzpqrstu")
        ties = [(user, friend, 0) for user in USERS for friend in self.friends[user]]
        arcs = rng.sample([*product("abcde", "pqrstu")], 14)
        self.graph.add_weighted_edges_from(
            ties + [(*arc, rng.choice([0.3, 0.6, 1])) for arc in arcs]
        )
        self.values = {node: rng.randint(2, 9) if node in "pqrstu" else 1 for node in self.graph}
        self.prices = {node: rng.randint(1, 2 if node in USERS else 7) for node in "abcdexyz"}
        self.groups = {node: "gh"[at % 2] for at, node in enumerate(self.graph)}
        self.settings = {
            "weights": "weight",
            "values": self.values,
            "costs": self.prices,
            "rng": seed,
        }
        self.worth = cache(self.worth)

    def chance(self, node, seeds):
        missed = 1.0
        for source, _, weight in self.graph.in_edges(node, data="weight"):
            missed *= 1 - weight * (source in seeds)
        return 1.0 if node in seeds else 1 - missed

    def worth(self, seeds, group=None):
        nodes = [node for node in self.graph if group in (None, self.groups[node])]
        return sum(self.values[node] * self.chance(node, seeds) for node in nodes)

    def shares(self, seeds):
        return [self.worth(seeds, g) / self.worth(frozenset(self.graph), g) for g in "gh"]

    def cost(self, people):
        return sum(map(self.prices.get, people))

    def choices(self, people, budget, cap=9):
        fitting = (seeds for seeds in powerset(people) if self.cost(seeds) <= budget)
        return [
            s for s in fitting if max(Counter(map(self.groups.get, s)).values(), default=0) <= cap
        ]

    def best_plan(self, budget, cap=9, charge=0):
        def net(seeds):
            return self.worth(seeds) - charge * self.cost(seeds)

        def value(invited):
            chances = joining(self.friends, dict.fromkeys("abcde", 0.5), invited)
            room = budget - self.cost(invited)
            later = (
                p * max(map(net, self.choices(there, room, cap))) for there, p in outcomes(chances)
            )
            return sum(later) - charge * self.cost(invited)

        return max(map(value, self.choices(USERS, budget)))

    def maximize(self, budget=None, **more):
        return ss.maximize(self.graph, budget, accessible=[*"abcde"], **self.settings | more)

    def campaign(self, **more):
        return ss.Campaign(self.graph, [*USERS], **self.settings | more)


@pytest.mark.parametrize(("seed", "estimator"), [*product(range(4), ESTIMATORS)])
def test_one_stage_agrees_with_enumeration(seed, estimator):
    small, slack = Small(seed), 0.02 if estimator == "rr" else 0.15  # it makes no exchanges
    everything, how = small.choices("abcde", 99), {"estimator": estimator}
    most = small.worth(frozenset("abcde"))

    seeds = frozenset(small.maximize(reach=0.6 * most, **how).seeds)
    safe = [s for s in everything if small.worth(s) >= 0.6 * most * (1 + slack)]
    assert small.worth(seeds) >= 0.595 * most and small.cost(seeds) <= min(map(small.cost, safe))

    for cap in (None, 8):
        found = small.maximize(cap, profit=True, **how)
        profit = small.worth(frozenset(found.seeds)) - small.cost(found.seeds)
        best = max(small.worth(s) - small.cost(s) for s in small.choices("abcde", cap or 99))
        assert profit >= best - slack * most and found.spent <= (cap or 99)
        assert found.profit == pytest.approx(profit, abs=0.02 * most)

    seeds = frozenset(small.maximize(12, groups=small.groups, per_group=1, **how).seeds)
    allowed = small.choices("abcde", 12, cap=1)
    assert seeds in allowed and small.worth(seeds) >= (1 - slack) * max(map(small.worth, allowed))


@pytest.mark.parametrize("seed", range(4))
def test_fair_seeds_and_their_shares_agree_with_enumeration(seed):
    small = Small(seed)
    found = small.maximize(9, groups=small.groups, fair=True)
    shares, allowed = small.shares(frozenset(found.seeds)), small.choices("abcde", 9)
    assert frozenset(found.seeds) in allowed
    assert min(shares) >= 0.93 * max(min(small.shares(seeds)) for seeds in allowed)
    for group, share in zip(found.groups, shares, strict=True):
        assert abs(group.share - share) <= group.interval[1] - group.interval[0] + 1e-9 < 0.03
    plain = max(map(small.worth, allowed))
    lost = 1 - small.worth(frozenset(found.seeds)) / plain
    assert found.fairness.cost == pytest.approx(lost, abs=0.03)


@pytest.mark.parametrize(("seed", "tiny"), [(0, True), (1, True), (2, False)])
def test_plans_agree_with_enumeration(seed, tiny, monkeypatch):
    if not tiny:
        monkeypatch.setattr("socialseed.seeding.two_stage.auto._TINY", 0)
    small, close = Small(seed), {"rel": 0.02 if tiny else 0.06}
    capped = small.campaign(groups=small.groups, per_group=1).plan(12)
    assert capped.expected_influence == pytest.approx(small.best_plan(12, cap=1), **close)
    assert capped.upper_bound >= small.best_plan(12, cap=1)

    plan = small.campaign().plan(profit=True)
    slack = close["rel"] * plan.expected_influence
    assert plan.profit == pytest.approx(small.best_plan(99, charge=1), abs=slack)
    assert plan.upper_bound is None and plan.guarantee.ratio is None

    target = 0.93 * small.best_plan(10)
    plan = small.campaign().plan(reach=target)
    assert plan.expected_influence >= target and plan.budget <= 10
    assert small.best_plan(plan.budget - 1) < (1 + close["rel"]) * target


def test_a_fair_plan_invites_for_the_group_that_the_plain_one_leaves_out():
    graph = nx.Graph([("x", "a"), ("y", "b"), ("z", "c")])
    for hub, size in {"a": 20, "b": 20, "c": 5}.items():
        graph.add_edges_from((hub, f"{hub}{at}") for at in range(size))
    groups = {node: "small" if node[0] in "cz" else "large" for node in graph}
    settings = {"join": 1, "weights": 1, "rounds": 1, "groups": groups, "rng": 0}
    plan = ss.Campaign(graph, [*"xyz"], fair=True, **settings).plan(4)
    assert "z" in plan.first_stage and [g.share for g in plan.groups] == pytest.approx([0.5, 1])
    assert plan.fairness == pytest.approx((0.5, 0, 44, 1 - 29 / 44))


def test_where_nothing_pays_the_answer_is_to_do_nothing(cli, example):
    dear = "friendships.csv --accessible customers.csv --profit --reward-cost 900 --precision 0.1"
    assert cli(f"maximize {dear}").out.startswith("Do nothing")
    plan = cli(f"plan {dear} --out plan.json --json").json
    assert (plan["recommended"], plan["first_stage"], plan["profit"]) == ("nothing", [], 0)
    assert cli("simulate plan.json --runs 10 --json").json["profit"] == 0


def test_a_target_out_of_reach_gets_the_most():
    graph = nx.disjoint_union(nx.star_graph(4), nx.path_graph(5))
    with pytest.warns(ss.InputWarning, match="the most that can be reached: 5.0"):
        found = ss.maximize(graph, reach="80%", accessible=[1, 2], weights=1, rng=0)
    assert len(found.seeds) == 1 and not found.to_dict()["reach_met"]
    with pytest.warns(ss.InputWarning, match="the most that can be reached: 5.0"):
        plan = ss.Campaign(graph, [1, 2], weights=1, join=1, rng=0).plan(reach=8)
    assert plan.expected_influence == 5 and plan.budget <= 2
    with pytest.warns(ss.InputWarning, match="the most that can be reached: 10"):
        assert len(ss.maximize(graph, reach=10**6, weights=1, rng=0).seeds) == 2


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.filterwarnings("ignore:Left out", "ignore:.*leaves out")
def test_no_second_stage_of_a_stored_plan_overspends_or_breaks_a_cap(seed, tmp_path, monkeypatch):
    rng, graph = random.Random(seed), nx.barabasi_albert_graph(80, 3, seed)
    groups = {node: rng.randrange(4) for node in graph if node % 9}
    prices = {node: rng.choice([0, 0.5, 1, 3]) if seed % 2 else 1 for node in graph}
    cap, aim = rng.randint(1, 2), seed // 2
    settings = {"groups": groups, "per_group": cap, "fair": aim == 1, "costs": prices}
    campaign = ss.Campaign(graph, sample=5, precision=0.1, rng=seed, **settings)
    made = campaign.plan(8, profit=aim == 2)
    made.save(tmp_path / "plan.json")
    plan = ss.load_plan(tmp_path / "plan.json", graph)
    assert plan.to_dict() == made.to_dict()
    for count in (len(campaign.friends) // 2, len(campaign.friends)):
        joined = rng.sample(campaign.friends, count)
        seeds = plan.seed(joined).second_stage
        assert seeds == made.seed(joined).second_stage
        assert sum(map(prices.get, [*plan.first_stage, *seeds])) <= 8
        for rewarded in (seeds, plan.direct_seeds):
            assert max(Counter(map(groups.get, rewarded)).values(), default=0) <= cap

    def checked_waves(*arguments):
        outcome = play_waves(*arguments)
        rewarded = campaign.network.labels.take(outcome.seeds)
        assert max(Counter(map(groups.get, rewarded)).values(), default=0) <= cap
        return outcome

    monkeypatch.setattr("socialseed.api.rehearsal.play_waves", checked_waves)
    assert seeds and plan.simulate(2, waves=2 if seed % 2 else 3).spent.max() <= 8


def test_the_second_stage_gives_no_reward_that_does_not_pay():
    graph = nx.DiGraph(product("abc", "x"))
    graph.add_edges_from([*product("a", range(9)), *product("b", range(10)), ("c", "d")])
    plan = ss.Campaign(graph, ["x"], weights=1, reward_cost=4, rng=0).plan(50, profit=True)
    assert [plan.seed([*joined]).second_stage for joined in ("abc", "ac", "c")] == [
        ["b"],
        ["a"],
        [],
    ]
    assert plan.seed(["a"]).profit == 11 - 5
    assert plan.profit == pytest.approx(8 / 2 + 7 / 4 - 1, abs=0.15)
    assert plan.simulate().profit == pytest.approx(plan.profit, abs=0.3)


def test_shares_agree_with_a_plain_simulation(cli, example):
    graph, rng = ss.read_network("friendships.csv").to_networkx(), random.Random(0)
    regions = dict([*csv.reader(Path("regions.csv").read_text().splitlines())][1:])
    seeds, reached = Path("customers.csv").read_text().split()[1:], Counter()
    for _ in range(1000):
        active = list(seeds)
        for node in active:
            active += [n for n in graph[node] if rng.random() < 0.1 and n not in active]
        reached.update(regions.get(node, "(no group)") for node in active)
    said = cli(
        "spread friendships.csv --seeds customers.csv --weights .1 --groups regions.csv --json"
    )
    assert sum(group["size"] for group in said.json["groups"]) == 600 and "12 users" in said.err
    for group in said.json["groups"]:
        share = reached[group["group"]] / 1000 / group["size"]
        assert group["share"] == pytest.approx(share, abs=0.012)
        assert group["influence"] == pytest.approx(group["share"] * group["size"])


@pytest.mark.parametrize(
    ("command", "aim"),
    [
        ("plan", "--reach 40"),
        ("maximize", "--profit --reward-cost 5"),
        ("maximize", "--budget 6 --fair"),
    ],
)
def test_a_report_shows_the_aim_and_repeats_it(command, aim, cli, example):
    given = "friendships.csv --accessible customers.csv --groups regions.csv --precision 0.05"
    first = cli(f"{command} {given} {aim} --report page.html --json").json
    page = Path("page.html").read_text("utf-8")
    assert "Who is reached, by group" in page
    assert {"--r": "least budget", "--p": "Expected profit", "--b": "worst-off group"}[
        aim[:3]
    ] in page
    again = cli(page.split("<pre>socialseed ")[1].split("</pre>")[0] + " --json").json
    assert again["expected_influence"] == first["expected_influence"]


@pytest.mark.parametrize("command", ["plan", "maximize"])
@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "Say how much"),
        ("--reach 0", "above 0"),
        ("--reach 120%", "up to 100%"),
        ("--reach many", "--reach"),
        ("--reach 50 --budget 5", "only one"),
        ("--reach 50 --profit", "different aims"),
        ("--profit --fair --groups regions.csv", "different aims"),
        ("--budget 5 --fair", "--groups FILE"),
        ("--budget 5 --per-group 1", "--groups FILE"),
        ("--budget 5 --per-group 0 --groups regions.csv", "from 1 up"),
        ("--budget 5 --groups regions.csv --model degree", "another --model"),
        ("--budget 5 --groups regions.csv --fair --estimator simulation", "RR sets"),
        ("--reach 50 --asked customers.csv", "scores only rank"),
        ("--budget 5 --groups regions.csv --asked customers.csv", "scores only rank"),
    ],
)
def test_what_makes_no_sense_gets_one_message(command, flags, cause, cli, example):
    said = cli(f"{command} friendships.csv --accessible customers.csv {flags}")
    assert said.status and not said.out and cause in said.err.splitlines()[-1]


@pytest.mark.filterwarnings("ignore")
def test_a_cap_is_refused_by_a_baseline_and_kept_on_a_network_seen_in_part(example):
    settings = {"groups": "regions.csv", "per_group": 1, "precision": 0.05}
    with pytest.raises(ss.InputError, match="choose from auto, exact, direct"):
        ss.Campaign("friendships.csv", "customers.csv", **settings).plan(5, "pairs")
    found = ss.maximize("friendships.csv", 20, asked="customers.csv", **settings)
    assert len(found.seeds) == 6 and found.groups is None
