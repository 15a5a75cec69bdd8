"""Where the ties of a table start, and which of its columns hold their ends."""

import re
from dataclasses import dataclass

from influence_models.errors import InputError
from socialseed.base.wording import counted, quoted
from socialseed.readers.parsing.source import Source
from socialseed.tables.notes import Notes
from socialseed.tables.numbers import is_missing, is_number, is_time
from socialseed.tables.roles.column import Column, counts_rows
from socialseed.tables.roles.ends import REMEDY, take_ends
from socialseed.tables.roles.names import is_column_name, named_ends, names_time
from socialseed.tables.roles.resolver import Asked, Resolver
from socialseed.tables.rows import SPACES, Row, split_cells
from socialseed.tables.table import Table, usual_width

_TOP_ROWS = 30  # titles and the header lie within these


@dataclass(frozen=True)
class Layout:
    offset: int  # where the ties start
    line: int
    width: int
    names: list[str]  # empty strings without a header
    ends: tuple[int, int]
    header: list[str] | None = None
    ragged: bool = False  # whether rows may differ in their number of cells
    groups: tuple[int, ...] = ()  # the columns within which ids restart, if the user named any


def find_layout(source: Source, head: list[Row], header: bool | None, asked: Asked) -> Layout:
    """The layout of an edge list that starts with the rows `head`."""
    table, notes = source.table, source.notes
    rows = _table_rows(head, table)
    if header is None and not all(name.isdecimal() for name in asked.values() if name):
        # Columns that are asked for by name have their names somewhere.
        header = None if _commented_names(head, rows[0], table, usual_width(rows)) else True
    titles, has_header = _top_of_table(rows, table, header)
    body = rows[titles + has_header :]
    if not body:
        raise InputError(
            f"{table.name} has a header, but no ties. If {quoted(rows[titles].text)} is a tie, "
            "give --no-header."
        )
    _report_titles(rows[:titles], body, has_header, table, notes)
    width = usual_width(body)
    if has_header:
        names = rows[titles].cells
        if len(names) == width - 1 and all(row.cell(width - 1) for row in body):
            names = _with_row_names(names, body)
        names = names + [""] * (2 - len(names))
        start = next(row for row in head if row.offset > rows[titles].offset)
        notes.guesses["header"] = f"line {rows[titles].line}, {quoted(rows[titles].text)}"
    else:
        start = next(row for row in head if not titles or row.offset > rows[titles - 1].offset)
        names = [] if header is False else _commented_names(head, body[0], table, width)
        notes.guesses["header"] = "in a comment" if names else "none"
    names = names or [""] * max(width, 2)
    resolver = Resolver(table.name, names, [row.cells for row in body], asked, remedy=REMEDY)
    is_asked = "user" in asked
    first, second = resolver.columns[:2]
    if not (any(names) or is_asked or first.holds_dates or second.holds_dates):
        skipped = _unnamed_non_ends(body, resolver.columns, table, notes)
    else:
        skipped = ()
    ends = take_ends(resolver, notes, ruled_out=skipped, by_cells=source.corrects)
    top = rows[titles].cells if has_header else None
    ragged = is_asked or bool(skipped) or not (any(names) or any(first.cells))
    groups = tuple(column.position for column in resolver.taken.get("group", ()))
    return Layout(start.offset, start.line, width, names, ends, top, ragged, groups)


def _table_rows(head: list[Row], table: Table) -> list[Row]:
    """The rows that are surely part of the table, and a header that starts with #."""
    unmarked = [row for row in head if not row.marked]
    tagged = [row for row in head if not row.plain_comment]
    rows = (
        unmarked
        if 2 * len(unmarked) > len(tagged) or any(map(_starts_with_numbers, unmarked))
        else tagged
    )
    if not rows:
        raise InputError(f"{table.name} is empty, or has only comments. Give a list of ties.")
    before = [row for row in head if row.offset < rows[0].offset]
    if before and before[-1].cells[0] == "#" and table.separator != SPACES:  # a column named #
        return before[-1:] * (len(before[-1].cells) == len(rows[0].cells)) + rows
    return rows


