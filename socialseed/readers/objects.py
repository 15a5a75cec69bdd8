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
from socialseed.readers.parsing.matrix import matrix_ties
from socialseed.readers.parsing.source import HEAD_ROWS
from socialseed.tables.directions import direction_column, mutual_ties
from socialseed.tables.notes import Notes
from socialseed.tables.numbers import to_numbers
from socialseed.tables.roles.ends import END_ROLES, REMEDY, take_ends
from socialseed.tables.roles.resolver import Resolver, parse_roles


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
        return _igraph_ties(source)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(source):
        notes.guesses["format"] = "scipy sparse matrix"
        return matrix_ties(source, "The matrix", notes, from_file=False)
    raise InputError(
        f"Cannot read a network from a {type(source).__name__}. Give a path, 'snap:NAME', a "
        "networkx or igraph graph, a pandas frame of ties or a scipy sparse matrix."
    )


def is_instance(source: object, module: str, name: str) -> bool:
    """isinstance without the import: nobody holds an object of a library that is not loaded."""
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], name))


def _igraph_ties(graph: Any) -> Ties:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    if any(name is None for name in names):
        raise InputError("The graph has names for only some vertices. Name all of them, or none.")
    attributes = {name: graph.es[name] for name in graph.es.attributes()}
    return _graph_ties(names, graph.get_edgelist(), attributes, graph.is_directed())


def _networkx_ties(graph: Any) -> Ties:
    position = {node: i for i, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    keys = dict.fromkeys(key for _, _, data in edges for key in data)
    attributes = {str(key): [data.get(key) for _, _, data in edges] for key in keys}
    pairs = [(position[source], position[target]) for source, target, _ in edges]
    return _graph_ties(list(graph), pairs, attributes, graph.is_directed())


def _graph_ties(
    names: Sequence[Hashable],
    pairs: list[tuple[int, int]],
    attributes: dict[str, Any],
    directed: bool,
) -> Ties:
    labels, nodes = number_objects(names)
    sources, targets = nodes[np.array(pairs, np.int64).reshape(-1, 2).T]
    cells = [None, None, *attributes.values()]
    titles = ["", "", *attributes]
    held = HeldColumns("The graph", titles, cells, labels, sources, targets, not directed)
    return Ties(labels, sources, targets, held, directed, "as the graph says", not directed)


def _frame_ties(frame: Any, notes: Notes, columns: Sequence[str] | None) -> Ties:
    import pandas as pd

    names = [str(name) for name in frame.columns]
    if len(names) < 2:
        raise InputError("The frame needs two columns, one for each end of a tie.")
    if len(names) > 2 and columns is None and (matrix := _as_matrix(frame)) is not None:
        notes.guesses["format"] = "adjacency matrix in a pandas frame"
        return matrix_ties(matrix, "The frame", notes, names=list(frame.index), from_file=False)
    top = [list(map(str, row)) for row in frame.head(HEAD_ROWS).itertuples(index=False)]
    times = {i for i, kind in enumerate(frame.dtypes) if kind.kind in "mM"}
    asked = parse_roles(columns or (), END_ROLES[:2])
    resolver = Resolver("The frame", names, top, asked, remedy=REMEDY)
    ends = take_ends(resolver, notes, ruled_out=times)
    first, second = (_end_values(frame.iloc[:, position]) for position in ends)
    if first.dtype.kind == second.dtype.kind == "i":
        values, (sources, targets) = number_integers([first, second])
        labels = Labels.of_integers(values, as_text=False)
    else:
        codes, distinct = pd.factorize(np.concatenate([first, second], dtype=object))
        labels, nodes = number_objects(distinct.tolist())
        sources, targets = nodes[codes].reshape(2, -1)
    cells = [None if i in ends else frame.iloc[:, i].to_numpy(copy=True) for i in range(len(names))]
    mutual: np.ndarray | bool = False
    if (kind := direction_column(names, ends, top)) is not None:
        mutual = mutual_ties(list(map(str, frame.iloc[:, kind].fillna(""))), "the frame", notes)
    directed = None if kind is None else not np.all(mutual)
    held = HeldColumns("The frame", names, cells, labels, sources, targets, mutual)
    return Ties(labels, sources, targets, held, directed, "by the Type column", mutual)


def _as_matrix(frame: Any) -> np.ndarray | None:
    """The values of a frame whose rows and columns have the same names."""
    if not (frame.index.is_unique and frame.columns.is_unique):
        return None
    if frame.shape[0] != frame.shape[1] or set(frame.index) != set(frame.columns):
        return None
    values = to_numbers(frame[list(frame.index)].to_numpy().ravel()).reshape(frame.shape)
    # Three ties with a weight, in a frame without names, are square too.
    doubtful = list(frame.index) == list(range(len(frame))) and len(frame) < 5
    if doubtful and not (np.isin(values, (0, 1)).all() or np.array_equal(values, values.T)):
        raise InputError(
            "The frame may be an adjacency matrix or a list of ties. Pass "
            "scipy.sparse.csr_array(frame) for the first, or columns=(1, 2) for the second."
        )
    return values


def _end_values(column: Any) -> np.ndarray:
    missing = column.isna().to_numpy()
    if missing.any():
        raise InputError(
            f"Row {quoted(column.index[missing.argmax()])} of the frame has no user in column "
            f"{quoted(column.name)}. Fill it in, or drop the row. A survey sheet is read from its "
            "file, not from a frame."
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
