"""The chance of transmission from which one user's message can reach much of a network."""

import numpy as np

from influence_models.base.arrays import row_of_each
from influence_models.base.graph import Graph


def critical_chance(graph: Graph) -> float | None:
    """One over the mean number of arcs that lead on from an arc; None if none does.

    The way back does not count. Undirected, that is ⟨k⟩ / (⟨k²⟩ − ⟨k⟩).
    """
    arcs = mutual = len(graph.out.ends)
    if not graph.symmetric:
        sides = graph.out, graph.into
        keys = np.concatenate(
            [row_of_each(side.starts) * graph.nodes + side.ends for side in sides]
        )
        mutual = int(np.count_nonzero(np.diff(np.sort(keys, kind="stable")) == 0))
    onward = int(graph.out.degrees @ graph.into.degrees) - mutual
    return arcs / onward if onward else None
