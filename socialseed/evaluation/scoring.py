"""Playing a policy on fresh samples. Every algorithm is scored here, and on the same ones."""

from collections.abc import Iterator

import numpy as np

from influence_models.base.arrays import Bools, Floats, Ints, Keys
from influence_models.base.estimate import Estimate, exactly, precise_mean
from influence_models.base.random_streams import derive, keys_at
from influence_models.runtime.runner import pieces
from socialseed.evaluation.control_variate import Luck
from socialseed.scenarios.scenario import Study
from socialseed.seeding.instance import Task
from socialseed.seeding.policy import Policy
from socialseed.seeding.problem import Problem
from socialseed.seeding.realizations import all_outcomes, by_friend, count_uncertain, toss_coins
from socialseed.seeding.two_stage.second_stage import SecondStage

_ENUMERATED = 14
_FEW_FRIENDS = 20
_RUNS = 256


class Player:
    """Plays one policy. `problem` may have other join probabilities than it was planned for."""

    def __init__(
        self, study: Study, task: Task, policy: Policy, problem: Problem | None = None
    ) -> None:
        self.study, self.problem, self.costly = study, problem or task.problem, task.oracle.costly
        self.stage = SecondStage(self.problem, task.oracle, policy, task.budget)
        direct, users = policy.rule == "none", policy.first_stage
        self.base = self.problem.elements_of(users) if direct else self.problem.spreaders(users)
        # With nothing kept back, it does not matter who joins.
        self.coins = self.problem.coins_of(() if direct or len(users) == task.budget else users)
        self._known: dict[bytes, Ints] = {}
        self._task, self._users = task, users

    def seeds(self, key: int, runs: range, stage: str) -> Iterator[tuple[range, Ints]]:
        """The second stage of each run, a batch at a time."""
        at_once = 16 if self.costly else max(16, min(1024, 2 * 10**7 // (len(self.coins) + 1)))
        for part in pieces(len(runs), 1, at_once, runs.start):
            keys = _joining_keys(key, part)
            yield part, self._respond(toss_coins(self.problem, self.coins, keys), keys)
            self.study.runner.report(stage, part.stop / runs.stop)

    def _respond(self, outcomes: Bools, keys: Keys) -> Ints:
        friends, joined = by_friend(self.problem, self.coins, outcomes)
        uncertain = count_uncertain(self.problem.chances[self.coins])
        if self.stage.is_random or uncertain > _FEW_FRIENDS:
            return self.stage.seeds(friends, joined, keys)
        # With few coins the same people join again and again.
        cases = [column.tobytes() for column in np.packbits(joined, axis=0).T]
        new = {case: lane for lane, case in enumerate(cases) if case not in self._known}
        if lanes := list(new.values()):
            seeds = self.stage.seeds(friends, joined[:, lanes], keys[lanes])
            self._known.update(zip(new, seeds, strict=True))
        return np.array([self._known[case] for case in cases])

    def worth(self, seeds: Ints, key: int, runs: range, cascades: int = 1) -> Floats:
        """For each run, the mean value of its seeds over some cascades."""
        elements = np.hstack((np.tile(self.base, (len(seeds), 1)), seeds))
        worlds = range(runs.start * cascades, runs.stop * cascades)
        values = self.study.worth(elements, derive(key, "cascades"), worlds)
        return values.reshape(len(runs), cascades).mean(axis=1)

    def score(self, key: int, leeway: float = 1) -> Estimate:
        """Runs are independent, so their spread covers both who joins and the cascade."""
        study, chances = self.study, self.problem.chances[self.coins]
        uncertain = count_uncertain(chances)
        if not (self.stage.is_random and len(chances)) and not uncertain:
            seeds = self._respond(all_outcomes(chances)[0], keys_at(key, 0, 1))[0]
            return study.spread(
                np.append(self.base, seeds[seeds >= 0]), derive(key, "cascades"), leeway
            )
        if not self.stage.is_random and not study.random_cascades and uncertain <= _ENUMERATED:
            outcomes, weights = all_outcomes(chances)
            seeds = self._respond(outcomes, keys_at(key, 0, len(weights)))
            return exactly(float((weights * self.worth(seeds, key, range(len(weights)))).sum()))

        room = self._task.budget - len(self._users)
        luck = Luck(self.problem, self._users, room, self._task.oracle.singles)
        cascades = 1
        if study.random_cascades and not study.in_python:
            # A second stage costs more than a cascade, so each gets several.
            cascades = max(64 if self.costly else 4, study.fewest_cascades(self._task) // _RUNS)
        slow = self.costly and not self.stage.is_random and uncertain > 10
        slow = slow or (study.in_python and study.random_cascades)
        least, most = (64, 1 << 12) if slow else (_RUNS, 1 << 17)
        # A rare joining must have had its chance before the variance is believed.
        rarest = min(chances.sum(), (1 - chances).sum() if uncertain else 1.0)
        least = min(max(least, int(30 / rarest), int(10 / luck.rarest(study.precision / 16))), most)

        def draw(runs: range) -> Floats:
            return np.hstack(
                [
                    (self.worth(seeds, key, part, cascades), luck.of(_joining_keys(key, part)))
                    for part, seeds in self.seeds(key, runs, "Scoring on fresh samples")
                ]
            )

        return precise_mean(draw, leeway * study.precision, least, most)


def _joining_keys(key: int, runs: range) -> Keys:
    return keys_at(derive(key, "joins"), runs.start, len(runs))


def score(
    study: Study, task: Task, policy: Policy, purpose: str = "score", leeway: float = 1
) -> Estimate:
    return Player(study, task, policy).score(derive(study.seed, purpose), leeway)
