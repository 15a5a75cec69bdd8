"""Finding the header and the columns of a list, with the help of the network's labels."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from influence_models.errors import InputError
from socialseed.base.wording import quoted, some
from socialseed.network.labels import Labels
from socialseed.tables.headers import (
    column_title,
    is_column_name,
    is_index_name,
    named_ends,
    names_costs,
    names_numbers,
    names_users,
    words,
)
from socialseed.tables.notes import Notes
from socialseed.tables.numbers import is_number
from socialseed.tables.rows import Row
from socialseed.tables.table import Table, counts_rows, unprotected

_TOP_ROWS = 10
SAMPLE_ROWS = 300


@dataclass(frozen=True)
class Listing:
    """The rows of a list, without its comments, titles and header."""

    table: Table
    labels: Labels
    names: list[str]  # empty strings without a header
    rows: list[Row]

    def cells(self, column: int, count: int | None = None) -> list[str]:
        return [row.cell(column) for row in self.rows[:count]]

    def users(self, column: int, count: int | None = None) -> list[str]:
        """A column of labels, freed of what protected them in a spreadsheet."""
        cells = self.cells(column, count)
        # Our own files have a header. In others, a label that exists as typed is meant as typed.
        users = unprotected(cells) if any(self.names) else cells
        return [_meant(user, self.labels) for user in users]

    def share_known(self, column: int) -> float:
        return float((self.labels.lookup(self.users(column, SAMPLE_ROWS)) >= 0).mean())

    def used_columns(self) -> list[int]:
        return [i for i in range(len(self.names)) if any(self.cells(i))]

    def ambiguity(self, columns: Sequence[int], holds: str, header: str) -> InputError:
        titles = some([column_title(self.names, column) for column in columns])
        return InputError(
            f"It is unclear which column of {self.table.name} holds the {holds}: {titles}. "
            f"Name the columns in a first line such as '{header}', or remove the others."
        )


def find_listing(
    table: Table, labels: Labels, notes: Notes, *, allow_wider: bool = False
) -> Listing:
    """With `allow_wider`, rows with more fields than the header are the caller's to deal with."""
    rows = [row for row in table.rows() if not row.marked or _is_entry(row, labels)]
    for row in table.rows(rows[0].offset, rows[0].line) if rows and b"#" in table.data else ():
        if row.marked and not (row.plain_comment or _is_entry(row, labels)):
            notes.warnings.append(
                f"{table.place(row.line)}, {quoted(row.text)}, is no user, and was skipped as a "
                "comment. To mark a comment, put a space after the #."
            )
            break
    names: list[str] = []
    for position, row in enumerate(rows[:_TOP_ROWS]):
        later = rows[position + 1 : SAMPLE_ROWS]
        if _is_header(row, later, labels, table, notes):
            names = row.cells
            rows = [other for other in rows[position + 1 :] if not _repeats(other, row, labels)]
            break
        if _has_user(row, labels) or is_number(row.cells[0]):
            rows = _without_titles(rows, position, labels, table, notes)
            break
    width = max([len(names), *(len(row.cells) for row in rows)])
    if names and rows and all(row.filled == len(names) + 1 for row in rows):
        row_names = counts_rows([row.cells[0] for row in rows]) and rows[0].text.startswith('"')
        names = [""] * row_names + names  # R writes no name above them
    for row in rows if names and not (table.from_sheet or allow_wider) else ():
        if any(row.cells[len(names) :]):
            raise wider_than_header(table, row)
    return Listing(table, labels, names + [""] * (width - len(names)), rows)


def wider_than_header(table: Table, row: Row) -> InputError:
    return InputError(
        f"{table.place(row.line)} has more fields than the header: {quoted(row.text)}. "
        "Put quotes around labels and numbers that hold the separator."
    )


def _meant(cell: str, labels: Labels) -> str:
    """A cell without its protection or a comment after it, unless it is a label as it stands."""
    if (cell[:1] not in ("'", "=") and "# " not in cell) or cell in labels:
        return cell
    return unprotected([re.split(r"\s+# ", cell)[0]])[0]


def _has_user(row: Row, labels: Labels) -> bool:
    return any(_meant(cell, labels) in labels for cell in row.cells if cell)


def _is_entry(row: Row, labels: Labels) -> bool:
    """Whether a row that starts like a comment starts with a label such as #tag."""
    if row.cells[0] in labels:
        return True
    if row.plain_comment or not (near := labels.suggest(row.cells[0])):
        return row.cells[0] == "#" and "," in row.text[:2]  # a column named #
    return str(near)[0] == row.text[0]  # a misspelled tag must be reported, not skipped


def _repeats(row: Row, header: Row, labels: Labels) -> bool:
    return row.cells == header.cells and not _has_user(row, labels)


