"""The default: local search from Algorithm 2's plan and from the rounded relaxation."""

from collections.abc import Iterator

import numpy as np

from socialseed.seeding.bounds.relaxation import relax
from socialseed.seeding.instance import Instance
from socialseed.seeding.options import Options
from socialseed.seeding.paper.locally_adaptive import locally_adaptive
from socialseed.seeding.policy import Policy, no_guarantee
from socialseed.seeding.two_stage.baselines import direct
from socialseed.seeding.two_stage.local_search import FirstStages, Users

_FINALISTS = 4


def auto(instance: Instance, options: Options) -> Policy:
    effort = instance.effort
    blocks = tuple(sorted(locally_adaptive(instance, Options()).first_stage))
    search = FirstStages(instance, instance.realizations("search", effort.realizations))
    starts = [blocks]
    if roundings := list(_roundings(instance)):
        starts.append(max(roundings, key=search.value))
    if instance.problem.invited_spread:
        starts.append(tuple(sorted(direct(instance, options).first_stage)))
    # Where everyone joins there is one realization, and moves cost next to nothing.
    moves = effort.moves * min(4, max(1, effort.realizations // search.realizations.count))
    ends = [search.improve(start, moves) for start in starts]

    if not search.realizations.exact:
        # The search has fitted its own realizations, so fresh ones pick the winner.
        instance.report("Comparing the best plans", None)
        leaders = sorted(search.tried, key=search.value, reverse=True)
        rivals = [*ends, blocks, *([] if instance.oracle.costly else leaders)]
        ends = list(dict.fromkeys(rivals))[:_FINALISTS]
        search = FirstStages(instance, instance.realizations("final", effort.final_realizations))
    best = max(ends, key=search.value) if len(ends) > 1 else ends[0]
    return Policy(best, "greedy", no_guarantee("none is proved for local search"))


def _roundings(instance: Instance) -> Iterator[Users]:
    """First stages of about the relaxation's size, from two orders of its users."""
    relaxation = relax(instance)
    if relaxation is None:
        return
    problem, shares = instance.problem, relaxation.invited
    size = max(1, round(float(shares.sum())))
    by_share = [x for x in np.argsort(-shares, kind="stable").tolist() if shares[x] > 0]

    # The relaxation may split an invitation among users with the same friends.
    worth, waiting = relaxation.worth.copy(), by_share[: 4 * size + 16]
    by_worth: list[int] = []
    neighbourhoods = {user: problem.friends_of([user]) for user in waiting}
    while waiting and len(by_worth) <= 1.2 * size:
        by_worth.append(max(waiting, key=lambda user: worth[neighbourhoods[user]].sum()))
        waiting.remove(by_worth[-1])
        worth[neighbourhoods[by_worth[-1]]] = 0

    most, step = instance.budget - (not problem.invited_spread), max(1, size // 10)
    for order in (by_share, by_worth):
        for count in (size - step, size, size + step):
            if order and 1 <= count <= most:
                yield tuple(sorted(order[:count]))
