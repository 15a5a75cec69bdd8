"""Finding good cuts and multipliers, by letting them and a fractional campaign answer each other.

Each side answers the other's running average. Every average of cuts is a cut, so each turn gives a
valid bound, and it gives one for every number of invitations at once.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Floats, Ints, as_ints, plain, sums_by
from influence_models.oracles.coverage import Sets
from influence_models.runtime.runner import Runner
from socialseed.seeding.bounds.additive import USER_STEPS, Invitations, choose_users, price_seeds
from socialseed.seeding.bounds.levels import LEVELS, make_levels
from socialseed.seeding.bounds.overlap import best_cuts, find_overlaps
from socialseed.seeding.problem import TwoStageProblem

# Cuts forget faster than the campaign does, and it looks one answer ahead. Both damp the swings of
# large sets, which are either taken as covered or not at all.
_CAMPAIGN_RATE, _CUTS_RATE = 2, 6  # turn t moves an average by rate / (t + rate)
_HARDLY_JOINS = 1e-3  # of a friend's highest chance: too little to move a price
_SPARE_FRIENDS = 8  # with twice the seeds expected to join; no later friend is ever seeded
# Work is counted in members of sets, and the rest in about what it takes beside one of those.
_WORK_OF_A_SET, _WORK_OF_A_TIE, _WORK_OF_A_USER, _WORK_OF_AN_ELEMENT = 5, 6, 24, 100
_WORK_OF_A_TURN = 1_500_000  # even on a tiny problem


class Cuts(NamedTuple):
    """A sum of intercepts, and the weight of each kept element's sets at each level."""

    constant: float
    chosen: Floats

    def toward(self, other: "Cuts", share: float) -> "Cuts":
        return Cuts(
            self.constant + share * (other.constant - self.constant),
            self.chosen + share * (other.chosen - self.chosen),
        )


class Position(NamedTuple):
    """The running averages of both sides, and their last answers."""

    shares: Floats  # s
    joins: Floats  # a
    seeded: Floats  # θ, of the kept elements
    cuts: Cuts
    prices: Floats
    last_cuts: Cuts
    last_shares: Floats
    y: Floats
    turns: float


