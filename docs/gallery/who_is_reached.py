"""Whom three seeds reach, and with what chance."""

import matplotlib.pyplot as plt
import networkx as nx

import socialseed as ss

network = nx.les_miserables_graph()
best = ss.maximize(network, 3, rng=0)
result = ss.spread(network, best.seeds, rng=0)
print(result.to_frame().tail())  # those who are hardest to reach
result.plot()
plt.show()
