"""The default: local search from Algorithm 2's plan and from the rounded relaxation."""

from collections.abc import Iterator

import numpy as np

from socialseed.seeding.instance import Options, Task
from socialseed.seeding.paper.locally_adaptive import locally_adaptive
from socialseed.seeding.policy import Policy, no_guarantee
from socialseed.seeding.two_stage.baselines import direct
from socialseed.seeding.two_stage.local_search import FirstStages, Users

_FINALISTS = 4


def auto(task: Task, options: Options) -> Policy:
    effort = task.effort
    blocks = tuple(sorted(locally_adaptive(task, Options()).first_stage))
    search = FirstStages(task, task.realizations("search", effort.lanes))
    starts = [blocks]
    if roundings := list(_roundings(task)):
        starts.append(max(roundings, key=search.value))
    if task.problem.invited_spread:
        starts.append(tuple(sorted(direct(task, options).first_stage)))
    # Where everyone joins there is one lane, and trials cost next to nothing.
    trials = effort.trials * min(4, max(1, effort.lanes // search.lanes.lanes))
    ends = [search.improve(start, trials) for start in starts]

    if not search.lanes.exact:
        # The search has fitted its own realizations, so fresh ones pick the winner.
        task.report("Comparing the best plans", None)
        leaders = sorted(search.tried, key=search.value, reverse=True)
        rivals = [*ends, blocks, *([] if task.oracle.costly else leaders)]
        ends = list(dict.fromkeys(rivals))[:_FINALISTS]
        search = FirstStages(task, task.realizations("final", effort.final_lanes))
    best = max(ends, key=search.value) if len(ends) > 1 else ends[0]
    return Policy(best, "greedy", no_guarantee("none is proved for local search"))


def _roundings(task: Task) -> Iterator[Users]:
    """First stages of about the relaxation's size, from two orders of its users."""
    relaxation = task.relaxation
    if relaxation is None:
        return
    problem, shares = task.problem, relaxation.invited
    size = max(1, round(float(shares.sum())))
    by_share = [x for x in np.argsort(-shares, kind="stable").tolist() if shares[x] > 0]

    # The relaxation may split an invitation among users with the same friends.
    worth, waiting = relaxation.worth.copy(), by_share[: 4 * size + 16]
    by_worth: list[int] = []
    circles = {user: problem.friends_of([user]) for user in waiting}
    while waiting and len(by_worth) <= 1.2 * size:
        by_worth.append(max(waiting, key=lambda user: worth[circles[user]].sum()))
        waiting.remove(by_worth[-1])
        worth[circles[by_worth[-1]]] = 0

    most, step = task.budget - (not problem.invited_spread), max(1, size // 10)
    for order in (by_share, by_worth):
        for count in (size - step, size, size + step):
            if order and 1 <= count <= most:
                yield tuple(sorted(order[:count]))
