"""Gathering the ties in the body of a table."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import counted, quoted
from socialseed.network.labels import Labels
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


@dataclass
class _Gathered:
    """End columns so far. Integers are kept as they are, and texts as codes."""

    parts: list[np.ndarray] = field(default_factory=list)  # sources and targets in turn
    coded: list[bool] = field(default_factory=list)
    codes: dict[str, int] = field(default_factory=lambda: defaultdict(itertools.count().__next__))
    extra: list[str] = field(default_factory=list)
    lines: list[range | np.ndarray] = field(default_factory=list)

    def add(self, lines: range | np.ndarray, columns: list[Column]) -> None:
        self.lines.append(lines)
        for column in columns[:2]:
            self.coded.append(isinstance(column, list))
            self.parts.append(self._encode(column) if isinstance(column, list) else column)
        for column in columns[2:]:
            shared: dict[str, str] = {}  # such columns repeat a few values many times
            self.extra += map(shared.setdefault, column, column)

    def add_rows(self, rows: list[Row], wanted: list[int]) -> None:
        lines = np.array([row.line for row in rows], np.int64)
        self.add(lines, [[row.cell(column) for row in rows] for column in wanted])

    def _encode(self, texts: list[str]) -> np.ndarray:
        return np.fromiter(map(self.codes.__getitem__, texts), np.int32, len(texts))

    def finish(self, protected: bool, name: str, notes: Notes) -> Scan:
        plain = [i for i, coded in enumerate(self.coded) if not coded]
        values, ranks = number_integers([self.parts[i] for i in plain])
        nodes = self._encode(list(map(str, values.tolist()))) if self.codes else None
        for i, rank in zip(plain, ranks, strict=True):
            self.parts[i] = rank if nodes is None else nodes[rank]
        del ranks
        none = [np.empty(0, np.int32)]
        sources, targets = (np.concatenate(self.parts[side::2] + none) for side in (0, 1))
        self.parts.clear()
        if nodes is None:
            labels = Labels.of_integers(values, as_text=True)
        else:
            texts = mend_labels(list(self.codes), sources, targets, protected, name, notes)
            labels, nodes = number_texts(texts)
            sources, targets = nodes[sources], nodes[targets]
        return Scan(labels, sources, targets, self.extra, self.lines)


def scan_ties(table: Table, layout: Layout, extra: int | None, notes: Notes) -> Scan:
    """Read the two end columns, and the column `extra` if there is one."""
    wanted = [*layout.ends] if extra is None else [*layout.ends, extra]
    gathered = _Gathered()
    marked: list[Row] = []
    data, offset, line = table.data, layout.offset, layout.line
    regular = max(wanted) < layout.width and (
        layout.header is None or layout.width <= len(layout.names)
    )
    while offset < len(data):
        # Comments and blank lines at the top would send a whole stretch down the slow path.
        top = _PREAMBLE.match(data, offset, offset + STRETCH_BYTES)
        stop = top.end() if top else data.find(b"\n", offset + STRETCH_BYTES) + 1 or len(data)
        columns = None
        if regular:
            columns = regular_columns(
                data[offset:stop], table.separator, layout.width, layout.ends, extra
            )
        if columns is not None and not _repeats_header(columns[0], layout):
            gathered.add(range(line, line + len(columns[0])), columns)
            offset, line = stop, line + len(columns[0])
        else:
            rows, offset, line = _rows_up_to(table, offset, line, stop)
            marked += [row for row in rows if row.marked]
            gathered.add_rows(list(_tie_rows(rows, table, layout)), wanted)
        if len(gathered.lines) == 16:  # enough to tell early how large the whole will be
            share = (offset - layout.offset) / (len(data) - layout.offset)
            limits.check_network_size(0, int(sum(map(len, gathered.lines)) / share))
    gathered.add_rows(_ties_among_marked(marked, gathered, table, layout, notes), wanted)
    return gathered.finish(layout.header is not None, table.name, notes)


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
    numbered = all(map(is_number, gathered.codes)) and any(map(len, gathered.lines))
    tags_occur = any(text.startswith(("#", "%")) for text in gathered.codes)
    ties, doubtful = [], []
    for row in marked:
        if _fault(row, table, layout) or row.cells == layout.header:
            continue
        first, bare = row.cells[0], row.cells[0].lstrip("#%/")
        if first in gathered.codes and (bare or len(row.cells) == layout.width):
            ties.append(row)
        elif row.plain_comment or [bare, *row.cells[1:]] == layout.names:
            continue
        elif numbered and 0 in layout.ends and is_number(bare):
            doubtful.append((row, "a comment. If it is a tie, put its first label in quotes"))
        elif len(row.cells) == layout.width and (not numbered or is_number(row.cells[1])):
            ties.append(row)
            if not tags_occur or bare in gathered.codes:
                doubtful.append((row, "a tie. If it is a comment, put a space after its mark"))
    for row, verdict in doubtful[:1]:
        more = f" (and {len(doubtful) - 1:,} more like it)" if len(doubtful) > 1 else ""
        notes.warnings.append(
            f"{table.place(row.line)}, {quoted(row.text)}{more}, was read as {verdict}."
        )
    if len(marked) > len(ties):
        notes.guesses["comments"] = f"{counted(len(marked) - len(ties), 'line')} skipped"
    return ties
