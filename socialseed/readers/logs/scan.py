"""The rows of a log in a table, a frame or a file of cascades, with users and items as codes."""

import io
import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from influence_models.errors import InputError
from influence_models.runtime.runner import Progress
from socialseed.base.wording import counted, quoted
from socialseed.network.labels import Labels
from socialseed.network.numbering import Names
from socialseed.readers.logs.columns import LogColumns, choose_columns
from socialseed.readers.logs.times import TimeColumn
from socialseed.tables.bulk import Cells, regular_columns, stretches
from socialseed.tables.notes import Notes, tell, warn
from socialseed.tables.numbers import is_number, is_time
from socialseed.tables.roles.column import counts_rows
from socialseed.tables.roles.names import names_time, names_users
from socialseed.tables.roles.resolver import Asked
from socialseed.tables.rows import SHEET_ERROR, SPACES, Row
from socialseed.tables.sources import Content
from socialseed.tables.table import Table, usual_width

_SAMPLE_ROWS, _TITLE_ROWS = 200, 10  # enough to tell what a column holds, and to find a header
_SAMPLE_LINES = 50  # each is a whole cascade, so few show the layout
_MARKS = re.compile(r"[\s,;|]+"), re.compile(r"[\s,;|:]+")  # a colon may lie inside a time


@dataclass
class Scan:
    name: str
    times: TimeColumn
    place: Callable[[int], str]
    users: Names = field(default_factory=Names)
    items: Names | None = None

    def add(self, users: Cells, items: Cells | None, *times: Cells) -> None:
        """A stretch of rows. A date and its time of day may come apart."""
        self.users.add(users)
        if items is not None:
            self.items = self.items or Names()
            self.items.add(items)
        joined = (" ".join(map(str, cells)) for cells in zip(*times, strict=True))
        self.times.add(list(joined) if times[1:] else times[0])


def scan_table(
    table: Table,
    labels: Labels,
    asked: Asked,
    order: str | None,
    notes: Notes,
    report: Progress,
) -> Scan:
    head = table.head(_SAMPLE_ROWS)
    header, body = _header_and_body(head, asked, table.name)
    width = max(usual_width(body), len(header))
    names = header + [""] * (width - len(header))
    sample = [row.cells for row in body]
    # Spaces split a date from its time of day and its zone, which then have no names.
    is_split = table.separator == SPACES and 0 < len(header) < width
    columns = choose_columns(
        table.name, header if is_split else names, sample, asked, labels, notes
    )
    if is_split:
        if columns.time != (len(header) - 1,):
            raise InputError(f"{table.name} has more fields than names. Separate them by commas.")
        columns = columns._replace(time=tuple(range(len(header) - 1, width)))
    lines: list[range | list[int]] = []

    def place(row: int) -> str:
        return table.place(next(itertools.islice(itertools.chain(*lines), int(row), None)))

    scan = Scan(table.name, TimeColumn(order, table.separator == ";"), place)
    for numbers, cells, done in _stretches(table, body[0], header, width, columns):
        lines.append(numbers)
        scan.add(cells[0], None if columns.item is None else cells[1], *cells[-len(columns.time) :])
        report("Reading the log", done)
    return scan


def _header_and_body(head: list[Row], asked: Asked, name: str) -> tuple[list[str], list[Row]]:
    """The names of the columns, if any, and the first rows. Titles above them are passed over."""
    header, start = list[str](), 0
    wanted = {name.casefold() for name in asked.values() if name and not name.isdecimal()}
    for position, row in enumerate(head[:_TITLE_ROWS]):
        cells = row.cells
        if row.marked:  # as in "# user item time"
            cells = [*filter(None, [cells[0].lstrip("#%/ ")]), *cells[1:]]
        plain = [cell for cell in cells if not any(map(str.isdigit, cell))]  # user12 is a label
        named = any(map(names_users, plain)) and any(map(names_time, plain))
        named &= not any(map(str.isdigit, cells))
        if named or (wanted and wanted <= {cell.casefold() for cell in cells}):
            if not row.marked or len(cells) == usual_width(head):
                header, start = cells, position + 1
            if not row.marked:
                break
    body = [row for row in head[start:] if not _is_comment(row)]
    if not header:
        body = list(itertools.dropwhile(lambda row: row.filled < 2, body)) or body
        if body and not _has_digits(body[0]):  # a header of unusual names
            header, body = body[0].cells, body[1:]
    if not body:
        raise InputError(f"{name} lists no adoptions. Give rows of user,item,time.")
    return header, body


def _has_digits(row: Row) -> bool:
    """Every time has one, so a row without any is no adoption."""
    return any(map(str.isdigit, row.text))


def _is_comment(row: Row) -> bool:
    """Labels and items such as #tag start as comments do."""
    return row.marked and (row.plain_comment or row.filled < 2 or not _has_digits(row))


def _stretches(
    table: Table, first: Row, header: list[str], width: int, columns: LogColumns
) -> Iterator[tuple[range | list[int], list[Cells], float]]:
    """Line numbers, the cells of user, item and time, and the share of the file that is read."""
    roles = [("user", columns.user), ("item", columns.item), *(("time", c) for c in columns.time)]
    wanted = {column: kind for kind, column in roles if column is not None}
    repeated = header[columns.time[0]].encode() if columns.time[0] < len(header) else b""

    def at_once(lines: bytes) -> list[Cells] | None:
        if (repeated and repeated in lines) or b"#" in lines:
            return None
        return regular_columns(lines, table.separator, width, list(wanted), None)

    for cells, line, rows, share_read in stretches(table, first.offset, first.line, at_once):
        if cells is not None:
            yield range(line, line + len(cells[0])), cells, share_read
            continue
        rows = [row for row in rows if row.cells != header and not _is_comment(row)]
        for row in rows:
            _check(row, wanted, width, table)
        cells = [[row.cells[column] for row in rows] for column in wanted]
        yield [row.line for row in rows], cells, share_read


