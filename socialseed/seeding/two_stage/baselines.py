"""What adaptive seeding is measured against."""

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.random_streams import derive, shuffled
from influence_models.oracles.budgeted import best_within, within_reach
from socialseed.seeding.instance import Instance
from socialseed.seeding.options import Options
from socialseed.seeding.paper.block_finders import best_lazily
from socialseed.seeding.policy import GREEDY_RATIO, Policy, no_guarantee

_BASELINE = no_guarantee("it is a baseline")


def _best_users(instance: Instance, users: Ints, prices: Ints | None) -> tuple[int, ...]:
    """Greedy among these users of X, with what the invitations so far have left."""
    problem = instance.problem
    room, elements = instance.room(problem.invited), problem.elements_of(users.tolist())
    spreaders = problem.spreaders(problem.invited)
    picks = best_within(instance.oracle, room, prices, elements, spreaders).picks
    return tuple((picks - problem.friend_count).tolist())


def direct(instance: Instance, options: Options) -> Policy:
    """Greedy on X, with the whole budget."""
    problem = instance.problem
    ratio = GREEDY_RATIO / (1 if problem.rewards is None else 2)
    users = _best_users(instance, problem.direct_users, problem.rewards)
    return Policy(users, "none", instance.guarantee(ratio, "direct", "greedy"))


def spreading_directly(instance: Instance) -> tuple[int, ...]:
    """Where the invited spread: the first stage that spends everything on invitations."""
    problem = instance.problem
    prices = None if problem.fees is None else np.pad(problem.fees, (problem.friend_count, 0))
    others = np.delete(np.arange(problem.user_count), list(problem.invited))
    return tuple(sorted((*problem.invited, *_best_users(instance, others, prices))))


def random_friend(instance: Instance, options: Options) -> Policy:
    """Half the budget invites users at random, and the rest seeds joined friends at random."""
    problem = instance.problem
    order = shuffled(derive(instance.key, "random"), problem.user_count)
    order = order[(np.diff(problem.starts)[order] > 0) & ~np.isin(order, problem.invited)]
    room = instance.room(problem.invited) - (instance.budget + 1) // 2
    more = order[within_reach(problem.fees_of(order), room)]
    return Policy((*problem.invited, *more.tolist()), "random", _BASELINE)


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
    guarantee = instance.guarantee(GREEDY_RATIO / 2, "adaptive", "section 1.1")
    if not problem.certain or problem.invited_spread:
        guarantee = no_guarantee("section 1.1 needs certain joining and no invited spread")
    targets = tuple(dict.fromkeys(children)) if problem.certain else ()
    return Policy(tuple(invited), "greedy", guarantee, targets=targets)
