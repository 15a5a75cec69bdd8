import networkx as nx
import numpy as np
import pytest

import socialseed as ss
from influence_models.base.graph import Graph, Weights
from influence_models.base.random_streams import keys_at
from influence_models.estimation.rr_sample import RRSample
from influence_models.models.independent_cascade import IndependentCascade
from influence_models.models.model import Goal
from influence_models.oracles.oracle import greedy
from influence_models.runtime.runner import Runner
from socialseed.partial import fieldwork
from socialseed.partial.arcs import arcs_of, graph_of
from socialseed.partial.asking import whom_to_ask
from socialseed.partial.completion import complete
from socialseed.partial.crawls import looks_like_a_crawl
from socialseed.partial.degrees import estimated_followed, estimated_followers, sampling_rate
from socialseed.partial.fieldwork import collect
from socialseed.partial.seen import Seen


def as_graph(network):
    network = nx.convert_node_labels_to_integers(network)
    ends = np.array(list(network.edges()), np.int64).reshape(-1, 2)
    return graph_of(*ends.T, len(network), not network.is_directed())


def arcs(graph):
    return set(zip(*(ends.tolist() for ends in arcs_of(graph)), strict=True))


def sample(graph, count, key=0):
    return fieldwork.at_random(graph, count, None, key)[:count]


def without_roster(seen):
    return Seen(seen.graph, seen.asked, seen.followers)


def best(model, candidates, count):
    sets = RRSample(model, candidates, 1, Runner(1))
    sets.draw(20_000)
    return candidates[greedy(sets.oracle(), count).picks]


def influence(model, seeds):
    return model.simulate(np.array([seeds]), keys_at(2, 0, 2000)).mean()


def cascade(stand_in, weights=None):
    weights, values = stand_in.weights_and_values(weights)
    return IndependentCascade(weights, Goal(values))


SOCIAL = as_graph(nx.powerlaw_cluster_graph(3000, 4, 0.5, seed=1))
FOLLOWING = as_graph(nx.DiGraph(nx.gnm_random_graph(2000, 16000, seed=1, directed=True)))


def test_the_lists_show_whether_they_were_cut_short():
    asked = sample(SOCIAL, 300)
    crawl, survey = (collect(SOCIAL, asked, names, "nobody", 0) for names in (None, 5))
    assert (crawl.most_names, survey.most_names) == (None, 5)
    assert np.array_equal(crawl.in_full, crawl.is_asked)
    full = survey.in_full
    assert full.any() and np.array_equal(survey.graph.out.degrees[full], SOCIAL.out.degrees[full])


def test_without_a_list_of_the_asked_the_counts_show_the_gaps():
    seen = Seen(as_graph(nx.path_graph(4)), followers=np.array([1, 50, -1, 9]))
    assert seen.in_full.tolist() == [True, False, True, False]
    assert estimated_followers(seen).tolist() == [1, 50, 2, 9]
    assert whom_to_ask(seen, 5, None, 0).tolist() == [1, 3]


@pytest.mark.parametrize("roster", [True, False])
@pytest.mark.parametrize(("names", "counts"), [(None, "nobody"), (None, "asked"), (4, "asked")])
def test_estimates_are_on_the_scale_of_true_degrees(names, counts, roster):
    seen = collect(SOCIAL, sample(SOCIAL, 450), names, counts, 0)
    estimates = estimated_followers(seen if roster else without_roster(seen))
    for least, most in ((1, 1), (3, 1000)):
        users = ~seen.is_asked & (seen.asked_friends >= least) & (seen.asked_friends <= most)
        ratio = estimates[users].mean() / SOCIAL.out.degrees[users].mean()
        # A survey's undirected ties hide some namings, so its scale is rougher.
        assert abs(np.log(ratio)) < np.log(1.5 if names is None else 2)


def test_a_directed_crawl_shows_its_rate_and_the_in_degrees():
    seen = collect(FOLLOWING, sample(FOLLOWING, 200), None, "seen", 0)
    assert sampling_rate(seen) == pytest.approx(0.1, rel=0.15)
    assert estimated_followed(seen).mean() == pytest.approx(8, rel=0.15)


