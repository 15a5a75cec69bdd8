"""Improving a first stage by adding, dropping and swapping users, with a greedy second stage."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints, as_ints, spans, sums_by
from influence_models.oracles.oracle import Choice, nobody
from socialseed.seeding.instance import Instance
from socialseed.seeding.realizations import Realizations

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
        # Enumerated ones have weights and an order, so the first few say nothing of the rest.
        self._glance = (
            realizations.count
            if realizations.exact
            else min(max(realizations.count // 5, _GLANCE), realizations.count)
        )

    def value(self, users: Users) -> float:
        return self._trial(users).value

    def _play(self, users: Users, count: int) -> Choice:
        problem, oracle = self.instance.problem, self.instance.oracle
        room = self.instance.budget - len(users)
        offer = self.realizations.offer(
            oracle, problem.events_of(users), room, problem.spreaders(users)
        )
        return oracle.extend(nobody(count), [offer], self.realizations.joined)[0]

    def _trial(self, users: Users) -> _Trial:
        if users not in self.tried:
            choice = self._play(users, self.realizations.count)
            gains, room = self.realizations.mean(choice.gains), self.instance.budget - len(users)
            spent = len(gains) == room + len(self.instance.problem.spreaders(users))
            price = (gains[-1] if room else gains.min()) if spent else 0.0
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
        if len(users) < self.instance.budget - (not self.instance.problem.invited_spread):
            yield from self._additions(users, users)
        for rest in smaller:
            if rest:
                yield rest
            yield from self._additions(rest, users)

    def _weakest(self, users: Users) -> list[int]:
        """The users who bring the least that nobody else invited brings."""
        problem, trial = self.instance.problem, self._trial(users)
        picks, gains = trial.choice
        excess = np.maximum(gains - trial.price, 0) * self.realizations.weights[:, None]
        size = problem.friend_count + problem.user_count
        worth = sums_by(picks[picks >= 0], excess[picks >= 0], size)
        ties = spans(problem.starts, as_ints(users))
        friends = problem.friends[ties]
        alone = np.bincount(friends)[friends] == 1
        brought = sums_by(problem.user_of_tie[ties], worth[friends] * alone, problem.user_count)
        brought = (brought + worth[problem.friend_count :])[list(users)]
        return [users[i] for i in np.argsort(brought, kind="stable")[:_DROPS]]

    def _additions(self, users: Users, current: Users) -> Iterator[Users]:
        """`users` with each of those whose new friends would add most."""
        problem, oracle, realizations = (
            self.instance.problem,
            self.instance.oracle,
            self.realizations,
        )
        bar, reached = self._trial(current).price / 2, problem.events_of(users)
        if users in self.tried:
            picks = self.tried[users].choice.picks[: self._glance]
        else:
            picks = self._play(users, self._glance).picks
        base = picks[:, : max(picks.shape[1] - 2, 0)]  # a fee and a seed displace the last two
        gains = self._rough_gains(base, reached, bar)

        hopes = problem.chances * np.maximum(gains[problem.friend_of_event] - bar, 0)
        hopes[reached] = 0
        hopes = sums_by(problem.user_of_tie, hopes[problem.event_of_tie], problem.user_count)
        if problem.invited_spread:
            hopes += gains[problem.friend_count :]
        hopes[list(current)] = 0
        order = np.argsort(-hopes, kind="stable")[: self.instance.effort.shortlist]
        shortlist = order[hopes[order] > 0].tolist()

        # That sum overrates a user whose friends overlap with each other, so play the leaders.
        limit, offers = min(_SEEDS_OF_A_NEWCOMER, self.instance.budget - len(users) - 1), []
        for user in shortlist:
            events = np.setdiff1d(problem.events_of([user]), reached, assume_unique=True)
            events = events[gains[problem.friend_of_event[events]] > bar]
            offers.append(realizations.offer(oracle, events, limit, problem.spreaders([user])))
        choices = oracle.extend(base, offers, realizations.joined) if offers else []
        weights = realizations.weights[: len(base), None]
        scores = [(weights * np.maximum(choice.gains - bar, 0)).sum() for choice in choices]
        # A friend who seldom joins may be missing from so few draws, so the first hope stays in.
        for place in dict.fromkeys([*np.argsort(scores)[::-1][:_ADDS], 0][: len(shortlist) * 2]):
            yield tuple(sorted((*users, shortlist[place])))

    def _rough_gains(self, base: Ints, reached: Ints, bar: float) -> Floats:
        """What each element not yet on offer would add, averaged over a few realizations."""
        problem, oracle, effort = self.instance.problem, self.instance.oracle, self.instance.effort
        singles = oracle.singles.copy()
        if not problem.on_ties:
            singles[reached] = 0
        if not problem.invited_spread:
            singles[problem.friend_count :] = 0
        elements = np.flatnonzero(singles > bar)
        elements = elements[np.argsort(-singles[elements], kind="stable")[: effort.elements]]
        rows = base[np.unique(np.linspace(0, len(base) - 1, effort.probes).astype(int))]
        gains = np.zeros(len(singles))
        for picks in rows:
            random_set = oracle.random_set()
            for pick in picks[picks >= 0].tolist():
                random_set.add(pick, 1.0)
            gains[elements] += random_set.gains(elements) / len(rows)
        return gains
