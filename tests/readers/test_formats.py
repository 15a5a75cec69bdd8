"""File formats, and the objects of other libraries."""

import io
import subprocess
import sys
import zipfile

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from influence_models.errors import InputError
from socialseed.readers.read import read_network

WEIGHTED = [("Ann Lee", "Bø", 0.5), ("Bø", "Cy & Co", 0.25), ("Cy & Co", "Ann Lee", 0.125)]
SQUARE = "0 1\n1 2\n2 3\n3 0\n0 2\n"


def graph_of(kind):
    graph = kind()
    graph.add_weighted_edges_from(WEIGHTED)
    graph.add_node("alone")
    return graph


def assert_same(network, other):
    assert network.fingerprint() == other.fingerprint()
    assert network.probabilities("weight").tolist() == other.probabilities("weight").tolist()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("text", "format", "nodes", "edges", "directed"),
    [
        ("# Directed graph: x\n# Nodes: 4 Edges: 5\n" + SQUARE, "SNAP", 4, 5, True),
        ("# Undirected graph: x\n# Nodes: 2 Edges: 1\n1 2\n2 1\n", "SNAP", 2, 1, False),
        ("# mail directed at staff\n" + SQUARE, "edge list", 4, 5, False),
        ("% asym positive\n% 2 3 3\n1 2 1 99\n2 3\n", "KONECT", 3, 2, True),
        ("4 5\n" + SQUARE, "edge list with a count", 4, 5, False),
        ("4 5\n1 2\n2 3\n3 4\n4 1\n1 3\n", "edge list with a count", 4, 5, False),
        ("9 2\n0 1 0.5\n1 2 0.5\n", "edge list with a count", 9, 2, False),
        ("4 4 5\n" + SQUARE, "edge list with a count", 4, 5, False),
        ("3 2\n10 20\n20 30\n", "edge list with a count", 3, 2, False),
        ("3 2\nash elm\nelm oak\n", "edge list with a count", 3, 2, False),
        ("# directed: true\n" + SQUARE, "edge list", 4, 5, True),
        ("1 5\n" + SQUARE, "edge list", 5, 6, False),
        ("%%MatrixMarket matrix coordinate pattern general\n%\n5 5 1\n2 4\n", "Matrix", 5, 1, True),
        ("%%MatrixMarket matrix coordinate real symmetric\n3 3 0\n", "Matrix", 3, 0, False),
        ("Source,Target,Type\na,b,Undirected\nb,c,Undirected\n", "Gephi", 3, 2, False),
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed\n", "Gephi", 3, 3, True),
        ("Source,Target,Type\na,b,cousin\n", "edge list", 2, 1, False),
        ("a b {}\nb c {'x': 1}\n", "networkx", 3, 2, False),
        ("*Vertices 4\n*Arcs\n1 2\n*Edges\n2 3\n", "Pajek", 4, 3, True),
    ],
)
def test_declared_formats(save, text, format, nodes, edges, directed):
    network = read_network(save(text))
    assert network.reading.guesses["format"].startswith(format)
    assert (network.nodes, network.edges, network.directed) == (nodes, edges, directed)


def test_format_settles_a_doubtful_count_line(save):
    path = save("4 3\n1 2\n2 3\n3 4\n")
    assert read_network(path, format="counts", directed=True).edges == 3
    assert read_network(path, format="edges", directed=True).edges == 4


def test_the_flag_overrides_the_file(save):
    assert read_network(save("# Directed graph\n1 2\n2 1\n"), directed=False).edges == 1
    symmetric = save("%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n3 2 0.5\n")
    assert read_network(symmetric, directed=True).probabilities("weight").tolist() == [0.5, 0.5]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_pajek])
def test_files_of_networkx(tmp_path, kind, write):
    write(graph_of(kind), tmp_path / "g")
    assert_same(read_network(tmp_path / "g"), read_network(graph_of(kind)))


@pytest.mark.parametrize("format", ["graphml", "gml"])
def test_files_of_igraph(tmp_path, format):
    graph = igraph.Graph.TupleList(WEIGHTED, directed=True, weights=True)
    graph.write(str(tmp_path / "g"), format=format)
    assert_same(read_network(tmp_path / "g"), read_network(graph))


