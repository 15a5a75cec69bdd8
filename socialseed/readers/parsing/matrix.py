"""Ties from a square matrix, wherever it came from. A tie runs from the row to the column."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import counted, quoted, some
from socialseed.network.labels import Labels
from socialseed.network.numbering import number_objects
from socialseed.network.ties import HeldColumns, Ties
from socialseed.readers.parsing.source import Source, list_parts
from socialseed.tables.limits import check_network_size
from socialseed.tables.notes import Notes


def check_square(shape: Sequence[int], owner: str) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"{owner} has shape {tuple(map(int, shape))}. Give a square matrix, with a row and a "
            "column for each user."
        )
    check_network_size(int(shape[0]), 0)
    return int(shape[0])


def matrix_ties(
    matrix: Any,
    owner: str,
    notes: Notes,
    *,
    names: Sequence[Hashable] | None = None,
    first: int = 0,
    from_file: bool = True,
) -> Ties:
    """From a scipy or numpy matrix. Without `names`, the users are numbered from `first`."""
    import scipy.sparse

    size = check_square(matrix.shape, owner)
    if matrix.dtype.kind not in "biufc":
        raise InputError(f"{owner} holds no numbers. Give a matrix of zeros and ones, or weights.")
    kind = complex if matrix.dtype.kind == "c" else float
    filled = matrix.nnz if scipy.sparse.issparse(matrix) else np.count_nonzero(matrix)
    check_network_size(size, int(filled))
    with np.errstate(invalid="ignore", over="ignore"):
        if matrix.dtype == np.float16 or not matrix.dtype.isnative:
            matrix = matrix.astype(kind)
        matrix = scipy.sparse.csr_array(matrix, copy=True)
        matrix.sum_duplicates()
    if (gaps := ~np.isfinite(matrix.data)).any():
        matrix.data[gaps] = 0
        notes.warnings.append(
            f"{owner} lacks a finite value in {counted(int(gaps.sum()), 'cell')}, "
            "each of which was read as no tie."
        )
    matrix.eliminate_zeros()
    directed = bool((matrix != matrix.T).nnz)
    entries = matrix.tocoo()
    kept = slice(None) if directed else entries.row <= entries.col
    sources, targets = entries.row[kept].astype(np.int32), entries.col[kept].astype(np.int32)
    values = np.abs(entries.data[kept]) if kind is complex else entries.data[kept]
    if from_file:
        _doubt_values(entries, owner, notes)
    if names is None:
        labels = Labels.of_integers(np.arange(first, first + size), as_text=from_file)
        if from_file:
            notes.guesses["labels"] = f"{first} to {first + size - 1}, by position"
    else:
        labels, nodes = number_objects(names)
        sources, targets = nodes[sources], nodes[targets]
    cells = [None, None, values]
    held = HeldColumns(owner, ["", "", "weight"], cells, labels, sources, targets, not directed)
    why = "as the matrix is " + ("not symmetric; row to column" if directed else "symmetric")
    return Ties(labels, sources, targets, held, directed, why, not directed)


def _doubt_values(entries: Any, owner: str, notes: Notes) -> None:
    size = entries.shape[0]
    values = entries.data[entries.row != entries.col].real
    if negative := np.count_nonzero(values < 0):
        notes.warnings.append(
            f"{owner} has {counted(int(negative), 'negative value')}, read as ties like any "
            "other. If they mean dislike or a missing answer, set them to 0."
        )
    elif size > 4 and len(values) == size * (size - 1) and values.min() < values.max():
        notes.warnings.append(
            f"{owner} has no zero off its diagonal, so everyone is tied to everyone. If it holds "
            "distances or ranks, set the pairs without a tie to 0."
        )


def choose_matrix(shapes: Mapping[str, Sequence[int]], source: Source) -> str:
    """The name of the matrix that was asked for, else of the only square one."""
    square = [
        name for name, shape in shapes.items() if len(shape) == 2 and shape[0] == shape[1] > 1
    ]
    if not square:
        found = some([f"{quoted(name)} is {' × '.join(map(str, s))}" for name, s in shapes.items()])
        raise InputError(
            f"{source.name} holds no square matrix of numbers{found and f' ({found})'}. "
            "Save one with a row and a column for each user."
        )
    chosen = source.choose_part(square, "matrix")
    if chosen is None and len(square) > 1:
        raise InputError(
            f"{source.name} holds several square matrices. "
            f"Choose one with --part: {some(list_parts(square))}."
        )
    if len(shapes) > 1:
        source.notes.guesses.setdefault("matrix", f"{quoted(square[0])}, the only square one")
    return square[chosen or 0]


def compressed(values: np.ndarray, columns: np.ndarray, starts: np.ndarray, size: int) -> Any:
    """A matrix from a file's CSR arrays. scipy would follow a wrong index out of its memory."""
    import scipy.sparse

    counts: np.ndarray = np.diff(starts.astype(np.int64))
    if starts.shape != (size + 1,) or starts[0] or (counts < 0).any() or starts[-1] > len(columns):
        raise ValueError("the index of a sparse matrix is out of order")
    rows = np.repeat(np.arange(size), counts)
    values = values[: len(rows)].astype(values.dtype.newbyteorder("="))
    return scipy.sparse.coo_array((values, (rows, columns[: len(rows)])), (size, size))
