"""Crawls and surveys, from the lists that describe them to what may be claimed."""

import warnings
from pathlib import Path

import networkx as nx
import pytest

import socialseed as ss

TRUTH = nx.powerlaw_cluster_graph(1500, 3, 0.3, seed=1)
X = list(range(1400, 1460))
CRAWL = nx.Graph(TRUTH.edges(X))
COUNTS = {user: TRUTH.degree(user) for user in CRAWL}
ROUGH = {"precision": 0.04, "rng": 0}


@pytest.fixture(scope="module")
def plan():
    return ss.Campaign(CRAWL, X, asked=X, followers=COUNTS, **ROUGH).plan(10)


def test_a_crawl_with_counts_plans_nearly_as_well_as_the_whole(plan):
    whole = ss.Campaign(TRUTH, X, **ROUGH)
    best = whole.plan(10)
    assert plan.recommended == best.recommended == "two-stage"
    assert whole.score(plan.first_stage, 10).expected_influence > 0.85 * best.expected_influence


def test_it_claims_no_certificate_and_no_forecast(plan, tmp_path):
    facts = plan.to_dict()
    assert facts["certified_share"] is facts["upper_bound"] is facts["guarantee"] is None
    assert facts["scores_only_rank"] and "only rank" in facts["cautions"][0]
    plan.save_report(tmp_path / "page.html")
    for text in (str(plan), (tmp_path / "page.html").read_text()):
        assert "only rank" in text and "Expected influence:" not in text and "95% int" not in text
    with pytest.warns(ss.InputWarning, match="no certificate"):
        found = ss.maximize(CRAWL, 2, asked=X, certify=True, **ROUGH)
    assert found.certified_share is found.guarantee.ratio is None and found.scores_only_rank
    assert ss.compare(CRAWL, [2], ["degree"], asked=X, **ROUGH).to_dict()["scores_only_rank"]


def test_a_stored_plan_knows_what_was_seen_and_takes_fresh_counts(plan, tmp_path):
    plan.save(tmp_path / "plan.json")
    loaded = ss.load_plan(tmp_path / "plan.json", CRAWL)
    joined = sorted({friend for user in plan.first_stage for friend in CRAWL[user]} - set(X))
    assert loaded.to_dict() == plan.to_dict() and loaded.seed(joined) == plan.seed(joined)
    nobody = min(joined, key=COUNTS.get)
    assert loaded.seed(joined, followers={nobody: 50_000}).second_stage[0] == nobody


@pytest.mark.parametrize("model", ["ic", "lt", "concave", "decreasing", "degree"])
@pytest.mark.parametrize("weights", [None, 0.02])
def test_unseen_followers_count_under_every_model(model, weights):
    graph = nx.Graph([("x", "quiet"), ("x", "loud"), ("y", "quiet")])
    counts = {"quiet": 2, "loud": 40}
    found = ss.maximize(
        graph, 1, asked=["x", "y"], followers=counts, model=model, weights=weights, **ROUGH
    )
    assert found.seeds == ["loud"]


def test_prices_and_lists_go_on_working():
    hubs = sorted(COUNTS, key=COUNTS.get, reverse=True)
    terms = {"exclude": hubs[:1], "costs": {hubs[1]: 100}, "reward_cost": 2}
    found = ss.maximize(CRAWL, 6, asked=X, followers=COUNTS, **terms, **ROUGH)
    assert found.spent == 6 and not {*hubs[:2]} & {*found.seeds} and hubs[2] in found.seeds


def test_a_crawl_gets_a_warning_and_a_whole_network_none():
    with pytest.warns(ss.InputWarning, match="asked="):
        ss.Campaign(CRAWL, X)
    with warnings.catch_warnings(action="error"):
        ss.Campaign(TRUTH, X)
        ss.Campaign(CRAWL, X, asked=X)


def test_lists_that_do_not_fit_the_ties_are_doubted():
    with pytest.warns(ss.InputWarning, match="of the ties touch no asked user"):
        ss.info(TRUTH, asked=X)
    with pytest.raises(ss.InputError, match="not seen, give a roster="):
        ss.Campaign(CRAWL, X, asked=X, values=dict.fromkeys(TRUTH, 1))


