"""Executing a policy: whom it seeds, once it is known who joined."""

from typing import Any

import numpy as np

from influence_models.base.arrays import Bools, Ints, Keys
from influence_models.base.random_streams import uniforms
from influence_models.oracles.budgeted import most_that_fit, spend, within_reach
from influence_models.oracles.oracle import Offer, Oracle, make_offer
from socialseed.seeding.enumeration import Values, affordable_subsets
from socialseed.seeding.policy import Block, Policy
from socialseed.seeding.problem import TwoStageProblem


class SecondStage:
    """The one place where seeds are chosen, for every algorithm, in scoring and for real."""

    def __init__(
        self, problem: TwoStageProblem, oracle: Oracle, policy: Policy, budget: int
    ) -> None:
        self._problem, self._oracle, self._policy = problem, oracle, policy
        self.room = budget - int(problem.fees_of(policy.first_stage).sum())
        self._base = problem.spreaders(policy.first_stage)
        self._values = Values(oracle)

    @property
    def is_random(self) -> bool:
        return self._policy.rule in ("contention", "random")

    def seeds(self, friends: Ints, joined: Bools, keys: Keys) -> Ints:
        """A row of friends, padded with -1, for each column of `joined`.

        `friends` is sorted and names the rows of `joined`. `keys` drive the rules that are random.
        """
        policy, prices = self._policy, self._problem.rewards
        room = most_that_fit(self._problem.rewards_of(friends), self.room)
        if policy.rule == "none" or room == 0:
            return np.empty((len(keys), 0), np.int64)
        if prices is None and self._oracle.limits.active and policy.rule == "best":
            prices = np.ones(len(self._oracle.singles), np.int64)
        if prices is not None:
            return self._at_prices(friends, joined, keys, prices)
        if policy.rule == "greedy":
            return self._greedy(friends, joined, room)
        if policy.rule in ("blocks", "best"):
            return self._by_enumeration(friends, joined, room)
        if policy.rule == "contention":
            targeted = np.isin(friends, policy.targets)
            friends, joined = friends[targeted], joined[targeted]
        draws = uniforms(~keys, friends)
        if policy.rule == "contention":
            joined = joined & (draws >= policy.thinning)
            joined &= joined.sum(axis=0) <= self.room
        order = np.argsort(np.where(joined, draws, 2), axis=0, kind="stable")[:room]
        return np.where(np.take_along_axis(joined, order, axis=0), friends[order], -1).T

    def _at_prices(self, friends: Ints, joined: Bools, keys: Keys, prices: Ints) -> Ints:
        if self._policy.rule == "greedy":
            rows, base = np.arange(len(friends)), self._base
            picks = spend(self._oracle, friends, rows, joined, prices, self.room, base).picks
            return picks[:, len(base) :]
        draws, own = uniforms(~keys, friends), frozenset(self._base.tolist())
        picks = np.full((len(keys), most_that_fit(prices[friends], self.room)), -1)
        for realization, column in enumerate(joined.T):
            there = friends[column]
            if self._policy.rule == "best":
                choices = affordable_subsets(there.tolist(), prices, self.room)
                allowed = filter(self._oracle.limits.allow, choices)
                chosen: Any = max(allowed, key=lambda c: self._values.of(own.union(c)))
            else:
                there = there[np.argsort(draws[column, realization], kind="stable")]
                chosen = there[within_reach(prices[there], self.room)]
            picks[realization, : len(chosen)] = chosen
        return picks

    def _greedy(self, friends: Ints, joined: Bools, room: int) -> Ints:
        oracle, policy = self._oracle, self._policy
        base = np.tile(self._base, (joined.shape[1], 1))

        def offer(wanted: Ints, limit: int) -> Offer:
            rows = np.flatnonzero(np.isin(friends, wanted))
            return make_offer(oracle, friends[rows], rows, limit)

        picks, gains = oracle.extend(base, [offer(friends, room)], joined)[0]
        offers = [offer(self._problem.friends_of(users), seeds) for users, seeds in policy.blocks]
        if policy.targets:
            offers.append(offer(np.array(policy.targets), room))
        if offers:
            choices = oracle.extend(base, offers, joined, chain=True)
            better = sum(choice.gains.sum(axis=1) for choice in choices) > gains.sum(axis=1)
            if better.any():
                own = np.hstack([choice.picks[better] for choice in choices])
                picks[better] = self._topped_up(own, friends, joined[:, better], room)
        return picks

    def _by_enumeration(self, friends: Ints, joined: Bools, room: int) -> Ints:
        policy = self._policy
        blocks = policy.blocks or (Block(policy.first_stage, room),)
        neighbourhoods = [
            frozenset(self._problem.friends_of(users).tolist()) for users, _ in blocks
        ]
        picks = np.full((joined.shape[1], room), -1)
        for realization, column in enumerate(joined.T):
            there, chosen = frozenset(friends[column].tolist()), list[int]()
            for neighbourhood, block in zip(neighbourhoods, blocks, strict=True):
                base = frozenset(chosen + self._base.tolist())
                chosen += self._values.best_addition(base, neighbourhood & there, block.seeds)[1]
            picks[realization, : len(chosen)] = chosen
        return self._topped_up(picks, friends, joined, room)

    def _topped_up(self, picks: Ints, friends: Ints, joined: Bools, room: int) -> Ints:
        """What the blocks leave unspent goes to the best of the others."""
        base = np.hstack((np.tile(self._base, (len(picks), 1)), picks))
        everyone = make_offer(self._oracle, friends, np.arange(len(friends)), room)
        picks = np.hstack((picks, self._oracle.extend(base, [everyone], joined)[0].picks))
        order = np.argsort(picks < 0, axis=1, kind="stable")[:, :room]
        return np.take_along_axis(picks, order, axis=1)
