"""Fitting, against counts by hand, direct maximization and logs of known probabilities."""

import math
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.stats import mannwhitneyu

import socialseed as ss
from influence_models.base.graph import Graph
from influence_models.base.random_streams import derive
from socialseed.learning.arc_probabilities import ArcProbabilities
from socialseed.learning.exposures import all_cases, find_evidence
from socialseed.learning.held_out import score, split_log
from socialseed.learning.timeline import Timeline
from socialseed.readers.logs.log import read_log

NETWORK = ss.read_network(nx.powerlaw_cluster_graph(150, 3, 0.3, seed=1))
TRUTH = np.random.default_rng(0).random(len(NETWORK.targets)) ** 2 * 0.5


def cascades(chances, items, starters=3, horizon=0, network=NETWORK):
    """An adoption's time is its distance from the starters, along live arcs."""
    rng, size, parts = np.random.default_rng(items), network.nodes, []
    for item in range(items):
        live, first = rng.random(len(chances)) < chances, rng.choice(size, starters, replace=False)
        sources = np.append(network.arc_sources()[live], np.full(starters, size))
        delays = np.append(np.ones(live.sum()), 1 + horizon * rng.random(starters))
        ends = np.array([sources, np.append(network.targets[live], first)], np.int32)
        arcs = csr_array((delays, tuple(ends)), (size + 1,) * 2)  # SciPy 1.13 needs int32 here
        times = dijkstra(arcs, indices=size)[:size]
        users = np.flatnonzero(np.isfinite(times))
        parts.append(np.column_stack([users, np.full(len(users), item), times[users]]))
    log = pd.DataFrame(np.vstack(parts), columns=["user", "item", "time"])
    return log.astype({"user": int, "item": int})


def prepared(network, log, window=math.inf):
    out = Graph(network.starts, network.targets).out
    return out, Timeline.of(read_log(log, network.labels), window)


@pytest.mark.parametrize("window", [math.inf, 2])
@pytest.mark.parametrize("seed", range(3))
def test_trials_and_cases_agree_with_their_definition(seed, window):
    graph = nx.gnp_random_graph(12, 0.3, seed=seed, directed=True)
    rows = np.random.default_rng(seed).integers([12, 4, 6], size=(40, 3)).tolist()
    first = {(u, i): t for u, i, t in sorted(rows, key=lambda row: -row[2])}
    trials, cases = Counter(), {}
    for (source, item), time in first.items():
        for target in graph[source]:
            if (delay := first.get((target, item), math.inf) - time) > 0:
                trials[source, target] += 1
                followed = delay <= window and delay < math.inf
                cases.setdefault((target, item), []).append(((source, target), followed))

    network = ss.read_network(graph)
    arcs = list(zip(network.arc_sources().tolist(), network.targets.tolist(), strict=True))
    out, timeline = prepared(network, rows, window)
    evidence = find_evidence(out, timeline, print)

    def listed(found):
        members = (found.arcs[found.case_of == case] for case in range(len(found)))
        return sorted(
            zip((sorted(arcs[a] for a in m) for m in members), found.adopted, strict=True)
        )

    assert evidence.trials.tolist() == [trials[arc] for arc in arcs]
    assert listed(all_cases(out, timeline)) == sorted(
        (sorted(arc for arc, _ in case), any(f for _, f in case)) for case in cases.values()
    )
    causes = (sorted(arc for arc, followed in case if followed) for case in cases.values())
    assert listed(evidence.adoptions) == sorted((case, True) for case in causes if case)
    periods = [timeline.between(*cuts) for cuts in ((0, 0.4), (0.4, 0.8), (0.8, 1))]
    in_periods = sum(find_evidence(out, period, print).trials for period in periods)
    assert in_periods.tolist() == evidence.trials.tolist()


