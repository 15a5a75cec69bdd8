"""The commands, their JSON, and their errors."""

import os
from pathlib import Path

import pytest

PLAN = "plan friendships.csv --accessible customers.csv --budget 6"
COMPARE = "compare friendships.csv --sample 20 --out results"


def test_the_keys_that_programs_rely_on(cli, example):
    keys = {
        "info friendships.csv": "nodes edges directed",
        "spread friendships.csv --seeds customers.csv": "expected_influence interval",
        f"{PLAN} --out plan.json": (
            "budget first_stage expected_influence interval direct_influence upper_bound"
        ),
        "seed plan.json --joined joined.csv": "second_stage expected_influence",
        "simulate plan.json --runs 50": "mean quantiles budget_left_over direct_wins scenarios",
        "maximize friendships.csv --budget 3": "seeds expected_influence guarantee solve_seconds",
        f"{COMPARE} --budgets 3 --algorithms degree": "results",
        "datasets": "datasets",
    }
    for command, names in keys.items():
        result = cli(f"{command} --json").json
        assert all(result[name] is not None for name in names.split()), command


def test_info_shows_how_it_read_and_the_paradox(cli, example):
    Path("star.txt").write_text("0 1\n0 2\n0 3\n0 3\n2 2\n")
    Path("x.txt").write_text("1\n2\n")
    facts = cli("info star.txt --accessible x.txt --json").json
    assert (facts["nodes"], facts["edges"], facts["self_loops"], facts["repeated"]) == (4, 3, 1, 1)
    assert [group["mean"] for group in facts["degrees"].values()] == [1, 3]
    text = cli("info star.txt --accessible x.txt").out
    assert "undirected" in text and "3.0 times" in text


def test_awkward_labels_come_back_through_our_own_files(cli, example):
    Path("g.csv").write_text("from,to\n=1+1,007\n007,[red]a\n007,7\n")
    Path("x.csv").write_text("user\n=1+1\n")
    plan = cli("plan g.csv --accessible x.csv --budget 2 --out p.json --invitations i.csv --json")
    assert plan.json["first_stage"] == ["=1+1"] and "\n=" not in Path("i.csv").read_text()
    assert cli("spread g.csv --seeds i.csv --json").json["seeds"] == ["=1+1"]
    Path("j.txt").write_text("007\n")
    assert cli("seed p.json --joined j.txt --out r.csv").status == 0
    assert cli("spread g.csv --seeds r.csv --json").json["seeds"] == ["007"]
    assert "[red]a" in cli("maximize g.csv --budget 4").out


def test_nobody_joining_and_a_budget_too_large_are_no_errors(cli, example):
    assert cli(f"{PLAN}000000 --out plan.json --json").json["kept_back"] > 5_999_000
    Path("nobody.txt").touch()
    assert cli("seed plan.json --joined nobody.txt --json").json["second_stage"] == []


def test_the_reward_list_cannot_replace_the_network(cli, example):
    cli(f"{PLAN} --out plan.json")
    before = Path("friendships.csv").read_bytes()
    outcome = cli("seed plan.json --joined joined.csv --out friendships.csv --overwrite")
    assert "is an input" in outcome.err and Path("friendships.csv").read_bytes() == before


def test_a_rehearsal_keeps_the_plans_join_default(cli, example):
    Path("part.csv").write_text("user,probability\nu010,0.9\n")
    cli(f"{PLAN} --join part.csv --join-default 0.3 --out plan.json")
    means = [
        cli(f"simulate plan.json --runs 200 --json {options}").json["mean"]
        for options in ("", "--join part.csv", "--join part.csv --join-default 1")
    ]
    assert means[0] == means[1] < means[2]


def test_a_plan_is_replaced_only_when_asked(cli, example):
    Path("plan.json").write_text("precious")
    assert "--overwrite" in cli(f"{PLAN} --out plan.json").err
    assert Path("plan.json").read_text() == "precious"
    assert cli(f"{PLAN} --out plan.json --overwrite").status == 0
    assert "first_stage" in Path("plan.json").read_text()


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("plan missing.txt --sample 5 --budget 4 --out plan.json", "missing.txt"),
        ("plan empty.txt --sample 5 --budget 4 --out plan.json", "empty"),
        ("plan broken.txt --sample 2 --budget 4 --out plan.json", "line 3"),
        ("plan friendships.csv --accessible strangers.txt --budget 4", "'ghost'"),
        ("plan friendships.csv --budget 4", "--accessible FILE"),
        ("plan friendships.csv --sample 601 --budget 4", "1 to 600"),
        ("plan friendships.csv --sample 100% --budget 4", "no friends"),
        ("plan friendships.csv --sample 9 --budget 1", "too small"),
        ("plan friendships.csv --sample 90 --budget 4 --join join.csv", "--join-default"),
        (f"{PLAN} --join 1.5", "outside [0, 1]"),
        (f"{PLAN} --join nan", "outside [0, 1]"),
        (f"{PLAN} --weights -0.1", "outside [0, 1]"),
        (f"{PLAN} --weights strength", "strength"),
        (f"{PLAN} --model lt --weights 0.5", "sum to"),
        (f"{PLAN} --model seir", "Choose from ic"),
        (f"{PLAN} --algorithm best", "Choose from auto"),
        (f"{PLAN} --algorithm blocks", "--join 1"),
        (f"{PLAN} --algorithm exact --out plan.json", "steps"),
        (f"{PLAN} --threads 0", "--threads"),
        (f"{PLAN} --seed -1", "seed"),
        (f"{PLAN} --memory lots", "500MB"),
        (f"{PLAN} --out nowhere/plan.json", "folder that exists"),
        (f"{PLAN} --invitations customers.csv --overwrite", "is an input"),
        (f"{PLAN} --out -", "--json"),
        (f"{COMPARE} --budgets 5 --report results/results.csv", "another output"),
        (f"{COMPARE} --budgets 5 --report results", "is a folder"),
        (f"{COMPARE} --budgets 1,5", "too small"),
        (f"{COMPARE} --budgets five", "not a number"),
        (f"{COMPARE} --budgets 5 --plot gif", "png, svg, pdf"),
        (f"{COMPARE} --budgets 5 --algorithms direct,blocks", "--join 1"),
        ("compare friendships.csv --sample 9 --budgets 5 --out joined.csv", "no folder"),
        ("seed customers.csv --joined joined.csv", "plan"),
        ("maximize friendships.csv --budget 3 --epsilon 2", "--epsilon"),
    ],
)
def test_bad_input_gets_one_message_and_leaves_nothing(cli, example, command, cause):
    Path("empty.txt").touch()
    Path("broken.txt").write_text("1 2\n2 3\n4\n4 5\n")
    Path("strangers.txt").write_text("u001\nghost\n")
    before = sorted(os.listdir())
    status, out, err = cli(command)
    errors = [line for line in err.splitlines() if line.startswith("Error: ")]
    assert (status, out, len(errors)) == (1, "", 1)
    assert cause in errors[0]
    assert sorted(os.listdir()) == before
