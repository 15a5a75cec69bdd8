"""Realizations of who joins: all of them if they are few, and a sample otherwise."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from influence_models.base.arrays import Bools, Floats, Ints, Keys
from influence_models.base.random_streams import derive, keys_at, uniforms
from influence_models.oracles.budgeted import spend
from influence_models.oracles.oracle import Choice, Offer, Oracle, make_offer
from socialseed.seeding.problem import TwoStageProblem

_ORDERS = 251  # of the realizations, shared by all events: few of a plan's friends get the same
_DRAWS_AT_ONCE = 1 << 20  # 8 MB
_FIRST_ROWS = 256  # the friends of a few users; it grows
_NEARLY_SPENT = 0.9  # of the room. Later picks only use up the change, and say little of its price


def all_outcomes(chances: Floats) -> tuple[Bools, Floats]:
    """Every outcome of some events as a column, and its probability.

    Bit i of a column's number is the i-th of the events that can go either way.
    """
    uncertain = np.flatnonzero((chances > 0) & (chances < 1))
    numbers = np.arange(1 << len(uncertain))
    outcomes = np.repeat(chances[:, None] == 1, len(numbers), axis=1)
    weights = np.ones(len(numbers))
    for bit, event in enumerate(uncertain):
        outcomes[event] = numbers >> bit & 1
        weights *= np.where(outcomes[event], chances[event], 1 - chances[event])
    return outcomes, weights


def count_uncertain(chances: Floats) -> int:
    return int(np.count_nonzero((chances > 0) & (chances < 1)))


def draw_events(problem: TwoStageProblem, events: Ints, keys: Keys) -> Bools:
    """Independent outcomes, a column for each key. An event goes the same way under any plan."""
    outcomes = np.empty((len(events), len(keys)), np.bool_)
    step = max(1, _DRAWS_AT_ONCE // len(keys))
    for first in range(0, len(events), step):
        some = events[first : first + step]
        outcomes[first : first + step] = uniforms(keys, some) < problem.chances[some, None]
    return outcomes


def by_friend(problem: TwoStageProblem, events: Ints, outcomes: Bools) -> tuple[Ints, Bools]:
    """What a campaign sees of the outcomes: which friends joined, not through whom."""
    if not problem.on_ties:
        return events, outcomes
    friends, rows = np.unique(problem.friend_of_event[events], return_inverse=True)
    joined = np.zeros((len(friends), outcomes.shape[1]), np.bool_)
    for row, outcome in zip(rows, outcomes, strict=True):
        joined[row] |= outcome
    return friends, joined


def marginal_prices(problem: TwoStageProblem, choice: Choice, room: int, forced: int = 0) -> Floats:
    """In each realization, about what one more unit of budget would add to a second stage."""
    picks, gains = choice.picks[:, forced:], choice.gains[:, forced:]
    if problem.rewards is None:
        return gains[:, -1] if picks.shape[1] == room > 0 else np.zeros(len(picks))
    costs = problem.rewards_of(picks)
    merits = np.where(costs > 0, gains / np.maximum(costs, 1), np.inf)
    passed = costs.cumsum(axis=1) >= _NEARLY_SPENT * room
    merits = np.where(passed, np.minimum.accumulate(merits, axis=1), 0).max(axis=1, initial=0)
    return np.where(np.isfinite(merits), merits, 0)


class Realizations:
    """Those on which plans are compared. An event's row is drawn when it is first needed.

    The sample is stratified: each event occurs in its exact share of them, so that no friend
    looks good by chance. That makes it unfit for intervals, which use `draw_events`.
    """

    def __init__(self, problem: TwoStageProblem, count: int, key: int, enumerated: int = 0) -> None:
        self._problem, self._key = problem, key
        self.exact = 1 << min(count_uncertain(problem.chances), 62) <= max(count, enumerated)
        if self.exact:
            self.joined, self.weights = all_outcomes(problem.chances)
            self._rows = np.arange(len(problem.chances))
        else:
            self.joined, self.weights = (
                np.empty((_FIRST_ROWS, count), np.bool_),
                np.full(count, 1 / count),
            )
            self._rows, self._filled = np.full(len(problem.chances), -1), 0
            draws = keys_at(derive(key, "orders"), 0, _ORDERS * count).reshape(_ORDERS, count)
            self._orders = np.argsort(draws, axis=1).astype(np.float32) / count
        self.count = len(self.weights)

    def rows(self, events: Ints) -> Ints:
        """Where these distinct events are in `joined`. Call it first: `joined` may be replaced."""
        new = events[self._rows[events] < 0]
        if len(new):
            first, self._filled = self._filled, self._filled + len(new)
            if self._filled > len(self.joined):
                self.joined = np.resize(self.joined, (2 * self._filled, self.count))
            bits = keys_at(self._key, 0, 2)
            shifts, orders = uniforms(bits, new).T
            draws = self._orders[(orders * _ORDERS).astype(int)] + shifts[:, None].astype("f4")
            draws -= draws >= 1
            self.joined[first : self._filled] = draws < self._problem.chances[new, None]
            self._rows[new] = np.arange(first, self._filled)
        return self._rows[events]

    def offer(self, oracle: Oracle, events: Ints, limit: int, forced: ArrayLike = ()) -> Offer:
        return make_offer(
            oracle, self._problem.friend_of_event[events], self.rows(events), limit, forced
        )

    def play(
        self, oracle: Oracle, events: Ints, room: int, forced: ArrayLike = (), count: int = 0
    ) -> Choice:
        """The greedy second stage in each realization, or in the first `count`."""
        problem, rows = self._problem, self.rows(events)
        friends, count = problem.friend_of_event[events], count or self.count
        return spend(oracle, friends, rows, self.joined, problem.rewards, room, forced, count)

    def pools(self, users: Sequence[int]) -> list[frozenset[int]]:
        """In each realization, the friends who join when these users are invited."""
        events = self._problem.events_of(users)
        rows, friends = self.rows(events), self._problem.friend_of_event[events]
        return [frozenset(friends[column].tolist()) for column in self.joined[rows].T]

    def mean(self, values: Floats) -> Floats:
        """The expectation over realizations, which are the first axis."""
        return np.einsum("i,i...->...", self.weights, values)
