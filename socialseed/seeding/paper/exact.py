"""The optimal adaptive policy, by enumeration."""

from collections.abc import Iterator

import numpy as np

from influence_models.oracles.budgeted import most_that_fit
from socialseed.seeding.enumeration import (
    MOST_STEPS,
    Values,
    affordable_subsets,
    count_subsets,
    steps_to_value,
    too_much_work,
)
from socialseed.seeding.instance import Instance
from socialseed.seeding.options import Options
from socialseed.seeding.policy import Policy
from socialseed.seeding.realizations import all_outcomes, count_uncertain

_STEPS_FOR_A_FIRST_STAGE = 100  # setting up its tables
_BITS_IN_A_STEP = 50  # the table of outcomes is swept once for each friend, but by NumPy
_MOST_UNCERTAIN, _STEPS_BEYOND = 22, 9  # a larger table fills memory, so it is priced out of reach


def exact(instance: Instance, options: Options) -> Policy:
    if (steps := count_steps(instance)) > MOST_STEPS:
        advice = "Use --algorithm auto, whose certificate bounds the distance to the optimum."
        raise too_much_work("The exact optimum", steps, advice)
    values, best_value = Values(instance.oracle), -np.inf
    best: tuple[int, ...] = ()
    total = _count_first_stages(instance)
    for done, users in enumerate(_first_stages(instance)):
        instance.report("Trying every first stage", done / total)
        value = value_of_first_stage(instance, values, users)
        if value > best_value + 1e-12 * abs(value):
            best, best_value = users, value
    return Policy(best, "best", instance.guarantee(1.0, "adaptive", "by enumeration"))


def _open_choices(instance: Instance) -> tuple[list[int], int]:
    """The users who may yet be invited, and the most that may go to them."""
    problem = instance.problem
    users = [user for user in range(problem.user_count) if user not in problem.invited]
    return users, max(instance.room(problem.invited) - problem.reserve, 0)


def _count_first_stages(instance: Instance) -> float:
    users, room = _open_choices(instance)
    return max(count_subsets(len(users), most_that_fit(instance.problem.fees_of(users), room)), 1)


def _first_stages(instance: Instance) -> Iterator[tuple[int, ...]]:
    problem, (users, room) = instance.problem, _open_choices(instance)
    stages = (problem.invited + more for more in affordable_subsets(users, problem.fees, room))
    return stages if problem.tick_worth else filter(None, stages)


def count_steps(instance: Instance, limit: float = MOST_STEPS) -> float:
    """The work of `exact`, counted no further than the limit."""
    problem = instance.problem
    steps = _STEPS_FOR_A_FIRST_STAGE * _count_first_stages(instance)
    if steps > limit:
        return steps
    room = instance.budget - int(problem.fees_of(range(problem.user_count)).min())
    friends = np.arange(problem.friend_count)
    distinct = count_subsets(len(friends), most_that_fit(problem.rewards_of(friends), room))
    if problem.invited_spread:
        distinct = np.inf
    lookups = 0.0
    for users in _first_stages(instance):
        chances = problem.join_chances(users)
        uncertain = count_uncertain(chances)
        friends = np.flatnonzero(chances)
        seeds = most_that_fit(problem.rewards_of(friends), instance.room(users))
        lookups += 1 + count_subsets(len(friends), seeds)
        each = uncertain / _BITS_IN_A_STEP if uncertain <= _MOST_UNCERTAIN else _STEPS_BEYOND
        steps += 2.0 ** min(uncertain, 300) * each  # a higher power would overflow
        if steps + steps_to_value(instance.oracle, lookups, distinct) > limit:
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
    friends = np.flatnonzero(chances).tolist()
    for seeds in affordable_subsets(friends, instance.problem.rewards, instance.room(users)):
        if not instance.oracle.limits.allow(seeds):
            continue
        needed = sum(bits.get(friend, 0) for friend in seeds)
        best[needed] = max(best[needed], values.of(own.union(seeds)))
    for bit in range(len(uncertain)):
        halves = best.reshape(-1, 2, 1 << bit)
        np.maximum(halves[:, 0], halves[:, 1], out=halves[:, 1])
    expected = float((best * all_outcomes(chances[uncertain])[1]).sum())
    return expected - instance.problem.charge_for(users)
