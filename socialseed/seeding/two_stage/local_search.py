"""Improving a first stage by adding, dropping and swapping users, with a greedy second stage."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints, as_ints, spans, sums_by
from influence_models.oracles.oracle import Choice
from socialseed.seeding.instance import Instance
from socialseed.seeding.realizations import Realizations, marginal_prices

Users = tuple[int, ...]
_ADDS, _DROPS, _SEEDS_OF_A_NEWCOMER = 3, 4, 3
_GLANCE = 12  # realizations that are enough to dismiss most moves


class _Trial(NamedTuple):
    value: float
    choice: Choice
    price: float  # what the last unit of budget adds


class FirstStages:
    """Values first stages on one set of realizations, and remembers them."""

    def __init__(self, instance: Instance, realizations: Realizations) -> None:
        self.instance, self.realizations = instance, realizations
        self.tried: dict[Users, _Trial] = {}
        self._dismissed: set[Users] = set()
        problem = instance.problem
        self._fees = problem.fees_of(range(problem.user_count))
        self._costs = np.concatenate(
            (problem.rewards_of(np.arange(problem.friend_count)), self._fees)
        )
        # Enumerated ones have weights and an order, so the first few say nothing of the rest.
        self._glance = (
            realizations.count
            if realizations.exact
            else min(max(realizations.count // 5, _GLANCE), realizations.count)
        )

    def value(self, users: Users) -> float:
        return self._trial(users).value

    def _play(self, users: Users, count: int) -> Choice:
        instance, problem = self.instance, self.instance.problem
        events, room = problem.events_of(users), instance.room(users)
        return self.realizations.play(
            instance.oracle, events, room, problem.spreaders(users), count
        )

    def _trial(self, users: Users) -> _Trial:
        if users not in self.tried:
            problem, room = self.instance.problem, self.instance.room(users)
            choice, own = self._play(users, self.realizations.count), problem.spreaders(users)
            gains = self.realizations.mean(choice.gains)
            price = self.realizations.mean(marginal_prices(problem, choice, room, len(own)))
            if len(own) and room < problem.cheapest_reward:
                price = (gains[: len(own)] / np.maximum(problem.fees_of(users), 1)).min()
            self.tried[users] = _Trial(float(gains.sum()), choice, float(price))
        return self.tried[users]

    def _beats(self, rival: Users, users: Users) -> bool:
        if rival in self._dismissed:
            return False
        if rival not in self.tried and 2 * self._glance <= self.realizations.count:
            ours = self._trial(users).choice.gains[: self._glance].sum(axis=1)
            leads = self._play(rival, self._glance).gains.sum(axis=1) - ours
            if leads.mean() + 1.5 * leads.std() / np.sqrt(len(leads)) < 0:
                self._dismissed.add(rival)
                return False
        return self.value(rival) > self.value(users) * (1 + 1e-6)

    def improve(self, users: Users, moves: int) -> Users:
        """Take the first promising move that gains, until none does or the moves are used up."""
        first = len(self.tried) + len(self._dismissed)
        while True:
            for rival in self._neighbours(users):
                if (used := len(self.tried) + len(self._dismissed) - first) >= moves:
                    return users
                self.instance.report("Improving the plan", used / moves)
                if self._beats(rival, users):
                    users = rival
                    break
            else:
                return users

    def _neighbours(self, users: Users) -> Iterator[Users]:
        smaller = [tuple(x for x in users if x != weak) for weak in self._weakest(users)]
        yield from (rest for rest in smaller[:1] if rest)
        yield from self._additions(users, users)
        for rest in smaller:
            if rest:
                yield rest
            yield from self._additions(rest, users)

    def _weakest(self, users: Users) -> list[int]:
        """The users who bring the least that nobody else invited brings."""
        problem, trial = self.instance.problem, self._trial(users)
        picks, gains = trial.choice
        excess = np.maximum(gains - trial.price * self._costs[picks], 0)
        excess *= self.realizations.weights[:, None]
        size = problem.friend_count + problem.user_count
        worth = sums_by(picks[picks >= 0], excess[picks >= 0], size)
        ties = spans(problem.starts, as_ints(users))
        friends = problem.friends[ties]
        alone = np.bincount(friends)[friends] == 1
        brought = sums_by(problem.user_of_tie[ties], worth[friends] * alone, problem.user_count)
        brought = (brought + worth[problem.friend_count :])[list(users)]
        brought -= trial.price * problem.fees_of(users) * (problem.fees is not None)
        order, settled = np.argsort(brought, kind="stable"), set(problem.settled)
        return [users[i] for i in order if users[i] not in settled][:_DROPS]

    def _additions(self, users: Users, current: Users) -> Iterator[Users]:
        """`users` with each of those whose new friends would add most."""
        problem, oracle, realizations = (
            self.instance.problem,
            self.instance.oracle,
            self.realizations,
        )
        room = self.instance.room(users)
        affordable = self._fees <= room - (0 if problem.invited_spread else problem.cheapest_reward)
        if not affordable.any():
            return
        bars, reached = self._trial(current).price / 2 * self._costs, problem.events_of(users)
        if users in self.tried:
            picks = self.tried[users].choice.picks[: self._glance]
        else:
            picks = self._play(users, self._glance).picks
        # A fee and a seed displace the last two.
        kept = np.arange(picks.shape[1]) < (picks >= 0).sum(axis=1, keepdims=True) - 2
        base = (
            picks[:, : max(picks.shape[1] - 2, 0)]
            if problem.fees is None
            else np.where(kept, picks, -1)
        )
        gains = self._rough_gains(base, reached, bars)
        gains[: problem.friend_count] *= self._costs[: problem.friend_count] <= room

        hopes = problem.chances * np.maximum(gains - bars, 0)[problem.friend_of_event]
        hopes[reached] = 0
        hopes = sums_by(problem.user_of_tie, hopes[problem.event_of_tie], problem.user_count)
        if problem.invited_spread:
            hopes += gains[problem.friend_count :]
        hopes[list(current)] = 0
        fees = 2 * bars[problem.friend_count :] * (problem.fees is not None)
        hopeful = np.flatnonzero((hopes > 0) & affordable)
        order = np.argsort((fees - hopes)[hopeful], kind="stable")
        shortlist = hopeful[order[: self.instance.effort.shortlist]].tolist()

        # That sum overrates a user whose friends overlap with each other, so play the leaders.
        limit, offers = _SEEDS_OF_A_NEWCOMER, []
        if problem.fees is None:
            limit = min(limit, room - 1)
        for user in shortlist:
            events = np.setdiff1d(problem.events_of([user]), reached, assume_unique=True)
            events = events[(gains > bars)[problem.friend_of_event[events]]]
            offers.append(realizations.offer(oracle, events, limit, problem.spreaders([user])))
        choices = oracle.extend(base, offers, realizations.joined) if offers else []
        weights = realizations.weights[: len(base), None]
        scores = [
            (weights * np.maximum(gains - bars[picks], 0)).sum() / weights.sum() - fees[user]
            for user, (picks, gains) in zip(shortlist, choices, strict=True)
        ]
        # A friend who seldom joins may be missing from so few draws, so the first hope stays in.
        for place in dict.fromkeys([*np.argsort(scores)[::-1][:_ADDS], 0][: len(shortlist) * 2]):
            yield tuple(sorted((*users, shortlist[place])))

    def _rough_gains(self, base: Ints, reached: Ints, bars: Floats) -> Floats:
        """What each element not yet on offer would add, averaged over a few realizations."""
        problem, oracle, effort = self.instance.problem, self.instance.oracle, self.instance.effort
        singles = np.pad(oracle.singles, (0, len(bars) - len(oracle.singles)))
        if not problem.on_ties:
            singles[reached] = 0
        if not problem.invited_spread:
            singles[problem.friend_count :] = 0
        elements = np.flatnonzero(singles > bars)
        elements = elements[
            np.argsort((bars - singles)[elements], kind="stable")[: effort.elements]
        ]
        rows = base[np.unique(np.linspace(0, len(base) - 1, effort.probes).astype(int))]
        gains = np.zeros(len(singles))
        for picks in rows:
            gains[elements] += oracle.gains_after(picks[picks >= 0], elements) / len(rows)
        return gains
