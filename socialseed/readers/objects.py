"""Ties from the objects of networkx, igraph, pandas and scipy."""

import sys
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.network.labels import Labels
from socialseed.network.network import Network
from socialseed.network.numbering import number_integers, number_objects
from socialseed.network.ties import HeldColumns, Ties
from socialseed.tables.headers import choose_ends, mutual_ties, type_column
from socialseed.tables.limits import check_network_size
from socialseed.tables.notes import Notes


def object_ties(source: Any, notes: Notes, columns: Sequence[str] | None) -> Ties:
    if is_instance(source, "pandas", "DataFrame"):
        notes.guesses["format"] = "pandas frame"
        return _frame_ties(source, notes, columns)
    if columns is not None:
        raise InputError("`columns` applies only to tables and frames. Leave it out.")
    if isinstance(source, Network):
        notes.guesses.update(source.reading.guesses)
        tails, why = source.arc_sources(), "as the network was"
        return Ties(source.labels, tails, source.targets, source.columns, source.directed, why)
    if is_instance(source, "networkx", "Graph"):
        notes.guesses["format"] = "networkx graph"
        return _networkx_ties(source)
    if is_instance(source, "igraph", "Graph"):
        notes.guesses["format"] = "igraph graph"
        named = "name" in source.vs.attributes()
        return igraph_ties(source, source.vs["name"] if named else range(source.vcount()))
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(source):
        notes.guesses["format"] = "scipy sparse matrix"
        return _matrix_ties(source)
    raise InputError(
        f"Cannot read a network from a {type(source).__name__}. Give a path, 'snap:NAME', a "
        "networkx or igraph graph, a pandas frame of ties or a scipy sparse matrix."
    )


def is_instance(source: object, module: str, name: str) -> bool:
    """isinstance without the import: nobody holds an object of a library that is not loaded."""
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], name))


def igraph_ties(graph: Any, names: Sequence[Hashable], owner: str = "The graph") -> Ties:
    if any(name is None for name in names):
        raise InputError(f"{owner} has names for only some vertices. Name all of them, or none.")
    attributes = {name: graph.es[name] for name in graph.es.attributes()}
    return _graph_ties(names, graph.get_edgelist(), attributes, graph.is_directed(), owner)


def _networkx_ties(graph: Any) -> Ties:
    position = {node: i for i, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    keys = dict.fromkeys(key for _, _, data in edges for key in data)
    attributes = {str(key): [data.get(key) for _, _, data in edges] for key in keys}
    pairs = [(position[source], position[target]) for source, target, _ in edges]
    return _graph_ties(list(graph), pairs, attributes, graph.is_directed(), "The graph")


def _graph_ties(
    names: Sequence[Hashable],
    pairs: list[tuple[int, int]],
    attributes: dict[str, Any],
    directed: bool,
    owner: str,
) -> Ties:
    labels, nodes = number_objects(names)
    sources, targets = nodes[np.array(pairs, np.int64).reshape(-1, 2).T]
    cells = [None, None, *attributes.values()]
    held = HeldColumns(owner, ["", "", *attributes], cells, labels, sources, targets, not directed)
    return Ties(labels, sources, targets, held, directed, "as the graph says", not directed)


def _matrix_ties(matrix: Any) -> Ties:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"The matrix has shape {matrix.shape}. Give a square one, with a row and a column "
            "for each user."
        )
    check_network_size(matrix.shape[0], matrix.nnz)
    matrix = matrix.tocsr(copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    directed = (matrix != matrix.T).nnz > 0
    entries = matrix.tocoo()
    kept = slice(None) if directed else entries.row <= entries.col
    sources, targets = entries.row[kept].astype(np.int32), entries.col[kept].astype(np.int32)
    labels = Labels.of_integers(np.arange(matrix.shape[0]), as_text=False)
    names, cells = ["", "", "weight"], [None, None, entries.data[kept]]
    held = HeldColumns("The matrix", names, cells, labels, sources, targets, not directed)
    why = f"as the matrix is {'not ' if directed else ''}symmetric"
    return Ties(labels, sources, targets, held, directed, why, not directed)


def _frame_ties(frame: Any, notes: Notes, columns: Sequence[str] | None) -> Ties:
    import pandas as pd

    names = [str(name) for name in frame.columns]
    if len(names) < 2:
        raise InputError("The frame needs two columns, one for each end of a tie.")
    if len(names) > 2 and columns is None and list(frame.index) == list(frame.columns):
        raise InputError(
            "The frame looks like an adjacency matrix. Give one row for each tie, or pass "
            "networkx.from_pandas_adjacency(frame)."
        )
    ends = choose_ends(names, columns, notes, owner="The frame")
    first, second = (_end_values(frame.iloc[:, position]) for position in ends)
    if first.dtype.kind == second.dtype.kind == "i":
        values, (sources, targets) = number_integers([first, second])
        labels = Labels.of_integers(values, as_text=False)
    else:
        codes, distinct = pd.factorize(np.concatenate([first, second], dtype=object))
        labels, nodes = number_objects(distinct.tolist())
        sources, targets = nodes[codes].reshape(2, -1)
    cells = [None if i in ends else frame.iloc[:, i].to_numpy(copy=True) for i in range(len(names))]
    kind = type_column(names, ends)
    mutual = None if kind is None else mutual_ties(frame.iloc[:, kind].map(str).tolist())
    if mutual is None:
        held = HeldColumns("The frame", names, cells, labels, sources, targets)
        return Ties(labels, sources, targets, held)
    held = HeldColumns("The frame", names, cells, labels, sources, targets, mutual)
    return Ties(labels, sources, targets, held, not mutual.all(), "by the Type column", mutual)


def _end_values(column: Any) -> np.ndarray:
    missing = column.isna().to_numpy()
    if missing.any():
        raise InputError(
            f"Row {quoted(column.index[missing.argmax()])} of the frame has no user in column "
            f"{quoted(column.name)}. Fill it in, or drop the row."
        )
    values: np.ndarray = column.to_numpy(copy=True)
    if values.dtype.kind == "f":
        if (np.abs(values) >= 2 ** (np.finfo(values.dtype).nmant + 1)).any():
            raise InputError(
                f"Column {quoted(column.name)} holds long ids as floating-point numbers, which "
                "has rounded them. Read it again with dtype=str."
            )
        if (values == values.round()).all():  # pandas turns ids to floats once one is missing
            return values.astype(np.int64)
    if values.dtype.kind in "iu" and values.max(initial=0) < 2**63:
        return values.astype(np.int64, copy=False)
    return column.to_numpy(dtype=object)
