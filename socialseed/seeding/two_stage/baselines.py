"""What adaptive seeding is measured against."""

import math

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.random_streams import derive, shuffled
from influence_models.errors import InputError
from influence_models.oracles.oracle import greedy
from socialseed.seeding.instance import Options, Task
from socialseed.seeding.paper.block_finders import best_lazily
from socialseed.seeding.policy import Policy, no_guarantee

_BASELINE = no_guarantee("it is a baseline")


def _followers(task: Task) -> Ints:
    if task.problem.followers is None:
        raise InputError(
            "This baseline seeds the accessible users themselves, and the problem's function "
            "values only their friends. Use a two-stage algorithm."
        )
    return task.problem.followers


def direct(task: Task, options: Options) -> Policy:
    """Greedy on X, with the whole budget."""
    users = task.problem.elements_of(range(len(_followers(task))))
    picks = greedy(task.oracle, task.budget, users).picks - task.problem.friend_count
    return Policy(tuple(picks.tolist()), "none", task.guarantee(1 - 1 / math.e, "direct", "greedy"))


def degree(task: Task, options: Options) -> Policy:
    """The users of X with the most followers."""
    order = np.argsort(-_followers(task), kind="stable")
    return Policy(tuple(order[: task.budget].tolist()), "none", _BASELINE)


def random(task: Task, options: Options) -> Policy:
    """Users of X at random."""
    order = shuffled(derive(task.key, "random"), len(_followers(task)))
    return Policy(tuple(order[: task.budget].tolist()), "none", _BASELINE)


def random_friend(task: Task, options: Options) -> Policy:
    """Half the budget invites users at random, and the rest seeds joined friends at random."""
    order = shuffled(derive(task.key, "random"), task.problem.user_count)
    order = order[np.diff(task.problem.starts)[order] > 0]
    return Policy(tuple(order[: task.budget // 2].tolist()), "random", _BASELINE)


def pairs(task: Task, options: Options) -> Policy:
    """Section 1.1: k/2 times, take the friend who adds most, and a parent if none is invited."""
    problem, blend = task.problem, task.oracle.blend()
    friends, chances = problem.friend_of_coin, problem.chances
    bounds = task.oracle.singles[friends] * chances
    promise = problem.density_bounds(task.oracle.singles)
    invited: list[int] = []
    children = []
    for _ in range(min(task.budget // 2, len(chances))):
        coin = best_lazily(blend, friends, bounds, chances)
        bounds[coin] = -np.inf
        blend.add(friends[coin], chances[coin])
        children.append(int(friends[coin]))
        parents = problem.user_of_tie[problem.coin_of_tie == coin]
        if not np.isin(parents, invited).any():
            invited.append(int(parents[promise[parents].argmax()]))
    guarantee = task.guarantee((1 - 1 / math.e) / 2, "adaptive", "section 1.1")
    if not problem.certain or problem.invited_spread:
        guarantee = no_guarantee("section 1.1 needs certain joining and no invited spread")
    targets = tuple(dict.fromkeys(children)) if problem.certain else ()
    return Policy(tuple(invited), "greedy", guarantee, targets=targets)
