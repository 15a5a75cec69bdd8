"""Your own invitations, with the second stage and the certificate of socialseed."""

import matplotlib.pyplot as plt
import networkx as nx

import socialseed as ss

graph = nx.powerlaw_cluster_graph(600, 2, 0.6, seed=1)


def busiest(network, budget, accessible):
    """Spend a third of the budget on the users with the most friends."""
    return sorted(accessible, key=graph.degree, reverse=True)[: budget // 3]


campaign = ss.Campaign(graph, sample=30, precision=0.02, rng=0)
print(campaign.score(busiest(campaign.network, 9, campaign.accessible), budget=9))
result = campaign.compare([3, 6, 12], ["auto", "direct", busiest])
result.plot()
plt.show()
