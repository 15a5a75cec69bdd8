"""From a non-adaptive policy to an adaptive one: Lemma 2.2 and Theorem 2.3."""

import math
from typing import NamedTuple

import numpy as np

from socialseed.seeding.enumeration import MOST_STEPS
from socialseed.seeding.instance import Instance
from socialseed.seeding.options import Options
from socialseed.seeding.paper.exact import count_steps, exact
from socialseed.seeding.policy import GREEDY_RATIO, Guarantee, Policy, no_guarantee
from socialseed.seeding.problem import TwoStageProblem

_MOST_THINNING = 0.5  # there the lemma's 1 − 2ε is 0


class NonAdaptive(NamedTuple):
    """The pair (S, T), and the share of the best such pair that it is proved to reach."""

    users: tuple[int, ...]
    events: tuple[int, ...]
    ratio: float
    sampled: bool
    unproved: str = ""  # why the ratio is not proved after all

    def friends(self, problem: TwoStageProblem) -> tuple[int, ...]:
        return tuple(dict.fromkeys(problem.friend_of_event[list(self.events)].tolist()))


def make_adaptive(
    instance: Instance, found: NonAdaptive, second_stage: str, epsilon: float
) -> Policy:
    if instance.problem.invited_spread:
        found = found._replace(unproved="Lemma 2.4 does not cover invited spread")
    if second_stage == "contention":
        return resolve_contention(instance, found, epsilon)
    if second_stage == "reduction":
        return reduce_to_adaptive(instance, found, epsilon)
    guarantee = instance.guarantee(found.ratio, "non-adaptive", "Lemma 2.4", found.sampled)
    return Policy(
        found.users, "greedy", no_guarantee(found.unproved) if found.unproved else guarantee
    )


def reduce_to_adaptive(instance: Instance, found: NonAdaptive, epsilon: float) -> Policy:
    """Theorem 2.3. Where its brute force is out of reach, contention resolution stands in."""
    reserve = math.ceil((4 / epsilon) ** 4)
    if instance.budget - len(found.users) <= reserve:
        if reserve <= epsilon * len(found.users):
            found = trim_first_stage(instance, found, reserve)
        elif count_steps(instance) <= MOST_STEPS:
            return exact(instance, Options())
    return resolve_contention(instance, found, epsilon / 4)


def trim_first_stage(instance: Instance, found: NonAdaptive, count: int) -> NonAdaptive:
    """Drop the `count` users who contribute least, and the friends that only they reach.

    Contributions are marginal gains in one order. By submodularity those who stay keep theirs,
    so at most count / |S| of the value is lost.
    """
    problem, random_set = instance.problem, instance.oracle.random_set()
    unclaimed, contributions = set(found.events), []
    for user in found.users:
        contributions.append(0.0)
        for event in sorted(unclaimed.intersection(problem.events_of([user]).tolist())):
            friend, chance = problem.friend_of_event[event], problem.chances[event]
            contributions[-1] += chance * random_set.gains(np.array([friend]))[0]
            random_set.add(friend, chance)
            unclaimed.remove(event)
    users = tuple(found.users[i] for i in sorted(np.argsort(contributions, kind="stable")[count:]))
    reached = set(problem.events_of(users).tolist())
    events = tuple(event for event in found.events if event in reached)
    ratio = found.ratio * len(users) / len(found.users)
    sampled = found.sampled or not random_set.stays_exact(0)
    return NonAdaptive(users, events, ratio, sampled, found.unproved)


def resolve_contention(instance: Instance, found: NonAdaptive, epsilon: float) -> Policy:
    """Lemma 2.2: keep each target who joined with chance 1 − ε, and seed them all if they fit."""
    targets, thinning = found.friends(instance.problem), min(epsilon, _MOST_THINNING)
    guarantee = _contention_guarantee(instance, found, thinning)
    return Policy(found.users, "contention", guarantee, targets=targets, thinning=thinning)


def balance(chances: np.ndarray, room: int, thinning: float) -> float:
    """The least chance of a target who joined being seeded. The lemma bounds it by 1 − 2ε."""
    from influence_models.oracles.multilinear import Capped

    fits = Capped(room).expected(chances * (1 - thinning))[1]
    return (1 - thinning) * float(fits.min(initial=1.0))


def _contention_guarantee(instance: Instance, found: NonAdaptive, thinning: float) -> Guarantee:
    problem = instance.problem
    if found.unproved or problem.on_ties:
        return no_guarantee(found.unproved or "Lemma 2.2 does not cover probabilities on ties")
    kept = balance(problem.chances[list(found.events)], instance.room(found.users), thinning)
    gap = max(0.0, GREEDY_RATIO - 2 / instance.budget)
    source = "Lemmas 2.1, 2.2 and 2.4"
    return instance.guarantee(kept * gap * found.ratio, "adaptive", source, found.sampled)
