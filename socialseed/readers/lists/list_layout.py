"""Finding the header and the rows of a list, with the help of the network's labels."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.network.labels import Labels
from socialseed.tables.notes import Notes, tell, warn
from socialseed.tables.numbers import is_number
from socialseed.tables.roles import names
from socialseed.tables.roles.column import Column, UserTest, counts_rows
from socialseed.tables.roles.names import is_column_name, named_ends
from socialseed.tables.roles.resolver import Asked, Resolver, parse_roles
from socialseed.tables.roles.signs import USER
from socialseed.tables.rows import NO_SEPARATOR, SPACES, Row
from socialseed.tables.sources import read_source, split_source
from socialseed.tables.table import Dialect, Table, open_table, open_text, unprotected, usual_width

_TOP_ROWS = 10  # titles and the header lie within these
_SAMPLE_ROWS = 300  # enough to tell what a column holds
_FIGURE = re.compile(r"\W*\d[\d\W]*[kKmM]?\W*")  # also $4.50 and 1.2K
# Words of headings that are in no person's name.
_HEADING = names.vocabulary("""
    user username id name email mail address customer member participant correo list opt opted
    optout unsubscribed excluded
""")


@dataclass(frozen=True)
class Listing:
    """The rows of a list, without its comments, titles and header."""

    table: Table
    labels: Labels
    roles: Sequence[str]
    asked: Asked
    is_user: UserTest
    names: list[str]  # empty strings without a header
    rows: list[Row]
    header_width: int = 0

    @cached_property
    def resolver(self) -> Resolver:
        remedy = (
            f"Name the columns in a first line such as '{','.join(self.roles)}', or after the "
            f"file's name, as in FILE::{','.join(f'{role}=COLUMN' for role in self.roles)}."
        )
        sample = [row.cells for row in self.rows[:_SAMPLE_ROWS]]
        return Resolver(self.table.name, self.names, sample, self.asked, self.is_user, remedy)

    def cells(self, position: int) -> list[str]:
        return [row.cell(position) for row in self.rows]

    def filled_columns(self) -> list[Column]:
        columns = self.resolver.columns
        return [c for c in columns if any(row.cell(c.position) for row in self.rows)]

    def users(self, column: Column) -> list[str]:
        """A column of labels, freed of what protected them in a spreadsheet."""
        cells = self.cells(column.position)
        if "" in cells:
            raise self.table.lacks(self.rows[cells.index("")], "user", column.position)
        # Our own files have a header. In others, a label that exists as typed is meant as typed.
        users = unprotected(cells) if any(self.names) else cells
        return [_as_label(user, self.labels) for user in users]

    def where(self, position: int) -> str:
        return self.table.place(self.rows[position].line)

    def refuse_wider(self, rows: Sequence[Row]) -> None:
        if rows:
            raise InputError(
                f"{self.table.place(rows[0].line)} has more fields than the header: "
                f"{quoted(rows[0].text)}. Put quotes around labels and numbers that hold the "
                "separator."
            )

    def wider_rows(self) -> list[Row]:
        """Those with cells beyond the header. In a workbook, no separator can have split them."""
        if not self.header_width or self.table.from_sheet:
            return []
        return [row for row in self.rows if any(row.cells[self.header_width :])]


def open_list(
    source: Any, labels: Labels, roles: Sequence[str], *, loosely: bool = False
) -> Listing:
    """`loosely`, a user is known in any case and with any spaces."""

    def is_user(cell: str) -> bool:
        return _as_label(cell, labels) in labels or (loosely and bool(labels.alike(cell)))

    path, given = split_source(source)
    asked = {} if given is None else parse_roles(given, roles)
    notes, dialect = Notes(), Dialect(is_list=True)
    text = open_text(read_source(path), dialect, notes)
    table = open_table(text, dialect, notes)
    if len(roles) == 1 and not table.from_sheet and _is_one_column(table, is_user):
        last = {row.text[-1] for row in table.head(_TOP_ROWS)}  # an empty column may follow
        table = replace(table, separator=last.pop() if last in ({","}, {";"}) else NO_SEPARATOR)
    listing = _find_rows(Listing(table, labels, roles, asked, is_user, [], []))
    # A guessed encoding is confirmed when the labels that it gives are the network's.
    if notes.warnings and not any(
        not cell.isascii() and is_user(cell) for row in listing.rows for cell in row.cells
    ):
        warn(*notes.warnings)
    return listing


def _as_label(cell: str, labels: Labels) -> str:
    """A cell without its protection or a comment after it, unless it is a label as it stands."""
    if (cell[:1] not in ("'", "=") and "# " not in cell) or cell in labels:
        return cell
    return unprotected([re.split(r"\s+# ", cell)[0]])[0]


def _is_one_column(table: Table, is_user: UserTest) -> bool:
    """Whether what seemed a separator lies inside the labels, as in "Ann Lee" or "Oak, Jr."."""
    rows = [row for row in table.head(_SAMPLE_ROWS) if not row.plain_comment]
    split = [row for row in rows if len(row.cells) > 1]
    if any(is_user(row.text) for row in split) and not any("\t" in row.text for row in split):
        headed = split[0] is rows[0] and all(map(is_column_name, rows[0].cells[:2]))
        return not headed or table.separator == SPACES
    if table.separator != SPACES:
        return False
    # Spaces make columns only if all rows have them. Otherwise "Ann Lee" might find Ann.
    known = any(is_user(cell) for row in split for cell in row.cells)
    return not known or any(len(row.cells) < 2 for row in rows[len(rows) > 2 :])


def _find_rows(blank: Listing) -> Listing:
    """A row such as '#1001,ann' is a comment only if the users stand in the first column."""
    rows = [row for row in blank.table.rows() if not row.plain_comment or _is_tag(row, blank)]
    marked = [row for row in rows if row.marked and not _is_tag(row, blank)]
    width = usual_width(rows) if marked else 0
    comments = {row.line for row in marked if not _may_be_row(row, width, blank)}
    listing = _under_header(blank, [row for row in rows if row.line not in comments])
    if len(comments) < len(marked):
        resolver = listing.resolver
        if resolver.columns[0] in resolver.candidates(USER):
            comments = {row.line for row in marked}
            listing = replace(listing, rows=[r for r in listing.rows if r.line not in comments])
    top = next((row.line for row in rows if row.line not in comments), None)
    for row in [row for row in marked if row.line in comments and top and row.line > top][:1]:
        warn(
            f"{blank.table.cite(row)}, is no user, and was skipped as a "
            "comment. To mark a comment, put a space after the #."
        )
    return listing


def _is_tag(row: Row, listing: Listing) -> bool:
    """Whether a row that starts like a comment starts with a label such as #tag."""
    if listing.is_user(row.cells[0]):
        return True
    if row.plain_comment or not (near := listing.labels.suggest(row.cells[0])):
        return row.cells[0] == "#" and "," in row.text[:2]  # a column named #
    return str(near)[0] == row.text[0]  # a misspelled tag must be reported, not skipped


