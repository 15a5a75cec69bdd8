"""The examples in the docs run as written, and print what the pages say."""

# Each page is played from top to bottom, in one copy of datasets/example. A new page needs no test.
# - A `python` block is run, in a namespace of its own. To show what a call returns, print it.
# - In an `sh` block, each `socialseed` command is run, unless it only illustrates: it names no file
#   that is there, and the page shows no output for it.
# - A `text` block holds whole lines from the standard output of the block just above it. Every
#   figure must agree; `...` stands for anything, such as a time or further lines. Give other text
#   another language, such as `csv`.
# After a change that is meant to move figures, SOCIALSEED_REWRITE_DOCS=1 replaces the outputs that
# differ with the whole new ones.

import csv
import json
import os
import re
import shlex
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import socialseed as ss

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
WALK_THROUGH = ROOT / "docs" / "campaign.md"
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n(?:\s*^```text\n(.*?)^```\n)?", re.S | re.M)


@pytest.fixture
def play(cli, capsys, example):
    """Check a page, and return the outcomes of its commands."""

    def run_commands(code, shows_output):
        for line in code.replace("\\\n", " ").splitlines():
            if line.startswith("socialseed "):
                words = shlex.split(line, comments=True)[1:]
                if shows_output or any(map(os.path.isfile, words[1:2])):
                    outcome = cli(words)
                    assert outcome.status == 0, f"{line}\n{outcome.err}"
                    yield outcome

    def play_page(page):
        outcomes = []
        for block in BLOCK.finditer(page.read_text("utf-8")):
            language, code, shown = block.groups()
            assert language != "text", f"No example prints this:\n{code}"
            if language == "python":
                exec(code, {})
            ran = list(run_commands(code, shown is not None)) if language == "sh" else []
            outcomes += ran
            printed = "".join(outcome.out for outcome in ran) + capsys.readouterr().out
            if shown is not None:
                check_output(page, block, printed)
        return outcomes

    plt.switch_backend("Agg")
    yield play_page
    plt.close("all")


def check_output(page, block, printed):
    shown = block[3]
    wanted, got = (re.sub(" +", " ", text) for text in (shown.strip("\n"), printed))
    pattern = ".*?".join(map(re.escape, re.split(r" ?\.{3}", wanted)))
    if not re.search(f"^{pattern}$", got, re.S | re.M):
        if os.environ.get("SOCIALSEED_REWRITE_DOCS") and page.is_relative_to(ROOT):
            fresh = block[0].removesuffix(f"{shown}```\n") + f"{printed}```\n"
            page.write_text(page.read_text("utf-8").replace(block[0], fresh), "utf-8")
        else:
            assert printed == shown, f"{page.name} shows other output for:\n{block[2]}"


@pytest.mark.parametrize("page", sorted({*PAGES} - {WALK_THROUGH}), ids=lambda page: page.name)
@pytest.mark.filterwarnings("ignore:Left out")
def test_examples_print_what_the_page_shows(page, play):
    play(page)


@pytest.mark.parametrize(
    "block",
    [
        "```python\nprint('nodes', 600, 'and more')\n```\n",
        "```sh\nsocialseed info \\\n  friendships.csv  # a comment\n```\n",
    ],
)
def test_a_wrong_or_stray_figure_fails(play, example, block):
    page = example / "page.md"
    page.write_text(f"{block}\n```text\nnodes 600 ...\n```\n")
    play(page)
    for text, cause in [
        (page.read_text().replace("nodes 600", "nodes 601"), "shows other output"),
        (page.read_text().replace("nodes 600 ...", "nodes 60"), "shows other output"),
        (page.read_text().replace("```text", "Words.\n\n```text"), "No example prints"),
    ]:
        page.write_text(text)
        with pytest.raises(AssertionError, match=cause):
            play(page)


def column(file, name="user"):
    with open(file, encoding="utf-8-sig") as rows:
        return [row[name] for row in csv.DictReader(rows)]


def test_the_walk_through(play):
    _, _, _, _, _, seed, later, _, direct, *_ = play(WALK_THROUGH)
    invited, rewarded = set(column("invitations.csv")), set(column("rewards.csv"))
    assert set(column("sent.csv")) < invited and not invited & set(column("opted-out.csv"))
    assert "'u001': not a friend of an invited user" in seed.err
    assert "'u294': opted out" in later.err and "'u361': not in the network" in later.err
    barred = {"u001", "u361", *column("opted-out-later.csv"), *column("adopters.csv")}
    assert rewarded and not rewarded & barred
    assert 2 * len(invited) + sum(map(float, column("rewards.csv", "cost"))) <= 100
    assert direct.out.startswith("Reward 13 users directly") and len(column("direct.csv")) == 13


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
