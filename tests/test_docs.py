"""The examples in the docs run as written."""

import csv
import json
import re
import shlex
from pathlib import Path

import matplotlib
import pytest

import socialseed as ss

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


@pytest.mark.parametrize(
    "code", [code for page in PAGES for code in blocks(page, "python")], ids=len
)
@pytest.mark.filterwarnings("ignore:Left out")
def test_python_examples(code, example):
    matplotlib.use("Agg")
    names = {}
    exec(code, names)
    assert names["ss"] is ss


def run_page(cli, name):
    commands = "".join(blocks(ROOT / "docs" / name, "sh")).replace("\\\n", " ").splitlines()
    outcomes = [cli(shlex.split(command)[1:]) for command in commands]
    assert [outcome.err for outcome in outcomes if outcome.status] == []
    return outcomes


def column(file, name="user"):
    with open(file, encoding="utf-8-sig") as rows:
        return [row[name] for row in csv.DictReader(rows)]


def test_the_walk_through(cli, example):
    _, _, plan, _, _, seed, later, direct, *_ = run_page(cli, "campaign.md")

    def words(text):
        return [re.sub(r"\d[\d.]*", "0", line) for line in text.splitlines() if line[:1].strip()]

    assert words(plan.out) == words(blocks(ROOT / "docs" / "campaign.md", "text")[0])
    invited, rewarded = set(column("invitations.csv")), set(column("rewards.csv"))
    assert set(column("sent.csv")) < invited and not invited & set(column("opted-out.csv"))
    assert "'u001': not a friend of an invited user" in seed.err
    assert "'u294': opted out" in later.err and "'u361': not in the network" in later.err
    barred = {"u001", "u361", *column("opted-out-later.csv"), *column("adopters.csv")}
    assert rewarded and not rewarded & barred
    assert 2 * len(invited) + sum(map(float, column("rewards.csv", "cost"))) <= 100
    assert direct.out.startswith("Reward 13 users directly") and len(column("direct.csv")) == 13


@pytest.mark.parametrize("name", ["command-line.md", "plan-file.md"])
def test_the_opening_commands(name, cli, example):
    assert len(run_page(cli, name)) == 2


def test_every_key_of_a_plan_is_documented(cli, example):
    plan = cli("plan friendships.csv --accessible customers.csv --budget 3 --out plan.json --json")
    stored = json.loads(Path("plan.json").read_text())
    for name, keys in (("command-line.md", plan.json), ("plan-file.md", stored)):
        text = (ROOT / "docs" / name).read_text("utf-8")
        assert [key for key in keys if f"`{key}`" not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_exported_name_loads_and_is_documented():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    assert all(getattr(ss, name).__name__ == name for name in ss.__all__)
    assert [name for name in ss.__all__ if name not in text] == []
