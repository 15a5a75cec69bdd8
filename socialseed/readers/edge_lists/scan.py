"""Gathering the ties in the body of a table."""

import bisect
import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Protocol

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import counted, quoted
from socialseed.network.labels import Labels, small_integer
from socialseed.network.numbering import number_integers, number_texts
from socialseed.readers.edge_lists.layout import Layout
from socialseed.readers.edge_lists.suspects import mend_labels
from socialseed.tables import limits
from socialseed.tables.bulk import Column, regular_columns
from socialseed.tables.notes import Notes
from socialseed.tables.numbers import is_number
from socialseed.tables.rows import SPACES, Row
from socialseed.tables.table import Table

STRETCH_BYTES = 1 << 18  # small enough for its arrays to stay in the processor's cache
WORTH_COMPILING = 12 << 20  # bytes of text labels that pay for loading numba
_RARE_SPACES = "\t\v\f\r\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)
_PREAMBLE = re.compile(rb"(?:[#%][^\n]*\n|\r?\n)+")


@dataclass
class Scan:
    """One entry for each row that is a tie."""

    labels: Labels
    sources: np.ndarray
    targets: np.ndarray
    extra: list[str]  # the cells of one more column, if it was asked for
    lines: list[range | np.ndarray]

    def line(self, tie: int) -> int:
        return int(next(itertools.islice(itertools.chain(*self.lines), int(tie), None)))


class _Codes(Protocol):
    def encode(self, texts: Sequence[str]) -> np.ndarray: ...

    def texts(self) -> tuple[list[str], np.ndarray]:
        """The distinct texts, and the position of each code among them."""


class _Dictionary:
    def __init__(self) -> None:
        self.codes: dict[str, int] = defaultdict(itertools.count().__next__)

    def encode(self, texts: Sequence[str]) -> np.ndarray:
        return np.fromiter(map(self.codes.__getitem__, texts), np.int32, len(texts))

    def texts(self) -> tuple[list[str], np.ndarray]:
        return list(self.codes), np.arange(len(self.codes), dtype=np.int32)


@dataclass
class _Gathered:
    """End columns so far. Integers are kept as they are, and texts as codes."""

    codes: _Codes
    parts: list[np.ndarray] = field(default_factory=list)  # sources and targets in turn
    coded: list[bool] = field(default_factory=list)
    extra: list[str] = field(default_factory=list)
    lines: list[range | np.ndarray] = field(default_factory=list)
    _texts: tuple[list[str], np.ndarray] | None = None

    def add(self, lines: range | np.ndarray, columns: list[Column], coded: bool = False) -> None:
        self.lines.append(lines)
        for column in columns[:2]:
            self.coded.append(coded or isinstance(column, list))
            self.parts.append(self.codes.encode(column) if isinstance(column, list) else column)
        for column in columns[2:]:
            shared: dict[str, str] = {}  # such columns repeat a few values many times
            self.extra += map(shared.setdefault, column, column)
        self._texts = None

    def add_rows(self, rows: list[Row], wanted: list[int]) -> None:
        if rows:
            lines = np.array([row.line for row in rows], np.int64)
            self.add(lines, [[row.cell(column) for row in rows] for column in wanted])

    def texts(self) -> tuple[list[str], np.ndarray]:
        self._texts = self._texts or self.codes.texts()
        return self._texts

    def finish(self, protected: bool, name: str, notes: Notes) -> Scan:
        plain = [i for i, coded in enumerate(self.coded) if not coded]
        values, ranks = number_integers([self.parts[i] for i in plain])
        nodes = self.codes.encode(list(map(str, values.tolist()))) if any(self.coded) else None
        for i, rank in zip(plain, ranks, strict=True):
            self.parts[i] = rank if nodes is None else nodes[rank]
        del ranks
        none = [np.empty(0, np.int32)]
        sources, targets = (np.concatenate(self.parts[side::2] + none) for side in (0, 1))
        self.parts.clear()
        if nodes is None:
            labels = Labels.of_integers(values, as_text=True)
        else:
            texts, places = self.codes.texts() if plain else self.texts()
            texts = mend_labels(texts, places, (sources, targets), protected, name, notes)
            labels, nodes = number_texts(texts)
            sources, targets = nodes[places].take(sources), nodes[places].take(targets)
        return Scan(labels, sources, targets, self.extra, self.lines)


