"""Your own algorithm beside the known ones."""

import matplotlib.pyplot as plt
import networkx as nx

import socialseed as ss


def betweenness(network, budget):
    graph = network.to_igraph()
    ranked = sorted(zip(graph.betweenness(cutoff=3), graph.vs["name"], strict=True), reverse=True)
    return [name for _, name in ranked[:budget]]


network = nx.powerlaw_cluster_graph(600, 2, 0.6, seed=1)
algorithms = ["auto", "degree", "pagerank", "random", betweenness]
result = ss.compare(network, [1, 2, 5, 10, 20, 30, 40], algorithms, rng=0)
result.plot()
plt.show()