@pytest.mark.parametrize("case", range(150))
def test_any_part_of_any_network_is_completed(case):
    rng = np.random.default_rng(case)
    nodes = int(rng.integers(1, 40))
    truth = as_graph(nx.gnp_random_graph(nodes, rng.random() ** 3, case, directed=case % 2))
    asked = sample(truth, rng.integers(nodes + 1), case)
    part = collect(truth, asked, [None, 1, 3][case % 3], rng.choice(["nobody", "asked", "seen"]), 0)
    seen = Seen(part.graph, asked if case % 5 else None, part.followers, rng.random() < 0.5)
    with np.errstate(all="raise", under="ignore"):
        whole = complete(seen, case)

    assert arcs(seen.graph) <= arcs(whole.graph) == arcs(complete(seen, case).graph)
    assert all(source != target for source, target in arcs(whole.graph))
    assert not any(s < nodes and seen.in_full[s] for s, _ in arcs(whole.graph) - arcs(seen.graph))
    weights, values = whole.weights_and_values(1.0, onward=False)
    worths = np.ones(whole.graph.nodes) if values is None else values
    for user in np.flatnonzero(seen.counts >= 0):
        assert worths[whole.graph.out.of(user)].sum() == truth.out.degrees[user]

    column = Weights.weighted_cascade(seen.graph).outgoing()
    for given in (None, column):
        weights, _ = whole.weights_and_values(given, threshold=True)
        assert weights.sums().max() <= 1 + 1e-9
    by_arc = dict(zip(sorted(arcs(whole.graph)), weights.outgoing(), strict=True))
    assert [by_arc[arc] for arc in sorted(arcs(seen.graph))] == column.tolist()


def test_a_network_seen_in_full_stands_for_itself():
    whole = complete(collect(SOCIAL, np.arange(SOCIAL.nodes), None, "nobody", 0), 0)
    weights, values = whole.weights_and_values(None)
    assert arcs(whole.graph) == arcs(SOCIAL) and values is None
    assert np.array_equal(weights.values, Weights.weighted_cascade(SOCIAL).values)


def test_counts_in_the_millions_stay_small_and_keep_their_order(monkeypatch):
    monkeypatch.setattr("socialseed.partial.completion._MOST_ARCS", 300)
    seen = Seen(as_graph(nx.star_graph(4)), np.array([0]), np.array([4, 10**9, 30, 10**6, 10**8]))
    whole = complete(seen, 0)
    assert len(whole.graph.out.ends) < 1000
    for weights in (None, 0.001):
        worths = [influence(cascade(whole, weights), [user]) for user in (2, 3, 4, 1)]
        assert worths == sorted(worths)


@pytest.mark.parametrize(("roster", "each"), [([], 0), ([2, 4], 3)])
def test_unseen_followers_are_worth_the_mean_of_the_unseen_on_a_roster(roster, each):
    graph = graph_of(np.array([0]), np.array([1]), 2 + len(roster), True)
    counts = np.array([1, 11] + [-1] * len(roster))
    whole = complete(Seen(graph, np.array([0]), counts, bool(roster)), 0)
    values = whole.weights_and_values(1.0, np.array([5.0, 7.0, *roster]), onward=False)[1]
    assert values[whole.graph.out.of(1)].sum() == 5 + 10 * each


def test_the_largest_counts_lose_when_they_share_their_followers():
    """Members of a clique of 60 have more friends than the hubs of stars, and far less sway."""
    parts = [nx.complete_graph(60), *[nx.star_graph(40)] * 4]
    truth = as_graph(nx.disjoint_union_all(parts))
    hubs = 60 + 41 * np.arange(4)
    seen = without_roster(collect(truth, np.append(0, hubs + 1), None, "seen", 0))
    seeds = best(cascade(complete(seen, 0)), np.append(np.arange(1, 60), hubs), 5)
    assert set(hubs) < set(seeds)


@pytest.mark.parametrize("key", range(3))
def test_a_crawl_finds_good_seeds_and_sets_them_fairly_beside_direct_ones(key):
    users = sample(SOCIAL, 60, key)
    seen = without_roster(collect(SOCIAL, users, None, "seen", key))
    friends = np.flatnonzero((seen.asked_friends > 0) & ~seen.is_asked)
    truth = IndependentCascade(Weights.weighted_cascade(SOCIAL), Goal())
    ours = cascade(complete(seen, key))
    seeds, direct = best(ours, friends, 8), best(ours, users, 8)
    assert influence(truth, seeds) > 0.9 * influence(truth, best(truth, friends, 8))
    believed, real = (influence(m, seeds) / influence(m, direct) for m in (ours, truth))
    assert believed == pytest.approx(real, rel=0.3)


