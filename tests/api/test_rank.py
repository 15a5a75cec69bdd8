"""Single spreaders, against enumeration, closed forms and scipy's τ."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.stats import kendalltau
from truth import threshold_spread, tiny_graph

import socialseed as ss
from socialseed.rankings.agreement import Judge

GRAPH = tiny_graph()
VALUES = {"a": 1.0, "b": 0.0, "c": 5.0, "d": 2.0, "e": 3.0}
CLUB = nx.karate_club_graph()


def total(node, active):
    return sum(GRAPH[source][node]["weight"] for source in sorted(active))


def one_friend(node, neighbours, rng):
    reached = np.cumsum(list(neighbours.values())).searchsorted(rng.random())
    return list(neighbours)[reached : reached + 1]


@pytest.mark.parametrize(
    ("model", "rounds"), [("lt", None), ("lt", 1), (ss.Triggering(sample=one_friend), 2)]
)
def test_each_user_agrees_with_enumeration(model, rounds):
    options = {"weights": "weight", "values": VALUES, "rounds": rounds, "rankings": [], "rng": 0}
    table = ss.rank(GRAPH, model=model, **options).to_frame()
    assert table["influence"].is_monotonic_decreasing and len(table) == 5
    for user, value, low, high in table.itertuples(index=False):
        truth = threshold_spread(GRAPH, total, {user}, rounds, lambda s: sum(map(VALUES.get, s)))
        assert abs(value - truth) <= high - low <= 0.15 * truth


def test_intervals_cover_as_often_as_they_say():
    """In a tree, each step of a path is taken with chance β / (β + γ − βγ)."""
    tree, passed = nx.barabasi_albert_graph(600, 1, seed=0), 0.3 / (0.3 + 0.5 - 0.15)
    distances = dict(nx.all_pairs_shortest_path_length(tree))
    table = ss.rank(tree, model="sir", weights=0.3, rankings=[], rng=0).to_frame()
    truth = np.array([sum(passed**d for d in distances[user].values()) for user in table["user"]])
    assert 0.9 < ((table["low"] <= truth) & (truth <= table["high"])).mean() < 0.995
    assert table["influence"].mean() == pytest.approx(truth.mean(), rel=0.01)


def test_what_is_certain_has_no_interval():
    table = ss.rank(nx.DiGraph([(0, 1), (0, 2)]), weights=0.5, rng=0).to_frame()
    assert table.to_numpy()[1:].tolist() == [[1, 1, 1, 1], [2, 1, 1, 1]]
    result = ss.rank(CLUB, model="degree")
    assert result.users[:2] == [33, 0] and result.tau["degree"] == result.tau_ceiling == 1
    assert ss.rank(CLUB, rounds=0).tau["degree"] is None


def test_the_lists_leave_users_out_and_threads_change_nothing():
    options = {"weights": 1, "adopters": [2], "exclude": [0], "rng": 0}
    table = ss.rank(nx.path_graph(6), threads=1, **options).to_frame()
    assert dict(table.to_numpy()[:, :2]) == {1: 2, 3: 3, 4: 3, 5: 3}
    assert table.equals(ss.rank(nx.path_graph(6), threads=3, **options).to_frame())


def test_tau_is_scipys_with_ties_in_the_scores(tmp_path):
    def closeness(network):
        return nx.closeness_centrality(network.to_networkx())

    (file := tmp_path / "minus.csv").write_text(
        "user,score\n" + "".join(f"{user},{-degree}\n" for user, degree in CLUB.degree)
    )
    result = ss.rank(CLUB, [closeness, file, {"view": lambda _: CLUB.degree}], weights=0.1, rng=0)
    scores = {
        "closeness": nx.closeness_centrality(CLUB),
        "minus": {user: -degree for user, degree in CLUB.degree},
        "view": CLUB.degree,
        "degree": CLUB.degree,
        "k-core": nx.core_number(CLUB),
    }
    for name, score in scores.items():
        theirs = kendalltau([score[user] for user in result.users], result.to_frame()["influence"])
        assert result.tau[name] == pytest.approx(theirs.statistic)
    assert result.plot().get_xlabel() == "Score: closeness"
    assert len(result.plot(score="k-core").collections[0].get_offsets()) == 34


def test_an_order_gains_nothing_from_the_users_numbers():
    pairs = nx.DiGraph((user, 500 + user) for user in range(500))
    values = {500 + user: 500 - user for user in range(500)}
    result = ss.rank(pairs, model="degree", values=values, exclude=range(500, 1000), rng=0)
    assert abs(result.tau["voterank"]) < 0.1 and abs(result.tau["degree-discount"]) < 0.1


def test_the_noise_is_told_from_a_scores_own_errors():
    rng = np.random.default_rng(0)
    truth = rng.lognormal(size=5000)
    halves = truth * rng.lognormal(0, 0.2, (2, 5000))
    score, judge = truth * rng.lognormal(0, 0.2, 5000), Judge(halves.mean(axis=0), halves)
    assert judge.ceiling() == pytest.approx(kendalltau(truth, halves.mean(0)).statistic, abs=0.005)
    tau, without_noise = judge.agreement(score)
    assert without_noise == pytest.approx(kendalltau(truth, score).statistic, abs=0.006)
    assert without_noise > tau + 0.02


def test_users_without_a_score_tie_for_last_place():
    with pytest.warns(ss.InputWarning, match="leaves out 32 users"):
        result = ss.rank(CLUB, pd.Series({33: -1, 0: -2}), model="degree", rankings=[])
    assert 0.3 < result.tau["own"] < 0.4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scores": {0: 1, 1: float("nan")}}, "is no score"),
        ({"scores": {"nobody": 1}}, "nobody"),
        ({"scores": lambda network: [3, 1, 2]}, "mapping"),
        ({"scores": {"degree": {0: 1}}}, "is taken"),
        ({"scores": {0: "high"}}, "is no score"),
        ({"rankings": ["fame"]}, "voterank"),
        ({"model": "concave", "curve": "tanh"}, "needs exact RR sets"),
        ({"exclude": range(34)}, "Everyone"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ss.InputError, match=message):
        ss.rank(CLUB, **options)


def test_the_command(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(CLUB, "club.txt", data=False)
    line = "rank club.txt --model sir --weights 0.1 --recovery 0.8"
    text, table = cli(f"{line} --out ranking.csv --plot degree.svg").out, pd.read_csv("ranking.csv")
    assert "voterank" in text and "socialseed maximize" in text
    assert list(table) == ["user", "influence", "low", "high"] and table["user"][0] == 33
    assert "Score: degree" in (tmp_path / "degree.svg").read_text()
    assert "--overwrite" in cli(f"{line} --out ranking.csv").err
    facts = cli(f"{line} --score same=ranking.csv::score=influence --json").json
    assert facts["tau"]["same"] == pytest.approx(1)
    assert [row["influence"] for row in facts["ranking"]] == pytest.approx([*table["influence"]])


@pytest.mark.parametrize(
    ("graph", "critical"),
    [
        (nx.complete_graph(5), 1 / 3),
        (nx.complete_graph(5, nx.DiGraph), 1 / 3),
        (nx.star_graph(4), 2 / 3),
        (nx.DiGraph((v, (v + step) % 9) for v in range(9) for step in (1, 2)), 1 / 2),
        (nx.path_graph(2), None),
    ],
)
def test_the_critical_chance(graph, critical):
    assert ss.info(graph).to_dict()["critical_chance"] == pytest.approx(critical)
