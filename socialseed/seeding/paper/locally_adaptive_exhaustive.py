"""Algorithm 2 as printed: every ε-block of Definition 3.2 is tried at every step."""

import math
from collections import Counter
from typing import NamedTuple

from socialseed.seeding.enumeration import (
    MOST_STEPS,
    Values,
    count_subsets,
    steps_to_value,
    subsets,
    too_much_work,
)
from socialseed.seeding.instance import Instance
from socialseed.seeding.policy import Block, Policy, no_guarantee


class _Option(NamedTuple):
    density: float
    cost: int
    block: Block


def over_all_blocks(instance: Instance, epsilon: float) -> Policy:
    problem, budget = instance.problem, instance.budget
    most_users = min(int(1 / epsilon**2 + 1e-9), problem.user_count, budget - 1)
    most_seeds = min(int(2 / epsilon + 1e-9), problem.friend_count, budget - 1)
    realizations = instance.realizations("search", 2 * instance.effort.realizations)
    _count_work(instance, most_users, most_seeds, realizations.count)

    values = Values(instance.oracle)
    pools = {
        users: realizations.pools(users) for users in subsets(range(problem.user_count), most_users)
    }
    chosen = [frozenset[int]()] * realizations.count
    blocks: list[Block] = []
    left, missing, proved = budget, 1.0, True
    share = _share_of_optimal_density(budget, problem.user_count, most_users, most_seeds)
    while left >= 2:
        instance.report("Trying every block", 1 - left / budget)
        before = sum(
            w * values.of(base) for w, base in zip(realizations.weights, chosen, strict=True)
        )
        options = []
        for users, joined in pools.items():
            own = problem.spreaders(users).tolist()
            cases: Counter[tuple[frozenset[int], frozenset[int]]] = Counter()
            for base, pool, weight in zip(
                chosen, joined, realizations.weights.tolist(), strict=True
            ):
                cases[base.union(own), pool] += weight
            for seeds in range(1, min(most_seeds, budget - len(users)) + 1):
                after = sum(w * values.best_addition(*case, seeds)[0] for case, w in cases.items())
                cost = len(users) + seeds
                options.append(_Option((after - before) / cost, cost, Block(users, seeds)))
        options.sort(key=lambda option: (-option.density, option.cost))
        best = next(option for option in options if option.cost <= left)
        # The induction of Lemma 3.3 runs for as long as the densest block of all still fits.
        proved = proved and best is options[0]
        if best.density <= 1e-12 * before and blocks:
            missing *= not proved  # if nothing adds anything, the optimum has been reached
            break
        if proved:
            missing *= 1 - share * best.cost / budget
        blocks.append(best.block)
        left -= best.cost
        own = problem.spreaders(best.block.users).tolist()
        chosen = [
            base.union(own, values.best_addition(base.union(own), pool, best.block.seeds)[1])
            for base, pool in zip(chosen, pools[best.block.users], strict=True)
        ]

    guarantee = instance.guarantee(
        1 - missing, "adaptive", "after Lemma 3.3", not realizations.exact
    )
    if problem.on_ties or problem.invited_spread:
        guarantee = no_guarantee(
            "Lemma 3.3 covers neither probabilities on ties nor invited spread"
        )
    first_stage = tuple(dict.fromkeys(user for block in blocks for user in block.users))
    return Policy(first_stage, "blocks", guarantee, tuple(blocks))


def _share_of_optimal_density(budget: int, users: int, most_users: int, most_seeds: int) -> float:
    """How dense the best block is at least, beside the optimal adaptive policy.

    Cut that policy's s users into g groups that each fit a block, and give each t of its k − s
    seeds. Together those blocks cost at most s + g·t, and add at least t / (k − s) of what it adds.
    """

    def share(invited: int) -> float:
        groups, seeds = math.ceil(invited / most_users), budget - invited
        each = min(most_seeds, seeds, budget - min(invited, most_users))
        return budget * each / seeds / (invited + groups * each)

    return min(1.0, *(share(invited) for invited in range(1, min(users, budget - 1) + 1)))


def _count_work(instance: Instance, most_users: int, most_seeds: int, realizations: int) -> None:
    problem = instance.problem
    rounds = min(instance.budget // 2, problem.friend_count + 1)
    steps = rounds * realizations * most_seeds * count_subsets(problem.user_count, most_users)
    if steps <= MOST_STEPS:
        distinct = count_subsets(problem.friend_count, instance.budget)
        lookups = 0.0
        for users in subsets(range(problem.user_count), most_users):
            chances = problem.chances[problem.events_of(users)]
            if len(chances):
                choices = count_subsets(len(chances), most_seeds, chances.mean())
                lookups += rounds * realizations * choices
            if lookups > MOST_STEPS:
                break
        steps += steps_to_value(instance.oracle, lookups, distinct)
    if steps > MOST_STEPS:
        advice = "Drop --exhaustive for the practical form, or raise --epsilon."
        raise too_much_work("Trying every ε-block", steps, advice)
