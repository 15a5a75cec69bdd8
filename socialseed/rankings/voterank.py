"""VoteRank (Zhang, Chen, Dong and Zhao, 2016).

Followers vote. The winner votes no more, and the votes of the winner's followers lose
1 / mean degree. It gives what networkx's does, whose Python loop visits every arc for every seed.
"""

import numpy as np
from scipy.sparse import csr_array

from influence_models.base.arrays import Ints
from socialseed.rankings.pool import Pool


def rank(pool: Pool, count: int) -> Ints:
    out, nodes = pool.graph.out, pool.graph.nodes
    followers = csr_array((np.ones(len(out.ends)), out.ends, out.starts), (nodes, nodes))
    ability, barred, picks = np.ones(nodes), pool.barred(), list[int]()
    while len(picks) < count and (votes := followers @ ability + barred).max() > 0:
        picks.append(seed := int(votes.argmax()))
        barred[seed], ability[seed] = -np.inf, 0
        voters = out.of(seed)
        ability[voters] = np.maximum(ability[voters] - 1 / (len(out.ends) / nodes), 0)
    # Once no votes are left, degree decides.
    rest = pool.highest(barred, count - len(picks))
    return np.concatenate((np.array(picks, np.int64), rest))