def scan_ties(table: Table, layout: Layout, extra: int | None, notes: Notes) -> Scan:
    """Read the two end columns, and the column `extra` if there is one."""
    wanted = [*layout.ends] if extra is None else [*layout.ends, extra]
    gathered = None
    if _has_many_texts(table, layout):
        from socialseed.tables.interning.interner import Interner

        interner = Interner()
        gathered, marked = _gather(table, layout, wanted, interner, interner.encode_lines)
        if not _are_plain(gathered.texts()[0], table, layout):
            gathered = None
    if gathered is None:
        gathered, marked = _gather(table, layout, wanted, _Dictionary(), None)
    if marked:
        gathered.add_rows(_ties_among_marked(marked, gathered, table, layout, notes), wanted)
    return gathered.finish(layout.header is not None, table.name, notes)


def _has_many_texts(table: Table, layout: Layout) -> bool:
    if len(table.data) < WORTH_COMPILING:
        return False
    rows = (row for row in table.rows(layout.offset, layout.line) if not row.marked)
    cells = [row.cell(end) for row in itertools.islice(rows, 100) for end in layout.ends]
    return not all(small_integer(cell) is not None and cell[0] != "-" for cell in cells)


def _are_plain(texts: list[str], table: Table, layout: Layout) -> bool:
    """Whether the compiled reading, which knows only spaces and tabs, agrees with the careful."""
    if layout.header:  # files that were joined together repeat theirs
        names = [layout.names[end] for end in layout.ends]
        if all(texts[bisect.bisect_left(texts, name) :][:1] == [name] for name in names):
            return False
    joined = "\0".join(["", *texts, ""])
    rare = [space for space in _RARE_SPACES if space in joined]
    if table.separator == SPACES:
        return not rare
    return not any(f"\0{space}" in joined or f"{space}\0" in joined for space in rare)


def _gather(
    table: Table,
    layout: Layout,
    wanted: list[int],
    codes: _Codes,
    encode_lines: Callable[[bytes, str, int, Sequence[int]], np.ndarray | None] | None,
) -> tuple[_Gathered, list[Row]]:
    """The ties, and the rows that start as comments do."""
    gathered = _Gathered(codes)
    marked: list[Row] = []
    data, offset, line = table.data, layout.offset, layout.line
    extra = wanted[2] if wanted[2:] else None
    regular = max(wanted) < layout.width and (
        layout.header is None or layout.width <= len(layout.names)
    )
    while offset < len(data):
        # Comments and blank lines at the top would send a whole stretch down the slow path.
        top = _PREAMBLE.match(data, offset, offset + STRETCH_BYTES)
        stop = top.end() if top else data.find(b"\n", offset + STRETCH_BYTES) + 1 or len(data)
        lines = data[offset:stop]
        columns: list[Column] | None = None
        coded = None
        if regular and encode_lines:
            others = (
                []
                if extra is None
                else regular_columns(lines, table.separator, layout.width, (), extra)
            )
            if others is not None:
                coded = encode_lines(lines, table.separator, layout.width, layout.ends)
                columns = None if coded is None else [coded[:, 0], coded[:, 1], *others]
        if regular and columns is None:
            columns = regular_columns(lines, table.separator, layout.width, layout.ends, extra)
        if columns is not None and not _repeats_header(columns[0], layout):
            gathered.add(range(line, line + len(columns[0])), columns, coded is not None)
            offset, line = stop, line + len(columns[0])
        else:
            rows, offset, line = _rows_up_to(table, offset, line, stop)
            marked += [row for row in rows if row.marked]
            gathered.add_rows(list(_tie_rows(rows, table, layout)), wanted)
        if len(gathered.lines) == 16:  # enough to tell early how large the whole will be
            share = (offset - layout.offset) / (len(data) - layout.offset)
            limits.check_network_size(0, int(sum(map(len, gathered.lines)) / share))
    return gathered, marked


