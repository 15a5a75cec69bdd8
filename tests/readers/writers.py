"""Every way in which networkx, igraph, scipy, NumPy and pandas write a network that we read."""

import json
from collections.abc import Callable
from typing import NamedTuple

import igraph
import networkx as nx
import numpy as np
import scipy.io
import scipy.sparse


class Writer(NamedTuple):
    """What a format keeps. With `first`, it keeps no labels, and numbers the users from there."""

    write: Callable
    direction: bool = True
    isolates: bool = True
    weights: str | None = "weight"
    first: int | None = None
    namings: int = 6  # 5 if labels cannot have spaces, and 4 if they must be ASCII too
    only_undirected: bool = False


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


def by_igraph(format, **options):
    def write(graph, path):
        place = {node: i for i, node in enumerate(graph)}
        ends = [(place[u], place[v]) for u, v in graph.edges]
        other = igraph.Graph(len(graph), ends, graph.is_directed())
        other.vs["name"] = other.vs["id"] = list(map(str, graph))
        if format != "pajek":
            del other.vs["id"]
        other.es["weight"] = [weight for *_, weight in graph.edges(data="weight")]
        other.write(str(path), format=format, **options)

    return write


def as_matrix(save):
    def write(graph, path):
        with path.open("wb") as file:
            save(file, nx.to_scipy_sparse_array(graph))

    return Writer(write, direction=False, first=0)


def from_one(save):
    return as_matrix(save)._replace(first=1)


def as_frame(save):
    def write(graph, path):
        with path.open("wb") as file:
            save(nx.to_pandas_edgelist(graph), file)

    return Writer(write, direction=False, isolates=False)


def as_square_frame(save):
    return as_frame(save)._replace(
        write=lambda graph, path: _into(path, save, nx.to_pandas_adjacency(graph)), isolates=True
    )


def _into(path, save, frame):
    with path.open("wb") as file:
        save(frame, file)


def _dense(matrix):
    return matrix.toarray()


def _pajek(graph, path):  # networkx fails on labels that are no strings
    nx.write_pajek(nx.relabel_nodes(graph, str), path)


LIST = {"direction": False, "namings": 5}
WRITERS = {
    "networkx graphml": Writer(nx.write_graphml),
    "networkx gml": Writer(nx.write_gml),
    "networkx gexf": Writer(nx.write_gexf),
    "networkx pajek": Writer(_pajek),
    "networkx node-link": Writer(as_json(nx.node_link_data)),
    "networkx adjacency json": Writer(as_json(nx.adjacency_data)),
    "networkx cytoscape": Writer(as_json(nx.cytoscape_data)),
    "networkx adjlist": Writer(nx.write_adjlist, weights=None, **LIST),
    "networkx multiline": Writer(nx.write_multiline_adjlist, **LIST),
    "networkx edgelist": Writer(nx.write_edgelist, isolates=False, **LIST),
    "networkx weighted": Writer(nx.write_weighted_edgelist, isolates=False, weights="3", **LIST),
    "networkx graph6": Writer(nx.write_graph6, weights=None, first=0, only_undirected=True),
    "networkx sparse6": Writer(nx.write_sparse6, weights=None, first=0, only_undirected=True),
    "igraph graphml": Writer(by_igraph("graphml")),
    "igraph graphmlz": Writer(by_igraph("graphmlz")),
    "igraph gml": Writer(by_igraph("gml")),
    "igraph pajek": Writer(by_igraph("pajek")),
    "igraph dot": Writer(by_igraph("dot")),
    "igraph leda": Writer(by_igraph("leda")),
    "igraph dimacs": Writer(
        by_igraph("dimacs", source=0, target=1, capacity="weight"), direction=False, first=1
    ),
    "igraph ncol": Writer(by_igraph("ncol"), False, False, "3", namings=4),
    "igraph lgl": Writer(by_igraph("lgl"), direction=False, namings=4),
    "igraph edgelist": Writer(by_igraph("edgelist"), False, False, None, 0),
    "igraph adjacency": Writer(by_igraph("adjacency"), direction=False, weights=None, first=0),
    **{
        f"scipy {layout}": as_matrix(
            lambda file, matrix, layout=layout: scipy.sparse.save_npz(file, matrix.asformat(layout))
        )
        for layout in ("csr", "csc", "coo", "bsr", "dia")
    },
    "scipy mtx": from_one(scipy.io.mmwrite),
    "scipy dense mtx": from_one(lambda file, matrix: scipy.io.mmwrite(file, _dense(matrix))),
    "scipy mat": from_one(lambda file, matrix: scipy.io.savemat(file, {"A": matrix, "n": 1})),
    "scipy mat 4": from_one(lambda file, m: scipy.io.savemat(file, {"A": m}, format="4")),
    "scipy packed mat": from_one(
        lambda file, m: scipy.io.savemat(file, {"Problem": {"A": _dense(m)}}, do_compression=True)
    ),
    "numpy npy": as_matrix(lambda file, matrix: np.save(file, _dense(matrix))),
    "numpy npz": as_matrix(lambda file, matrix: np.savez(file, ties=_dense(matrix))),
    "numpy savetxt": as_matrix(lambda file, matrix: np.savetxt(file, _dense(matrix))),
    "pandas csv": as_frame(lambda frame, file: frame.to_csv(file)),
    "pandas xlsx": as_frame(lambda frame, file: frame.astype(str).to_excel(file)),
    "pandas json": as_frame(lambda frame, file: frame.to_json(file)),
    "pandas split": as_frame(lambda frame, file: frame.to_json(file, orient="split")),
    "pandas records": as_frame(lambda frame, file: frame.to_json(file, orient="records")),
    "pandas lines": as_frame(lambda f, file: f.to_json(file, orient="records", lines=True)),
    "pandas matrix": as_square_frame(lambda frame, file: frame.to_csv(file)),
    "pandas matrix, no index": as_square_frame(lambda f, file: f.to_csv(file, index=False)),
    "pandas matrix xlsx": as_square_frame(
        lambda f, file: f.rename(str).rename(columns=str).to_excel(file)
    ),
}
