"""Bad files are refused with a cause, and doubtful ones get a warning."""

import bz2
import gzip
import io
import lzma
import pickle
import zipfile

import pytest

from influence_models.errors import InputError, InputWarning
from socialseed.readers.read import read_network
from socialseed.tables import limits

LONG = "".join(f"{i} {i * 7919 % 1009}\n" for i in range(2000))
RING = "10 20\n20 30\n30 40\n40 50\n50 10\n"


def zip_of(*names):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in names:
            archive.writestr(name, LONG)
    return buffer.getvalue()


REFUSED = [
    ("", "is empty"),
    ("# nothing\n\n", "only comments"),
    ("from,to\n", "no ties"),
    ("5\n6\n", "line 1 has one field"),
    ("a b\nb c\n\nc\nc a\n", "line 4 has one field"),
    ("a\na b\nb c\n", "line 1 has one field"),
    (LONG + "17\n", "line 2001 has one field"),
    ("from,to,w\na,b,1\n,c,1\n", "line 3 has no user in column 1"),
    ("from,to\na,b\nOak, Jr.,b\nb,c\n", "line 3 has 3 fields where 2"),
    ("1 2 3 4\n2 5\n3 6\n", "--format adjlist.*--columns"),
    ("Ann Bo\nBo Cy\nAnn Lee Cy\n", "line 3 has 3 fields"),
    ('a,b\n"c,d\ne,f\n', "line 2, opens a quotation mark"),
    ('a,b\n"c,d\n"e",f\n', "line 2, opens a quotation mark"),
    ("a;b,c\nd;e,f\n", "semicolon or by comma.*--separator"),
    ("0,5,6\n1,6,7\n2,7,8\n3,8,5\n4,5,7\n", "index.*--columns 2,3"),
    ("(1, 2)\n(2, 3)\n", "tuple"),
    ("4 3\n1 2\n2 3\n3 4\n", "--format counts or --format edges"),
    ("a;b\n4,51236E+15;7\n", "rounded"),
    ("7 8\n8 1.2345678901234568e+18\n", "rounded"),
    ("1234567890123450000 1234567890123460000\n1234567890123470000 5\n", "rounded"),
    ("Иван,Пётр\n".encode("cp1251"), "line 1.*--encoding"),
    ("é,b\n".encode() + "b,é\n".encode("cp1252"), "line 2.*--encoding"),
    (b"a,b\nc\0,d\n", "line 2.*binary"),
    (gzip.compress(LONG.encode())[:-20], "incomplete"),
    (bz2.compress(LONG.encode())[:-20], "incomplete"),
    (lzma.compress(LONG.encode())[:-20], "incomplete"),
    (zip_of("a")[:-40], "incomplete"),
    (gzip.compress(LONG.encode())[:-8] + bytes(8), "damaged"),
    (zip_of("edges.csv", "nodes.csv"), "2 data files"),
    ("version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n", "Git LFS pointer"),
    ("/annex/objects/SHA256E-s1--00.txt\n", "git-annex pointer"),
    (gzip.compress(b"\n <HTML>\n<body>Sign in</body>"), "web page"),
    ('{"nodes": [1, 2]}', "JSON"),
    ("[[1, 2], [2, 3]]", "JSON"),
    ('<?xml version="1.0"?>\n<svg></svg>', "GraphML"),
    (pickle.dumps([(1, 2)]), "pickle"),
    (b"\xd0\xcf\x11\xe0 old workbook", "Excel"),
    ("% bip unweighted\n1 1\n", "bipartite"),
    ("%%MatrixMarket matrix array real general\n2 2\n", "dense"),
    ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 3\n", "square"),
    ("%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n0 1\n", "line 4.*outside"),
    ("%%MatrixMarket matrix coordinate pattern general\n9999999999 9999999999 1\n1 2\n", "limit"),
    ("*Vertices 9999999999\n*Edges\n1 2\n", "limit"),
    ("a b\n" + "x" * (limits.MAX_LINE_BYTES + 1), "line 2, is longer than the limit"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refusals(save, content, cause):
    with pytest.raises(InputError, match=cause):
        read_network(save(content))


@pytest.mark.parametrize(
    ("text", "doubt", "edges"),
    [
        ("# Nodes: 5 Edges: 8\n" + RING, "promises 8 edges, but 5", 5),
        ("# Nodes: 9 Edges: 5\n" + RING, "promises 9 nodes", 5),
        ("% sym unweighted\n% 6 5 5\n" + RING, "promises 6 edges", 5),
        (RING + "20 10\n", "1 of 5 ties are listed both ways", 5),
        ("coach,athlete\na,b\nb,c\nc,a\n", "may be a header.*--header", 4),
        ("a,b\nb,c\nfrom,to\nc,a\n", "line 3.*may be a header", 4),
        ("Chess\na,b\nb,c\n", "skipped as a title", 2),
        (RING + "#20 40\n", "line 6.*read as a comment", 5),
        ("a b\n#a c\nb c\n", "line 2.*read as a tie", 3),
        (RING + "Total 5\n", "whole numbers except 'Total'", 6),
        ("Ann,bo\nann,bo\n", "'Ann' and 'ann' are different users", 2),
        ("1,2.0\n2,3.0\n3,1.0\n", "read as whole numbers", 3),
        ("1,2\n2.0,3\n", "'2' and '2.0' are different users", 2),
        ("1,2\n2.0E+00,3\n", "are different users", 2),
        ("1,2\n２,3\n", "are different users", 2),
        ("a,b\n#REF!,b\n", "spreadsheet's error", 2),
        ("Ann Lee Bo Ek\nBo Ek Cy Oz\n", "words in column 3", 2),
        ("source,weight\na,0.5\nb,0.7\n", "which columns hold the ends", 2),
        ("1;2,3\n4;2,3\n", "split at each semicolon.*--separator", 2),
        ("5 2\n0 4\n3 1\n", "read as counts, but may be a tie", 2),
    ],
)
def test_doubts(save, text, doubt, edges):
    with pytest.warns(InputWarning, match=doubt) as caught:
        network = read_network(save(text))
    assert network.edges == edges
    assert network.reading.warnings == tuple(str(warning.message) for warning in caught)


def test_a_cut_off_file_with_a_count_line_gains_no_false_tie(save):
    with pytest.warns(InputWarning) as caught:
        network = read_network(save("5 9\n0 1\n1 2\n2 3\n3 4\n"))
    assert (network.nodes, network.edges) == (5, 4)
    assert "promises 9 edges, but 4" in str(caught[-1].message)


def test_missing_files_and_folders(tmp_path):
    (tmp_path / "friends.csv").touch()
    with pytest.raises(InputError, match=r"no file.*Did you mean .*friends\.csv"):
        read_network(tmp_path / "freinds.csv")
    with pytest.raises(InputError, match="folder"):
        read_network(tmp_path)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"format": "svg"}, "Unknown format"),
        ({"format": "counts"}, "numbers of nodes and edges"),
        ({"format": "gml"}, "not valid GML"),
        ({"encoding": "klingon"}, "Unknown encoding"),
        ({"separator": ""}, "cannot separate"),
        ({"columns": ("from", "whom")}, "no column 'whom'.*'from'.*'to'"),
        ({"columns": ("1", "from")}, "twice"),
        ({"columns": ("1",)}, "two ends"),
        ({"sheet": "Ties"}, "no .xlsx workbook"),
    ],
)
def test_bad_options(save, options, cause):
    with pytest.raises(InputError, match=cause):
        read_network(save("from,to\na,b\n"), **options)


