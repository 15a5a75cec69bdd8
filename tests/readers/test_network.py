"""The arrays of a network, its probabilities, fingerprint and labels."""

import hashlib
import pickle
import struct
import unicodedata

import networkx as nx
import numpy as np
import pytest

from influence_models.errors import InputError
from socialseed.network import build, numbering
from socialseed.network.labels import Labels
from socialseed.readers.read import read_network
from socialseed.tables import bulk


def test_arrays(save):
    network = read_network(save("b 10\n9 b\n10 b\nz z\n"), directed=False)
    assert list(network.labels) == ["9", "10", "b", "z"]
    assert network.starts.tolist() == [0, 1, 2, 4, 4]
    assert network.targets.tolist() == [2, 2, 0, 1]
    assert (network.reading.self_loops, network.reading.repeated) == (1, 1)
    assert repr(network) == "Network(4 nodes, 2 edges, undirected)"


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("largest", [300, 10**9, 10**17, 2**63 - 1])
@pytest.mark.parametrize("as_if_large", [False, True])
def test_large_and_small_paths_agree_with_networkx(
    save, ties_of, monkeypatch, directed, largest, as_if_large
):
    if as_if_large:
        monkeypatch.setattr(build, "WORTH_SCIPY", 0)
        monkeypatch.setattr(numbering, "WORTH_HASHING", 0)
        monkeypatch.setattr(bulk, "STRETCH_BYTES", 500)
    rng = np.random.default_rng(0)
    ids = rng.integers(largest, size=60) // 10 ** rng.integers(len(str(largest)), size=60)
    pairs = rng.choice(ids, (900, 2)).astype(str).tolist()
    rows = [f"{u}\t{v}\r\n" for u, v in pairs]
    rows.insert(500, "# a remark\n\n")
    network = read_network(save("".join(rows)), directed=directed)
    ties = {(u, v) if directed else (min(u, v), max(u, v)) for u, v in pairs if u != v}
    assert ties_of(network) == ties
    assert network.fingerprint() == read_network(nx.DiGraph(pairs), directed=directed).fingerprint()
    for array, dtype in ((network.starts, np.int64), (network.targets, np.int32)):
        assert array.dtype == dtype and array.flags.c_contiguous and array.flags.writeable


def test_the_fingerprint_never_changes(save):
    network = read_network(save("7 é\n-2 7\n"), directed=True)
    spelled_out = (
        b"socialseed network 1\n1 2 1 2\n"
        + struct.pack("<2q", -2, 7)
        + "2:é".encode()
        + struct.pack("<4q2i", 0, 1, 2, 2, 1, 2)
    )
    assert network.fingerprint() == hashlib.sha256(spelled_out).hexdigest()
    assert network.fingerprint() == (
        "2f7df40a7b421fa21bd5e1ae82f9041ba9fe43d8637d919e83563f5ecabc5c29"
    )


def test_probabilities_follow_the_arcs(save):
    path = save('from;to;Chance;rating\nb;a;0,5;-3\nb;c;7 %;9\na;b;"0.5";1\nc;c;1;1\n')
    network = pickle.loads(pickle.dumps(read_network(path, directed=False)))
    flipped = read_network(path, directed=True, reverse=True)
    path.unlink()
    assert network.probabilities("chance").tolist() == [0.5, 0.5, 0.07, 0.07]
    assert flipped.probabilities("3").tolist() == [0.5, 0.5, 0.07]
    assert read_network(flipped, reverse=True).probabilities("3").tolist() == [0.5, 0.5, 0.07]
    assert read_network(network, directed=True).edges == 4
    assert read_network(network) is network


def test_attributes_of_networkx_are_matched_and_never_run(save):
    text = "a b {'note': \"'p': 1\", 'p': np.float64(0.25)}\nb c {'p': 0.5, 'x': exit()}\n"
    assert read_network(save(text), directed=True).probabilities("p").tolist() == [0.25, 0.5]


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("from,to,p\na,b,1\n", "weight", r"no column 'weight'.*3 \('p'\)"),
        ("a b\n", "3", "no column '3'"),
        ("1 0 0.5\n", "2", "holds users"),
        ("# c\na b 0.5\n\nb c 1.5\n", "3", r"line 4.*'1.5' is outside \[0, 1\]"),
        ("a b 0.5\nb c nan\n", "3", "line 2.*not a number"),
        ("from,to,p\na,b,0.5\nb,c\n", "p", "line 3.*missing"),
        ("a b {'p': 1}\nb c {}\n", "p", "line 2.*missing"),
        ("a b 0.5\nb a 0.25\n", "3", "two probabilities.*line.*line.*--directed"),
    ],
)
def test_bad_probabilities_matter_only_on_request(save, text, column, cause):
    network = read_network(save(text))
    with pytest.raises(InputError, match=cause):
        network.probabilities(column)


def test_a_missing_edge_attribute_names_the_tie():
    network = read_network(nx.Graph([("a", "b", {"p": 1}), ("b", "c")]))
    with pytest.raises(InputError, match=r"'b'–'c'.*missing"):
        network.probabilities("p")


@pytest.mark.parametrize(
    "labels",
    [Labels([5, 12]), Labels(["5", "12"]), Labels.of_integers(np.array([5, 12]), as_text=True)],
)
def test_numbers_match_in_any_spelling(labels):
    twelves = [12, "12", "12.0", 12.0, np.int32(12), "12,00", "1.200e+01"]
    assert labels.lookup(twelves).tolist() == [1] * len(twelves)
    assert labels.lookup(["012", 12.5, None, [1], 2**70, float("nan")]).tolist() == [-1] * 6
    assert labels.find(np.array([12, 5])).tolist() == [1, 0]
    assert str(labels.suggest("012")) == "12" and labels.suggest(13) is None


def test_an_exact_label_wins():
    labels = Labels(["12.0", "12", 3, "3", "é"])
    items = ["12.0", 12, "3", 3, unicodedata.normalize("NFD", "é")]
    assert labels.find(items).tolist() == [0, 1, 3, 2, 4]


def test_a_rounded_number_finds_nobody():
    for labels in (Labels([2**60]), Labels.of_integers(np.array([2**60]), as_text=True)):
        with pytest.raises(InputError, match="rounded"):
            labels.find([float(2**60 + 1)])


def test_unknown_users_get_near_matches():
    labels = Labels(["Müller", "@ann", "Christopher"])
    with pytest.raises(InputError) as caught:
        labels.find(["muller", "ann", "Cristopher", *"uvwxyz"], what="seeds")
    for part in ("seeds", "mean 'Müller'", "mean '@ann'", "mean 'Christopher'", "4 more"):
        assert part in str(caught.value)


def test_labels_are_distinct():
    with pytest.raises(InputError, match="'a' is given twice"):
        Labels("aba")
