"""From a non-adaptive policy to an adaptive one: Lemma 2.2 and Theorem 2.3."""

import math
from typing import NamedTuple

import numpy as np

from socialseed.seeding.enumeration import MOST_STEPS
from socialseed.seeding.instance import Options, Task
from socialseed.seeding.paper.exact import count_steps, exact
from socialseed.seeding.policy import Guarantee, Policy, no_guarantee
from socialseed.seeding.problem import Problem

SECOND_STAGES = ("greedy", "contention", "reduction")


class NonAdaptive(NamedTuple):
    """The pair (S, T), and the share of the best such pair that it is proved to reach."""

    users: tuple[int, ...]
    coins: tuple[int, ...]
    ratio: float
    sampled: bool
    doubt: str = ""  # why the ratio is not proved after all

    def friends(self, problem: Problem) -> tuple[int, ...]:
        return tuple(dict.fromkeys(problem.friend_of_coin[list(self.coins)].tolist()))


def make_adaptive(task: Task, found: NonAdaptive, second_stage: str, epsilon: float) -> Policy:
    if task.problem.invited_spread:
        found = found._replace(doubt="Lemma 2.4 does not cover invited spread")
    if second_stage == "contention":
        return resolve_contention(task, found, epsilon)
    if second_stage == "reduction":
        return reduce_to_adaptive(task, found, epsilon)
    guarantee = task.guarantee(found.ratio, "non-adaptive", "Lemma 2.4", found.sampled)
    return Policy(found.users, "greedy", no_guarantee(found.doubt) if found.doubt else guarantee)


def reduce_to_adaptive(task: Task, found: NonAdaptive, epsilon: float) -> Policy:
    """Theorem 2.3. Where its brute force is out of reach, contention resolution stands in."""
    reserve = math.ceil((4 / epsilon) ** 4)
    if task.budget - len(found.users) <= reserve:
        if reserve <= epsilon * len(found.users):
            found = trim_first_stage(task, found, reserve)
        elif count_steps(task) <= MOST_STEPS:
            return exact(task, Options())
    return resolve_contention(task, found, epsilon / 4)


def trim_first_stage(task: Task, found: NonAdaptive, count: int) -> NonAdaptive:
    """Drop the `count` users who contribute least, and the friends that only they reach.

    Contributions are marginal gains in one order. By submodularity those who stay keep theirs,
    so at most count / |S| of the value is lost.
    """
    problem, blend = task.problem, task.oracle.blend()
    unclaimed, contributions = set(found.coins), []
    for user in found.users:
        contributions.append(0.0)
        for coin in sorted(unclaimed.intersection(problem.coins_of([user]).tolist())):
            friend, chance = problem.friend_of_coin[coin], problem.chances[coin]
            contributions[-1] += chance * blend.gains(np.array([friend]))[0]
            blend.add(friend, chance)
            unclaimed.remove(coin)
    users = tuple(found.users[i] for i in sorted(np.argsort(contributions, kind="stable")[count:]))
    reached = set(problem.coins_of(users).tolist())
    coins = tuple(coin for coin in found.coins if coin in reached)
    ratio = found.ratio * len(users) / len(found.users)
    sampled = found.sampled or not blend.stays_exact(0)
    return NonAdaptive(users, coins, ratio, sampled, found.doubt)


def resolve_contention(task: Task, found: NonAdaptive, epsilon: float) -> Policy:
    """Lemma 2.2: keep each target who joined with chance 1 − ε, and seed them all if they fit."""
    targets, thinning = found.friends(task.problem), min(epsilon, 0.5)
    guarantee = _contention_guarantee(task, found, thinning)
    return Policy(found.users, "contention", guarantee, targets=targets, thinning=thinning)


def balance(chances: np.ndarray, room: int, thinning: float) -> float:
    """The least chance of a target who joined being seeded. The lemma bounds it by 1 − 2ε."""
    from influence_models.oracles.multilinear import Capped

    fits = Capped(room).expected(chances * (1 - thinning))[1]
    return (1 - thinning) * float(fits.min(initial=1.0))


def _contention_guarantee(task: Task, found: NonAdaptive, thinning: float) -> Guarantee:
    problem = task.problem
    if found.doubt or problem.on_ties:
        return no_guarantee(found.doubt or "Lemma 2.2 does not cover probabilities on ties")
    kept = balance(problem.chances[list(found.coins)], task.budget - len(found.users), thinning)
    gap = max(0.0, 1 - 1 / math.e - 2 / task.budget)
    source = "Lemmas 2.1, 2.2 and 2.4"
    return task.guarantee(kept * gap * found.ratio, "adaptive", source, found.sampled)