def test_size_limits_hold_for_what_a_file_unpacks_to(save, monkeypatch):
    monkeypatch.setattr(limits, "EXPANSION_ALLOWANCE", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read_network(save(gzip.compress(b"1 2\n" * 100_000)))
    monkeypatch.setattr(limits, "MAX_BYTES", len(LONG) - 1)
    for content in (LONG, gzip.compress(LONG.encode())):
        with pytest.raises(InputError, match="larger than the limit"):
            read_network(save(content))


def test_a_network_too_large_for_memory_is_refused(save, monkeypatch):
    monkeypatch.setattr(limits, "memory_size", lambda: 3 * len(LONG))
    with pytest.raises(InputError, match=r"This network needs .* of memory"):
        read_network(save(LONG))


def test_messages_cannot_drive_the_terminal(save):
    with pytest.raises(InputError) as caught:
        read_network(save("a b\nb c\n\x1b[2Jd\n"))
    assert "\x1b" not in str(caught.value) and r"\x1b[2Jd" in str(caught.value)


@pytest.mark.parametrize("first", [1, 1000])
def test_the_header_of_unnamed_pandas_columns_is_doubted(save, first):
    path = save("0,1\n" + "".join(f"{user},{user + 1}\n" for user in range(first, first + 60)))
    with pytest.warns(InputWarning, match="pandas"):
        read_network(path)
    assert read_network(path, header=True).nodes == 61
