"""The oracle for fairness: Σ 1 − exp(−share / scale) over groups, from RR sets of each group.

It is concave in each group's coverage, and so monotone submodular. A group that is one `scale`
behind another counts e times as much, while one that nobody can reach only adds a constant.
"""

from copy import copy

import numpy as np

from influence_models.base.arrays import Floats, Ints, row_of_each, spans, starts_of, sums_by
from influence_models.oracles.coverage import CoverageOracle, Sets
from influence_models.oracles.coverage_kernels import WORD, Welfare
from influence_models.runtime.runner import Runner

_UNLIFTED = 1e-8  # the weight of the last group, which gets what the others cannot use


class WelfareOracle(CoverageOracle):
    """The `drawn` sets hold all their nodes, the root first. `nodes` gives each element's, or -1.

    `groups` has each node's. The last of the `count` groups is not lifted.
    """

    def __init__(self, drawn: Sets, nodes: Ints, groups: Ints, count: int, runner: Runner) -> None:
        elements = np.full(len(groups), -1, np.int32)
        elements[nodes[nodes >= 0]] = np.flatnonzero(nodes >= 0)
        starts, members = starts_of(drawn.sizes), elements[drawn.members]
        roots = groups[drawn.members[starts[:-1]]]
        self._totals = np.maximum(
            np.bincount(roots, None, count) + sums_by(groups, drawn.lone, count), 1
        )
        sizes = np.diff(starts_of(members >= 0)[starts])
        alone = np.repeat(np.arange(len(groups)), drawn.lone.astype(np.int64) * (elements >= 0))
        roots = np.append(roots[sizes > 0], groups[alone])
        # Empty sets fill each group's last word, so that no word has two groups.
        padding = np.repeat(np.arange(count), -np.bincount(roots, None, count) % WORD)
        sizes = np.concatenate((sizes[sizes > 0], np.ones_like(alone), np.zeros_like(padding)))
        order = np.argsort(roots := np.append(roots, padding), kind="stable")
        members = np.append(members[members >= 0], elements[alone])[spans(starts_of(sizes), order)]
        sets = Sets(np.zeros(len(nodes)), sizes[order], members.view(np.uint32))
        super().__init__(sets, 1.0, False, runner)
        self._word_groups = np.ascontiguousarray(roots[order][::WORD])

    def at_scale(self, scale: float) -> "WelfareOracle":
        other, lifted = copy(self), np.arange(len(self._totals)) < len(self._totals) - 1
        rates, weights = (
            1 / (self._totals * np.where(lifted, scale, 1)),
            np.where(lifted, 1, _UNLIFTED),
        )
        other.index = self.index._replace(welfare=Welfare(self._word_groups, rates, weights))
        other = other.limited(self.limits)
        everyone = np.arange(len(self.singles))
        other.singles = other._counts = other.gains_after(everyone[:0], everyone)
        return other

    def shares(self, picks: Ints) -> Floats:
        """Of each group that is lifted."""
        rows = row_of_each(starts_of(self.sets.sizes))[np.isin(self.sets.members, picks)]
        covered = np.bincount(self._word_groups[np.unique(rows) // WORD], None, len(self._totals))
        return (covered / self._totals)[:-1]

    def closed_form(self) -> None:  # type: ignore[override]
        return None
