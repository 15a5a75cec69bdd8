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
from socialseed.seeding.instance import Options, Task
from socialseed.seeding.policy import Policy
from socialseed.seeding.realizations import all_outcomes, count_uncertain

_STEPS_FOR_A_FIRST_STAGE = 100
_MOST_UNCERTAIN = 22


def exact(task: Task, options: Options) -> Policy:
    if (steps := count_steps(task)) > MOST_STEPS:
        advice = "Use --algorithm auto, whose certificate bounds the distance to the optimum."
        raise too_much_work("The exact optimum", steps, advice)
    values, best_value = Values(task.oracle), -np.inf
    best: tuple[int, ...] = ()
    total = count_subsets(task.problem.user_count, _most_invited(task))
    for done, users in enumerate(_first_stages(task)):
        task.report("Trying every first stage", done / total)
        value = value_of_first_stage(task, values, users)
        if value > best_value + 1e-12 * abs(value):
            best, best_value = users, value
    return Policy(best, "best", task.guarantee(1.0, "adaptive", "by enumeration"))


def _most_invited(task: Task) -> int:
    return task.budget if task.problem.invited_spread else task.budget - 1


def _first_stages(task: Task) -> Iterator[tuple[int, ...]]:
    return subsets(range(task.problem.user_count), _most_invited(task))


def count_steps(task: Task) -> float:
    """The work of `exact`, counted no further than its limit."""
    problem = task.problem
    steps = _STEPS_FOR_A_FIRST_STAGE * count_subsets(problem.user_count, _most_invited(task))
    if steps > MOST_STEPS:
        return steps
    distinct = count_subsets(problem.friend_count, task.budget - 1)
    if problem.invited_spread:
        distinct = np.inf
    lookups = 0.0
    for users in _first_stages(task):
        chances = problem.join_chances(users)
        uncertain = count_uncertain(chances)
        lookups += 1 + count_subsets(int(np.count_nonzero(chances)), task.budget - len(users))
        steps += 2.0 ** min(uncertain, 300) * (
            uncertain / 50 if uncertain <= _MOST_UNCERTAIN else 9
        )
        if steps + steps_to_value(task.oracle, lookups, distinct) > MOST_STEPS:
            break
    return steps + steps_to_value(task.oracle, lookups, distinct)


def value_of_first_stage(task: Task, values: Values, users: tuple[int, ...]) -> float:
    """The expected value of the best second stage."""
    chances = task.problem.join_chances(users)
    uncertain = np.flatnonzero((chances > 0) & (chances < 1))
    bits = {friend: 1 << bit for bit, friend in enumerate(uncertain.tolist())}
    own = frozenset(task.problem.spreaders(users).tolist())
    # First the best set that needs exactly these joinings, then the best that needs no others.
    best = np.zeros(1 << len(uncertain))
    for seeds in subsets(np.flatnonzero(chances).tolist(), task.budget - len(users), smallest=0):
        needed = sum(bits.get(friend, 0) for friend in seeds)
        best[needed] = max(best[needed], values.of(own.union(seeds)))
    for bit in range(len(uncertain)):
        halves = best.reshape(-1, 2, 1 << bit)
        np.maximum(halves[:, 0], halves[:, 1], out=halves[:, 1])
    return float((best * all_outcomes(chances[uncertain])[1]).sum())
