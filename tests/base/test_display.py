"""Results in a terminal and in a notebook."""

import sys
from types import SimpleNamespace

import networkx as nx
import pytest

import socialseed as ss
from socialseed.base import notebook

LABEL = "<img src=x>\x1b"


def test_every_result_is_short_and_keeps_labels_as_text():
    graph = nx.relabel_nodes(nx.path_graph(200), lambda node: f"{LABEL}{node}")
    users, exact = list(graph), {"model": "degree", "rng": 0}
    plan = ss.Campaign(graph, users[::3], join=1, **exact).plan(60, "pairs")
    chosen = ss.optimize_small_probabilities(ss.Additive({LABEL: 1}), {LABEL: 0.1}, 1)
    with pytest.warns(ss.InputWarning, match="not eligible"):
        seeds = plan.seed(users)
    labelled = [plan, seeds, chosen, ss.maximize(graph, 90, **exact), ss.spread(graph, users)]
    for result in [*labelled, plan.simulate(50), ss.info(graph)]:
        page = result._repr_html_()
        assert len(repr(result)) < 250 and "\x1b" not in repr(result) + page and "<img" not in page
    assert all("&lt;img src=x&gt;" in result._repr_html_() for result in labelled)


def test_progress_waits_shows_and_goes_when_the_cell_ends(monkeypatch):
    shown, hooks, clock = [], [], iter([0, 0.5, 2, 3])

    def display(bundle, **_):
        shown.append(bundle["text/html"])
        return SimpleNamespace(update=display)

    ipython = SimpleNamespace(display=SimpleNamespace(display=display))
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    monkeypatch.setattr(notebook, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    events = SimpleNamespace(register=lambda _, hook: hooks.append(hook))
    meter = notebook.NotebookMeter(SimpleNamespace(events=events))
    for stage, done in [("Comparing", 0.5), ("a", None), ("<b>", None), ("c", 1)]:
        meter(stage, done)
    hooks[0](None)
    assert [page.count("<progress") for page in shown] == [2, 2, 0] and "&lt;b&gt;" in shown[0]
