"""The densest ε-block greedy of section 1.1: Algorithm 1, where every friend joins."""

from functools import partial

from influence_models.errors import InputError
from socialseed.seeding.enumeration import MOST_STEPS
from socialseed.seeding.instance import Instance
from socialseed.seeding.options import Options
from socialseed.seeding.paper.block_finders import greedy_block
from socialseed.seeding.paper.non_adaptive import (
    EPSILON,
    add_blocks,
    by_enumeration,
    enumeration_steps,
)
from socialseed.seeding.policy import Policy, no_guarantee


def blocks(instance: Instance, options: Options) -> Policy:
    problem, epsilon = instance.problem, options.epsilon or EPSILON
    if not problem.certain:
        raise InputError(
            "The algorithm 'blocks' is for friends who join for certain. Give --join 1, or use "
            "'non-adaptive', which extends it to probabilities."
        )
    if options.exhaustive or enumeration_steps(instance, epsilon) <= MOST_STEPS / 10:
        found = by_enumeration(instance, epsilon)
        guarantee = instance.guarantee(found.ratio, "adaptive", "section 1.1")
    else:
        found = add_blocks(
            instance, epsilon, partial(greedy_block, singles=instance.oracle.singles), 0.0
        )
        guarantee = no_guarantee("there are too many ε-blocks to try, so they were found greedily")
    if problem.invited_spread:
        guarantee = no_guarantee("section 1.1 does not cover invited spread")
    return Policy(found.users, "greedy", guarantee, targets=found.friends(problem))
