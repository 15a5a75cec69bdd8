"""The baselines of one stage, against networkx and the papers' own loops."""

import networkx as nx
import numpy as np
import pytest
from building import diffusion_of

from socialseed.rankings.pool import Pool
from socialseed.rankings.registry import RANKINGS, load_ranking


def random_graph(seed):
    """Directed for odd seeds. Sorted ties make networkx add votes up in our order."""
    drawn = nx.gnm_random_graph(60, 200, seed=seed, directed=bool(seed % 2))
    graph = nx.create_empty_copy(drawn)
    graph.add_edges_from(sorted(drawn.edges))
    return graph


def ranked(name, graph, count=60, candidates=range(60)):
    pool = Pool(diffusion_of(graph, weights=0.1, rng=0).weights, np.array(candidates), 0)
    return load_ranking(name)(pool, count).tolist()


@pytest.mark.parametrize("graph", [*map(random_graph, range(4))])
def test_they_match_networkx(graph):
    directed = graph.is_directed()
    scores = {
        "degree": dict(graph.out_degree if directed else graph.degree),
        "pagerank": nx.pagerank(graph.reverse() if directed else graph, tol=1e-13, max_iter=999),
        "k-core": nx.core_number(graph),
    }
    for name, score in scores.items():
        ours = [score[node] for node in ranked(name, graph)]
        assert ours == pytest.approx(sorted(score.values(), reverse=True), abs=1e-9)
    theirs = nx.voterank(graph)
    assert 10 < len(theirs) < 60 and ranked("voterank", graph)[: len(theirs)] == theirs


@pytest.mark.parametrize("graph", [random_graph(0), random_graph(2)])
def test_degree_discount_is_algorithm_4_of_chen_wang_and_yang(graph):
    seeds = []

    def discounted(node):
        d, t = graph.degree[node], len(set(graph[node]) & set(seeds))
        return d - 2 * t - (d - t) * t * 0.1

    for seed in ranked("degree-discount", graph):
        assert discounted(seed) == pytest.approx(max(map(discounted, set(graph) - set(seeds))))
        seeds.append(seed)
    assert seeds[:20] != ranked("degree", graph, 20)


@pytest.mark.parametrize("name", RANKINGS)
def test_each_ranks_the_candidates_once_and_a_shorter_list_is_a_prefix(name):
    graph, candidates = random_graph(1), range(0, 60, 3)
    order = ranked(name, graph, 20, candidates)
    assert sorted(order) == list(candidates) and ranked(name, graph, 7, candidates) == order[:7]
