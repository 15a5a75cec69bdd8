"""One stage on RR sets: a pilot chooses how to sample, then come the guarantee and refinement."""

from dataclasses import dataclass

from influence_models.base.arrays import Ints
from influence_models.base.random_streams import derive
from influence_models.estimation.large_cascades import (
    find_anchors,
    find_shortcut,
    followers_first,
    has_large_sets,
)
from influence_models.estimation.rr_sample import RRSample, Shortcut
from influence_models.models.model import Model
from influence_models.oracles.budgeted import best_within
from influence_models.runtime.runner import Runner
from socialseed.seeding.one_stage.opim import Certified, opim, recheck
from socialseed.seeding.one_stage.refinement import refine
from socialseed.seeding.one_stage.selection import Round, Selection

_PYTHON_VISIT = 200  # compiled visits take as long
_WORTH_ANCHORS = 4  # the mean size of a set


@dataclass(frozen=True, eq=False)
class RRSeeds:
    model: Model
    nodes: Ints
    budget: int
    prices: Ints | None
    key: int
    runner: Runner
    most_sets: int | None

    def solve(
        self, most_seeds: int, epsilon: float, delta: float, quick: bool
    ) -> tuple[Certified | None, float]:
        """The seeds, and the share that more samples might add, as far as that was looked into."""
        sample = self._sample("sets", None, tally=not quick)
        anchors = self._anchors_of_pilot(sample) if has_large_sets(sample) else self.nodes[:0]
        selection = self._selection(sample, anchors, tally=not quick)
        found = opim(selection, most_seeds, epsilon, delta)
        if found is None or quick or found.ratio < found.target or most_seeds == len(self.nodes):
            return found, 0.0
        worth_anchors = self.model.compiled and sample.visited >= _WORTH_ANCHORS * sample.count
        if worth_anchors and not len(anchors):
            selection = self._selection(sample, _clear_leaders(found.last), tally=True)
        refined = refine(selection, found.last, 1 if self.model.compiled else _PYTHON_VISIT)
        return recheck(selection, found, refined.seeds, delta), refined.regret

    def _sample(self, purpose: str, shortcut: Shortcut | None, tally: bool) -> RRSample:
        everyone = len(self.nodes) == self.model.graph.nodes
        key = derive(self.key, purpose)
        elements = None if everyone else self.nodes
        sample = RRSample(self.model, elements, key, self.runner, shortcut=shortcut, tally=tally)
        sample.most = max(self.most_sets or sample.most, 1 << 14)
        return sample

    def _anchors_of_pilot(self, pilot: RRSample) -> Ints:
        oracle = pilot.oracle(followers_first(self.model, self.nodes))
        picks, gains = best_within(oracle, self.budget, self.prices)
        first = slice(max(1, len(picks) // 4))
        return find_anchors(oracle, picks[first][gains[first] >= 8 * oracle.unit], 0.9)

    def _selection(self, sample: RRSample, anchors: Ints, tally: bool) -> Selection:
        """With anchors, on a new sample whose sets stop at them."""
        if len(anchors):
            seeds = self.nodes[anchors][None, :]
            shortcut = find_shortcut(sample, seeds, True, self.key, self.runner)
            sample = self._sample("anchored", shortcut, tally)
        # The last seeds cover few sets and often tie. More followers are the better bet.
        tie_breaks = self.model.graph.out.degrees[self.nodes] * 1e-12
        return Selection(sample, self.budget, self.prices, anchors, tie_breaks, self._hits)

    def _hits(self, picks: Ints, count: int, purpose: str) -> int:
        key = derive(self.key, purpose)
        check = RRSample(self.model, self.nodes[picks], key, self.runner, keep=False)
        check.draw(count)
        return check.touched


def _clear_leaders(last: Round) -> Ints:
    """The first picks, if no sample will unseat them and most of the work is in their sets."""
    picks, gains = last.choice
    clear = gains >= max(5 * gains.min(initial=gains.sum()), 30 * last.oracle.unit)
    return find_anchors(last.oracle, picks[clear], 0.6)
