"""Each kind of fault that real files have shown, in a small file whose ties are known."""

import gzip
import io
import struct
import tarfile
import warnings
import zlib

import numpy as np
import pandas as pd
import pytest
import scipy.io

from socialseed import InputError, InputWarning, read_network
from socialseed.tables import limits

ABC = '*Vertices 3\n1 "a"\n2 b 0.1 0.2 ic Red\n3 "c" box\n'
NODES = '<node id="a"/><node id="b"/><node id="c"/>'
RELATIONS = ABC + '*Arcs :1 "likes"\n1 2\n*Edges :2 "knows"\n2 3\n'
NAMED = 'graph [ node [ id 5 label "x" nick "p" ] node [ id 6 label "y" nick "q" ] '
NAMED += "edge [ source 5 target 6 ] ]"


def arcs(network):
    """Such as "a>b b-c d": an arc, a tie both ways, and a user without ties."""
    ends = (map(str, network.labels.take(e)) for e in (network.arc_sources(), network.targets))
    pairs = set(zip(*ends, strict=True))
    found = {"-".join(sorted(p)) if p[::-1] in pairs else ">".join(p) for p in pairs}
    alone = set(map(str, network.labels)).difference(*pairs)
    return " ".join(sorted(found) + sorted(alone))


def tar_of(**members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:bz2") as archive:
        for name, text in members.items():
            member = tarfile.TarInfo("club/" + name.replace("_", "."))
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    return buffer.getvalue()


def saved(save, *arguments, **options):
    save(buffer := io.BytesIO(), *arguments, **options)
    return buffer.getvalue()


READ = [
    # Direction belongs to each tie.
    (ABC + "*Arcs\n2 1\n*Edges\n2 3\n", "b-c b>a"),
    (ABC + "*Arcs\n2 1\n\n3 1\n*Edges\n", "b>a c>a"),
    (ABC + "*Arcslist\n3 1 -2\n*Edgeslist\n1 2\n", "a-b c>a c>b"),
    (ABC + "*Matrix\n0 1 0\n0 0\n0.0 2 0 0\n", "a>b c>a"),
    (
        "Notes\n*Partition p\n*Vertices 3\n1\n1\n2\n*Network n\n"
        + ABC
        + "*Arcs 1\n1 2 [1-3]\n*Vector v\n*Vertices 3\n1\n2\n3\n",
        "a>b c",
    ),
    ('*Vertices 2\n0 "a"b" 1\n1 "c\n*Arcs\n0 1\n', 'a"b>c'),
    (
        f'<graphml><graph edgedefault="directed">{NODES}<edge source="b" target="a"/>'
        '<edge source="b" target="c" directed="false"/></graph></graphml>',
        "b-c b>a",
    ),
    (
        f'<gexf><graph>{NODES}<edge source="b" target="a" type="directed"/>'
        '<edge source="b" target="c" type="mutual"/></graph></gexf>',
        "b-c b>a",
    ),
    ("graph [ node [ id A ] node [ id B ] edge [ source B target A directed 1 ] ]", "B>A"),
    (
        '{"options": {"type": "mixed"}, "edges": [{"source": "b", "target": "a"}, '
        '{"source": "b", "target": "c", "undirected": true}]}',
        "b-c b>a",
    ),
    ("digraph { b -> {a c}; c -> d [dir=none]; e -> a [dir=back] }", "a>e b>a b>c c-d"),
    (
        "nodedef>name VARCHAR,label\na,'x, y'\nb,z\nc,w\n"
        "edgedef>node1 VARCHAR,node2,directed BOOLEAN\n"
        "b,a,true\nb,c,false\n",
        "b-c b>a",
    ),
    ("c\np edge 3 2\ne 1 2\na 3 2 5\n", "1-2 3>2"),
    ("% a weighted, directed network\n2 1\n", "2>1"),
    ("# not directed\n2 1\n", "1-2"),
    ("# made by make_directed.py\n2 1\n", "1-2"),
    ("Quelle;Ziel;Typ\nb;a;Gerichtet\nb;c;Ungerichtet\n", "b-c b>a"),
    ("Source,Target,Type\nb,a,Orienté\nb,c,Non orienté\n", "b-c b>a"),
    ("source,target,directed\nb,a,TRUE\nb,c,FALSE\n", "b-c b>a"),
    # Tables that are no edge lists.
    ("0,1,1\n1,0,0\n1,0,0\n", "0-1 0-2"),
    ("1 1 0\n0 1 0\n1 0 1\n", "0>1 2>0"),
    ("0;0,5;0\n0;0;0,25\n0,5;0;0\n", "0>1 1>2 2>0"),
    (",c,a,b\na,0,0,1\nb,0,0,0\nc,0,1,0\n", "a>b c>a"),
    ("Club\nwho,a,b,c,\na,,x,,\nb,x,,,\nc,,,,\n", "a-b c"),
    ('"X7" "X8" "X9"\n"7" 0 1 0\n"8" 0 0 0\n"9" 1 0 0\n', "7>8 9>7"),
    ("id1,id2,id3\n0,1,0\n0,0,0\n1,0,0\n", "id1>id2 id3>id1"),
    ("a 0 1 0\nb 0 0 0\nc 1 0 0\n", "a>b c>a"),
    ("1 2 1\n2 3 1\n3 1 1\n", "1-2 1-3 2-3"),
    ("a b c\nb\nc d\nd\n", "a-b a-c c-d"),
    ("1: 2 3\n4:\n", "1-2 1-3 4"),
    ("a 2\nb\nc\nd 1\ne\n", "a-b a-c d-e"),
    ("% c\n5 2\n2\n1 4\n\n2\n", "1-2 2-4 3 5"),
    ("3 2 11\n9 2 5\n9 1 5 3 7\n9 2 7\n", "1-2 2-3"),
    ("name,age,Friend 1,Friend 2\na,9,b,c\nd,8,NA,\n", "a-b a-c d"),
    ("id,nom1,nom2\n1,2.0,3.0\n2,,\n3,2.0,\n", "1-2 1-3 2-3"),
    ('name,friends\na,"b; c"\nb,d\n', "a-b a-c b-d"),
    ("who,Whom do you ask?,Whom else?\na,b,c\nb,c,\nc,,\n", "a-b a-c b-c"),
    ("id,friend1,friend2\n1,a,b\n2,b,c\n", "a-b b-c"),
    ("user_id,friend_id,friend_name\n1,2,b\n2,3,c\n", "1-2 2-3"),
    ("user,friend,choice\na,b,1\na,c,2\n", "a-b a-c"),
    ("user_id,friend_id,connection\n1,2,work\n2,3,school\n", "1-2 2-3"),
    ("name,f1,f2\na,b,c\nb,d,\n", "a-b a-c b-d"),
    ("user,friends\n1,2 3\n2,4\n", "1-2 1-3 2-4"),
    ("1\t2,3,4\n2\t3,4\n3\t4\n", "1-2 1-3 1-4 2-3 2-4 3-4"),
    ("4 3\n0 1 2\n1 3\n2\n3\n", "0-1 0-2 1-3"),
    ("20240301,a,b\n20240302,c,d\n", "a-b c-d"),
    ("0,1,2,3,4\n1,2,3,4,5\n", "0-1 1-2 2-3 3-4 4-5"),
    ("target,b,c\nsource,a,b\n", "a-b b-c"),
    ("3 2\n10 20 0.5\n20 300 0.5\n", "10-20 20-300"),
    ("dl n=3 format=lowerhalf diagonal absent\nlabels:\na,b,c\ndata:\n1\n0 1\n", "a-b b-c"),
    ("DL N=3\nlabels embedded\ndata:\nb a c\nA 1 0 0\nb 0 0 0\nc 0 1 0\n", "a>b c>a"),
    # Labels.
    (
        f"graph [ node [ id 0 label {2**64} ] node [ id {2**70} label {2**64 + 1} ] ]",
        f"{2**64} {2**64 + 1}",
    ),
    ('<gexf><graph><node id="1" label="a"/></graph></gexf>', "1"),
    ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}', "a-b"),
    ('{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 1, "target": 0}]}', "a-b"),
    (
        '{"nodes": [{"id": 1}, {"id": 0}, {"id": 2}], "links": [{"source": 2, "target": 0}]}',
        "0-2 1",
    ),
    ("2024-03-01 10:00,a,b\n2024-03-02 11:30,b,c\n", "a-b b-c"),
    ("a\t3/1/2024\tb\nb\t3/2/2024\tc\n", "a-b b-c"),
    ("from,to,giver,taker\n2024-03-01,2024-04-01,a,b\n2024-03-05,2024-04-02,b,c\n", "a-b b-c"),
    ("1246262420 11 12\n1246262440 12 13\n1246262460 12 13\n", "11-12 12-13"),
    ("year,mentor,pupil\n2001,a,b\n2002,b,c\n", "a-b b-c"),
    # What is no tie.
    ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.0e0\n2 3 0.5\n", "2>3 1"),
    ("dl n=3 format=edgelist1\ndata:\n1 2 0\n2 3 4\n", "2>3 1"),
    ("% sym dynamic\n2 1 -1 9\n1 2 +1 5\n2 3 +1 1\n2 3 -1 2\n2 3 +1 3\n", "2-3 1"),
    ("% asym dynamic\n1 2 +1 5\n2 1 +1 5\n2 1 -1 9\n", "1>2"),
    ("% asym signed\n1 2 -1\n", "1>2"),
    (tar_of(README="hi", meta_club="name: x", ent_club="a\nb", out_club="% asym\n2 1\n"), "2>1"),
]