def _starts_with_numbers(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell][:2]
    return len(cells) == 2 and all(map(is_number, cells))


def _names_later_user(row: Row, later: list[Row]) -> bool:
    """Whether a word of this row is a label further down."""
    mine = {cell for cell in row.cells[:3] if cell and not is_number(cell)}
    return any(not mine.isdisjoint(other.cells[:3]) for other in later if other.cells != row.cells)


def _top_of_table(rows: list[Row], table: Table, header: bool | None) -> tuple[int, bool]:
    """How many title rows there are, and whether a header follows them."""
    width = usual_width(rows)
    titles = 0
    for position, row in enumerate(rows[:_TOP_ROWS]):
        later = rows[position + 1 :]
        fits = row.filled > 1 and (table.separator != SPACES or 0 <= width - len(row.cells) <= 1)
        if header is not False and fits and _has_known_names(row, later):
            return position, True
        if _starts_with_numbers(row) or (
            _names_later_user(row, later) and (fits or len(row.cells) <= width)
        ):
            break
        if position == titles and later and not fits and not is_number(row.text):
            titles += 1
    if all(row.filled < 2 for row in rows):
        return 0, False
    if header is not None:
        return titles, header
    words = next((i for i in range(titles, len(rows)) if _starts_with_numbers(rows[i])), len(rows))
    if titles < words < min(len(rows), _TOP_ROWS) and all(
        map(_starts_with_numbers, rows[words:-1])
    ):
        named = [
            i for i in range(titles, words) if all(map(_starts_with_letter, rows[i].cells[:2]))
        ]
        if named and not any(
            _names_later_user(rows[i], rows[i + 1 :]) for i in range(titles, words)
        ):
            return named[-1], True
    return titles, _differs_in_kind(rows[titles], rows[titles + 1 :])


def _starts_with_letter(cell: str) -> bool:
    return not cell or cell.lstrip("(_.")[:1].isalpha()


def _has_known_names(row: Row, later: list[Row]) -> bool:
    names = [cell for cell in row.cells if cell]
    if not (named_ends(row.cells) or all(map(is_column_name, names))):
        return False
    ends = [row.cells[i] for i in named_ends(row.cells) or ()] or names
    labels = {cell for other in later if other.cells != row.cells for cell in other.cells}
    if len(set(ends)) < len(ends) or labels.issuperset(ends):
        return False
    if {"source", "target"} == set(map(str.casefold, ends)):
        return True
    # Among user3 and user4, "user1,user2" is a tie; and so is "u,v" among other letters.
    shapes = {_shape(label) for label in labels}
    return labels.isdisjoint(ends) and not any(_shape(end) in shapes for end in ends)


def _shape(text: str) -> str:
    return "a letter" if len(text) == 1 and text.isalpha() else re.sub(r"\d+", "0", text)


def _differs_in_kind(row: Row, later: list[Row]) -> bool:
    """Whether a row with unknown names stands out from the rest as a header does."""
    if not later:
        return False
    if counts_rows(row.cells) and row.cells[0] == "0":  # pandas' names for unnamed columns
        return len(later) > 1 and not any(is_number(c) for other in later for c in other.cells[:2])
    if row.cells[0] in ("", "Unnamed: 0") and len(row.cells) > 2 and later[0].cells[0]:
        return True  # pandas' index
    if _names_later_user(row, later) or any(map(is_number, row.cells)):
        return False
    for column, name in enumerate(row.cells):
        numbers = [is_number(cell) for other in later if (cell := other.cell(column))]
        enough = len(numbers) > (0 if column > 1 or names_time(name) else 4)
        if (
            enough
            and all(numbers)
            and not (is_missing(name) or name.casefold() in ("-", "?", "inf"))
        ):
            return True
        if name and not is_time(name) and all(is_time(other.cell(column)) for other in later):
            return True
    coded = re.compile(r"[\d@]").search  # ids and addresses, as against words
    return (
        len(later) > 4
        and not any(map(coded, row.cells[:2]))
        and all(coded(cell) for other in later for cell in other.cells[:2])
    )


