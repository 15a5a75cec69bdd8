"""Array types, and the few operations on CSR rows that everything else shares."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from influence_models.runtime.jit import lean_kernel

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]
Keys = NDArray[np.uint64]


def plain(values: ArrayLike, dtype: type[np.generic]) -> NDArray[Any]:
    """Contiguous and writable: each other layout would have a kernel compiled again."""
    return np.require(values, dtype, ("C", "W"))


def as_ints(values: ArrayLike) -> Ints:
    return plain(values, np.int64)


def sums_by(groups: Ints, values: Floats, count: int) -> Floats:
    return np.bincount(groups, values, count).astype(np.float64, copy=False)


def starts_of(sizes: ArrayLike) -> Ints:
    """Where each row begins, and the last one ends."""
    return np.concatenate(([0], np.cumsum(sizes, dtype=np.int64)))


def row_of_each(starts: Ints) -> Ints:
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def spans(starts: Ints, rows: Ints) -> Ints:
    """The positions of all entries of the given rows, row after row."""
    sizes = starts[rows + 1] - starts[rows]
    packed = starts_of(sizes)
    return np.repeat(starts[rows] - packed[:-1], sizes) + np.arange(packed[-1])


def transpose(starts: Ints, columns: Ints, width: int) -> tuple[Ints, Ints]:
    """For each of `width` columns, the rows that hold it, in order. Entries are uint32."""
    column_starts = np.zeros(width + 2, np.int64)
    rows = np.empty(len(columns), np.uint32)
    _transpose(starts, columns, column_starts, rows)
    return column_starts[:-1], rows


@lean_kernel
def _transpose(starts: Ints, columns: Ints, cursors: Ints, rows: Ints) -> None:
    # Counting two places up leaves each cursor, once advanced, at the start of the next column.
    for entry in range(len(columns)):
        cursors[columns[entry] + 2] += 1
    for column in range(2, len(cursors)):
        cursors[column] += cursors[column - 1]
    for row in range(len(starts) - 1):
        for entry in range(starts[row], starts[row + 1]):
            column = columns[entry] + 1
            rows[cursors[column]] = row
            cursors[column] += 1