@pytest.mark.parametrize(("content", "expected"), READ, ids=range(len(READ)))
def test_it_is_read_without_a_doubt(save, content, expected):
    assert arcs(read_network(save(content))) == expected


DOUBTED = [
    (RELATIONS, "2 relations.*--part.*'knows'", "a>b b-c"),
    (ABC + "*Edges\n1 2\n*Network two\n*Vertices 2\n", "2 networks.*'two'", "a-b c"),
    ("*Vertices 3 1\n*Matrix\n0 1\n", "two-mode", "1-3 2"),
    (ABC + "*Edges 5\n1 2\n", "promises 5", "a-b c"),
    (
        f'<gexf><graph>{NODES}<edge source="a" target="z"/></graph></gexf>',
        "not list: 'z'",
        "a-z b c",
    ),
    ("# was directed, is now undirected\n2 1\n", "both directed and undirected", "1-2"),
    ("source,target,type\nb,a,Directed\nb,c,Cousin\n", "'Cousin' were read as directed", "b>a b>c"),
    (",a,b,c\na,0,1,NA\nb,1,0,0\nc,0,0,0\n", "1 cell.*no tie", "a-b c"),
    ("0 1 0 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n", "one half", "0>1 1>2 2>3"),
    ("0 -1 0\n-1 0 0\n0 0 0\n", "negative", "0-1 2"),
    (
        "id,f,friend1,friend2,friend3\n1,5,2,99999,0\n2,5,0,0,0\n",
        "'0', '99999' was read as no",
        "1-2",
    ),
    ("1 2 3\n2 3 4\n", "--format two-rows.*--format edges", "1-2 2-3"),
]


