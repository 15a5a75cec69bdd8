"""Any graph, with any labels, in any dialect, reads back the same or is refused with a cause."""

import csv
import gzip
import io
import warnings

import networkx as nx
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from influence_models.errors import InputError
from socialseed.base.files import csv_text
from socialseed.network.labels import Labels, looks_rounded
from socialseed.readers.lists.user_lists import read_numbers, read_users
from socialseed.readers.read import read_network
from socialseed.tables.bulk import regular_columns
from socialseed.tables.rows import split_rows

seeded = settings(
    max_examples=250,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)

AWKWARD = ["NA", "007", "#a", "# b", "%c", "=1+1", "@d", "-1", "1,5", "user", "to", "from", "'7"]
any_label = st.one_of(
    st.integers(0, 12).map(str),
    st.integers(0, 2**65).map(str),
    st.sampled_from(AWKWARD),
    st.text("ab1 ,;|\t\"'#%=.{}/", min_size=1, max_size=4),
    st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0"), min_size=1),
).filter(str.strip)
# Cells are trimmed, and in other people's files an apostrophe before a number marks it as text.
cell_label = any_label.filter(lambda x: x == x.strip() and x[0] not in "'\ufeff" and x[:2] != '="')


def graphs(label):
    def ties(pool):
        return st.lists(st.tuples(*[st.sampled_from(pool)] * 2), min_size=1, max_size=12)

    pools = st.lists(label, min_size=2, max_size=7, unique=True)
    return (pools | st.just([str(i) for i in range(6)])).flatmap(ties)


def read_with_doubts(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return read_network(path, directed=True)


@seeded
@given(
    ties=graphs(cell_label),
    separator=st.sampled_from(",;\t| "),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    header=st.booleans(),
    weighted=st.booleans(),
    packed=st.booleans(),
)
def test_any_dialect(save, ties, separator, quoting, line_end, encoding, header, weighted, packed):
    rows = [("Source", "Target", "Weight")] * header + [(*tie, "0.5") for tie in ties]
    text = ""
    for row in rows:
        line = io.StringIO()
        # Unquoted, "# b" is a comment by definition, and white space would split a label.
        risky = row[0][0] in "#%/" or (separator == " " and any(c.split() != [c] for c in row))
        style = csv.QUOTE_ALL if risky or row[1][0] in "{#" else quoting
        csv.writer(line, delimiter=separator, quoting=style).writerow(row[: 2 + weighted])
        text += line.getvalue().removesuffix("\r\n") + line_end
    data = text.encode(encoding)
    labels = "".join(label for tie in ties for label in tie)
    plain = header and labels.isalnum() and labels.isascii()
    try:
        network = read_with_doubts(save(gzip.compress(data) if packed else data))
    except InputError as error:
        assert not plain and "input" in str(error)
        return
    if network.fingerprint() != read_network(nx.DiGraph(ties)).fingerprint():
        # Only a file that is truly ambiguous may differ, and the guess must have been told.
        took_first_line = network.reading.guesses["header"].startswith("line 1")
        assert not header and (network.reading.warnings or took_first_line), text


@seeded
@given(ties=graphs(any_label.filter(lambda label: not looks_rounded(label))))
def test_our_own_edge_lists(save, ties):
    network = read_with_doubts(save(csv_text(["source", "target"], ties)))
    assert network.fingerprint() == read_network(nx.DiGraph(ties)).fingerprint()


@seeded
@given(pool=st.lists(any_label, min_size=1, max_size=8, unique=True), count=st.integers(1, 8))
def test_our_own_lists(save, pool, count):
    labels, users = Labels(pool), pool[:count]
    with_gains = save(csv_text(["user", "marginal_gain"], [(user, 1.5) for user in users]))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*a user has that name too")
        for path in (save(csv_text(["user"], zip(users))), with_gains):
            assert read_users(path, labels, what="users") == users
    assert labels.take(read_numbers(with_gains, labels, what="x", probability=False)[0]) == users


@seeded
@given(text=st.text("012 \n\n\r\t,;\"#%a.{}'-", max_size=40))
def test_noise_is_read_or_refused(save, text):
    path = save(text)
    labels = Labels(["0", "1", "a"])
    for read in (
        lambda: read_with_doubts(path).probabilities("3"),
        lambda: read_users(path, labels, what="users"),
        lambda: read_numbers(path, labels, what="values", probability=False)[0],
    ):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                assert len(read()) <= len(text)
            except InputError as error:
                assert str(error).endswith((".", "?"))


@seeded
@given(
    rows=st.lists(
        st.tuples(
            *[st.integers(0, 2**64).map(str) | st.text('019:/ "#-é', max_size=3) | st.just('"5"')]
            * 2,
            st.sampled_from(["\n", "\r\n", " \n"]),
        ),
        min_size=1,
        max_size=3,
    ),
    separator=st.sampled_from(", \t"),
)
def test_whole_stretches_read_as_single_rows_do(rows, separator):
    data = "".join(u + separator + v + end for u, v, end in rows).encode()
    columns = regular_columns(data, separator, 2, (0, 1), None)
    if columns is not None:
        one_by_one = [row.cells for row in split_rows(data, separator, "x") if not row.marked]
        assert [list(map(str, pair)) for pair in zip(*columns, strict=True)] == one_by_one
