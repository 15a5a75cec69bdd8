"""Ties from a table, in any of the formats that are edge lists."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from socialseed.base.wording import quoted
from socialseed.network.ties import (
    HeldColumns,
    TieCells,
    TieColumns,
    Ties,
    other_titles,
    refuse_end_column,
)
from socialseed.readers.edge_lists import declarations
from socialseed.readers.edge_lists.declarations import Declared
from socialseed.readers.edge_lists.layout import Layout, find_layout
from socialseed.readers.edge_lists.scan import Scan, scan_ties
from socialseed.readers.edge_lists.suspects import check_labels
from socialseed.tables.headers import find_column, mutual_ties, named_ends, type_column
from socialseed.tables.notes import Notes
from socialseed.tables.numbers import is_number
from socialseed.tables.rows import SPACES, Row
from socialseed.tables.separators import separator_name
from socialseed.tables.sources import Content
from socialseed.tables.table import Dialect, Table, open_table, open_text, usual_width

_HEAD_ROWS = 300
# A key and its value in networkx's attribute column. Matching strings whole keeps their
# contents from being taken for keys; the column is never evaluated.
_STRING = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"({_STRING})\s*:\s*({_STRING}|\{{[^{{}}]*\}}|[^,}}]*)")
_NUMPY_SCALAR = re.compile(r"np\.\w+\((.*)\)")


def table_ties(
    table: Table,
    stored: Content,
    dialect: Dialect,
    format: str | None,
    header: bool | None,
    columns: Sequence[str] | None,
    notes: Notes,
) -> Ties:
    head = table.head(_HEAD_ROWS)
    declared = declarations.read_declarations(table, head, format)
    may_have_counts = format is None and header is None and declared.edges is None
    if may_have_counts:
        declared = declarations.odd_count_line(head, declared)
    if declared.count_row is None:
        layout = find_layout(table, head, header, columns, notes)
        layout = replace(layout, ragged=layout.ragged or declared.format == "KONECT")
    else:
        layout = _layout_after(declared.count_row, head, declared, table, columns, notes)

    kinds = _direction_column(layout, head)
    scan = scan_ties(table, layout, kinds, notes)
    if may_have_counts and declared.count_row is None and not any(layout.names):
        declared = declarations.even_count_line(head, scan, declared, table, notes)
        if declared.count_row is not None:
            layout = _layout_after(declared.count_row, head, declared, table, columns, notes)
            scan = scan_ties(table, layout, None, notes)
    if declared.count_row is not None:
        declarations.fill_node_range(scan, declared, table, notes)
    elif header is None:
        _doubt_header(scan, layout, head, table, notes)
    if dialect.separator is None and not table.from_sheet:
        _doubt_separator(layout, head, table, notes)
    declarations.check_counts(scan, declared, table, notes)
    check_labels(scan.labels, table.name, notes)

    mutual = None if kinds is None else mutual_ties(scan.extra)
    if mutual is not None:
        why = "as its Type column says"
        declared = replace(declared, format="Gephi edge table", directed=not mutual.all(), why=why)
    elif _has_attributes(head):
        declared = replace(declared, format="networkx edge list")
    notes.guesses["format"] = declared.format + (" in a workbook" if table.from_sheet else "")
    symmetric = declared.format == "Matrix Market" and declared.directed is False
    both_ways = symmetric if mutual is None else mutual

    others: TieColumns = FileColumns(stored, dialect, layout, declared, both_ways)
    if len(layout.names) == 2 and not layout.ragged and not _has_attributes(head):
        nothing = np.empty(0, np.int32)  # no column to come back for, so the file is let go
        others = HeldColumns(table.name, layout.names, [None, None], scan.labels, nothing, nothing)
    return Ties(
        scan.labels, scan.sources, scan.targets, others, declared.directed, declared.why, both_ways
    )


def _layout_after(
    counts: Row,
    head: list[Row],
    declared: Declared,
    table: Table,
    columns: Sequence[str] | None,
    notes: Notes,
) -> Layout:
    body = [row for row in head if row.offset > counts.offset and not row.marked]
    if not body:
        layout = Layout(len(table.data), counts.line + 1, 2, ["", ""], (0, 1))
    elif declared.format == "Matrix Market":
        names = ["row", "column", "weight", "imaginary"][: max(usual_width(body), 2)]
        layout = Layout(body[0].offset, body[0].line, len(names), names, (0, 1))
        notes.guesses["end columns"] = "the row, then the column"
        notes.guesses["other columns"] = "3 ('weight'), only on request" if names[2:] else "none"
    else:
        layout = find_layout(table, body, False, columns or ("1", "2"), notes)
        layout = replace(layout, ragged=columns is not None)
        if columns is None:
            notes.guesses["end columns"] = "1 and 2, by position"
    notes.guesses["header"] = f"line {counts.line} gives the counts"
    return layout


def _direction_column(layout: Layout, head: list[Row]) -> int | None:
    column = type_column(layout.names, layout.ends)
    if column is None:
        return None
    cells = [row.cell(column) for row in head if row.offset >= layout.offset and not row.marked]
    return column if any(cell.casefold().endswith("directed") for cell in cells) else None


def _has_attributes(head: list[Row]) -> bool:
    return any(re.fullmatch(r"\{(?:['\"].*)?\}", row.cell(2)) for row in head)


def _doubt_header(scan: Scan, layout: Layout, head: list[Row], table: Table, notes: Notes) -> None:
    """Warn of a row that was read as a tie, but may be a header."""
    if layout.header is not None or len(scan.sources) < 3:
        return
    rows = [row for row in head if not row.marked and row.offset >= layout.offset]
    if rows and table.separator != SPACES and _may_number_the_columns(rows[0], scan):
        notes.warnings.append(
            f"{table.place(rows[0].line)}, {quoted(rows[0].text)}, was read as a tie, but user 0 "
            "does not occur again, so it may be the header that pandas writes for unnamed "
            "columns. Say which with --header or --no-header."
        )
    for row in rows[:1] + [row for row in rows[1:] if _spells_header(row)]:
        names = [row.cell(end) for end in layout.ends]
        if any(map(is_number, names)):
            continue
        if _occurrences(names, scan) == 2:
            notes.warnings.append(
                f"{table.place(row.line)}, {quoted(row.text)}, was read as a tie, but neither "
                "name occurs again, so it may be a header. A header belongs on top; say whether "
                "there is one with --header or --no-header."
            )
            return


def _occurrences(names: list[str], scan: Scan) -> int:
    nodes = scan.labels.lookup(names)
    return int(np.isin(scan.sources, nodes).sum() + np.isin(scan.targets, nodes).sum())


def _may_number_the_columns(row: Row, scan: Scan) -> bool:
    if row.cells != [str(column) for column in range(len(row.cells))]:
        return False
    # In a small file, a real user 0 with one tie is the likelier reading.
    names = ["0"] if len(scan.sources) > 50 else ["0", "1"]
    return _occurrences(names, scan) == len(names)


def _doubt_separator(layout: Layout, head: list[Row], table: Table, notes: Notes) -> None:
    """Warn if labels hold what could be the separator, with no header or quotes to settle it."""
    rows = [row for row in head if not row.marked and row.offset >= layout.offset]
    other = re.compile(r"[;|\t]|,(?! )| \d*\.\d+$").search
    holding = [row for row in rows if any(other(row.cell(end)) for end in layout.ends)]
    if not any(layout.names) and 2 * len(holding) > len(rows) and holding[0].text.count('"') < 2:
        notes.warnings.append(
            f"{table.place(holding[0].line)}, {quoted(holding[0].text)}, was split at each "
            f"{separator_name(table.separator)}. Confirm or change that with --separator."
        )


def _spells_header(row: Row) -> bool:
    return not re.search(r"\d", row.text) and named_ends(row.cells) is not None


@dataclass(frozen=True)
class FileColumns:
    """A file as it was stored, kept so that another of its columns can be read later."""

    stored: Content
    dialect: Dialect
    layout: Layout
    declared: Declared
    mutual: np.ndarray | bool

    def titles(self) -> list[str]:
        table, names, in_attributes = self._open()
        if in_attributes:
            names = _attributes(self._scan(table, 2).extra)[0]
        return other_titles(names, self.layout.ends)

    def read(self, column: str) -> TieCells:
        table, names, in_attributes = self._open()
        if in_attributes:
            scan = self._scan(table, 2)
            names, parsed = _attributes(scan.extra)
        position = find_column(column, names, owner=table.name)
        refuse_end_column(column, position, self.layout.ends, table.name)
        if in_attributes:
            values = {cell: pairs.get(names[position], "") for cell, pairs in parsed.items()}
            cells = [values[cell] for cell in scan.extra]
        else:
            scan = self._scan(table, position)
            cells = scan.extra

        def where(tie: int) -> str:
            return f"{table.place(scan.line(tie))}, column {quoted(column)}"

        return TieCells(scan.sources, scan.targets, cells, where, self.mutual)

    def _open(self) -> tuple[Table, list[str], bool]:
        """The table, its columns' names, and whether networkx's attributes stand for those."""
        notes = Notes()  # all of this was said when the file was first read
        table = open_table(open_text(self.stored, self.dialect, notes), self.dialect, notes)
        head = table.head(_HEAD_ROWS)
        names = self.layout.names
        if self.declared.format == "KONECT" and not any(names):
            widest = max(len(row.cells) for row in head if not row.marked)
            names = ["", "", "weight", "time"][:widest]
        return table, names, _has_attributes(head) and not any(self.layout.names)

    def _scan(self, table: Table, position: int) -> Scan:
        scan = scan_ties(table, self.layout, position, Notes())
        if self.declared.count_row is not None:
            declarations.fill_node_range(scan, self.declared, table, Notes())
        return scan


def _attributes(cells: list[str]) -> tuple[list[str], dict[str, dict[str, str]]]:
    """The column names in cells such as {'weight': 0.25}, and what each distinct cell holds."""
    parsed = {
        cell: {
            key[1:-1]: _NUMPY_SCALAR.sub(r"\1", value.strip()).strip("'\"")
            for key, value in _ATTRIBUTE.findall(cell)
        }
        for cell in dict.fromkeys(cells)
    }
    return ["", "", *dict.fromkeys(key for pairs in parsed.values() for key in pairs)], parsed