def _repeats_header(sources: Column, layout: Layout) -> bool:
    if layout.header is None or not isinstance(sources, list):
        return False
    return layout.names[layout.ends[0]] in sources


def _rows_up_to(table: Table, offset: int, line: int, stop: int) -> tuple[list[Row], int, int]:
    """The rows that start before `stop`, and the offset and line of the next one."""
    rows: list[Row] = []
    for row in table.rows(offset, line):
        if row.offset >= stop:
            return rows, row.offset, row.line
        rows.append(row)
    return rows, len(table.data), line


def _tie_rows(rows: list[Row], table: Table, layout: Layout) -> Iterator[Row]:
    # Files that were joined together repeat their header.
    header = None if all(map(is_number, filter(None, layout.header or ()))) else layout.header
    for row in rows:
        if not row.marked and row.cells != header:
            if fault := _fault(row, table, layout):
                raise InputError(f"{table.place(row.line)} has {fault}")
            yield row


def _fault(row: Row, table: Table, layout: Layout) -> str | None:
    """What keeps a row from being a tie, with the remedy."""
    cells = row.cells
    if not (row.cell(layout.ends[0]) and row.cell(layout.ends[1])):
        if row.filled == 1:
            return (
                f"one field, {quoted(row.text)}, but a tie needs two. Complete or remove it; "
                "if its fields were not told apart, give --separator; if each line lists a user's "
                "neighbours, --format adjlist."
            )
        column = next(end for end in layout.ends if not row.cell(end))
        return f"no user in column {column + 1}: {quoted(row.text)}. Complete or remove it."
    expected = len(layout.names)
    if len(cells) == expected or (layout.ragged and layout.header is None):
        return None
    if len(cells) > expected and not any(cells[expected:]):
        return None
    if len(cells) < expected and (any(layout.names) or table.separator != SPACES):
        return None
    if table.from_sheet or cells[-1].startswith("{") or layout.ragged:
        return None
    return (
        f"{counted(len(cells), 'field')} where {expected} were expected: {quoted(row.text)}. "
        "Give one tie to a line, with quotes around labels and numbers that hold the separator; "
        "or name the two ends with --columns A,B to pass over the rest; or, if each line lists a "
        "user's neighbours, give --format adjlist."
    )


def _ties_among_marked(
    marked: list[Row], gathered: _Gathered, table: Table, layout: Layout, notes: Notes
) -> list[Row]:
    """Tell ties that start with a label such as #tag from comments."""
    texts = gathered.texts()[0]
    known = cache(lambda: set(texts))
    numbered = all(map(is_number, texts)) and any(map(len, gathered.lines))
    tags_occur = any(text.startswith(("#", "%")) for text in texts if text < "&")
    ties, doubtful = [], []
    for row in marked:
        if _fault(row, table, layout) or row.cells == layout.header:
            continue
        first, bare = row.cells[0], row.cells[0].lstrip("#%/")
        if first in known() and (bare or len(row.cells) == layout.width):
            ties.append(row)
        elif row.plain_comment or [bare, *row.cells[1:]] == layout.names:
            continue
        elif numbered and 0 in layout.ends and is_number(bare):
            doubtful.append((row, "a comment. If it is a tie, put its first label in quotes"))
        elif len(row.cells) == layout.width and (not numbered or is_number(row.cells[1])):
            ties.append(row)
            if not tags_occur or bare in known():
                doubtful.append((row, "a tie. If it is a comment, put a space after its mark"))
    for row, verdict in doubtful[:1]:
        more = f" (and {len(doubtful) - 1:,} more like it)" if len(doubtful) > 1 else ""
        notes.warnings.append(
            f"{table.place(row.line)}, {quoted(row.text)}{more}, was read as {verdict}."
        )
    if len(marked) > len(ties):
        notes.guesses["comments"] = f"{counted(len(marked) - len(ties), 'line')} skipped"
    return ties
