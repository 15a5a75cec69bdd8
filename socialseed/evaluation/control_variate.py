"""How lucky a run was in who joined: a control variate for scoring."""

from collections.abc import Sequence

import numpy as np

from influence_models.base.arrays import Floats, Keys
from socialseed.seeding.problem import Problem
from socialseed.seeding.realizations import by_friend, toss_coins


class Luck:
    """The values alone of the best `room` friends who joined, less the exact mean of that sum.

    It has mean 0 whatever `singles` holds, so errors in them cannot bias a score.
    """

    def __init__(self, problem: Problem, users: Sequence[int], room: int, singles: Floats) -> None:
        chances, coins = problem.join_chances(users), problem.coins_of(users)
        friends = np.unique(problem.friend_of_coin[coins])
        friends = friends[np.argsort(-singles[friends], kind="stable")]
        # Those further down are hardly ever among the best who join.
        friends = friends[: np.cumsum(chances[friends]).searchsorted(2 * room + 6)]
        self._problem, self._room, self._worths = problem, room, singles[friends]
        self._coins = coins[np.isin(problem.friend_of_coin[coins], friends)]
        self._rows = np.sort(friends).searchsorted(friends)

        self._chances, self._stakes = chances[friends], self._worths.astype(np.float64)
        ahead = np.eye(1, min(room, len(friends)))[0]  # the chance that i better friends joined
        for place, chance in enumerate(self._chances):
            self._stakes[place] *= ahead.sum()
            ahead = (1 - chance) * ahead + chance * np.append(0, ahead[:-1])
        self._mean = float((self._chances * self._stakes).sum())

    def rarest(self, share: float) -> float:
        """The least chance of a joining, or an absence, that is `share` of the mean or more."""
        chances = np.minimum(self._chances, 1 - self._chances)
        return float(chances[chances * self._stakes > share * self._mean].min(initial=1))

    def of(self, keys: Keys) -> Floats:
        outcomes = toss_coins(self._problem, self._coins, keys)
        joined = by_friend(self._problem, self._coins, outcomes)[1][self._rows]
        best = joined & (joined.cumsum(axis=0) <= self._room)
        return np.einsum("i,ij->j", self._worths, best) - self._mean
