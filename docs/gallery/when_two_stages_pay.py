"""Two stages pay once enough friends join."""

import matplotlib.pyplot as plt
import networkx as nx

import socialseed as ss

network = nx.powerlaw_cluster_graph(600, 2, 0.6, seed=1)
campaign = ss.Campaign(network, sample=30, precision=0.02, rng=0)
result = campaign.compare(8, ["auto", "direct"], vary={"join": [0.05, 0.2, 0.5, 1]})
result.plot()
plt.show()