def test_users_without_ties_exist_and_a_roster_alone_hides_nothing():
    graph = nx.path_graph(3)
    assert ss.info(graph, asked=[0, "shy"], roster=[0, 1, 2, "shy", "far"]).to_dict()["nodes"] == 5
    found = ss.maximize(graph, 2, roster=[0, 1, 2, "far"], weights=1, certify=True, rng=0)
    assert "far" in found.seeds and found.expected_influence == 4 and found.certified_share > 0.9


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--followers counts.csv", "'b' has a count of 1 (counts.csv, line 3), below the 2"),
        ("--asked asked.txt --roster roster.txt", "'z' (asked.txt, line 2)"),
        ("--asked others.txt", "Nobody in --asked is in the network"),
    ],
)
def test_contradictions_are_named_with_their_line(options, cause, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {"ties.txt": "a b\nb c", "counts.csv": "user,followers\na,5\nb,1", "asked.txt": "a\nz"}
    for name, text in (files | {"roster.txt": "a\nb\nc", "others.txt": "p\nq"}).items():
        Path(name).write_text(text + "\n")
    outcome = cli(f"maximize ties.txt --budget 1 {options}")
    assert outcome.status == 1 and cause in outcome.err


def test_a_crawl_asks_for_the_best_followed_friends_next():
    friends = sorted(set(CRAWL) - set(X), key=COUNTS.get, reverse=True)
    found = ss.ask(CRAWL, 3, X, asked=X, followers=COUNTS, exclude=friends[:1], rng=0)
    assert [COUNTS[user] for user in found.users] == [COUNTS[user] for user in friends[1:4]]
    assert ss.ask(CRAWL, 1, [*X, "new"], asked=X).users == ["new"]


def test_a_survey_starts_from_the_roster_alone(cli, example):
    first = cli("ask --roster customers.csv --count 5 --out first.csv --json").json["users"]
    assert Path("first.csv").read_text().split() == ["user", *first] and len(set(first)) == 5
    assert cli("ask --count 5").status == 1
    with pytest.warns(ss.InputWarning, match="Only 1 known user"):
        assert ss.ask(nx.path_graph(3), 5, asked=[0, 1]).users == [2]


def test_a_rehearsed_survey_is_scored_on_the_truth(tmp_path):
    """Anyone on a star names the hub, who reaches all 40. A random seed is a leaf, worth 1."""
    star = nx.DiGraph(nx.star_graph(39).edges)

    def run():
        settings = {"weights": 1, "names": 2, "rng": 3, "checkpoint": tmp_path}
        return ss.compare(star, [1], vary={"asked": [2, "25%"]}, **settings)

    found = run()
    rows = found.to_frame().set_index(["algorithm", "asked"])
    for name in ("auto", "most-named", "change", "random-friend", "full knowledge"):
        assert rows.loc[(name, 10), ["influence", "share_of_full_knowledge"]].tolist() == [40, 1]
    assert rows.loc[("random", 10), "influence"] == 1
    assert rows.loc[("auto", 10), "extra_random_seeds"] == pytest.approx(39, abs=1)
    assert run().to_dict() == found.to_dict()
    found.save_report(tmp_path / "page.html")
    assert "With 10 asked, auto reaches 100%" in (tmp_path / "page.html").read_text()


def test_a_rehearsed_crawl_gains_from_more_lists():
    found = ss.Campaign(TRUTH, X, **ROUGH).compare([8], ["auto"], vary={"asked": [2, 76]})
    few, many, *_ = found.to_frame()["share_of_full_knowledge"]
    assert few < 0.8 < many < 1.1


@pytest.fixture
def sheet(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(*lines, name="sheet.csv"):
        Path(name).write_text("\n".join(lines) + "\n")
        return name

    return write


@pytest.mark.parametrize("header", ["ego,alter", "respondent,name", "hhid,friend_id"])
def test_a_survey_is_its_own_list_of_the_asked(header, sheet):
    file = sheet(header, "a,p", "a,q", "a,r", "b,p", "b,s")
    assert sorted(ss.ask(file, 4, asked=file).users) == ["p", "q", "r", "s"]


def test_ties_that_do_not_say_who_was_asked_are_no_such_list(sheet):
    file = sheet("source,target", "a,p", "a,q", "a,r", "b,p", "b,s")
    with pytest.raises(ss.InputError, match=r"'source'.*'target'"):
        ss.ask(file, 1, asked=file)


def test_lists_follow_ids_that_restart_in_each_village(sheet):
    rows = [f"{village},{i},3,4,5,{village + 3}" for village in (1, 2) for i in (1, 2)]
    file = sheet("village,hhid,friend1,friend2,friend3,friends_in_all", *rows)
    roster = sheet("village,hhid", *(f"{v},{i}" for v in (1, 2) for i in range(1, 7)), name="r.csv")
    with warnings.catch_warnings(action="ignore"):
        known = ss.info(file, asked=file, followers=file, roster=roster).to_dict()["known"]
    assert (known["users"], known["asked"], known["followers"]) == (12, 4, 4)
    assert len({*ss.ask(None, 12, roster=roster).users}) == 12


def test_gaps_and_codes_in_the_counts_make_no_hubs(sheet):
    header = "respondent,friend1,friend2,friend3,number_of_friends"
    file = sheet(header, "1,4,5,6,6", "2,1,7,8,", "3,2,1,4,999")
    with pytest.warns(ss.InputWarning, match="line 4.*no_answer=999"):
        ss.info(file, asked=file, followers=file)
    with pytest.raises(ss.InputError, match="roster has only 10"):
        ss.info(file, asked=file, followers=file, roster=range(1, 11))
    network = ss.read_network(file, no_answer="999")
    assert ss.info(network, asked=file, followers=file).to_dict()["known"]["followers"] == 1
    with pytest.raises(ss.InputError, match="no followers column"):
        ss.info(network, followers=sheet("user,age", "1,40", name="ages.csv") + "::user=1")


def test_a_sheet_of_a_few_respondents_is_not_taken_for_the_whole(example):
    with pytest.warns(ss.InputWarning, match="asked="):
        ss.info(ss.read_network("survey.csv", directed=False))


def test_respondents_with_counts_are_not_asked_again():
    ties = nx.Graph([("a", "p"), ("a", "q"), ("b", "p"), ("b", "r")])
    assert sorted(ss.ask(ties, 3, followers={"a": 9, "b": 7}).users) == ["p", "q", "r"]