def test_xml_entities_are_refused(save):
    with pytest.raises(InputError, match="entities"):
        read_network(save('<!DOCTYPE graphml [<!ENTITY a "aa">]><graphml>&a;</graphml>'))
    buffer = io.BytesIO(workbook(Ties=[["a", "b"]]))
    with zipfile.ZipFile(buffer, "a") as archive:
        archive.writestr("xl/more.xml", '<!DOCTYPE x [<!ENTITY a "aa">]>'.encode("utf-16"))
    with pytest.raises(InputError, match="entities"):
        read_network(save(buffer.getvalue()))


def test_workbooks(save, ties_of):
    ties = [["Club"], [], ["From", "To", "p"], [1, 2.0, 0.5], [2, 'a "b"', "25%"]]
    path = save(workbook(People=[["x", "y"], ["y", "z"]], Ties=ties, Empty=[]))
    network = read_network(path, directed=True)
    assert ties_of(network) == {("1", "2"), ("2", 'a "b"')}
    assert network.probabilities("P").tolist() == [0.5, 0.25]
    assert ties_of(read_network(path, sheet="people")) == {("x", "y"), ("y", "z")}


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ({"A": [[1, 2]], "B": [[3, 4]]}, "several sheets.*--sheet"),
        ({"A": [[1, 2], [], [3]]}, "row 3 has one field"),
        ({"A": [[1234567890123456789, 2]]}, "rounded"),
    ],
)
def test_bad_workbooks(save, sheets, cause):
    with pytest.raises(InputError, match=cause):
        read_network(save(workbook(**sheets)))


def test_every_source_gives_the_same_arrays(save, tmp_path):
    ties = [(i, (3 * i + 1) % 12, (i + 1) / 16) for i in range(12)]
    frame = pd.DataFrame(ties, columns=["source", "target", "weight"])
    graph = nx.from_pandas_edgelist(frame[::-1], edge_attr=True, create_using=nx.DiGraph)
    expected = read_network(save(frame.to_csv()), directed=True)
    nx.write_edgelist(graph, tmp_path / "edges")
    for source in (
        graph,
        tmp_path / "edges",
        frame[["weight", "target", "source"]],
        frame.astype({"source": float}),
        frame.astype(str),
        igraph.Graph([tie[:2] for tie in ties], True, edge_attrs={"weight": list(frame.weight)}),
        scipy.sparse.coo_array((frame.weight, (frame.source, frame.target)), (12, 12)),
    ):
        assert_same(read_network(source, directed=True), expected)


def test_objects_keep_their_labels():
    assert list(read_network(nx.Graph([((0, 1), 5), (5, "x")])).labels) == [5, (0, 1), "x"]
    assert read_network(pd.DataFrame([[7, 3]])).labels.take([0, 1]) == [3, 7]


def test_matrices(tmp_path):
    matrix = scipy.sparse.csr_array(np.array([[0, 0.5, 0], [0.5, 0, 0], [0, 0, 0]]))
    scipy.io.mmwrite(tmp_path / "m.mtx", matrix)
    for network in (read_network(matrix), read_network(tmp_path / "m.mtx")):
        assert (network.nodes, network.edges, network.directed) == (3, 1, False)
        assert network.probabilities("weight").tolist() == [0.5, 0.5]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (nx.Graph(), "empty"),
        (nx.Graph([(1, "1")]), "both written '1'"),
        (pd.DataFrame({"a": [1, 2], "b": [2, None]}), "Row '1'.*no user"),
        (pd.DataFrame({"a": [1.2e18], "b": [2.0]}), "rounded"),
        (pd.DataFrame({"a": [1]}), "two columns"),
        (pd.DataFrame(np.arange(9).reshape(3, 3)), "adjacency"),
        (scipy.sparse.csr_array((2, 3)), "square"),
        (42, "Cannot read a network"),
    ],
)
def test_bad_objects(source, cause):
    with pytest.raises(InputError, match=cause):
        read_network(source)


def test_a_small_file_needs_no_heavy_library(save):
    script = (
        "import sys, socialseed.readers.lists.user_lists; from socialseed.readers import read;"
        "read.read_network(sys.argv[1]);"
        "print({'pandas', 'scipy', 'igraph', 'networkx', 'openpyxl', 'numba'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, save("a b\n")]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "set()\n"
