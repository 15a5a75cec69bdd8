"""Telling a lead of 1% from noise."""

import matplotlib.pyplot as plt
import networkx as nx

import socialseed as ss

network = nx.powerlaw_cluster_graph(600, 2, 0.6, seed=1)
algorithms = ["auto", "degree", "degree-discount", "pagerank", "voterank"]
result = ss.compare(network, range(5, 41, 5), algorithms, rng=0)
result.plot_differences()
plt.show()
