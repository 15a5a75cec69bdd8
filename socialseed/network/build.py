"""From listed ties to a network: direction, self-loops, repeats and the CSR arrays."""

import numpy as np

from socialseed.network.arc_columns import ArcColumns
from socialseed.network.network import Network, Reading
from socialseed.network.ties import Ties, arc_keys, distinct, with_returns
from socialseed.tables.limits import check_network_size
from socialseed.tables.notes import Notes

# SciPy's counting sort is faster than sorting the arcs, once it has paid for its import.
WORTH_SCIPY = 500_000


def build_network(ties: Ties, notes: Notes, *, directed: bool | None, reverse: bool) -> Network:
    check_network_size(len(ties.labels), len(ties.sources))
    assumed = directed is None and ties.directed is None
    why = "as asked"
    if directed is None:
        directed, why = bool(ties.directed), "as the input does not say" if assumed else ties.why
    sources, targets = ties.sources, ties.targets
    if directed and np.any(ties.mutual):
        sources, targets, _ = with_returns(sources, targets, ties.mutual)
    if reverse:
        sources, targets = targets, sources
    self_loops = int(np.count_nonzero(sources == targets))
    if self_loops:
        kept = sources != targets
        sources, targets = sources[kept], targets[kept]

    starts, heads, listed_arcs = _compress(sources, targets, len(ties.labels), directed)
    edges = len(heads) if directed else len(heads) // 2
    both_ways = listed_arcs - edges
    if assumed and 0 < both_ways < edges:
        notes.warnings.append(
            f"Read as undirected, but {both_ways:,} of {edges:,} ties are listed both ways and "
            "the rest one way, as in a directed network. Say which it is with --directed or "
            "--undirected."
        )
    if directed and not reverse and notes.if_not_reversed:
        notes.warnings.append(notes.if_not_reversed)
    if reverse and not directed:
        notes.warnings.append("--reverse does nothing to an undirected network. Add --directed.")
    notes.guesses["direction"] = f"{'directed' if directed else 'undirected'}, {why}" + (
        "; each tie reversed" if reverse and directed else ""
    )
    reading = Reading(notes.guesses, self_loops, len(sources) - edges, tuple(notes.warnings))
    rows = (ties.sources, ties.targets, ties.mutual) if reading.repeated else None
    columns = ArcColumns(ties.columns, reverse, not directed, rows, assumed)
    return Network(ties.labels, starts, heads, directed, reading, columns)


def _compress(
    sources: np.ndarray, targets: np.ndarray, nodes: int, directed: bool
) -> tuple[np.ndarray, np.ndarray, int]:
    """The CSR arrays, and the number of distinct arcs that were listed."""
    if len(sources) >= WORTH_SCIPY:
        from scipy.sparse import coo_array

        listed = coo_array(
            (np.ones(len(sources), bool), (sources, targets)), (nodes, nodes)
        ).tocsr()
        arcs = listed if directed else listed + listed.T
        arcs.sort_indices()
        return arcs.indptr.astype(np.int64), arcs.indices.astype(np.int32), listed.nnz
    keys = distinct(arc_keys(sources, targets))
    listed_arcs = len(keys)
    if not directed:
        keys = distinct(arc_keys(*with_returns(sources, targets, True)[:2]))
    starts = np.searchsorted(keys >> 32, np.arange(nodes + 1)).astype(np.int64)
    return starts, (keys & 0xFFFFFFFF).astype(np.int32), listed_arcs