def test_the_accessible_are_asked_first_and_then_their_best_followed_friends():
    graph = as_graph(nx.path_graph(6))
    seen = Seen(graph, np.array([1]), np.array([5, 2, 9, 99, -1, -1]))
    assert whom_to_ask(seen, 3, np.array([1, 5]), 0)[0] == 5
    assert whom_to_ask(seen, 3, np.array([1]), 0).tolist() == [2, 0, 3]
    assert whom_to_ask(seen, 1, None, 0).tolist() == [3]
    assert sorted(whom_to_ask(seen, 99, None, 0)) == [0, 2, 3, 4, 5]


def test_with_nobody_asked_the_lot_decides():
    seen = collect(SOCIAL, np.empty(0, np.int64), 5, "nobody", 0)
    first, second = (set(whom_to_ask(seen, 50, None, key)) for key in (0, 1))
    assert len(first) == 50 and len(first & second) < 10


@pytest.mark.parametrize("truth", [SOCIAL, FOLLOWING])
def test_collecting_shows_what_was_said_and_no_more(truth):
    asked = sample(truth, 40)
    crawl = collect(truth, asked, None, "seen", 0)
    assert arcs(crawl.graph) == {arc for arc in arcs(truth) if set(arc) & set(asked.tolist())}
    assert np.array_equal(crawl.counts >= 0, crawl.is_asked | (crawl.asked_friends > 0))
    one, all_of_them = (collect(truth, users, 3, "asked", 0) for users in (asked[:1], asked))
    assert one.ties.out.degrees[asked[0]] == 3
    assert arcs(one.graph) < arcs(all_of_them.graph) < arcs(crawl.graph)
    assert np.array_equal(all_of_them.counts >= 0, all_of_them.is_asked)


def test_strategies_spend_their_interviews_and_find_the_popular():
    degrees, found = SOCIAL.out.degrees, {}
    for name in ("random", "random-friend", "most-named"):
        ranking = fieldwork.STRATEGIES[name](SOCIAL, 301, 5, 0)
        assert sorted(ranking) == list(range(SOCIAL.nodes))
        found[name] = degrees[ranking[:50]].mean()
    assert found["random"] < found["random-friend"] < found["most-named"]

    pairs = fieldwork.change(SOCIAL, 301, 5, 0).asked
    rounds = fieldwork.in_two_rounds(SOCIAL, 301, 5, "asked", 0).asked
    assert len(set(pairs)) == len(set(rounds)) == 301
    assert set(zip(pairs[:20:2], pairs[1:20:2], strict=True)) < arcs(SOCIAL)
    assert degrees[rounds[151:]].mean() > 2 * degrees[rounds[:151]].mean()
    users = sample(SOCIAL, 20, 7)
    crawl = fieldwork.in_two_rounds(SOCIAL, 30, None, "seen", 0, users)
    assert set(users) < set(crawl.asked) and len(crawl.asked) == 30


def test_a_crawl_is_known_with_or_without_its_users():
    users = sample(SOCIAL, 100)
    crawl = collect(SOCIAL, users, None, "nobody", 0).graph
    assert looks_like_a_crawl(crawl, users) and looks_like_a_crawl(crawl, None)


WHOLE = [
    nx.karate_club_graph(),
    nx.les_miserables_graph(),
    nx.florentine_families_graph(),
    nx.davis_southern_women_graph(),
    nx.empty_graph(5),
    nx.star_graph(200),
    nx.balanced_tree(12, 3),
    nx.bipartite.random_graph(40, 2000, 0.03, seed=0),
    nx.cycle_graph(101, nx.DiGraph),
    nx.DiGraph(nx.scale_free_graph(2000, seed=0)),
    *(nx.barabasi_albert_graph(1000, ties, seed=0) for ties in (1, 2, 5)),
]


@pytest.mark.parametrize("network", WHOLE, ids=str)
def test_whole_networks_raise_no_alarm(network):
    graph = as_graph(network)
    samples = [sample(graph, max(graph.nodes // part, 1)) for part in (1, 2, 10)]
    assert not any(looks_like_a_crawl(graph, users) for users in (None, np.array([0]), *samples))


@pytest.mark.parametrize("name", ["lastfm_asia_edges.csv", "soc-sign-bitcoinotc.csv"])
@pytest.mark.filterwarnings("ignore")
def test_real_networks_are_told_from_their_crawls(shared, name):
    network = ss.read_network(shared / "data" / name)
    graph = Graph(network.starts, network.targets, not network.directed)
    users = sample(graph, 150)
    assert not looks_like_a_crawl(graph, users)
    assert looks_like_a_crawl(collect(graph, users, None, "nobody", 0).graph, users)