def _may_be_row(row: Row, width: int, listing: Listing) -> bool:
    numbered = any(map(str.isdigit, row.cells[0]))
    peopled = listing.table.separator != SPACES and _has_user(row, listing)
    return row.filled > 1 and len(row.cells) <= width and (numbered or peopled)


def _has_user(row: Row, listing: Listing) -> bool:
    return any(map(listing.is_user, filter(None, row.cells)))


def _under_header(blank: Listing, rows: list[Row]) -> Listing:
    header: list[str] = []
    for position, row in enumerate(rows[:_TOP_ROWS]):
        if _is_header(row, rows[position + 1 : _SAMPLE_ROWS], blank):
            header, repeats = row.cells, not _has_user(row, blank)
            rows = [r for r in rows[position + 1 :] if not (repeats and r.cells == header)]
            break
        if _has_user(row, blank) or is_number(row.cells[0]):
            rows = rows[position:] if _are_titles(rows[:position], blank) else rows
            break
    if header and rows and all(row.filled == len(header) + 1 for row in rows):
        row_names = counts_rows([row.cells[0] for row in rows]) and rows[0].text.startswith('"')
        header = [""] * row_names + header  # R writes no name above them
    width = max((len(row.cells) for row in rows), default=0)
    padded = header + [""] * (width - len(header))
    return replace(blank, names=padded, rows=rows, header_width=len(header))