def _report_titles(
    titles: list[Row], body: list[Row], has_header: bool, table: Table, notes: Notes
) -> None:
    if not titles:
        return
    notes.guesses["title"] = f"{counted(len(titles), 'line')} skipped, {quoted(titles[0].text)}"
    for row in titles:
        if row.filled == body[0].filled or not (has_header or _starts_with_numbers(body[0])):
            notes.warnings.append(
                f"{table.cite(row)}, was skipped as a title. If it is "
                "one, start it with '# '; if it is a tie, write it like the others, below any "
                "header."
            )
            return


def _with_row_names(names: list[str], body: list[Row]) -> list[str]:
    """R writes no name above its row names, which makes the header one cell short."""
    first = [row.cells[0] for row in body]
    quoted_numbers = all(row.text.startswith('"') and row.cells[0].isdigit() for row in body)
    distinct = quoted_numbers and len(set(first)) == len(first)
    return ["", *names] if distinct or (counts_rows(first) and len(first) > 2) else names


def _commented_names(head: list[Row], first: Row, table: Table, width: int) -> list[str]:
    """The names in a comment such as "# FromNodeId ToNodeId"."""
    for row in reversed([row for row in head if row.offset < first.offset]):
        for separator in (table.separator, SPACES):
            names = split_cells(row.text.lstrip("#%/ \t"), separator) or []
            if len(names) == width and named_ends(names) and is_column_name(names[0]):
                return names
    return []


def _unnamed_non_ends(
    body: list[Row], columns: list[Column], table: Table, notes: Notes
) -> tuple[int, ...]:
    """Which of the first columns of a table with no header is an index or an arrow."""
    if all(re.fullmatch(r"\(.*,.*\),?", row.text) for row in body):
        raise InputError(
            f"{table.cite(body[0])}, looks like a tuple. "
            "Write each tie as 'a,b' on its own line, or give --columns A,B."
        )
    if len(columns) < 3 or not all(all(column.cells) for column in columns[:3]):
        return ()
    first, second, third = columns[:3]
    if len(set(second.cells)) == 1 and second.cells[0] in ("->", "-->", "=>", "→", "--"):
        return (1,)
    if third.cells[0].startswith("{") or first.holds_timestamps or second.holds_timestamps:
        return ()
    shared = second.shared_with(third)
    if len(body) > 2 and first.counts_rows and shared:
        if not (second.has_numbers or third.has_numbers):
            return (0,)
        if len(body) > 4 and len(third.values) > 2:
            raise InputError(
                f"The first column of {table.name} counts the rows, so it may be an index or "
                "one end of the ties. Give --columns 2,3 or --columns 1,2."
            )
    # Lists of contacts are often "time, user, user", with a clock of their own.
    closer = shared > 1 + 4 * first.shared_with(second) and 4 * shared > len(third.values) > 2
    if closer and len(body) > 4 and len(first.values) > 2 and first.ascends:
        notes.warnings.append(
            f"The first column of {table.name} only ascends, and the next two share their values, "
            "so it may hold times. It was read as users; say which with --columns 2,3 or "
            "--columns 1,2."
        )
    words = not re.search(r"\d", "".join(third.cells)) and not first.is_yes_or_no
    if words and (table.separator == SPACES or first.shared_with(third)):
        notes.warnings.append(
            f"{table.name} has no header, and words in column 3 ({quoted(third.cells[0])}). "
            "Columns 1 and 2 were taken as the ends; confirm or change that with --columns A,B. "
            "Labels with spaces need quotes, or commas or tabs between them."
        )
    return ()
