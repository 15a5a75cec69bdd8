"""The oracle over RR sets: a seed set is worth the share of the sets that it touches."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from influence_models.base.arrays import (
    Bools,
    Floats,
    Ints,
    as_ints,
    plain,
    spans,
    starts_of,
    transpose,
)
from influence_models.oracles.coverage_kernels import Sets, extend_each, new_cursor, sum_over_sets
from influence_models.oracles.oracle import Choice, Offer, Oracle, RandomSet
from influence_models.runtime.runner import Runner, ScratchPool, pieces

if TYPE_CHECKING:
    from influence_models.oracles.multilinear import RankSum

_REALIZATIONS_AT_ONCE = 64


class CoverageOracle(Oracle):
    """Each covered set is worth `unit`. `members` lists the sets one after another."""

    costly = False

    def __init__(
        self, lone: Floats, sizes: Ints, members: Ints, unit: float, exact: bool, runner: Runner
    ) -> None:
        starts = starts_of(sizes)
        index = Sets(lone, starts, members, *transpose(starts, members, len(lone)))
        self.index, self.unit, self.exact, self._runner = index, unit, exact, runner
        self._counts = np.subtract(index.set_starts[1:], index.set_starts[:-1], dtype=np.float64)
        self._counts += lone
        self.singles = self._counts * unit
        self._cursors = ScratchPool(lambda: new_cursor(index))

    @classmethod
    def additive(cls, worths: Floats, runner: Runner) -> "CoverageOracle":
        none = np.empty(0, np.uint32)
        return cls(np.array(worths, np.float64), none, none, 1.0, True, runner)

    def extend(
        self, base: Ints, offers: Sequence[Offer], joined: Bools, chain: bool = False
    ) -> list[Choice]:
        starts = starts_of([len(offer.elements) for offer in offers])
        columns = starts_of([offer.limit for offer in offers])
        forced = [offer.forced for offer in offers]
        layout = np.column_stack((starts[:-1], starts[1:], forced, columns[:-1], columns[1:]))
        fixed = (
            self._counts,
            as_ints(base),
            as_ints(layout),
            as_ints(np.concatenate([offer.elements for offer in offers])),
            as_ints(np.concatenate([offer.rows for offer in offers])),
            plain(joined, np.bool_),
            chain,
        )
        picks = np.full((len(base), columns[-1]), -1, np.int64)
        gains = np.zeros(picks.shape)

        def work(realizations: range) -> None:
            with self._cursors.borrow() as cursor:
                extend_each(cursor, *fixed, realizations.start, realizations.stop, picks, gains)

        list(
            self._runner.local(work, pieces(len(base), self._runner.threads, _REALIZATIONS_AT_ONCE))
        )
        gains *= self.unit
        return [Choice(picks[:, a:b], gains[:, a:b]) for a, b in layout[:, 3:].tolist()]

    def value(self, elements: Iterable[int]) -> float:
        chosen, index = as_ints(list(set(elements))), self.index
        covered = np.zeros(len(index.member_starts), np.bool_)
        covered[index.sets[spans(index.set_starts, chosen)]] = True
        return float(index.lone[chosen].sum() + np.count_nonzero(covered)) * self.unit

    def random_set(self) -> RandomSet:
        missed = np.ones(len(self.index.member_starts) - 1, np.float32)
        return _RandomCoverage(self, missed, np.ones(len(self.singles), np.float32))

    def closed_form(self) -> "RankSum":
        from scipy.sparse import csc_array

        from influence_models.oracles.multilinear import Cover

        index = self.index
        shape = len(index.member_starts) - 1, len(index.lone)
        small = np.int32 if len(index.sets) < 2**31 else np.int64
        ones = np.ones(len(index.sets), np.int8)
        incidence = csc_array(
            (ones, index.sets.view(np.int32), index.set_starts.astype(small)), shape
        )
        return Cover(index.lone * self.unit, incidence, np.full(shape[0], self.unit))


class _RandomCoverage:
    """Exact: a set is missed with the product of its members' chances of being absent."""

    def __init__(self, oracle: CoverageOracle, missed: Floats, absent: Floats) -> None:
        self._oracle, self._missed, self._absent = oracle, missed, absent

    def stays_exact(self, more: int) -> bool:
        return True

    def gains(self, elements: Ints) -> Floats:
        index, sums = self._oracle.index, np.empty(len(elements))
        sum_over_sets(index, self._missed, as_ints(elements), sums)
        return (sums + index.lone[elements] * self._absent[elements]) * self._oracle.unit

    def add(self, element: int, chance: float) -> None:
        index = self._oracle.index
        self._missed[index.sets[index.set_starts[element] : index.set_starts[element + 1]]] *= (
            1 - chance
        )
        self._absent[element] *= 1 - chance

    def copy(self) -> RandomSet:
        return _RandomCoverage(self._oracle, self._missed.copy(), self._absent.copy())