def test_the_constant_maximizes_the_likelihood():
    """Two users start each item at once, and a third follows them in 190 of 1,000."""
    log = [(user, item, 0) for item in range(1000) for user in "ab"]
    log += [("c", item, 1) for item in range(190)]
    graph = nx.DiGraph(["ac", "bc"])
    graph.add_nodes_from(range(1000))  # who never adopt, so that nobody does by themselves
    best = minimize_scalar(
        lambda p: -190 * math.log(1 - (1 - p) ** 2) - 810 * 2 * math.log(1 - p), bounds=(0, 0.9)
    )
    learnt = ss.learn(graph, log, rng=0)
    assert learnt.is_constant
    assert learnt.probabilities == pytest.approx(best.x, rel=0.005)


def test_the_error_falls_and_the_seeds_are_nearly_the_best():
    log = cascades(TRUTH, 2000)
    fits = [ss.learn(NETWORK, log[log["item"] < items], rng=0) for items in (20, 200, 2000)]
    errors = [np.abs(fit.probabilities - TRUTH).mean() for fit in fits]
    assert errors[0] > 1.5 * errors[1] > 3 * errors[2]
    assert fits[-1].probabilities.mean() == pytest.approx(TRUTH.mean(), rel=0.03)
    truth = ArcProbabilities(NETWORK, TRUTH)
    ours, best = (
        ss.spread(truth, ss.maximize(weights, 8, rng=0).seeds, precision=0.005, rng=1)
        for weights in (fits[-1], truth)
    )
    assert ours.expected_influence > 0.97 * best.expected_influence


@pytest.mark.parametrize("chance", [0, 0.05])
@pytest.mark.parametrize("horizon", [0, 50])
def test_ties_are_not_credited_with_spontaneous_adoptions(chance, horizon):
    log = cascades(np.full(len(TRUTH), chance), 300, starters=9, horizon=horizon)
    if not chance and not horizon:
        with pytest.raises(ss.InputError, match="equal times influence nobody"):
            ss.learn(NETWORK, log)
        return
    learnt = ss.learn(NETWORK, log, rng=0)
    assert learnt.spontaneous_rate == pytest.approx(9 / 150, rel=0.12)
    assert learnt.probabilities.mean() == pytest.approx(chance, abs=0.008)
    assert learnt.probabilities.min() > 0


def test_an_arc_that_was_never_tried_gets_what_its_ends_suggest():
    graph = nx.DiGraph([(hub, (hub, fan)) for hub in "ab" for fan in range(30)])
    graph.add_edges_from([("a", "new"), ("b", "new")])
    graph.add_nodes_from(range(3000))
    rng, log = np.random.default_rng(0), []
    for item in range(40):
        log += [("new", item, 0), ("a", item, 0), ("b", item, 0)]
        for hub, chance in (("a", 0.5), ("b", 0.05)):
            log += [((hub, fan), item, 1) for fan in range(30) if rng.random() < chance]
    learnt = ss.learn(graph, log, rng=0)
    arcs = learnt.to_frame().query("target == 'new'").set_index("source")["probability"]
    assert learnt.to_dict()["tried_arcs"] == 60
    assert arcs["a"] > 5 * arcs["b"] > 0


def test_the_window_ends_influence():
    log = [(0, item, 0) for item in range(200)] + [(1, item, 1) for item in range(40)]
    log += [(1, item, 9) for item in range(40, 100)]
    graph = nx.DiGraph([(0, 1)])
    graph.add_nodes_from(range(1000))
    chances = [ss.learn(graph, log, window=w, rng=0).probabilities[0] for w in (None, 9, 1, 0.5)]
    assert chances == pytest.approx([0.5, 0.5, 0.2, 0], abs=0.005)