@pytest.mark.parametrize(("content", "doubt", "expected"), DOUBTED, ids=[d[1] for d in DOUBTED])
def test_it_is_read_with_a_warning(save, content, doubt, expected):
    with pytest.warns(InputWarning, match=doubt):
        assert arcs(read_network(save(content))) == expected


def test_a_row_for_every_pair_is_doubted(save):
    rows = "".join(f"{u},{v},{int(u + 1 == v)}\n" for u in range(5) for v in range(5))
    with pytest.warns(InputWarning, match="every pair.*column 3"):
        read_network(save("ego,alter,knows\n" + rows))


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("0 1 5\n1 0 7\n2 1 0\n", {"matrix": "0-1 0-2 1-2", "edges": "0-1 1-2"}),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", {"metis": "1-2 1-4 2-3 3-4", "counts": "1-3 2-4"}),
        ("1 2 3 4\n2 5 6\n3 6\n", {"adjlist": "1-2 1-3 1-4 2-5 2-6 3-6"}),
        ("id,friend1,friend2\n1,2,3\n2,3,4\n", {"survey": "1-2 1-3 2-3 2-4"}),
        ("# 1\n2 5\n# 2\n3 7\n", {"lgl": "1-2 2-3", "edges": "2-5 3-7"}),
    ],
)
def test_two_readings_are_named_and_an_option_settles_them(save, text, readings):
    with pytest.raises(InputError, match=r"may be .* or ") as refusal:
        read_network(save(text))
    for format, expected in readings.items():
        assert f"--format {format}" in str(refusal.value)
        assert arcs(read_network(save(text), format=format, directed=False)) == expected


TWO = saved(scipy.io.savemat, {"A": np.eye(3)[::-1], "B": np.ones((2, 2))})


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (RELATIONS, {"part": "KNOWS"}, "b-c a"),
        (ABC + "*Arcs\n1: 1 2\n2: 2 3\n", {"part": 1}, "a>b c"),
        ("*Vertices 1\n*Network n\n" + RELATIONS, {"part": "n:likes"}, "a>b c"),
        ("dl n=2 nm=2\ndata:\n0 1\n0 0\n0 0\n1 0\n", {"part": 2}, "2>1"),
        (TWO, {"part": "A"}, "1-3 2"),
        (NAMED, {}, "x-y"),
        (NAMED, {"labels": "id"}, "5-6"),
        (NAMED, {"labels": "nick"}, "p-q"),
    ],
    ids=range(8),
)
def test_options_choose_a_part_and_the_labels(save, content, options, expected):
    network = read_network(save(content), **options)
    assert arcs(network) == expected
    assert arcs(read_network(network.source, **network.read_options)) == expected


