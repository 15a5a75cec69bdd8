"""What adaptive seeding is measured against."""

import math

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.random_streams import derive, shuffled
from influence_models.errors import InputError
from influence_models.oracles.oracle import greedy
from socialseed.seeding.instance import Instance
from socialseed.seeding.options import Options
from socialseed.seeding.paper.block_finders import best_lazily
from socialseed.seeding.policy import Policy, no_guarantee

_BASELINE = no_guarantee("it is a baseline")


def _followers(instance: Instance) -> Ints:
    if instance.problem.followers is None:
        raise InputError(
            "This baseline seeds the accessible users themselves, and the problem's function "
            "values only their friends. Use a two-stage algorithm."
        )
    return instance.problem.followers


def direct(instance: Instance, options: Options) -> Policy:
    """Greedy on X, with the whole budget."""
    users = instance.problem.elements_of(range(len(_followers(instance))))
    picks = greedy(instance.oracle, instance.budget, users).picks - instance.problem.friend_count
    return Policy(
        tuple(picks.tolist()), "none", instance.guarantee(1 - 1 / math.e, "direct", "greedy")
    )


def degree(instance: Instance, options: Options) -> Policy:
    """The users of X with the most followers."""
    order = np.argsort(-_followers(instance), kind="stable")
    return Policy(tuple(order[: instance.budget].tolist()), "none", _BASELINE)


def random(instance: Instance, options: Options) -> Policy:
    """Users of X at random."""
    order = shuffled(derive(instance.key, "random"), len(_followers(instance)))
    return Policy(tuple(order[: instance.budget].tolist()), "none", _BASELINE)


def random_friend(instance: Instance, options: Options) -> Policy:
    """Half the budget invites users at random, and the rest seeds joined friends at random."""
    order = shuffled(derive(instance.key, "random"), instance.problem.user_count)
    order = order[np.diff(instance.problem.starts)[order] > 0]
    return Policy(tuple(order[: instance.budget // 2].tolist()), "random", _BASELINE)


def pairs(instance: Instance, options: Options) -> Policy:
    """Section 1.1: k/2 times, take the friend who adds most, and a parent if none is invited."""
    problem, random_set = instance.problem, instance.oracle.random_set()
    friends, chances = problem.friend_of_event, problem.chances
    bounds = instance.oracle.singles[friends] * chances
    promise = problem.density_bounds(instance.oracle.singles)
    invited: list[int] = []
    children = []
    for _ in range(min(instance.budget // 2, len(chances))):
        event = best_lazily(random_set, friends, bounds, chances)
        bounds[event] = -np.inf
        random_set.add(friends[event], chances[event])
        children.append(int(friends[event]))
        parents = problem.user_of_tie[problem.event_of_tie == event]
        if not np.isin(parents, invited).any():
            invited.append(int(parents[promise[parents].argmax()]))
    guarantee = instance.guarantee((1 - 1 / math.e) / 2, "adaptive", "section 1.1")
    if not problem.certain or problem.invited_spread:
        guarantee = no_guarantee("section 1.1 needs certain joining and no invited spread")
    targets = tuple(dict.fromkeys(children)) if problem.certain else ()
    return Policy(tuple(invited), "greedy", guarantee, targets=targets)
