"""Algorithm 1: add the densest non-adaptive ε-block, for as long as any fits."""

import math
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.errors import InputError
from influence_models.oracles.budgeted import most_that_fit
from socialseed.seeding.block_offer import BlockFinder, BlockOffer
from socialseed.seeding.enumeration import (
    MOST_STEPS,
    STEPS_ON_SETS,
    STEPS_TO_SIMULATE,
    count_subsets,
    too_much_work,
)
from socialseed.seeding.instance import Instance
from socialseed.seeding.options import Options
from socialseed.seeding.paper.block_finders import (
    SLACK,
    best_lazily,
    enumerated_block,
    greedy_block,
)
from socialseed.seeding.paper.reduction import NonAdaptive, make_adaptive
from socialseed.seeding.policy import Policy, no_guarantee
from socialseed.seeding.realizations import count_uncertain

EPSILON = 0.25  # blocks of four seeds: the fee is a fifth, and they can still be enumerated
_UNASKED_STEPS = MOST_STEPS / 10  # a few seconds, for which `blocks` needs no --exhaustive
_STEPS_FOR_A_BLOCK, _OUTCOMES_IN_A_STEP = 10, 4  # of a function: a copy, and look-ups in its cache
_MOST_ENUMERATED = 10  # uncertain friends, beyond whom a random set keeps a sample of its outcomes


def non_adaptive(instance: Instance, options: Options) -> Policy:
    epsilon = options.epsilon or EPSILON
    if options.exhaustive and not options.block_finder:
        found = by_enumeration(instance, epsilon)
    else:
        finder = options.block_finder or partial(greedy_block, singles=instance.oracle.singles)
        found = add_blocks(instance, epsilon, finder, quality=0.0)
        which = "your block finder" if options.block_finder else "the greedy block finder"
        found = found._replace(unproved=f"no ratio is proved for {which}")
    return make_adaptive(instance, found, options.second_stage, epsilon)


def blocks(instance: Instance, options: Options) -> Policy:
    """The densest ε-block greedy of section 1.1: Algorithm 1, where every friend joins."""
    problem, epsilon = instance.problem, options.epsilon or EPSILON
    if not problem.certain:
        raise InputError(
            "The algorithm 'blocks' is for friends who join for certain. Give --join 1, or use "
            "'non-adaptive', which extends it to probabilities."
        )
    if options.exhaustive or enumeration_steps(instance, epsilon) <= _UNASKED_STEPS:
        found = by_enumeration(instance, epsilon)
        guarantee = instance.guarantee(found.ratio, "adaptive", "section 1.1")
    else:
        finder = partial(greedy_block, singles=instance.oracle.singles)
        found = add_blocks(instance, epsilon, finder, quality=0.0)
        guarantee = no_guarantee("there are too many ε-blocks to try, so they were found greedily")
    if problem.invited_spread:
        guarantee = no_guarantee("section 1.1 does not cover invited spread")
    return Policy(found.users, "greedy", guarantee, targets=found.friends(problem))


def capacity_of(instance: Instance, epsilon: float) -> float:
    return min(1 / epsilon, instance.budget - 1)


def enumeration_steps(instance: Instance, epsilon: float) -> float:
    problem, oracle, capacity = instance.problem, instance.oracle, capacity_of(instance, epsilon)
    subsets = 0.0
    for user in range(problem.user_count):
        chances = problem.chances[problem.events_of([user])]
        subsets += count_subsets(len(chances), most_that_fit(chances, capacity + SLACK))
    outcomes = 2 ** min(count_uncertain(problem.chances), _MOST_ENUMERATED)
    # On RR sets a block takes a copy and a pass.
    price = (
        _STEPS_FOR_A_BLOCK + outcomes / _OUTCOMES_IN_A_STEP if oracle.exact else 2 * STEPS_ON_SETS
    )
    price = STEPS_TO_SIMULATE if oracle.costly else price
    return subsets * price * min(instance.budget, problem.user_count)


def by_enumeration(instance: Instance, epsilon: float) -> NonAdaptive:
    if (steps := enumeration_steps(instance, epsilon)) > MOST_STEPS:
        advice = "Drop --exhaustive for the greedy block finder, or raise --epsilon."
        raise too_much_work("Trying every non-adaptive ε-block", steps, advice)
    return add_blocks(instance, epsilon, enumerated_block, quality=1.0)


def add_blocks(
    instance: Instance, epsilon: float, finder: BlockFinder, quality: float
) -> NonAdaptive:
    """Run the greedy. `quality` is the α of Lemma 2.4: how near the finder gets to the densest."""
    search = _Search(instance, finder, capacity_of(instance, epsilon))
    share = quality * _share_of_densest_block(instance, epsilon)
    missing = 1.0
    while (cost := search.add_densest()) is not None:
        instance.report("Choosing blocks", 1 - search.left / instance.budget)
        if search.unconstrained:
            missing *= 1 - share * cost / instance.budget
    if search.unconstrained and share:
        missing = 0.0  # no block adds anything, so no policy does
    return NonAdaptive(tuple(search.invited), tuple(search.events), 1 - missing, search.sampled)


