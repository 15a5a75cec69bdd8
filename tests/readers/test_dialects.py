"""Ordinary files give the same network as clean ones."""

import bz2
import gzip
import io
import lzma
import sys
import zipfile

import pytest

from influence_models.errors import InputWarning
from socialseed.readers.read import read_network

NUMBERS = {("10", "20"), ("10", "30"), ("20", "30"), ("30", "40")}
CLEAN = "10 20\n10 30\n20 30\n30 40\n"
NAMES = {("Ada", "Bo"), ("Ada", "Cy"), ("Bo", "Cy"), ("Cy", "Léa")}


def lines(pattern, ties=NUMBERS):
    return "".join(pattern.format(u=u, v=v, i=i) + "\n" for i, (u, v) in enumerate(sorted(ties)))


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


# A top, and the pattern of each line.
LAYOUTS = [
    ("", "{u} {v}"),
    ("", "  {u}    {v} "),
    ("", "{u}\t{v}\r"),
    ("", "{u} \t {v}"),
    ("", "{u},{v}"),
    ("", "{u}, {v}"),
    ("", "{u} ; {v}"),
    ("", "{u}|{v}"),
    ("", "{u},{v},,"),
    ("", ",{u},{v}"),
    ("", '"{u}","{v}"'),
    ("", '"{u}" "{v}"'),
    ("", "{u}\u00a0,{v}\n,\n"),
    ("", "{u} {v} 0,25"),
    ("", "{u};{v};0,25"),
    ("", "{u},{v},a;b"),
    ("", "{u},{v},2024-01-0{i} 10:00"),
    ("", "{u} {v} # met at work"),
    ("", "# note\n{u} {v}"),
    ("", "{u} {v} {{'weight': 0.5, 'kind': 'a, b'}}"),
    ("% it's \"quoted\n// and more\n", "{u},{v}"),
    ("```csv\n", "{u},{v}"),
    ("| from | to |\n|---|---|\n", "| {u} | {v} |"),
    ("", "{u} -> {v}"),
    ("sep=;\n", "{u};{v}"),
    ("source,target\n", "{u},{v}"),
    ("Target;SOURCE\n", "{v};{u}"),
    ("FROMNODEID\tTONODEID\n", "{u}\t{v}"),
    ("user_id friend_id\n", "{u} {v}"),
    ("node_1,node_2\n", "{u},{v}"),
    ("Person A,Person B\n", "{u},{v}"),
    ("#source,target\n", "{u},{v}"),
    ("# weight,to,from\n", "0.5,{v},{u}"),
    (",from,to\n", "{i},{u},{v}"),
    (",0,1\n", "{i},{u},{v}"),
    ("#,from,to\n", "{i},{u},{v}"),
    ("Unnamed: 0,mentor,pupil\n", "{i},{u},{v}"),
    ('"from" "to"\n', '"{i}" "{u}" "{v}"'),
    ("mentor,pupil,score\n", "{u},{v},3"),
    ("when,source_name,source_id,target_name,target_id\n", "May,x,{u},y,{v}"),
    ("from,to,note\n", '{u},{v},"two\nlines, ""quoted"""'),
    ("from,to,note\n", '{u},{v},5" disk'),
    ("Club ties, autumn;;\n;;\nFrom;To;Share\n", "{u};{v};12,5 %"),
    ("Club ties\nExported,today,\n\nfrom,to,weight\n", "{u},{v},1"),
    ("Ties of the chess club\nfrom to\n", "{u} {v}"),
    ("", "from,to\n{u},{v}"),
]


@pytest.mark.parametrize("ties", [NUMBERS, NAMES], ids=["numbers", "names"])
@pytest.mark.parametrize(("top", "pattern"), LAYOUTS)
def test_layouts(save, ties_of, top, pattern, ties):
    network = read_network(save(top + lines(pattern, ties)), directed=True)
    assert (ties_of(network), network.nodes) == (ties, 4)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.strip(),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\r\r\n"),
        CLEAN + "\x1a",
        "10\t20\n10 30\n20\t30\n30 40\n",
        "\ufeff10 20\n10 30\n\ufeff20 30\n30 40\n",
        "mentor pupil\n" + CLEAN,
        "Ties of the club\n" + CLEAN,
        "#edges of the club\n#made today\n" + CLEAN,
    ],
)
def test_other_shapes_of_a_numbered_list(save, ties_of, text):
    assert ties_of(read_network(save(text))) == NUMBERS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings(save, ties_of, encoding):
    assert ties_of(read_network(save(lines("{u}\t{v}", NAMES).encode(encoding)))) == NAMES


def test_a_western_code_page_is_a_guess_with_a_warning(save, ties_of):
    path = save(lines("{u},{v}", NAMES).encode("cp1252"))
    with pytest.warns(InputWarning, match="'Léa'.*--encoding"):
        assert ties_of(read_network(path)) == NAMES
    assert ties_of(read_network(path, encoding="latin-1")) == NAMES


