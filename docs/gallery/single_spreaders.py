"""Which centrality predicts how far a message goes from one user?"""

import matplotlib.pyplot as plt
import networkx as nx

import socialseed as ss


def friends_of_friends(network):
    graph = network.to_networkx()
    return {user: sum(graph.degree[friend] for friend in graph[user]) for user in graph}


network = nx.powerlaw_cluster_graph(600, 2, 0.3, seed=1)
beta = ss.info(network).critical_chance
result = ss.rank(network, friends_of_friends, model="sir", weights=beta, recovery=0.5, rng=0)
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
result.plot(left, score="degree")
result.plot(right, score="friends_of_friends")
plt.show()
