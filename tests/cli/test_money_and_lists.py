"""What an analyst reads and gets in files, with money and lists."""

import csv
import re
from pathlib import Path

import networkx as nx
import pytest

import socialseed as ss

FANS = {"a": 9, "b": 4, "c": 6}
TIES = [("x", "a"), ("x", "b"), ("y", "c")]
TIES += [(who, f"{who}{i}") for who, count in FANS.items() for i in range(count)]
PLAN = "plan ties.csv --directed --accessible x.txt --invite-cost 0.5 --reward-cost 4"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ties.csv").write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in TIES))
    Path("x.txt").write_text("x\ny\n")
    Path("y.txt").write_text("y\n")
    Path("joined.txt").write_text("a\nc\n")


def spending(page):
    bars = re.findall(r'<ul class="key">(.*?)</ul>', Path(page).read_text(), re.S)
    return [re.findall(r'<i class="(\w+)"></i><b>([\d.]+)', bar) for bar in bars]


def test_invitations_that_went_out_are_marked_so_that_none_is_sent_twice(cli):
    done = cli(f"{PLAN} --budget 9.5 --join 1 --adopters x.txt --invited y.txt "
               "--invitations list.csv --report page.html")  # fmt: skip
    with open("list.csv", encoding="utf-8-sig") as file:
        marks = {row["user"]: row["invited_already"] for row in csv.DictReader(file)}
    assert marks == {"x": "False", "y": "True"} and "invited_already" in done.err
    assert spending("page.html") == [
        [("gone", "0.50"), ("invite", "0.50"), ("reward", "8"), ("left", "0.50")]
    ]
    assert "Invited already: 1 user, for 0.50." in Path("page.html").read_text()


def test_nobody_more_to_invite(cli):
    lines = cli(f"{PLAN} --budget 5 --adopters x.txt --invited x.txt").out.splitlines()
    assert lines[:3] == [
        "Invite nobody more.",
        "Invited already: 2 users, for 1.",
        "Keep back 4 of the budget for the friends who join.",
    ]


def test_a_direct_recommendation_has_its_own_spending_and_warns_the_second_stage(cli):
    done = cli(f"{PLAN} --budget 4.9 --join 1 --out plan.json --report page.html")
    assert "Certificate of that plan" in done.out
    assert spending("page.html") == [
        [("reward", "4"), ("left", "0.90")],
        [("invite", "0.50"), ("reward", "4"), ("left", "0.40")],
    ]
    assert "recommended direct seeding" in cli("seed plan.json --joined joined.txt").err


def test_small_change_is_not_budget_left_over():
    campaign = ss.Campaign(nx.DiGraph(TIES), ["y"], invite_cost=0.5, reward_cost=4, rng=0)
    rehearsal = campaign.plan(5).simulate()
    assert set(rehearsal.unspent) == {0.5, 4.5}
    assert rehearsal.budget_left_over == pytest.approx(0.5, abs=0.04)  # when c stays away


def test_who_left_the_network_is_not_taken_for_a_misspelling(cli):
    cli(f"{PLAN} --budget 9 --out plan.json")
    Path("later.csv").write_text(Path("ties.csv").read_text().replace("a0", "a00"))
    Path("joined.txt").write_text("a\na0\n")
    done = cli("seed plan.json --joined joined.txt --graph later.csv --accept-changes --json")
    assert done.json["ineligible"] == {"a0": "not in the network"}
    assert done.json["missing"] == ["a0"]


@pytest.mark.parametrize("budgets", ["$1,200.00", "€4,50", "4,50€", "1,000"])
def test_one_amount_is_not_cut_into_two_budgets(cli, budgets):
    done = cli(f"compare ties.csv --budgets {budgets} --out results")
    assert done.status == 1 and "semicolon" in done.err


@pytest.mark.parametrize("budgets", ["€4,50;€9", "$4.50,$9", "4.5,9"])
def test_budgets_in_money(cli, budgets):
    done = cli(f"compare ties.csv --budgets {budgets} --algorithms degree --out results")
    assert done.out.splitlines()[1].split() == ["budget", "4.50", "9"]


@pytest.mark.filterwarnings("error")
def test_a_ranking_goes_on_past_those_who_are_too_dear():
    entries = ["degree", "voterank", {"mine": ["a", "x"]}]
    found = ss.compare(nx.DiGraph(TIES), [1], entries, costs=dict.fromkeys(FANS, 2), rng=0)
    assert [cell.seeds for cell in found._cells] == [["x"]] * 3
    ss.compare(nx.DiGraph(TIES), [3], {"full": ["a"]}, costs={"a": 3}, rng=0)


def test_seeds_who_all_stand_aside_are_refused(cli):
    done = cli("spread ties.csv --seeds y.txt --exclude y.txt --plots pictures")
    assert done.status == 1 and "None of the seeds may be rewarded ('y': opted out)" in done.err
