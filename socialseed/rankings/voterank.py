"""VoteRank (Zhang, Chen, Dong and Zhao, 2016).

Followers vote. The winner votes no more, and the votes of the winner's followers lose
1 / mean degree. It gives what networkx's does, whose Python loop visits every arc for every seed.
"""

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.runtime.jit import lean_kernel
from socialseed.rankings.pool import Pool
from socialseed.rankings.tournament import rescore, tournament, winner


def rank(pool: Pool, count: int) -> Ints:
    out, barred, picks = pool.graph.out, pool.barred(), np.empty(count, np.int64)
    votes, ability = tournament(out.degrees + barred), np.ones(pool.graph.nodes)
    picks = picks[: _elect(out.starts, out.ends, votes, ability, picks)]
    # Once no votes are left, degree decides.
    barred[picks] = -np.inf
    return np.concatenate((picks, pool.highest(barred, count - len(picks))))


@lean_kernel
def _elect(starts: Ints, followers: Ints, votes: Floats, ability: Floats, picks: Ints) -> int:
    """Votes only fall, so only the leader's need counting again."""
    elected, loss = 0, 1 / (len(followers) / len(ability))
    while elected < len(picks) and votes[1] > 0:
        leader, total = winner(votes), 0.0
        for arc in range(starts[leader], starts[leader + 1]):
            total += ability[followers[arc]]
        if total == votes[1]:
            picks[elected], ability[leader], total = leader, 0.0, -np.inf
            elected += 1
            for arc in range(starts[leader], starts[leader + 1]):
                ability[followers[arc]] = max(ability[followers[arc]] - loss, 0.0)
        rescore(votes, leader, total)
    return elected
