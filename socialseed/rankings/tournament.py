"""The highest of many scores that change, for kernels.

The second half of the tree holds the scores, and each place in the first the higher of two.
"""

import numpy as np

from influence_models.base.arrays import Floats
from influence_models.runtime.jit import inline


def tournament(scores: Floats) -> Floats:
    size = 1 << (len(scores) - 1).bit_length()
    rows = [np.pad(scores, (0, size - len(scores)), constant_values=-np.inf)]
    while len(rows[0]) > 1:
        rows.insert(0, rows[0].reshape(-1, 2).max(axis=1))
    return np.concatenate([[0.0], *rows])


@inline
def winner(tree: Floats) -> int:
    """The first node with the highest score, which is `tree[1]`."""
    at = 1
    while 2 * at < len(tree):
        at = 2 * at + (tree[2 * at] < tree[at])
    return at - len(tree) // 2


@inline
def rescore(tree: Floats, node: int, score: float) -> None:
    at = len(tree) // 2 + node
    tree[at] = score
    while at > 1:
        at //= 2
        tree[at] = max(tree[2 * at], tree[2 * at + 1])