def _is_header(row: Row, later: list[Row], listing: Listing) -> bool:
    cells = row.cells
    wanted = {name.casefold() for name in listing.asked.values() if not name.isdecimal()}
    if wanted and wanted <= {cell.casefold() for cell in cells}:
        return True
    if cells[0] == "user":  # as in our own files
        if row.filled == 1 and "user" in listing.labels and all(r.cells != cells for r in later):
            warn(
                f"{listing.table.place(row.line)}, 'user', was read as a header, though a user has "
                "that name too. To include that user, write the line twice."
            )
        return not any(map(is_number, cells))
    if cells[0] in ("", "Unnamed: 0") and later and all(other.cells[0] for other in later):
        return True  # pandas' index
    if _has_user(row, listing) or any(is_number(c) or _FIGURE.fullmatch(c) for c in cells):
        return False
    if later and row.filled < later[0].filled - 1:
        return False
    if later and not _has_user(later[0], listing) and _has_names(later[0], later[1:]):
        return False  # a title above the header
    if _has_names(row, later) or named_ends(cells) or row.text in ('"x"', '"V1"'):  # R's own
        return True
    columns = [(cell, [other.cell(i) for other in later]) for i, cell in enumerate(cells) if cell]
    return bool(later) and len(columns) > 1 and any(_stands_out(*column) for column in columns)


def _has_names(row: Row, later: list[Row]) -> bool:
    """A word that comes again below, such as 'member', is a value."""
    return any(
        (is_column_name(cell) or names.is_made_of(cell, names.COSTS) or _is_heading(cell))
        and all(other.cell(i) != cell for other in later if other.cells != row.cells)
        for i, cell in enumerate(row.cells)
        if len(cell) > 1 and not re.search(r"[\d@]", cell)
    )


def _is_heading(cell: str) -> bool:
    return names.mentions(cell, _HEADING) and not re.fullmatch(r"[a-z]+(?:[._][a-z]+)+", cell)


def _stands_out(cell: str, below: list[str]) -> bool:
    """Whether a word stands above numbers, above addresses, or above a few words that repeat."""
    filled = [*filter(None, below)]
    if re.search(r"[\d@]", cell) and not all(map(is_number, below)):
        return False
    coded = all(re.search(r"[\d@]", other) for other in below)
    return coded or (cell not in below and 0 < 2 * len(set(filled)) <= len(filled) > 3)


def _are_titles(rows: list[Row], listing: Listing) -> bool:
    """Whether these are words above a list, unlike any of the network's labels."""
    if not rows or not all(re.match(r"[^\d@]*[^\W\d]{2}[^@]*$", row.text) for row in rows):
        return False
    if texts := listing.labels.split_by_kind()[1]:
        line = rows[0].text.casefold()
        coded = all(re.search(r"[\d@]", text) and line not in text.casefold() for text in texts)
        phrase = " " in line and not any(" " in text for text in texts)
        unlike = coded or (phrase and not any(map(listing.labels.alike, line.split())))
        if skipped := unlike and len(rows) == 1 and not re.search(r"\d", line):
            tell(f"{listing.table.place(rows[0].line)} was read as a header.")
        return skipped
    for row in rows:
        warn(
            f"{listing.table.cite(row)}, is no user, and was skipped as "
            "a header. To mark a header, call it 'user'."
        )
    return True
