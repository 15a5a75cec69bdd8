"""Matroid rank sum functions, whose expectation over independent elements can be differentiated."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from scipy.sparse import csc_array

from influence_models.base.arrays import Floats, Ints, sums_by
from influence_models.base.random_streams import keys_at, uniforms, unit
from influence_models.errors import InputError

_ENUMERATED = 14  # elements: 16,384 calls of a rank function
_SAMPLES = 200  # each gradient calls the rank function that often for each element
_REMEMBERED = 1 << 18  # ranks: a few hundred MB at worst


class RankSum(ABC):
    exact = True
    """Whether `expected` is free of sampling error."""

    @abstractmethod
    def expected(self, chances: Floats) -> tuple[float, Floats]:
        """The multilinear extension and its gradient: element i is there with `chances[i]`."""

    def restrict(self, elements: Ints, given: Floats) -> "RankSum":
        """What `elements`, renumbered from 0, add to a random set with the chances `given`."""
        return _Restricted(self, elements, given)


class _Restricted(RankSum):
    def __init__(self, whole: RankSum, elements: Ints, given: Floats) -> None:
        self._whole, self._elements, self._given = whole, elements, given
        self._base, self.exact = whole.expected(given)[0], whole.exact

    def expected(self, chances: Floats) -> tuple[float, Floats]:
        absent = 1 - self._given[self._elements]
        together = self._given.copy()
        together[self._elements] += absent * chances
        value, gradient = self._whole.expected(together)
        return value - self._base, gradient[self._elements] * absent


def log_absent(chances: Floats) -> Floats:
    # The floor keeps a certain element's own factor divisible.
    return np.log(np.maximum(1 - chances, 1e-30))


def _distinct_rows(incidence: csc_array) -> tuple[csc_array, Ints, Ints]:
    """The distinct rows that are not empty; those rows' numbers; and the kind of each."""
    # Equal rows add the same random numbers in the same order; others almost never tie.
    signatures = incidence @ (1 + unit(keys_at(0, 0, incidence.shape[1])))
    rows = np.flatnonzero(signatures)
    _, first, kinds = np.unique(signatures[rows], return_index=True, return_inverse=True)
    return incidence.tocsr()[rows[first]].tocsc().astype(np.float64), rows, kinds


class Cover(RankSum):
    """An additive part, plus the weight of each item (row) that some element (column) covers."""

    def __init__(self, additive: Floats, incidence: csc_array, weights: Floats) -> None:
        self.additive, self.incidence, self.weights = additive, incidence, weights
        self._by_element = incidence.T

    def expected(self, chances: Floats) -> tuple[float, Floats]:
        logs = log_absent(chances)
        missed = self.weights * np.exp(self.incidence @ logs)
        value = float((self.additive * chances).sum() + (self.weights - missed).sum())
        return value, self.additive + (self._by_element @ missed) / np.exp(logs)

    def restrict(self, elements: Ints, given: Floats) -> "Cover":
        incidence, rows, kinds = _distinct_rows(self.incidence[:, elements])
        there = np.flatnonzero(given)
        missed = np.exp((self.incidence[:, there] @ log_absent(given[there]))[rows])
        weights = sums_by(kinds, self.weights[rows] * missed, incidence.shape[0])
        return Cover(self.additive[elements] * (1 - given[elements]), incidence, weights)


def count_distributions(chances: Floats, cap: int) -> Floats:
    """Row i: the chances that exactly 0, 1, ... cap − 1 of the first i elements are there."""
    table = np.zeros((len(chances) + 1, cap))
    table[0, :1] = 1
    for row, chance in enumerate(chances):
        table[row + 1] = table[row] * (1 - chance)
        table[row + 1, 1:] += table[row, :-1] * chance
    return table


class Capped(RankSum):
    """The rank of a uniform matroid: the number of elements, up to `cap`."""

    def __init__(self, cap: int) -> None:
        self.cap = cap

    def expected(self, chances: Floats) -> tuple[float, Floats]:
        cap = min(self.cap, len(chances))
        before = count_distributions(chances, cap)
        after = count_distributions(chances[::-1], cap)[::-1].cumsum(axis=1)
        # An element counts if fewer than `cap` of the others are there.
        gradient = (before[:-1] * after[1:, ::-1]).sum(axis=1)
        return float(cap - (before[-1] * np.arange(cap, 0, -1)).sum()), gradient


class OwnRank(RankSum):
    """A matroid given by its rank function: tabulated and checked if small, else sampled."""

    def __init__(self, rank: Callable[[frozenset[int]], float], size: int) -> None:
        self._rank, self.exact = lru_cache(_REMEMBERED)(rank), size <= _ENUMERATED
        if self.exact:
            subsets = (frozenset(i for i in range(size) if m >> i & 1) for m in range(1 << size))
            ranks = np.array([rank(subset) for subset in subsets], np.float64)
            self._table = ranks.reshape((2,) * size).T  # axis i: whether element i is there
            _check_rank(self._table)
        else:
            self._draws = uniforms(keys_at(0, 0, _SAMPLES), np.arange(size)).T

    def expected(self, chances: Floats) -> tuple[float, Floats]:
        if not self.exact:
            return self._sampled(chances)
        gradient, table = np.empty(len(chances)), self._table
        for element, chance in enumerate(chances):
            slope = table[1] - table[0]
            table = table[0] + chance * slope
            for later in chances[element + 1 :]:
                slope = slope[0] + later * (slope[1] - slope[0])
            gradient[element] = slope
        return float(table), gradient

    def _sampled(self, chances: Floats) -> tuple[float, Floats]:
        value, gradient = 0.0, np.zeros(len(chances))
        for draw in self._draws:
            there = frozenset(np.flatnonzero(draw < chances).tolist())
            rank = self._rank(there)
            value += rank
            gradient += [abs(self._rank(there ^ {i}) - rank) for i in range(len(chances))]
        return value / _SAMPLES, gradient / _SAMPLES


def _check_rank(table: Floats) -> None:
    gains = [np.diff(table, axis=axis) for axis in range(table.ndim)]
    if table.flat[0] != 0 or not all(np.isin(gain, (0, 1)).all() for gain in gains):
        fault = "it must be 0 on the empty set, and each element must add 0 or 1"
    elif any((np.diff(g, axis=a) > 0).any() for i, g in enumerate(gains) for a in range(i)):
        fault = "it is not submodular"
    else:
        return
    raise InputError(
        f"That is not the rank function of a matroid: {fault}. Return the size of the largest "
        "independent subset, and put any weight on the term."
    )


class WeightedSum(RankSum):
    """Terms of a weight, a function, and the elements that the function sees."""

    def __init__(self, terms: Sequence[tuple[float, RankSum, Ints]]) -> None:
        self._terms = terms
        self.exact = all(term.exact for _, term, _ in terms)

    def expected(self, chances: Floats) -> tuple[float, Floats]:
        value, gradient = 0.0, np.zeros(len(chances))
        for weight, term, elements in self._terms:
            part, slopes = term.expected(chances[elements])
            value += weight * part
            gradient[elements] += weight * slopes
        return value, gradient
