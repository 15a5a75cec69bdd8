"""PageRank (Brin and Page, 1998), with followers passing rank to those who influence them."""

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.runtime.jit import lean_kernel
from socialseed.rankings.pool import Pool

_DAMPING = 0.85
_DIGITS = 9  # those beyond depend on the order of the sums, and must not break ties
_SETTLED = 1e-13  # the largest change in a sweep, as a share: far below those digits


def scores(pool: Pool) -> Floats:
    out, passed = pool.graph.out, _DAMPING / np.maximum(pool.graph.into.degrees, 1)
    ranks = np.ones(pool.graph.nodes)
    _settle(out.starts, out.ends, passed, ranks, passed.copy())
    return (ranks / ranks.max()).round(_DIGITS)


@lean_kernel
def _settle(starts: Ints, followers: Ints, passed: Floats, ranks: Floats, gifts: Floats) -> None:
    """By Gauss and Seidel. What those who follow nobody would spread evenly only scales it all."""
    change = 1.0
    while change > _SETTLED:
        change = 0.0
        for node in range(len(ranks)):
            rank = 1.0
            for arc in range(starts[node], starts[node + 1]):
                rank += gifts[followers[arc]]
            change = max(change, 1 - ranks[node] / rank)
            ranks[node], gifts[node] = rank, rank * passed[node]
