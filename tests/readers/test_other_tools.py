"""Random networks, as other libraries write them, read back the same; and damaged, never crash."""

import io
import os
import random
import tarfile
import warnings

import networkx as nx
import pytest
from readers.writers import WRITERS

from socialseed import InputError, read_network

ROUNDS = int(os.environ.get("SOCIALSEED_TEST_ROUNDS", "1"))  # raise it for a longer search
NAMINGS = [
    lambda i: i,
    lambda i: 7 * i + 100,
    lambda i: 1234567890123456780 + i,
    lambda i: f"user{i}@example.org",
    lambda i: f"Zoë&<{chr(97 + i)}>",
    lambda i: f"Oak, {chr(65 + i)} Jr.",
]
# What no library here writes.
TYPED = [
    b'*Network a\n*Vertices 4 2\n1 "a b"\n*Matrix :1 "x"\n0 1\n1 0\n*Arcslist :2\n1 3 4\n',
    b"dl n=3 nm=2 format=lowerhalf diagonal absent\nlabels:\na,b,c\ndata:\n1\n0 1\n0\n1 1\n",
    b"DL n=3\nformat = nodelist1\nlabels embedded:\ndata:\na b c\nb c\n",
    b"% a\n4 3 011 1\n5 2 1 3 2\n5 1 1\n5 1 2 4 7\n5 3 7\n",
    b"name,friend 1,friend 2,age\nana,ben,cai,9\nben,ana,,8\n",
    b"0 1 2 3 4 6\n1 2 3 4 5 7\n",
    b"a: b, c\nb: c\nc:\n",
    b"% sym dynamic\n1 2 +1 5\n2 3 +1 6\n2 3 -1 7\n",
    b'digraph g { edge [w=1]; a -> {b c} -> "d e" [dir=both]; subgraph s { x:p -> y } }',
    b"nodedef>name VARCHAR,label\na,'x, y'\nb,z\nedgedef>node1,node2,weight DOUBLE\nb,a,0.5\n",
]


def random_graph(rng, writer):
    directed = rng.random() < 0.5 and not writer.only_undirected
    size = rng.randint(6, 14)
    graph = nx.gnm_random_graph(size, rng.randint(size, 2 * size), rng.randrange(2**32), directed)
    for _, _, data in graph.edges(data=True):
        data["weight"] = rng.randint(1, 31) / 32
    if writer.first is not None:
        return graph
    order = rng.sample(range(size), size)
    naming = rng.choice(NAMINGS[: writer.namings])
    return nx.relabel_nodes(graph, {node: naming(order[node]) for node in graph})


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.filterwarnings("ignore:.*so it may be a header")  # two names with no other tie
@pytest.mark.parametrize("name", WRITERS)
def test_what_a_library_writes_reads_back(tmp_path, name):
    writer, rng = WRITERS[name], random.Random(name)
    for _ in range(6 * ROUNDS):
        graph = random_graph(rng, writer)
        writer.write(graph, tmp_path / "network")
        options = {} if writer.direction else {"directed": graph.is_directed()}
        network = read_network(tmp_path / "network", **options)
        if not writer.isolates:
            graph.remove_nodes_from(list(nx.isolates(graph)))
        expected = read_network(nx.relabel_nodes(graph, lambda n: n + 1) if writer.first else graph)
        assert network.fingerprint() == expected.fingerprint()
        if writer.weights:
            chances = network.probabilities(writer.weights)
            assert chances.tolist() == expected.probabilities("weight").tolist()


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        stop = start + rng.choice([0, 1, 1, 1, 2, 4, 12, 40, len(data)])
        other = rng.randrange(len(data) + 1)
        pieces = [data[other : other + rng.randint(1, 20)], b"", rng.randbytes(1), b"9" * 11]
        pieces += [bytes([rng.choice(b'0019 \n\n"-,.:[]{}<>*#')])] * 3
        piece = rng.choice(pieces)
        if b"\0" in data and rng.random() < 0.8:  # binary formats need their offsets kept
            stop = start + len(piece)
        data[start:stop] = piece
    return bytes(data)


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("name", [*WRITERS, "tar", *range(len(TYPED))])
def test_a_damaged_file_is_read_or_refused(tmp_path, name):
    rng, path = random.Random(name), tmp_path / "network"
    if name in WRITERS:
        WRITERS[name].write(random_graph(rng, WRITERS[name]), path)
        whole = path.read_bytes()
    elif name == "tar":
        with tarfile.open(path, "w") as archive:
            member = tarfile.TarInfo("out.ties")
            member.size = len(TYPED[7])
            archive.addfile(member, io.BytesIO(TYPED[7]))
        whole = path.read_bytes()[:1024]
    else:
        whole = TYPED[name]
    for _ in range(20 * ROUNDS):
        path.write_bytes(damaged(whole, rng))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                network = read_network(path)
                assert network.targets.max(initial=0) < network.nodes
                for title in network.columns.titles():
                    assert len(network.probabilities(title)) == len(network.targets)
            except InputError as error:
                assert str(error).endswith((".", "?")) and "\n" not in str(error)
