"""The innermost cores (Kitsak and others, 2010). Arcs count in both directions."""

import numpy as np

from influence_models.base.arrays import Ints, spans
from socialseed.rankings.pool import Pool


def scores(pool: Pool) -> Ints:
    """Peel off those with the fewest ties left, and whoever then has no more than they had."""
    graph = pool.graph
    sides = [graph.out] if graph.symmetric else [graph.out, graph.into]
    ties = np.sum([side.degrees for side in sides], axis=0)
    cores, left = np.full(graph.nodes, -1), np.arange(graph.nodes)
    while len(left := left[cores[left] < 0]):
        core = ties[left].min()
        peeled = left[ties[left] == core]
        while len(peeled):
            cores[peeled] = core
            ends = np.concatenate([side.ends[spans(side.starts, peeled)] for side in sides])
            near, lost = np.unique(ends[cores[ends] < 0], return_counts=True)
            ties[near] -= lost
            peeled = near[ties[near] <= core]
    return cores