def _is_header(row: Row, later: list[Row], labels: Labels, table: Table, notes: Notes) -> bool:
    cells = row.cells
    if cells[0] == "user":  # as in our own files
        if row.filled == 1 and "user" in labels and not any(r.cells == cells for r in later):
            notes.warnings.append(
                f"{table.place(row.line)}, 'user', was read as a header, though a user has that "
                "name too. To include that user, write the line twice."
            )
        return not any(map(is_number, cells))
    if cells[0] in ("", "Unnamed: 0") and later and all(other.cells[0] for other in later):
        return True  # pandas' index
    if _has_user(row, labels) or any(map(is_number, cells)):
        return False
    if later and row.filled < later[0].filled - 1:
        return False
    if later and not _has_user(later[0], labels) and any(map(_is_name, later[0].cells)):
        return False  # a title above the header
    if any(map(_is_name, cells)) or named_ends(cells) or row.text in ('"x"', '"V1"'):  # R's own
        return True
    numeric = [all(is_number(other.cell(i)) for other in later) for i in range(1, len(cells))]
    return bool(later) and any(n and cell for n, cell in zip(numeric, cells[1:], strict=True))


def _is_name(cell: str) -> bool:
    """user7 and u are likelier to be unknown users than names of columns."""
    known = is_column_name(cell) or names_costs(cell)
    return len(cell) > 1 and not re.search(r"\d", cell) and known


def _without_titles(
    rows: list[Row], count: int, labels: Labels, table: Table, notes: Notes
) -> list[Row]:
    """Drop words above a list of numbers, where all users are numbers; and say so."""
    if not count or labels.split_by_kind()[1]:
        return rows
    if not all(re.match(r"\D*[^\W\d]{2}", row.text) for row in rows[:count]):
        return rows
    notes.warnings += [
        f"{table.place(row.line)}, {quoted(row.text)}, is no user, and was skipped as a header. "
        "To mark a header, call it 'user'."
        for row in rows[:count]
    ]
    return rows[count:]


def user_column(listing: Listing, header: str, taken: Sequence[int] = ()) -> int:
    """The column of users: the one named user, else the one whose cells are labels."""
    names = listing.names
    columns = [column for column in listing.used_columns() if column not in taken]
    named = [column for column in columns if names[column].casefold() == "user"]
    if named or len(columns) == 1:
        return (named or columns)[0]
    shares = {column: listing.share_known(column) for column in columns}
    if any(names):
        plain = [column for column in columns if not is_index_name(names[column])] or columns
        plain = [c for c in plain if names_users(names[c]) or not names_numbers(names[c])] or plain
        columns = [c for c in plain if names_users(names[c]) and shares[c] > 0] or plain
    best = max(shares[column] for column in columns)
    # An unknown user or two must not hand the choice to a column of small counts.
    columns = [column for column in columns if shares[column] >= best / 2]
    if len(columns) > 1 and not best:
        return columns[0]
    if len(columns) > 1 and any(names):
        columns = [c for c in columns if not counts_rows(listing.cells(c))] or columns
    if len(columns) > 1:  # weights such as 1.0 would find the user 1
        columns = [c for c in columns if not has_decimals(listing.cells(c))] or columns
    if len(columns) > 1:
        raise listing.ambiguity(columns, "users", header)
    return columns[0]


def has_decimals(cells: list[str]) -> bool:
    return any(is_number(cell) and re.search("[.,%]", cell) for cell in cells)


def number_column(listing: Listing, users: int, header: str) -> int:
    """The column of numbers in a list with `users` columns of users."""
    names, columns = listing.names, listing.used_columns()
    if len(columns) <= users:
        first = listing.rows[0]
        raise InputError(
            f"{listing.table.place(first.line)} has too few fields: {quoted(first.text)}. "
            f"Write each line as '{header}'."
        )
    named = [c for c in columns if names_numbers(names[c]) and not names_users(names[c])]
    wanted = header.rsplit(",", 1)[1]
    named = [column for column in named if wanted in words(names[column])] or named
    if len(named) == 1:
        return named[0]
    numeric = [c for c in columns if any(map(is_number, listing.cells(c, SAMPLE_ROWS)))]
    if not numeric and not named:
        return columns[-1]  # its first cell will be reported
    if len(columns) == users + 1:
        others = [c for c in numeric if not names_users(names[c])]
        if columns[-1] in others or not others:
            return columns[-1]
        return others[-1] if listing.share_known(columns[-1]) else columns[-1]
    likely = named or [c for c in numeric if not names[c] or not is_column_name(names[c])]
    if not named:
        likely = [c for c in likely if has_decimals(listing.cells(c))] or likely
    if len(likely) != 1:
        raise listing.ambiguity(likely or columns, "numbers", header)
    return likely[0]
