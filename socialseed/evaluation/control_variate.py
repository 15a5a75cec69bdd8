"""A control variate for scoring, which takes out the noise of who happened to join."""

from collections.abc import Sequence

import numpy as np

from influence_models.base.arrays import Floats, Keys
from socialseed.seeding.problem import TwoStageProblem
from socialseed.seeding.realizations import by_friend, draw_events

_SPARE_FRIENDS = 6  # with twice the room expected to join; later friends are hardly ever the best


class ControlVariate:
    """The values alone of the best `room` friends who joined, less the exact mean of that sum.

    The best are those with most `merits`. It has mean 0 whatever `singles` holds, so errors in them
    cannot bias a score.
    """

    def __init__(
        self,
        problem: TwoStageProblem,
        users: Sequence[int],
        room: int,
        singles: Floats,
        merits: Floats,
    ) -> None:
        chances, events = problem.join_chances(users), problem.events_of(users)
        friends = np.unique(problem.friend_of_event[events])
        friends = friends[np.argsort(-merits[friends], kind="stable")]
        friends = friends[: np.cumsum(chances[friends]).searchsorted(2 * room + _SPARE_FRIENDS)]
        self._problem, self._room, self._worths = problem, room, singles[friends]
        self._events = events[np.isin(problem.friend_of_event[events], friends)]
        self._rows = np.sort(friends).searchsorted(friends)

        self._chances, self._contributions = chances[friends], self._worths.astype(np.float64)
        ahead = np.eye(1, min(room, len(friends)))[0]  # the chance that i better friends joined
        for place, chance in enumerate(self._chances):
            self._contributions[place] *= ahead.sum()
            ahead = (1 - chance) * ahead + chance * np.append(0, ahead[:-1])
        self._mean = float((self._chances * self._contributions).sum())

    def rarest(self, share: float) -> float:
        """The least chance of a joining, or an absence, that is `share` of the mean or more."""
        chances = np.minimum(self._chances, 1 - self._chances)
        return float(chances[chances * self._contributions > share * self._mean].min(initial=1))

    def of(self, keys: Keys) -> Floats:
        outcomes = draw_events(self._problem, self._events, keys)
        joined = by_friend(self._problem, self._events, outcomes)[1][self._rows]
        best = joined & (joined.cumsum(axis=0) <= self._room)
        return np.einsum("i,ij->j", self._worths, best) - self._mean
