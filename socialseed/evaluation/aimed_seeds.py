"""One stage with an aim: under a cap, for profit, for fairness, or to reach a target."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.base.estimate import Estimate, mean_of, until_precise
from influence_models.base.random_streams import derive
from influence_models.estimation.group_samples import Care
from influence_models.estimation.oracle_sizes import rr_oracle, run_pilot
from influence_models.estimation.prefixes import PrefixTree, worth_of_sets
from influence_models.estimation.quickest import score
from influence_models.oracles.budgeted import best_with_exchanges, best_within
from influence_models.oracles.oracle import Choice, Oracle, greedy
from socialseed.evaluation.group_shares import AVERSION
from socialseed.records.attained import meets
from socialseed.scenarios.diffusion import Diffusion

_FINER = 0.7  # of the precision: twice the sets of a plan, whose second stage forgives more
_SIZING_SEEDS = 8  # for simulation, before their number is known. Fewer only ask for more worlds
_BEYOND = 1.5  # times the answer's cost, to which the curve goes on
_POINTS = 32  # on the curve; between them it is as good as straight
_CONFIRMING = 0.3  # of the precision, since 1% of influence may take 3% more seeds
_FEWEST_RUNS, _MOST_RUNS = 128, {True: 1 << 15, False: 1 << 10}  # compiled, and in Python
_FAIR = Care(covered=4000, aversion=AVERSION)  # each group's share to 1.5% of itself
_FAIR_ENOUGH = _FAIR._replace(covered=1000)  # for the rival of a plan
_MOST_EXCHANGED = 300  # seeds, for fairness. The work grows with the square


def safely(estimate: Estimate) -> float:
    """A standard error less, so that what seems to meet a target mostly does on fresh samples."""
    return (estimate.value + estimate.low) / 2


def prefix_curve(
    diffusion: Diffusion, seeds: Ints, key: int, precision: float
) -> tuple[Ints, list[Estimate]]:
    """Some numbers of seeds from 0 up, and what the first so many reach in the same worlds."""
    counts = np.unique(np.linspace(0, len(seeds), _POINTS + 1).round().astype(np.int64))
    steps, model = np.arange(len(counts) - 1), diffusion.model
    tree, worth = PrefixTree(steps - 1, counts, seeds.astype(np.int64), steps), list[Floats]()

    def estimate_at(count: int) -> Estimate:
        runs = range(sum(map(len, worth)), count)
        worth.append(worth_of_sets(model, tree, key, runs, diffusion.runner))
        return mean_of(np.vstack(worth)[:, len(steps) * 2 // 3])

    if len(seeds):
        until_precise(estimate_at, precision, _FEWEST_RUNS, _MOST_RUNS[model.compiled])
    return counts, [Estimate(0, 0, 0, 0), *map(mean_of, np.vstack(worth).T if worth else [])]


def _best_first(oracle: Oracle, picks: Ints) -> Ints:
    return greedy(oracle, len(picks), picks).picks


@dataclass(frozen=True, eq=False)
class AimedSeeds:
    """Picks are places among the `nodes`. Without `prices`, each costs one tick."""

    diffusion: Diffusion
    nodes: Ints
    prices: Ints | None
    key: int
    most_sets: int | None = None  # for a caller who needs no more than those do, and no warning

    @cached_property
    def costs(self) -> Ints:
        return self.diffusion.costs.rewards(self.nodes)

    def within(self, room: int) -> tuple[Ints, Ints]:
        """The best picks that keep to the limits, and those whom more budget would add."""
        limits = self.diffusion.limits(self.nodes)
        oracle = self._oracle(
            lambda rough: best_within(rough.limited(limits), room, self.prices)[0]
        )
        picks = best_with_exchanges(oracle.limited(limits), room, self.prices).picks
        picks = _best_first(oracle, picks)
        return picks, self._further(oracle, picks) if len(limits.charges) else picks[:0]

    def _further(self, oracle: Oracle, picks: Ints) -> Ints:
        limits = self.diffusion.limits(self.nodes)._replace(charges=np.empty(0))
        room = max((_BEYOND - 1) * self.costs[picks].sum(), 2 * np.median(self.costs))
        return best_within(oracle.limited(limits), int(room), self.prices, None, picks).picks

    def _oracle(self, choose: Callable[[Oracle], Ints]) -> Oracle:
        """With samples enough for as many seeds as will be chosen."""
        diffusion, nodes = self.diffusion, self.nodes
        if (model := diffusion.rr_model) is None:
            return diffusion.simulation_oracle(nodes, _SIZING_SEEDS, self.key)

        def typical(rough: Oracle) -> tuple[float, Ints]:
            picks = picks if len(picks := choose(rough)) else np.array([rough.singles.argmax()])
            return rough.value(picks.tolist()), picks[None, :]

        pilot = run_pilot(model, nodes, None, self.key, typical, diffusion.runner)
        key = derive(self.key, "sets")
        if self.most_sets is None:
            return diffusion.rr_oracle(pilot, key, _FINER)
        pilot = pilot._replace(affordable=min(pilot.affordable, self.most_sets))
        return rr_oracle(pilot, key, diffusion.precision, diffusion.runner)[0]

    def to_reach(self, target: float) -> tuple[Ints, Ints, Estimate]:
        """The cheapest picks that get there, a longer order, and the picks' fresh estimate.

        An oracle flatters the seeds that it chose. So cascades tell what it must show for the truth
        to be the target, and other cascades confirm the answer.
        """
        diffusion, limits = self.diffusion, self.diffusion.limits(self.nodes)
        oracle = self._oracle(lambda rough: self._cheapest(rough.limited(limits))(target).picks)
        cheapest = self._cheapest(oracle.limited(limits))
        picks, gains = cheapest(target)
        order = np.append(picks, self._further(oracle, picks))
        precision = diffusion.precision * (_CONFIRMING if diffusion.model.compiled else 1)
        counts, curve = prefix_curve(diffusion, self.nodes[order], self.key, precision)
        shown = np.append(0, oracle.gains_in_order(order).cumsum())[counts]
        true = np.maximum.accumulate([*map(safely, curve)])
        goal = float(np.interp(target * (1 - 1e-9), true, shown)) + max(target - true[-1], 0)
        while True:
            picks, gains = cheapest(goal)
            key = derive(self.key, "confirm", len(picks), int(self.costs[picks].sum()))
            how = precision, diffusion.runner, diffusion.uses_rr_sets
            estimate = score(diffusion.model, self.nodes[picks], key, *how)
            if meets(estimate.value, target) or not meets(gains.sum(), goal):
                return _best_first(oracle, picks), order[~np.isin(order, picks)], estimate
            goal = gains.sum() * (1 + 1e-6) + target - estimate.value

    def _cheapest(self, oracle: Oracle) -> Callable[[float], Choice]:
        """For a goal, the choice of the least budget that meets it, or else all that adds any."""
        most = int(self.costs.sum())

        @cache
        def choose(room: int) -> Choice:
            picks, gains = best_with_exchanges(oracle, room, self.prices)
            return Choice(picks[gains > 0], gains[gains > 0])

        def cheapest(goal: float) -> Choice:
            def enough(room: int) -> bool:
                return room >= most or meets(choose(room).gains.sum(), goal)

            low, high = 0, max(int(np.median(self.costs)), 1)
            while not enough(high):
                low, high = high, 2 * high
            if not meets(choose(high := min(high, most)).gains.sum(), goal):
                return choose(high)
            return choose(bisect_left(range(high), True, low, key=enough))

        return cheapest

    def fair(self, room: int) -> Ints:
        limits = self.diffusion.limits(self.nodes)

        def typical(rough: Oracle) -> Ints:
            return best_within(rough.limited(limits), room, self.prices).picks[None, :]

        care = _FAIR if self.most_sets is None else _FAIR_ENOUGH
        oracle = self.diffusion.welfare_oracle(self.nodes, typical, care, derive(self.key, "fair"))
        best = best_with_exchanges(oracle.limited(limits), room, self.prices, _MOST_EXCHANGED)
        return _best_first(oracle, best.picks)