PARTS = {"data": [1.0], "indices": [7], "indptr": [0, 1, 1], "shape": [2, 2], "format": "csr"}
REFUSED = [
    (ABC + "*Edges\n1 4\n", "line 6.*'4' is none of its 3"),
    (ABC + "*Matrix\n0 1 0\n", "3 values, not 3 × 3"),
    (f"<graphml><graph>{NODES}", "cut off"),
    (f"<graphml><graph>{NODES * 2}</graph></graphml>", "two nodes have the id 'a'"),
    ('<!DOCTYPE gexf [<!ENTITY a "aa">]><gexf>&a;</gexf>', "entities"),
    ('<!DOCTYPE gexf SYSTEM "x.dtd"><gexf><node id="&a;"/></gexf>', "undefined entity"),
    ("graph [ node [ id 1 ]", "cut off"),
    ('{"a": ' + "[" * 100_000, "nested too deeply"),
    ("dl nr=2 nc=3\ndata:\n", "two-mode"),
    ("dl n=3\ndata:\n0 1 0\n", "too few values"),
    ("dl n=999999999\ndata:\n", "limit"),
    (",e1,e2,e3,e4\na,1,0,0,1\nb,0,1,0,0\nc,1,1,0,0\n", "not square"),
    (",w,x,y,z\na,0,1,0,1\nb,0,0,1,0\nc,1,1,0,0\nd,0,0,1,0\n", "different names"),
    ("2024-03-01,a\n2024-03-02,b\n", "holds times"),
    (TWO, "several square matrices.*'A'.*'B'"),
    (TWO[:-9], "cut off"),
    (b"MATLAB 7.3 MAT-file" + bytes(200), "-v7"),
    (saved(np.savez, **PARTS), "damaged"),
    (saved(np.savez, **PARTS | {"shape": [10**10] * 2}), "limit"),
    (saved(np.savez, ties=np.array([[None, 1], [1, None]])), "no square matrix of numbers"),
    (tar_of(a_csv="1,2", b_csv="1,2"), "2 data files"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_it_is_refused(save, content, cause):
    with pytest.raises(InputError, match=cause):
        read_network(save(content))


def test_limits_hold_inside_binary_formats(save, monkeypatch):
    zeros = np.zeros((400, 400))
    packed = zlib.compress(saved(scipy.io.savemat, {"A": zeros})[128:])
    mat = TWO[:128] + struct.pack("<II", 15, len(packed)) + packed
    assert read_network(save(mat)).nodes == 400
    monkeypatch.setattr(limits, "EXPANSION_ALLOWANCE", 1000)
    for content in (mat, saved(np.savez_compressed, zeros), tar_of(out_x="1 2\n" * 100_000)):
        with pytest.raises(InputError, match="unpacks to more than"):
            read_network(save(content))
    monkeypatch.setattr(limits, "MAX_DOCUMENT_BYTES", 20)
    with pytest.raises(InputError, match="limit for its format"):
        read_network(save(gzip.compress(NAMED.encode())))


def test_frames_with_times_and_square_frames():
    times = pd.to_datetime(["2024-03-01", "2024-03-02"])
    assert (
        arcs(read_network(pd.DataFrame({"on": times, "giver": [1, 2], "taker": [2, 3]})))
        == "1-2 2-3"
    )
    square = pd.DataFrame([[0, 0, 1], [0, 0, 0], [0, 1, 0]], list("abc"), list("cab"))
    assert arcs(read_network(square)) == "a>b c>a"


def test_probabilities_stay_with_their_ties_when_rows_are_dropped(save):
    text = "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 0\n2 3 .5\n3 1 .25\n"
    assert read_network(save(text)).probabilities("weight").tolist() == [0.5, 0.25]


def test_one_way_probabilities_are_not_doubled_in_silence(save):
    path = save("1 2 0.9\n3 2 0.1\n")
    with pytest.warns(InputWarning, match="both directions"):
        assert read_network(path).probabilities("3").tolist() == [0.9, 0.9, 0.1, 0.1]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        read_network(path, directed=False).probabilities("3")
        read_network(save("1 2 0.9\n2 1 0.9\n2 3 0.1\n3 2 0.1\n")).probabilities("3")


def test_repeated_probabilities_count_once_and_say_so(save):
    network = read_network(save("1 2 0.5\n1 2 0.5\n2 3 1.0000001\n"), directed=True)
    with pytest.warns(InputWarning, match="1 tie.*counts once"):
        assert network.probabilities("3").tolist() == [0.5, 1]