def _share_of_densest_block(instance: Instance, epsilon: float) -> float:
    """What limiting a block to 1/ε can cost (section 1.1 and the proof of Lemma 2.4)."""
    problem = instance.problem
    largest = np.bincount(problem.user_of_tie, problem.chances[problem.event_of_tie]).max()
    if min(largest, instance.budget - 1) <= 1 / epsilon + SLACK:
        return 1.0
    if problem.certain:
        return 1 - 1 / (math.floor(1 / epsilon + SLACK) + 1)
    return (1 - epsilon) / (1 + epsilon)


class _Block(NamedTuple):
    events: Ints
    cost: float


class _Search:
    """An invited user's friends pay no second fee, so their densest block is the best one alone."""

    def __init__(self, instance: Instance, finder: BlockFinder, capacity: float) -> None:
        self.problem, self.oracle = instance.problem, instance.oracle
        self.finder, self.capacity, self.left = finder, capacity, float(instance.budget)
        self.invited: list[int] = []
        self.events: list[int] = []
        self.random_set, self.given = self.oracle.random_set(), np.zeros(len(self.oracle.singles))
        self.densities = self.problem.density_bounds(instance.oracle.singles)
        self.free, self.free_gains = np.empty(0, np.int64), np.empty(0)
        self.unconstrained = True  # until the densest block of all does not fit
        self.sampled = False

    def add_densest(self) -> float | None:
        """Add a block and return its cost, or None if no block that fits adds anything."""
        free, bar = self._best_free()
        fresh: dict[int, _Block] = {}
        while self.densities[user := int(self.densities.argmax())] > bar or not self.invited:
            if user in fresh and fresh[user].cost <= self.left + SLACK:
                self._invite(user, fresh[user].events)
                return fresh[user].cost
            if user in fresh:
                self.unconstrained = False
            if self.left < 1 - SLACK:
                self.unconstrained = False
                self.densities[:] = -np.inf
            else:
                fresh[user] = self._evaluate(user)
        if bar <= 0:
            return None
        self.free_gains[free] = -np.inf
        return self._take(int(self.free[free]))

    def _best_free(self) -> tuple[int, float]:
        chances, friends = self.problem.chances[self.free], self.problem.friend_of_event[self.free]
        while len(self.free):
            best = best_lazily(self.random_set, friends, self.free_gains)
            if self.free_gains[best] <= 0:
                break
            if chances[best] <= self.left + SLACK:
                return best, float(self.free_gains[best])
            self.unconstrained = False
            self.free_gains[chances > self.left + SLACK] = -np.inf
        return -1, 0.0

    def _evaluate(self, user: int) -> _Block:
        problem = self.problem
        events = np.setdiff1d(problem.events_of([user]), self.events)
        random_set, given, own = self.random_set, self.given, 0.0
        for element in problem.spreaders([user]).tolist():
            own = random_set.gains(np.array([element]))[0]
            random_set, given = random_set.copy(), given.copy()
            random_set.add(element, 1.0)
            given[element] = 1.0
        room = math.inf if self.unconstrained else self.left - 1
        chances, friends = problem.chances[events], problem.friend_of_event[events]
        offer = BlockOffer(chances, min(self.capacity, room), friends, random_set, own, given, room)
        block = _checked(self.finder(offer), offer) if len(events) else []
        cost = 1 + float(chances[block].sum())
        self.densities[user] = offer.gain(block) / cost
        largest = most_that_fit(chances[chances < 1], offer.capacity + SLACK)
        self.sampled |= not random_set.stays_exact(max(largest - 1, 0))
        return _Block(events[block], cost)

    def _invite(self, user: int, events: Ints) -> None:
        self.invited.append(user)
        self.densities[user] = -np.inf
        self.left -= 1
        for element in self.problem.spreaders([user]).tolist():
            self.random_set.add(element, 1.0)
            self.given[element] = 1.0
        for event in events.tolist():
            self._take(event)
        self.free_gains[np.isin(self.free, events)] = -np.inf
        new = np.setdiff1d(self.problem.events_of([user]), [*self.free.tolist(), *self.events])
        gains = self.oracle.singles[self.problem.friend_of_event[new]]
        self.free, self.free_gains = np.append(self.free, new), np.append(self.free_gains, gains)

    def _take(self, event: int) -> float:
        friend, chance = self.problem.friend_of_event[event], float(self.problem.chances[event])
        self.events.append(event)
        self.left -= chance
        self.random_set.add(friend, chance)
        self.given[friend] += (1 - self.given[friend]) * chance
        self.sampled |= not self.random_set.stays_exact(0)
        return chance


def _checked(positions: Iterable[int], offer: BlockOffer) -> list[int]:
    block = list(dict.fromkeys(positions))
    count = len(offer.chances)
    if not all(isinstance(at, int | np.integer) and 0 <= at < count for at in block):
        raise InputError(f"The block finder returned {block}. Return positions below {count}.")
    # Rounding a fractional block may pass the capacity by one friend (Theorem 2.8).
    if offer.chances[block].sum() > min(offer.capacity + 1, offer._room) + SLACK:
        raise InputError(
            f"The block finder returned friends whose chances add up to more than the capacity, "
            f"{offer.capacity:g}. Return fewer."
        )
    return block
