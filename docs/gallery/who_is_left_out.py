"""Which communities eight seeds leave out, and what it costs to lift them."""

import matplotlib.pyplot as plt
import networkx as nx

import socialseed as ss

sizes = {"city": 300, "suburbs": 200, "town": 120, "coast": 60, "hills": 40, "islands": 20}
mixing = [
    [6 / size if size == other else 0.0004 for other in sizes.values()] for size in sizes.values()
]
network = nx.stochastic_block_model([*sizes.values()], mixing, seed=0)
groups = {user: [*sizes][block] for user, block in network.nodes(data="block")}

_, axes = plt.subplots(1, 2, figsize=(9, 3.4), layout="constrained", sharex=True)
for ax, fair in zip(axes, (False, True), strict=True):
    best = ss.maximize(network, 8, groups=groups, fair=fair, rng=0)
    best.plot_groups(ax).set_title(f"fair={fair}: {best.expected_influence:.0f} users in all")
plt.show()