@dataclass(eq=False)
class Game:
    """`seed_counts[n]` is how many seeds the budget buys after n invitations."""

    problem: TwoStageProblem
    sets: Sets
    singles: Floats
    kept: Ints
    seed_counts: Ints
    runner: Runner
    work: float = 0

    def __post_init__(self) -> None:
        problem = self.problem
        self.caps = problem.join_chances(range(problem.user_count))
        self.levels = make_levels(float(self.caps.max()), int(self.seed_counts.max()))
        self.overlaps = find_overlaps(self.sets, self.kept)
        self._widths = np.diff(self.levels.slopes)
        self._friends = self.kept[self.kept < problem.friend_count]
        self._users = self.kept[len(self._friends) :] - problem.friend_count
        self._chances = plain(problem.chances[problem.event_of_tie], np.float64)
        self._ties = as_ints(problem.starts), as_ints(problem.friends), self._chances

    def opening(self) -> Position:
        """No overlap is known yet: each element counts its value alone."""
        chosen, problem = np.zeros((len(self.kept), LEVELS)), self.problem
        chosen[:, -1] = self.singles[self.kept]
        nobody, ones = np.zeros(problem.user_count), np.ones(problem.friend_count)
        seeded, prices = np.zeros(len(self._friends)), np.zeros(LEVELS - 1)
        cuts = Cuts(0.0, chosen)
        return Position(nobody, 0 * ones, seeded, cuts, prices, cuts, nobody, ones, 0)

    def turn(self, at: Position, count: int, limits: Floats) -> tuple[Position, Floats, float]:
        """One turn with `count` invitations, each user's share within `limits`.

        It returns the new position, a bound for each number of invitations, and the value of the
        fractional campaign, below which the bound for `count` will not go.
        """
        problem, rate = self.problem, _CAMPAIGN_RATE / (at.turns + _CAMPAIGN_RATE)
        dual_rate = _CUTS_RATE / (at.turns + _CUTS_RATE)
        ahead = at.cuts.toward(at.last_cuts, dual_rate)
        profits = ahead.chosen[:, :0:-1].cumsum(axis=1)[:, ::-1]
        shares, y, bounds = self._answer_of_users(at, profits, count, limits)
        reached = sums_by(
            problem.friends, self._chances * shares[problem.user_of_tie], problem.friend_count
        )
        mean_shares = at.shares + rate * (shares - at.shares)
        joins = at.joins + rate * (np.minimum(reached, self.caps) - at.joins)
        prices, seeded, others = self._answer_of_seeds(profits, joins, int(self.seed_counts[count]))
        seeded = at.seeded + rate * (seeded - at.seeded)

        slopes = self.levels.slopes
        of_friends = joins[self._friends, None] * np.minimum(seeded[:, None], slopes)
        terms = np.vstack((of_friends, mean_shares[self._users, None] * (slopes > 0)))
        intercepts = self.levels.intercepts[1]
        constant, chosen, value = best_cuts(self.overlaps, terms, intercepts, self.runner)
        self.work += len(self.overlaps.members) + _WORK_OF_A_SET * len(self.overlaps.weights)
        self.work += USER_STEPS * _WORK_OF_A_TIE * len(problem.friends)
        self.work += USER_STEPS * _WORK_OF_A_USER * problem.user_count
        self.work += _WORK_OF_AN_ELEMENT * len(self.kept) + _WORK_OF_A_TURN
        at = Position(
            mean_shares,
            joins,
            seeded,
            at.cuts.toward(Cuts(constant, chosen), dual_rate),
            at.prices + dual_rate * (prices - at.prices),
            Cuts(constant, chosen),
            shares,
            y,
            at.turns + 1,
        )
        return at, bounds + ahead.constant, value + others

    def _answer_of_users(
        self, at: Position, profits: Floats, count: int, limits: Floats
    ) -> tuple[Floats, Floats, Floats]:
        problem, friends = self.problem, len(self._friends)
        # Friends who are not kept count their value alone, at every θ.
        worths = self._surplus(self.singles[: problem.friend_count], at.prices)
        worths[self._friends] = np.maximum(profits[:friends] - at.prices, 0) @ self._widths
        own = self.singles[problem.friend_count :] * problem.invited_spread
        own = np.pad(own, (0, problem.user_count - len(own)))
        own[self._users] = profits[friends:, 0]
        shares, y = at.last_shares.copy(), at.y.copy()
        program = Invitations(*self._ties, self.caps, worths, own)
        gains = choose_users(program, limits, float(count), shares, y)

        sure, free = limits[0] == 1, limits[0] < limits[1]
        best = np.sort(gains[free])[::-1][: max(len(self.seed_counts) - 1 - sure.sum(), 0)]
        by_count = np.full(len(self.seed_counts), -np.inf)
        by_count[sure.sum() : sure.sum() + len(best) + 1] = np.append(0, best.cumsum())
        by_count += gains[sure].sum() + (self.caps * worths * (1 - y)).sum()
        return shares, y, by_count + self._seeds_by_stretch(self.seed_counts) @ at.prices

    def _surplus(self, values: Floats, prices: Floats) -> Floats:
        below = prices.searchsorted(values)
        paid = np.append(0, (self._widths * prices).cumsum())
        return np.maximum(values * self.levels.slopes[below] - paid[below], 0)

    def _seeds_by_stretch(self, seeds: Ints | int) -> Floats:
        return -np.diff(self.levels.intercepts[seeds], axis=-1)

    def _answer_of_seeds(
        self, profits: Floats, joins: Floats, seeds: int
    ) -> tuple[Floats, Floats, float]:
        """Prices; θ of the kept friends; and what the others add."""
        others = joins > _HARDLY_JOINS * self.caps
        there = others[self._friends]
        others[self._friends] = False
        rest = np.flatnonzero(others)
        rest = rest[np.argsort(-self.singles[rest])]
        rest = rest[: joins[rest].cumsum().searchsorted(2 * seeds + _SPARE_FRIENDS) + 1]
        own = profits[: len(self._friends)]
        table = np.vstack((own[there], np.repeat(self.singles[rest, None], LEVELS - 1, axis=1)))
        chances = joins[np.concatenate((self._friends[there], rest))]
        prices, pools = np.empty(LEVELS - 1), np.empty((LEVELS - 1, 3))
        wanted = self._seeds_by_stretch(seeds)
        price_seeds(np.asfortranarray(table), chances, self._widths, wanted, prices, pools)

        def seeded(profits: Floats) -> Floats:
            at_the_price = (profits > pools[:, 1]) * pools[:, 2]
            return np.where(profits > prices, 1, at_the_price) @ self._widths

        added = joins[rest] * self.singles[rest] @ seeded(self.singles[rest, None])
        return prices, seeded(own), float(added)
