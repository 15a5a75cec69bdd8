"""Realizations of who joins: all of them if they are few, and a sample otherwise."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from influence_models.base.arrays import Bools, Floats, Ints, Keys
from influence_models.base.random_streams import derive, keys_at, uniforms
from influence_models.oracles.oracle import Offer, Oracle, make_offer
from socialseed.seeding.problem import Problem

_ORDERS = 251
_DRAWS_AT_ONCE = 1 << 20


def all_outcomes(chances: Floats) -> tuple[Bools, Floats]:
    """Every outcome of some coins as a column, and its probability.

    Bit i of a column's number is the i-th of the coins that can go either way.
    """
    uncertain = np.flatnonzero((chances > 0) & (chances < 1))
    numbers = np.arange(1 << len(uncertain))
    outcomes = np.repeat(chances[:, None] == 1, len(numbers), axis=1)
    weights = np.ones(len(numbers))
    for bit, coin in enumerate(uncertain):
        outcomes[coin] = numbers >> bit & 1
        weights *= np.where(outcomes[coin], chances[coin], 1 - chances[coin])
    return outcomes, weights


def count_uncertain(chances: Floats) -> int:
    return int(np.count_nonzero((chances > 0) & (chances < 1)))


def toss_coins(problem: Problem, coins: Ints, keys: Keys) -> Bools:
    """Independent outcomes, a column for each key. A coin falls the same way under any plan."""
    outcomes = np.empty((len(coins), len(keys)), np.bool_)
    step = max(1, _DRAWS_AT_ONCE // len(keys))
    for first in range(0, len(coins), step):
        some = coins[first : first + step]
        outcomes[first : first + step] = uniforms(keys, some) < problem.chances[some, None]
    return outcomes


def by_friend(problem: Problem, coins: Ints, outcomes: Bools) -> tuple[Ints, Bools]:
    """What a campaign sees of the outcomes: which friends joined, not through whom."""
    if not problem.on_ties:
        return coins, outcomes
    friends, rows = np.unique(problem.friend_of_coin[coins], return_inverse=True)
    joined = np.zeros((len(friends), outcomes.shape[1]), np.bool_)
    for row, outcome in zip(rows, outcomes, strict=True):
        joined[row] |= outcome
    return friends, joined


class Realizations:
    """The lanes on which plans are compared. A coin's row is drawn when it is first needed.

    The sample is stratified: each coin comes up in its exact share of the lanes, so that no friend
    looks good by luck. That makes it unfit for intervals, which use `toss_coins`.
    """

    def __init__(self, problem: Problem, lanes: int, key: int, enumerated: int = 0) -> None:
        self._problem, self._key = problem, key
        self.exact = 1 << min(count_uncertain(problem.chances), 62) <= max(lanes, enumerated)
        if self.exact:
            self.joined, self.weights = all_outcomes(problem.chances)
            self._rows = np.arange(len(problem.chances))
        else:
            self.joined, self.weights = np.empty((256, lanes), np.bool_), np.full(lanes, 1 / lanes)
            self._rows, self._filled = np.full(len(problem.chances), -1), 0
            draws = keys_at(derive(key, "orders"), 0, _ORDERS * lanes).reshape(_ORDERS, lanes)
            self._orders = np.argsort(draws, axis=1).astype(np.float32) / lanes
        self.lanes = len(self.weights)

    def rows(self, coins: Ints) -> Ints:
        """Where these distinct coins are in `joined`. Call it first: `joined` may be replaced."""
        new = coins[self._rows[coins] < 0]
        if len(new):
            first, self._filled = self._filled, self._filled + len(new)
            if self._filled > len(self.joined):
                self.joined = np.resize(self.joined, (2 * self._filled, self.lanes))
            bits = keys_at(self._key, 0, 2)
            shifts, orders = uniforms(bits, new).T
            draws = self._orders[(orders * _ORDERS).astype(int)] + shifts[:, None].astype("f4")
            draws -= draws >= 1
            self.joined[first : self._filled] = draws < self._problem.chances[new, None]
            self._rows[new] = np.arange(first, self._filled)
        return self._rows[coins]

    def offer(self, oracle: Oracle, coins: Ints, limit: int, forced: ArrayLike = ()) -> Offer:
        return make_offer(
            oracle, self._problem.friend_of_coin[coins], self.rows(coins), limit, forced
        )

    def pools(self, users: Sequence[int]) -> list[frozenset[int]]:
        """In each lane, the friends who join when these users are invited."""
        coins = self._problem.coins_of(users)
        rows, friends = self.rows(coins), self._problem.friend_of_coin[coins]
        return [frozenset(friends[column].tolist()) for column in self.joined[rows].T]

    def mean(self, values: Floats) -> Floats:
        """The expectation over lanes, which are the first axis."""
        return np.einsum("i,i...->...", self.weights, values)
