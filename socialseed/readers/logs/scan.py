"""The rows of a log in a file or a frame, with users and items as codes."""

import itertools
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
from socialseed.tables.notes import Notes
from socialseed.tables.roles.names import names_time, names_users
from socialseed.tables.roles.resolver import Asked
from socialseed.tables.rows import SHEET_ERROR, SPACES, Row
from socialseed.tables.table import Table, usual_width

_SAMPLE_ROWS, _TITLE_ROWS = 200, 10


@dataclass
class Scan:
    name: str
    times: TimeColumn
    place: Callable[[int], str]
    users: Names = field(default_factory=Names)
    items: Names | None = None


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
    scan.items = None if columns.item is None else Names()
    for numbers, cells, done in _stretches(table, body[0], header, width, columns):
        lines.append(numbers)
        scan.users.add(cells[0])
        if scan.items:
            scan.items.add(cells[1])
        scan.times.add(_joined(cells[-len(columns.time) :]))
        report("Reading the log", done)
    return scan


def _joined(columns: list[Cells]) -> Cells:
    if len(columns) == 1:
        return columns[0]
    return [" ".join(map(str, cells)) for cells in zip(*columns, strict=True)]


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
    scan.users.add(cells(columns.user, "user"))
    if columns.item is not None:
        scan.items = Names()
        scan.items.add(cells(columns.item, "item"))
    if len(columns.time) == 1:
        scan.times.add(cells(columns.time[0], "time"))
    else:
        scan.times.add(_joined([frame.iloc[:, c].astype(str).tolist() for c in columns.time]))
    return scan
