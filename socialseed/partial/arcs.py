"""Graphs as lists of arcs. The *code* of an arc is source · nodes + target."""

import numpy as np

from influence_models.base.arrays import Bools, Floats, Ints, row_of_each, starts_of, sums_by
from influence_models.base.graph import Arcs, Graph
from socialseed.network.ties import distinct


def arcs_of(graph: Graph) -> tuple[Ints, Ints]:
    return row_of_each(graph.out.starts), graph.out.ends.astype(np.int64)


def codes_of(graph: Graph, nodes: int) -> Ints:
    """They ascend."""
    sources, targets = arcs_of(graph)
    return sources * nodes + targets


def graph_of(sources: Ints, targets: Ints, nodes: int, symmetric: bool) -> Graph:
    """Repeated arcs count once. If `symmetric`, each arc brings its reverse."""
    codes = sources * nodes + targets
    if symmetric:
        codes = np.append(codes, targets * nodes + sources)
    sources, targets = np.divmod(distinct(codes), nodes)
    return Graph(starts_of(np.bincount(sources, minlength=nodes)), targets, symmetric)


def undirected(graph: Graph) -> Graph:
    return graph if graph.symmetric else graph_of(*arcs_of(graph), graph.nodes, True)


def marked_ends(arcs: Arcs, marked: Bools) -> Ints:
    """How many of each node's arcs end at a marked node."""
    return np.diff(starts_of(marked[arcs.ends])[arcs.starts])


def mean_at_ends(arcs: Arcs, values: Floats) -> Floats:
    """For each node, the mean value at the ends of its arcs. Without arcs, its own value."""
    sums = sums_by(row_of_each(arcs.starts), values[arcs.ends], len(values))
    return np.where(arcs.degrees > 0, sums / np.maximum(arcs.degrees, 1), values)
