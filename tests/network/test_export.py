"""Handing a network to other libraries, and counts on its arcs."""

import math

import pytest

from socialseed import InputError, InputWarning, read_network
from socialseed.network.network import arc_counts

CALLS = "source,target,calls,note,rating\nben,ana,3,x,-1\nana,cai,2.5,y,\ndov,dov,1,z,4\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "ties").write_text(text)
        return read_network(tmp_path / "ties", **options)

    return read


@pytest.mark.parametrize("directed", [True, False])
def test_graphs_keep_labels_direction_and_numeric_columns(read, directed):
    network = read(CALLS, directed=directed)
    graph, other = network.to_networkx(), network.to_igraph()
    assert list(graph) == other.vs["name"] == ["ana", "ben", "cai", "dov"]
    assert graph.is_directed() == other.is_directed() == directed
    assert graph.edges["ben", "ana"] == {"calls": 3, "rating": -1}
    assert graph.edges["ana", "cai"] == {"calls": 2.5}
    assert other.es[other.get_eid("ben", "ana")].attributes() == {"calls": 3, "rating": -1}
    assert math.isnan(other.es[other.get_eid("ana", "cai")]["rating"])
    for exported in (graph, other):
        assert read_network(exported).fingerprint() == network.fingerprint()


def test_rows_that_disagree_are_reported(read):
    with pytest.warns(InputWarning, match="first value"):
        graph = read("1 2 5\n2 1 7\n", directed=False).to_networkx()
    assert graph.edges["1", "2"] == {"3": 5}


def test_counts_add_up_over_the_rows_of_a_tie(read):
    text = "1 2 5\n1 2 1\n2 1 2\n3 2 7\n3 3 9\n"
    directed, undirected = read(text, directed=True), read(text, directed=False)
    assert arc_counts(directed).tolist() == [2, 1, 1]
    assert arc_counts(directed, "3").tolist() == [6, 2, 7]
    assert arc_counts(read_network(directed, reverse=True), "3").tolist() == [2, 6, 7]
    assert arc_counts(undirected).tolist() == [3, 3, 1, 1]
    assert arc_counts(undirected, "3").tolist() == [8, 8, 7, 7]
    assert arc_counts(read_network(undirected, directed=True)).tolist() == [3, 3, 1, 1]


def test_a_list_that_mirrors_itself_counts_once(read):
    network = read("1 2 5\n2 1 5\n2 3 1\n3 2 1\n")
    assert arc_counts(network).tolist() == [1, 1, 1, 1]
    assert arc_counts(network, "3").tolist() == [5, 5, 1, 1]


def test_a_negative_count_is_refused(read):
    with pytest.raises(InputError, match=r"line 2.*'-1' is outside"):
        arc_counts(read(CALLS), "rating")