@pytest.mark.parametrize(
    ("word", "pack"),
    [
        ("gzip", gzip.compress),
        ("gzip", lambda data: gzip.compress(data[:12]) + gzip.compress(data[12:])),
        ("gzip, gzip", lambda data: gzip.compress(gzip.compress(data))),
        ("bzip2", bz2.compress),
        ("xz", lzma.compress),
        ("zip", lambda data: zipped({"a/e.txt": data, "README": "hi", "__MACOSX/a/._e": "x"})),
    ],
)
def test_compression_is_known_by_content(save, ties_of, word, pack):
    network = read_network(save(pack(CLEAN.encode())))
    assert ties_of(network) == NUMBERS
    assert network.reading.guesses["compression"].startswith(word)


def test_standard_input_keeps_its_columns(monkeypatch):
    piped = io.BytesIO(gzip.compress(b"a,b,0.5\nb,c,25%\n"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(piped))
    network = read_network("-", directed=True)
    assert (network.source, network.probabilities("3").tolist()) == ("-", [0.5, 0.25])


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("NA,null\nnull,nan\nnan,NA\n", ["NA", "nan", "null"]),
        ("1 01\n01 001\n001 +1\n", ["1", "+1", "001", "01"]),
        ("a#b c\nc d#\n", ["a#b", "c", "d#"]),
        ("#x,#y\n#y,z\nz,#x\n", ["#x", "#y", "z"]),
        ("a b\nb #c\n#c a\n", ["#c", "a", "b"]),
        ("Ann Lee,Bo Ek\nBo Ek,Cy\n", ["Ann Lee", "Bo Ek", "Cy"]),
        ("Ann Lee\tBo Ek\nBo Ek\tCy\n", ["Ann Lee", "Bo Ek", "Cy"]),
        ("Lee, A;Ek, B\nEk, B;Oz, C\n", ["Ek, B", "Lee, A", "Oz, C"]),
        ('"Lee, A" "Ek, B"\n"Ek, B" Oz\n', ["Ek, B", "Lee, A", "Oz"]),
        ("user1,user2\nuser2,user3\n", ["user1", "user2", "user3"]),
        ("u v\nv w\nw u\n", ["u", "v", "w"]),
        (
            f"{2**63 - 1} {2**63}\n{2**64 + 1} -4\n",
            [str(x) for x in (-4, 2**63 - 1, 2**63, 2**64 + 1)],
        ),
        ("from,to\n'007,007\n007,'t\n", ["'007", "'t", "007"]),
        ('from,to\n="007",8\n8,9\n', ["8", "9", "007"]),
        ("100 9\n9 20\n", ["9", "20", "100"]),
    ],
)
def test_labels_are_kept_as_typed(save, text, labels):
    network = read_network(save(text))
    assert list(network.labels) == labels
    assert network.edges == text.count("\n") - text.startswith("from")


def test_an_unnamed_index_beside_names_is_no_node(save, ties_of):
    assert ties_of(read_network(save(lines("{i},{u},{v}", NAMES)))) == NAMES


@pytest.mark.parametrize(
    ("text", "options", "ties"),
    [
        ("a::b\nb::c\n", {"separator": "::"}, {("a", "b"), ("b", "c")}),
        ("a;x,b\n", {"separator": "comma"}, {("a;x", "b")}),
        ("from,to\nto,x\n", {"header": False}, {("from", "to"), ("to", "x")}),
        ("p,q\nq,r\n", {"header": True}, {("q", "r")}),
        ("n,who,whom\n1,a,b\n", {"columns": ("WHOM", "2"), "header": True}, {("b", "a")}),
        ("n,who,whom\nx,a,b\n", {"columns": ("whom", "who")}, {("b", "a")}),
        ("5 6 7 8\n6 7\n", {"columns": ("1", "2")}, {("5", "6"), ("6", "7")}),
        ("a b\n", {"reverse": True}, {("b", "a")}),
        ("Иван,Пётр\n".encode("cp1251"), {"encoding": "cp1251"}, {("Иван", "Пётр")}),
    ],
)
def test_options_settle_guesses_and_read_it_again(save, ties_of, text, options, ties):
    network = read_network(save(text), directed=True, **options)
    assert ties_of(network) == ties
    again = read_network(network.source, **network.read_options)
    assert again.fingerprint() == network.fingerprint()


def test_every_guess_is_told(save):
    reading = read_network(save("Club;;\nto;from;score\n1;2;3\n2;1;4\n2;2;5\n")).reading
    assert reading.guesses == {
        "format": "edge list",
        "compression": "none",
        "encoding": "ASCII",
        "separator": "semicolon",
        "title": "1 line skipped, 'Club;;'",
        "header": "line 2, 'to;from;score'",
        "end columns": "2 ('from') and 1 ('to'), by their names",
        "other columns": "3 ('score'); used only on request",
        "direction": "undirected, as the input does not say",
    }
    assert (reading.self_loops, reading.repeated, reading.warnings) == (1, 1, ())