def _check(row: Row, wanted: dict[int, str], width: int, table: Table) -> None:
    for column, kind in wanted.items():
        if not row.cell(column) or SHEET_ERROR.fullmatch(row.cells[column]):
            raise table.lacks(row, kind, column)
    if any(row.cells[width:]) and not table.from_sheet:
        raise InputError(
            f"{table.place(row.line)} has {counted(len(row.cells), 'field')} where {width} were "
            f"expected: {quoted(row.text)}. Put quotes around cells that hold the separator."
        )


def scan_frame(frame: Any, labels: Labels, asked: Asked, order: str | None, notes: Notes) -> Scan:
    if not len(frame):
        raise InputError("The log lists no adoptions. Give rows of user, item and time.")
    names = [name if isinstance(name, str) else "" for name in frame.columns]
    sample = [[*map(str, row)] for row in frame.head(_SAMPLE_ROWS).itertuples(index=False)]
    columns = choose_columns("The log", names, sample, asked, labels, notes)

    def place(row: int) -> str:
        return f"The log, row {quoted(frame.index[row])}"

    def cells(column: int, kind: str) -> Any:
        series = frame.iloc[:, column]
        if (missing := series.isna().to_numpy()).any():
            raise InputError(f"{place(missing.argmax())} has no {kind}. Fill it in, or drop it.")
        if getattr(series.dtype, "tz", None) is not None:
            series = series.dt.tz_convert(None)
        values = series.to_numpy()
        if kind != "time":
            return values if values.dtype.kind == "i" else series.tolist()
        if values.dtype.kind == "m":
            return values + np.datetime64(0, "s")
        if values.dtype.kind in "iuM" or (values.dtype.kind == "f" and np.isfinite(values).all()):
            return values
        return [str(value).strip() for value in values]

    scan = Scan("The log", TimeColumn(order), place)
    users = cells(columns.user, "user")
    items = None if columns.item is None else cells(columns.item, "item")
    if len(columns.time) == 1:
        scan.add(users, items, cells(columns.time[0], "time"))
    else:
        scan.add(users, items, *(frame.iloc[:, c].astype(str).tolist() for c in columns.time))
    return scan


def scan_cascades(text: Content, labels: Labels, order: str | None) -> Scan | None:
    """Lines of 'user time,user time,…' with any marks, perhaps after an item; else None.

    Most public diffusion data sets come so.
    """
    top = [line for _, line in itertools.islice(_lines(text), _SAMPLE_LINES)]
    marks = next((marks for marks in _MARKS if _are_cascades(top, marks, labels)), None)
    if marks is None:
        return None
    has_item = len(_fields(top[0], marks)) % 2
    lines, sizes = list[int](), list[int]()

    def place(row: int) -> str:
        return f"{text.name}, line {lines[np.searchsorted(np.cumsum(sizes), row, 'right')]}"

    scan = Scan(text.name, TimeColumn(order), place)
    for number, line in _lines(text):
        fields = _fields(line, marks)
        if len(fields) % 2 != has_item:
            raise InputError(
                f"{text.name}, line {number}, has a user without a time: {quoted(line)}. "
                "Complete or remove it."
            )
        lines.append(number)
        sizes.append(len(fields) // 2)
        items = fields[:1] * sizes[-1] if has_item else np.full(sizes[-1], number)
        scan.add(fields[has_item::2], items, fields[has_item + 1 :: 2])
    firsts = [_fields(line, marks)[0] for line in top]
    if has_item and not counts_rows(firsts) and all(first in labels for first in firsts):
        warn(
            f"The first field of each line of {text.name} was read as the item's name, though it "
            "is a user too. If it is the first adopter, give it a time like the others."
        )
    tell(f"Each line of {text.name} is one item, with pairs of user and time.")
    return scan


def _lines(text: Content) -> Iterator[tuple[int, str]]:
    # NetInf's files first list the nodes, as id and name, down to a blank line.
    nodes = re.match(rb"(?:\d+,[^\s,;]+\r?\n)++\r?\n(?=\S)", text.data)
    skipped = nodes[0].count(b"\n") if nodes else 0
    for number, raw in enumerate(io.BytesIO(text.data), 1):
        if number > skipped and (line := raw.decode().strip()) and line[0] not in "#%":
            yield number, line


def _fields(line: str, marks: re.Pattern[str]) -> list[str]:
    return [*filter(None, marks.split(line.replace('"', "")))]


def _are_cascades(lines: list[str], marks: re.Pattern[str], labels: Labels) -> bool:
    rows = [_fields(line, marks) for line in lines]
    lengths = {len(row) for row in rows}
    odd = sum(len(row) % 2 for row in rows) > len(rows) / 2
    if max(lengths, default=0) < 4 or len(rows[0]) % 2 != odd:
        return False
    rows = [row[odd:][:200] for row in rows if len(row) % 2 == odd]
    if not all(is_number(cell) or is_time(cell) for row in rows for cell in row[1::2]):
        return False
    later_users = [user for row in rows for user in row[2::2]]
    if 2 * np.count_nonzero(labels.lookup(later_users) >= 0) <= len(later_users):
        return False
    # Short lines of one length may be a table, unless two marks take turns in them.
    return lengths not in ({4}, {5}) or len(set(marks.findall(lines[0])[odd:][:2])) > 1
