"""A network as a graph of networkx or igraph."""

import math
import warnings
from typing import Any

import numpy as np

from influence_models.errors import InputWarning
from socialseed.base.wording import quoted
from socialseed.network.arc_columns import ArcColumns
from socialseed.tables.numbers import is_missing, to_numbers


def numeric_columns(columns: ArcColumns, kept: np.ndarray) -> dict[str, list[float]]:
    """Each column that holds only numbers, for the arcs `kept`. NaN stands for an empty cell."""
    found = {}
    for title in columns.titles():
        ties = columns.read(title)
        values = to_numbers(ties.cells)
        gaps = np.flatnonzero(np.isnan(values)).tolist()
        if len(gaps) == len(values) or not all(is_missing(ties.cells[tie]) for tie in gaps):
            continue
        keys, tie = columns.arcs(ties)
        order = np.lexsort((tie, keys))
        keys, values = keys[order], values[tie[order]]
        first = np.diff(keys, prepend=-1) != 0
        if not np.array_equal(values, values[first][np.cumsum(first) - 1], equal_nan=True):
            warnings.warn(
                f"Some ties are listed several times, with different values in column "
                f"{quoted(title)}. The graph has the first value of each.",
                InputWarning,
                stacklevel=4,
            )
        found[title] = values[first][kept].tolist()
    return found


def networkx_graph(
    labels: list[Any], ends: np.ndarray, directed: bool, columns: dict[str, list[float]]
) -> Any:
    import networkx as nx

    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from(labels)
    graph.add_edges_from(
        (
            labels[source],
            labels[target],
            {name: values[i] for name, values in columns.items() if not math.isnan(values[i])},
        )
        for i, (source, target) in enumerate(ends.tolist())
    )
    return graph


def igraph_graph(
    labels: list[Any], ends: np.ndarray, directed: bool, columns: dict[str, list[float]]
) -> Any:
    import igraph

    return igraph.Graph(
        len(labels), ends.tolist(), directed, vertex_attrs={"name": labels}, edge_attrs=columns
    )
