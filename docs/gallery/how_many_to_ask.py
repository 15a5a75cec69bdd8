"""What a survey is worth, against the number of people asked."""

import matplotlib.pyplot as plt
import networkx as nx

import socialseed as ss

town = nx.powerlaw_cluster_graph(400, 3, 0.4, seed=1)
survey = {"vary": {"asked": [10, 30, 80]}, "names": 3, "repeats": 8}
ss.compare(town, 5, **survey, precision=0.03, rng=0).plot()
plt.show()