def test_coarse_times_are_pointed_out():
    log = cascades(TRUTH, 50)
    with pytest.warns(ss.InputWarning, match="Give finer times"):
        ss.learn(NETWORK, log.assign(time=log["time"] // 8), rng=0)


def test_the_judged_items_choose_nothing():
    log = cascades(TRUTH, 100)
    out, timeline = prepared(NETWORK, log.assign(time=log["time"] + 1000 * log["item"]))
    splits = split_log(out, timeline, derive(0, "learn"))

    def items(part):
        return set((part().times // 1000).tolist())

    judged = items(splits.judging.held_out)
    assert len(judged) == 20 and items(splits.judging.fitted) == set(range(100)) - judged
    for fitted, held_out in splits.choosing:
        assert (
            not items(fitted) & items(held_out) and not (items(fitted) | items(held_out)) & judged
        )


def test_one_product_is_judged_on_later_times():
    network = ss.read_network(nx.barabasi_albert_graph(4000, 3, seed=0))
    chances = 0.6 / np.diff(network.starts)[network.targets]
    log = cascades(chances, 1, starters=400, horizon=50, network=network)[["user", "time"]]
    learnt = ss.learn(network, log, window=1, rng=0)
    assert learnt.to_dict()["held_out"]["by"] == "time" and "later times" in str(learnt)
    assert np.corrcoef(learnt.probabilities, chances)[0, 1] > 0.8
    assert learnt.probabilities.mean() == pytest.approx(chances.mean(), rel=0.15)


@pytest.mark.parametrize("seed", range(40))
def test_thin_logs_give_probabilities_or_one_clear_error(seed):
    rng = np.random.default_rng(seed)
    graph = nx.gnp_random_graph(8, rng.random(), seed=seed, directed=seed % 2 == 0)
    rows = rng.integers([8, rng.integers(1, 9), 3], size=(rng.integers(1, 30), 3))
    try:
        learnt = ss.learn(graph, rows, window=[None, 1, 0.5][seed % 3], rng=0)
    except ss.InputError as error:
        assert "equal times" in str(error) or "nothing to learn" in str(error)
        return
    assert ((learnt.probabilities > 0) & (learnt.probabilities <= 1)).all()
    assert 0 < learnt.spontaneous_rate <= 1 and "nan" not in str(learnt) + learnt._repr_html_()
    assert learnt.is_constant == ("too thin to beat a constant" in str(learnt))
    assert not learnt.is_constant or np.ptp(learnt.probabilities) == 0


def test_scores_agree_with_scipy():
    rng = np.random.default_rng(0)
    chances = rng.integers(1, 40, 3000) / 50
    adopted = rng.random(3000) < chances
    result = score(chances, adopted)
    pairs = adopted.sum() * (~adopted).sum()
    assert result.auc == pytest.approx(mannwhitneyu(chances[adopted], chances[~adopted])[0] / pairs)
    assert result.log_loss == pytest.approx(-np.log(np.abs(1 - adopted - chances)).mean())
    predicted, sizes, adoptions = np.array(result.calibration).T
    assert (sizes.sum(), adoptions.sum()) == (3000, adopted.sum())
    assert adoptions / sizes == pytest.approx(predicted, abs=0.08)


def test_the_real_log_is_predicted_well(shared):
    """Scored here, from the saved probabilities alone, on items that `learn` never saw."""
    network = ss.read_network(shared / "data" / "stackexchange-ties.txt", directed=False)
    log = pd.read_csv(shared / "data" / "stackexchange-log.csv")
    items, figures = np.random.default_rng(0).permutation(log["item"].unique()), []
    sources, targets = network.arc_sources(), network.targets
    for fold in range(5):
        unseen = log["item"].isin(items[fold::5])
        learnt, cases = ss.learn(network, log[~unseen], rng=0), []
        for _, rows in log[unseen].groupby("item"):
            times = np.full(network.nodes, np.inf)
            np.minimum.at(times, network.labels.find(rows["user"].to_numpy()), rows["time"])
            tried = times[sources] < times[targets]
            counts = np.bincount(targets[tried], minlength=network.nodes)
            misses = np.bincount(
                targets[tried], np.log1p(-learnt.probabilities[tried]), len(counts)
            )
            cases.append(np.array([counts, misses, np.isfinite(times)])[:, counts > 0])
        counts, misses, adopted = np.hstack(cases)
        ours = score(-np.expm1(misses), adopted > 0)
        constant = min(
            score(1 - (1 - p) ** counts, adopted > 0).log_loss for p in (0.0055, 0.0063, 0.007)
        )
        figures.append((ours.auc, ours.log_loss / constant, ours.predicted / ours.actual))
    auc, loss, ratio = np.mean(figures, axis=0)
    assert auc >= 0.85 and loss <= 0.9 and 0.9 <= ratio <= 1.1
