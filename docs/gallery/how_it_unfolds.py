"""A cascade that either dies out or takes off."""

import matplotlib.pyplot as plt
import networkx as nx

import socialseed as ss

network = nx.gnm_random_graph(500, 2000, seed=1)
result = ss.spread(network, [0, 1], weights=0.18, rng=0)
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
result.plot_rounds(left)
result.plot_sizes(right)
plt.show()
