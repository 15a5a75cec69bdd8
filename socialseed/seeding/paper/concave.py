"""Theorem 2.8: Algorithm 1, with large probabilities enumerated and small ones by the program."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.oracles.budgeted import most_that_fit
from socialseed.seeding.block_offer import BlockOffer
from socialseed.seeding.enumeration import MOST_STEPS, count_subsets, subsets, too_much_work
from socialseed.seeding.instance import Instance
from socialseed.seeding.knapsack import fill
from socialseed.seeding.options import Options
from socialseed.seeding.paper.block_finders import SLACK
from socialseed.seeding.paper.concave_program import (
    not_a_rank_sum,
    pipage_round,
    roundings,
    solve_concave_program,
)
from socialseed.seeding.paper.non_adaptive import EPSILON, add_blocks, capacity_of
from socialseed.seeding.paper.reduction import make_adaptive
from socialseed.seeding.policy import Policy

if TYPE_CHECKING:
    from influence_models.oracles.multilinear import RankSum

MOST_LARGE, MOST_SMALL = 6, 48  # friends of a user: 64 subsets, and programs that take milliseconds
_TOLERANCE = 1e-3  # of a program; it costs the ratio a tenth of a per cent
_STEPS_FOR_A_SET, _STEPS_FOR_A_PROGRAM, _STEPS_FOR_A_FRIEND = 50, 500, 20  # beside a look-up


def concave(instance: Instance, options: Options) -> Policy:
    function = instance.oracle.closed_form()
    if function is None:
        raise not_a_rank_sum(
            "this objective is not known to be one",
            "Use RR sets or a MatroidRankSum, or the algorithm 'non-adaptive' or 'auto'.",
        )
    epsilon = options.epsilon or EPSILON
    if options.exhaustive and (steps := _count_steps(instance, epsilon)) > MOST_STEPS:
        advice = "Drop --exhaustive to bound the enumeration, or raise --epsilon."
        raise too_much_work("Trying every set of likely friends", steps, advice)
    finder = _ConcaveFinder(function, epsilon, bounded=not options.exhaustive)
    chances = instance.problem.chances
    delta = float(chances[chances < epsilon].max(initial=0))
    quality = (1 - delta / 2) / (1 + epsilon) / (1 + _TOLERANCE) if delta else 1.0
    found = add_blocks(instance, epsilon, finder, quality)
    found = found._replace(sampled=found.sampled or not function.exact, unproved=finder.unproved)
    return make_adaptive(instance, found, options.second_stage, epsilon)


def _count_steps(instance: Instance, epsilon: float) -> float:
    problem, capacity, steps = instance.problem, capacity_of(instance, epsilon), 0.0
    for user in range(problem.user_count):
        chances = problem.chances[problem.events_of([user])]
        large = chances[chances >= epsilon]
        program = _STEPS_FOR_A_PROGRAM + _STEPS_FOR_A_FRIEND * len(chances)
        price = _STEPS_FOR_A_SET + (len(large) < len(chances)) * program * capacity / epsilon
        steps += price * (1 + count_subsets(len(large), most_that_fit(large, capacity + SLACK)))
    return steps * min(instance.budget, problem.user_count)


class _ConcaveFinder:
    """ε is also the δ that divides large from small, and the step of the grid of budgets."""

    def __init__(self, function: "RankSum", epsilon: float, bounded: bool) -> None:
        self._function, self._epsilon, self._bounded = function, epsilon, bounded
        self.unproved = ""

    def __call__(self, offer: BlockOffer) -> list[int]:
        large, small = self._shortlists(offer)
        positions = np.concatenate((large, small))
        function = self._function.restrict(offer._friends[positions], offer._given)
        caps = offer.chances[positions]
        self._best: tuple[float, list[int]] = (offer._own, [])

        def consider(block: Ints) -> tuple[float, Floats]:
            chances = np.zeros(len(caps))
            chances[block] = caps[block]
            value, gradient = function.expected(chances)
            density = (offer._own + value) / (1 + chances.sum())
            if density > self._best[0] and chances.sum() <= offer._room + SLACK:
                self._best = density, positions[block].tolist()
            return offer._own + value, gradient

        largest = most_that_fit(caps[: len(large)], offer.capacity + SLACK)
        fixed_sets = [np.array(s, np.int64) for s in subsets(range(len(large)), largest, 0)]
        fixed_sets = [s for s in fixed_sets if caps[s].sum() <= offer.capacity + SLACK]
        # All of them first: a good density lets most programs be skipped.
        valued = [(fixed, *consider(fixed)) for fixed in fixed_sets]
        valued.sort(key=lambda entry: -entry[1] / (1 + caps[entry[0]].sum()))
        for fixed, value, gradient in valued if len(small) else ():
            slopes, capacity = gradient[len(large) :], offer.capacity
            for extra in self._completions(function, caps, fixed, value, slopes, capacity):
                consider(np.concatenate((fixed, len(large) + extra)))
        return self._best[1]

    def _shortlists(self, offer: BlockOffer) -> tuple[Ints, Ints]:
        order = np.argsort(-offer._random_set.gains(offer._friends), kind="stable")
        is_large = offer.chances[order] >= self._epsilon
        large, small = order[is_large], order[~is_large]
        if self._bounded and (len(large) > MOST_LARGE or len(small) > MOST_SMALL):
            self.unproved = (
                f"the enumeration was bounded to each user's best {MOST_LARGE} friends with large "
                f"probabilities and {MOST_SMALL} with small ones"
            )
            return large[:MOST_LARGE], small[:MOST_SMALL]
        return large, small

    def _completions(
        self,
        function: "RankSum",
        caps: Floats,
        fixed: Ints,
        value: float,
        slopes: Floats,
        capacity: float,
    ) -> Iterator[Ints]:
        """Sets of small friends to go with the fixed large ones, for each budget on the grid."""
        n_large = len(caps) - len(slopes)
        spent, small_caps = float(caps[fixed].sum()), caps[n_large:]
        most = min(capacity - spent, float(small_caps.sum()))
        rest, rates = None, None
        for step in range(1, math.ceil(most / self._epsilon - SLACK) + 1):
            budget = min(step * self._epsilon, most)
            hope = (slopes * fill(slopes, small_caps, budget)[0]).sum()
            if (value + hope) / (1 + spent + budget) <= self._best[0]:
                continue
            if rest is None:
                given = np.zeros(len(caps))
                given[fixed] = caps[fixed]
                rest = function.restrict(np.arange(n_large, len(caps)), given)
            rates, reached, gap = solve_concave_program(rest, small_caps, budget, _TOLERANCE, rates)
            if gap > _TOLERANCE * reached:
                self.unproved = self.unproved or "a concave program did not converge"
            yield from roundings(pipage_round(rest, rates, small_caps), small_caps)
