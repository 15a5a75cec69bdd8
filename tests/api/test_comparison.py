"""Sweeps, their plots, and reports."""

import csv
import html
import re
import shlex
from html.parser import HTMLParser
from pathlib import Path

import networkx as nx
import pytest
from matplotlib.figure import Figure
from scipy import stats

import socialseed as ss
from socialseed.evaluation.comparing import two_stages

GRAPH = nx.barabasi_albert_graph(300, 2, seed=0)
NAMES = ["auto", "direct"]


def campaign(**options):
    return ss.Campaign(GRAPH, **{"sample": 20, "precision": 0.03, "rng": 0, **options})


def figures(comparison):
    return comparison.to_frame(by_repeat=True).drop(columns="seconds")


def test_a_cell_is_what_plan_reports():
    table = campaign().compare([3, 6], NAMES).to_frame().set_index(["algorithm", "budget"])
    plan = campaign().plan(6)
    assert tuple(table.loc["auto", 6][["low", "high"]]) == plan.interval
    assert table.loc["auto", 6]["upper_bound"] == pytest.approx(plan.upper_bound, rel=0.05)
    assert table.loc["direct", 6]["influence"] == plan.direct_influence


def test_repeats_average_over_samples_of_x():
    result = campaign().compare([4], ["degree"], repeats=5)
    values, row = figures(result)["influence"], result.to_frame().iloc[0]
    assert values.nunique() == 5
    assert (row.low, row.high) == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval())
    with pytest.raises(ss.InputError, match="Use sample="):
        ss.Campaign(GRAPH, [5, 6]).compare([4], repeats=2)


def test_an_interrupted_sweep_resumes_without_repeating_work(tmp_path, monkeypatch):
    ran, run_cells = [], two_stages._run_cells

    def watched(scenario, job):
        ran.append(job[:2])
        if len(ran) == 3:
            raise KeyboardInterrupt
        return run_cells(scenario, job)

    monkeypatch.setattr(two_stages, "_run_cells", watched)
    with pytest.raises(KeyboardInterrupt):
        campaign().compare([3, 6], NAMES, repeats=2, checkpoint=tmp_path)
    resumed = campaign().compare([3, 6], NAMES, repeats=2, checkpoint=tmp_path)
    assert ran == [(0, 3), (0, 6), (1, 3), (1, 3), (1, 6)]
    assert figures(resumed).equals(figures(campaign().compare([3, 6], NAMES, repeats=2)))


@pytest.mark.parametrize(
    "other", [{"join": 0.3}, {"rng": 1}, {"model": "lt"}, {"sample": 60}, {"values": {3: 1}}]
)
def test_runs_with_different_settings_are_not_mixed(tmp_path, other):
    first = campaign().compare([3], ["degree"], checkpoint=tmp_path)
    with pytest.raises(ss.InputError, match="different settings"):
        campaign(**other).compare([3], ["degree"], checkpoint=tmp_path)
    again = campaign(**other).compare([3], ["degree"], checkpoint=tmp_path, overwrite=True)
    assert not figures(again).equals(figures(first))


def test_the_plot_and_the_files(tmp_path):
    result = campaign().compare([3, 6], NAMES)
    ax, table = result.plot(Figure().add_subplot()), result.to_frame()
    lines = {line.get_label().split("\n")[0]: list(line.get_ydata()) for line in ax.get_lines()}
    assert lines["auto"] == table["influence"][:2].tolist()
    assert lines["upper bound"] == table["upper_bound"][:2].tolist()
    assert (
        len(ax.collections) == 2 and "Budget" in ax.get_xlabel() and "influence" in ax.get_ylabel()
    )

    result.save(tmp_path, formats=["png", "svg", "pdf"])
    for kind, magic in {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}.items():
        assert (tmp_path / f"influence.{kind}").read_bytes().startswith(magic)
    header, *rows = csv.reader((tmp_path / "results.csv").read_text().splitlines())
    assert header[:6] == ["algorithm", "budget", "influence", "low", "high", "seconds"]
    assert [float(row[2]) for row in rows] == table["influence"].tolist()


def test_labels_stay_text_in_a_report_that_needs_nothing_else(tmp_path):
    user, friend = "<script>alert(1)</script>", '"><img src=x>$\\a$'
    graph = nx.Graph([(user, friend), *((friend, leaf) for leaf in "abc")])
    ss.Campaign(graph, [user], join=1, rng=0).plan(2).save_report(path := tmp_path / "report.html")
    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = texts.append
    parser.feed(path.read_text("utf-8"))
    assert user in texts and friend in texts
    assert not {"script", "link"} & {tag for tag, _ in tags}
    assert [found["src"][:5] for _, found in tags if "src" in found] == ["data:"] * 2


def test_the_command_in_a_report_reproduces_it(example, cli):
    options = (
        "--join join.csv --join-default 0.3 --model lt --rounds 3 --undirected --friends in "
        "--seed 4 --precision 0.03"
    )
    first = cli(f"plan friendships.csv --sample 30 --budget 5 {options} --report r.html --json")
    command = html.unescape(re.search("<pre>(.*)</pre>", Path("r.html").read_text("utf-8"))[1])
    assert cli([*shlex.split(command)[1:], "--json"]).json == first.json


def test_each_budget_of_one_stage_is_as_good_as_maximize(tmp_path):
    """L and R are the best two, and M, with 90 followers of each, is the best one."""
    arcs = [(side, f"{side}{n}") for side in "LR" for n in range(100)]
    graph = nx.DiGraph(arcs + [("M", f"{side}{n}") for side in "LR" for n in range(90)])
    for _ in ("run", "resumed"):
        found = ss.compare(graph, [1, 2], ["auto"], weights=1, rng=0, checkpoint=tmp_path)
        assert found.to_frame()["influence"].tolist() == [181, 202]


@pytest.mark.parametrize(
    ("entries", "finding"),
    [
        (
            {"ours": "auto", "theirs": "direct"},
            "Two stages are better than direct seeding at join 1",
        ),
        ({"mine": lambda network, budget: [1], "chance": "random"}, "At join 1, mine is ahead"),
        ({"auto": lambda network, budget: [1, 2], "direct": "auto"}, "At join 1, direct is ahead"),
    ],
)
def test_a_report_keeps_its_findings_under_any_names(entries, finding, tmp_path):
    campaign = ss.Campaign(nx.star_graph(30), [1, 2], model="degree", rng=0)
    campaign.compare([2], entries, vary={"join": [0.01, 1]}).save_report(tmp_path / "page.html")
    assert finding in (tmp_path / "page.html").read_text()


def test_a_models_parameter_can_be_varied():
    """The first seed activates the centre with 0.5, and the second with 0.5 × decay."""
    graph, seeds = nx.DiGraph([(1, 0), (2, 0)]), {"both": [1, 2]}
    found = ss.compare(graph, [2], seeds, model="decreasing", vary={"decay": [0, 1]}, rng=0)
    assert found.to_frame()["influence"].tolist() == pytest.approx([2.5, 2.75], rel=0.02)
