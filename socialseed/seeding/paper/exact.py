"""The optimal adaptive policy, by enumeration."""

from collections.abc import Iterator

import numpy as np

from socialseed.seeding.enumeration import (
    MOST_STEPS,
    Values,
    count_subsets,
    steps_to_value,
    subsets,
    too_much_work,
)
from socialseed.seeding.instance import Instance
from socialseed.seeding.options import Options
from socialseed.seeding.policy import Policy
from socialseed.seeding.realizations import all_outcomes, count_uncertain

_STEPS_FOR_A_FIRST_STAGE = 100
_MOST_UNCERTAIN = 22


def exact(instance: Instance, options: Options) -> Policy:
    if (steps := count_steps(instance)) > MOST_STEPS:
        advice = "Use --algorithm auto, whose certificate bounds the distance to the optimum."
        raise too_much_work("The exact optimum", steps, advice)
    values, best_value = Values(instance.oracle), -np.inf
    best: tuple[int, ...] = ()
    total = count_subsets(instance.problem.user_count, _most_invited(instance))
    for done, users in enumerate(_first_stages(instance)):
        instance.report("Trying every first stage", done / total)
        value = value_of_first_stage(instance, values, users)
        if value > best_value + 1e-12 * abs(value):
            best, best_value = users, value
    return Policy(best, "best", instance.guarantee(1.0, "adaptive", "by enumeration"))


def _most_invited(instance: Instance) -> int:
    return instance.budget if instance.problem.invited_spread else instance.budget - 1


def _first_stages(instance: Instance) -> Iterator[tuple[int, ...]]:
    return subsets(range(instance.problem.user_count), _most_invited(instance))


def count_steps(instance: Instance) -> float:
    """The work of `exact`, counted no further than its limit."""
    problem = instance.problem
    steps = _STEPS_FOR_A_FIRST_STAGE * count_subsets(problem.user_count, _most_invited(instance))
    if steps > MOST_STEPS:
        return steps
    distinct = count_subsets(problem.friend_count, instance.budget - 1)
    if problem.invited_spread:
        distinct = np.inf
    lookups = 0.0
    for users in _first_stages(instance):
        chances = problem.join_chances(users)
        uncertain = count_uncertain(chances)
        lookups += 1 + count_subsets(int(np.count_nonzero(chances)), instance.budget - len(users))
        steps += 2.0 ** min(uncertain, 300) * (
            uncertain / 50 if uncertain <= _MOST_UNCERTAIN else 9
        )
        if steps + steps_to_value(instance.oracle, lookups, distinct) > MOST_STEPS:
            break
    return steps + steps_to_value(instance.oracle, lookups, distinct)


def value_of_first_stage(instance: Instance, values: Values, users: tuple[int, ...]) -> float:
    """The expected value of the best second stage."""
    chances = instance.problem.join_chances(users)
    uncertain = np.flatnonzero((chances > 0) & (chances < 1))
    bits = {friend: 1 << bit for bit, friend in enumerate(uncertain.tolist())}
    own = frozenset(instance.problem.spreaders(users).tolist())
    # First the best set that needs exactly these joinings, then the best that needs no others.
    best = np.zeros(1 << len(uncertain))
    for seeds in subsets(
        np.flatnonzero(chances).tolist(), instance.budget - len(users), smallest=0
    ):
        needed = sum(bits.get(friend, 0) for friend in seeds)
        best[needed] = max(best[needed], values.of(own.union(seeds)))
    for bit in range(len(uncertain)):
        halves = best.reshape(-1, 2, 1 << bit)
        np.maximum(halves[:, 0], halves[:, 1], out=halves[:, 1])
    return float((best * all_outcomes(chances[uncertain])[1]).sum())
