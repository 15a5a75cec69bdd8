"""Where the ties of a table start, and which of its columns hold their ends."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from influence_models.errors import InputError
from socialseed.base.wording import counted, quoted
from socialseed.tables.headers import choose_ends, is_column_name, named_ends, names_time
from socialseed.tables.notes import Notes
from socialseed.tables.numbers import is_number, is_time
from socialseed.tables.rows import SPACES, Row, split_cells
from socialseed.tables.table import Table, counts_rows, usual_width

_TOP_ROWS = 30  # titles and the header lie within these
_MISSING = {"", "na", "n/a", "nan", "null", "none", "-", "?", "inf"}


@dataclass(frozen=True)
class Layout:
    offset: int  # where the ties start
    line: int
    width: int
    names: list[str]  # empty strings without a header
    ends: tuple[int, int]
    header: list[str] | None = None
    ragged: bool = False  # whether rows may differ in their number of cells


def find_layout(
    table: Table, head: list[Row], header: bool | None, columns: Sequence[str] | None, notes: Notes
) -> Layout:
    """The layout of an edge list that starts with the rows `head`."""
    rows = _table_rows(head, table)
    if header is None and not all(name.strip().isdecimal() for name in columns or ()):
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
    unnamed = not names
    names = names or [""] * max(width, 2)
    times = _time_columns(body, names)
    if unnamed and times.isdisjoint((0, 1)):
        columns = columns or _unlabelled_ends(body, table, notes)
    ends = choose_ends(names, columns, notes, owner=table.name, times=times)
    top = rows[titles].cells if has_header else None
    return Layout(start.offset, start.line, width, names, ends, top, columns is not None)


def _table_rows(head: list[Row], table: Table) -> list[Row]:
    """The rows that are surely part of the table, and a header that starts with #."""
    unmarked = [row for row in head if not row.marked]
    tagged = [row for row in head if not row.plain_comment]
    rows = unmarked if 2 * len(unmarked) > len(tagged) or _has_ties(unmarked) else tagged
    if not rows:
        raise InputError(f"{table.name} is empty, or has only comments. Give a list of ties.")
    before = [row for row in head if row.offset < rows[0].offset]
    if before and before[-1].cells[0] == "#" and table.separator != SPACES:  # a column named #
        return before[-1:] * (len(before[-1].cells) == len(rows[0].cells)) + rows
    return rows


def _has_ties(rows: list[Row]) -> bool:
    return any(map(_numeric, rows))


def _numeric(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell][:2]
    return len(cells) == 2 and all(map(is_number, cells))


def _recurs(row: Row, later: list[Row]) -> bool:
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
        if _numeric(row) or (_recurs(row, later) and (fits or len(row.cells) <= width)):
            break
        if position == titles and later and not fits and not is_number(row.text):
            titles += 1
    if all(row.filled < 2 for row in rows):
        return 0, False
    if header is not None:
        return titles, header
    words = next((i for i in range(titles, len(rows)) if _numeric(rows[i])), len(rows))
    if titles < words < min(len(rows), _TOP_ROWS) and all(map(_numeric, rows[words:-1])):
        named = [i for i in range(titles, words) if all(map(_is_wordy, rows[i].cells[:2]))]
        if named and not any(_recurs(rows[i], rows[i + 1 :]) for i in range(titles, words)):
            return named[-1], True
    return titles, _differs_in_kind(rows[titles], rows[titles + 1 :])


def _is_wordy(cell: str) -> bool:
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
    if _recurs(row, later) or any(map(is_number, row.cells)):
        return False
    for column, name in enumerate(row.cells):
        numbers = [is_number(cell) for other in later if (cell := other.cell(column))]
        enough = len(numbers) > (0 if column > 1 or names_time(name) else 4)
        if enough and all(numbers) and name.casefold() not in _MISSING:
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
        if row.filled == body[0].filled or not (has_header or _numeric(body[0])):
            notes.warnings.append(
                f"{table.place(row.line)}, {quoted(row.text)}, was skipped as a title. If it is "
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


def _time_columns(body: list[Row], names: list[str]) -> set[int]:
    columns = [
        [cell for row in body[:_TOP_ROWS] if (cell := row.cell(i))] for i in range(len(names))
    ]
    times = {i for i, cells in enumerate(columns) if cells and all(map(is_time, cells))}
    # Seconds since 1970, and days such as 20240301, look like ids, but not like those beside them.
    clocked = {i for i, cells in enumerate(columns) if cells and all(map(_is_epoch, cells))}
    rest = [set(cells) for i, cells in enumerate(columns) if i not in times | clocked]
    if len(clocked) == 1 and len(rest) > 1 and not named_ends(names):
        long_ids = any(cell.isdigit() and len(cell) > 8 for cell in rest[0] | rest[1])
        named = not any(map(is_number, rest[0] | rest[1]))
        if not long_ids and (named or not rest[0].isdisjoint(rest[1])):
            times |= clocked
    return times


def _is_epoch(cell: str) -> bool:
    day = r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:\d{6})?"
    return re.fullmatch(rf"(?:1\d|[6-9])\d{{8}}(?:\d{{3}}|\.\d+)?|{day}", cell) is not None


def _doubt_clock(body: list[Row], table: Table, notes: Notes) -> None:
    """Lists of contacts are often "time, user, user", with a clock of their own."""
    first, second, third = ([row.cell(i) for row in body] for i in range(3))
    if len(body) < 5 or not all(cell.isdecimal() and len(cell) < 19 for cell in first):
        return
    shared = len(set(second) & set(third))
    ascending = first == sorted(first, key=int) and len(set(first)) > 2
    if (
        ascending
        and shared > 1 + 4 * len(set(first) & set(second))
        and 4 * shared > len(set(third)) > 2
    ):
        notes.warnings.append(
            f"The first column of {table.name} only ascends, and the next two share their values, "
            "so it may hold times. It was read as users; say which with --columns 2,3 or "
            "--columns 1,2."
        )


def _unlabelled_ends(body: list[Row], table: Table, notes: Notes) -> list[str] | None:
    """The end columns of a table with no header, where they are not the first two."""
    width = usual_width(body)
    first, second, third = ([row.cell(i) for row in body] for i in range(3))
    used = [i for i in range(width) if any(row.cell(i) for row in body)]
    if len(used) >= 2 and used[:2] != [0, 1]:
        return [str(used[0] + 1), str(used[1] + 1)]
    if all(re.fullmatch(r"\(.*,.*\),?", row.text) for row in body):
        raise InputError(
            f"{table.place(body[0].line)}, {quoted(body[0].text)}, looks like a tuple. "
            "Write each tie as 'a,b' on its own line, or give --columns A,B."
        )
    if len(set(second)) == 1 and second[0] in ("->", "-->", "=>", "→", "--") and all(third):
        return ["1", "3"]
    if width < 3 or not all(third) or third[0].startswith("{"):
        return None
    if len(body) > 2 and counts_rows(first) and not set(second).isdisjoint(third):
        if not any(map(is_number, second + third)):
            return ["2", "3"]
        if len(body) > 4 and len(set(third)) > 2:
            raise InputError(
                f"The first column of {table.name} counts the rows, so it may be an index or "
                "one end of the ties. Give --columns 2,3 or --columns 1,2."
            )
    _doubt_clock(body, table, notes)
    words = not any(re.search(r"\d", cell) for cell in third)
    if words and (table.separator == SPACES or not set(first).isdisjoint(third)):
        notes.warnings.append(
            f"{table.name} has no header, and words in column 3 ({quoted(third[0])}). Columns 1 "
            "and 2 were taken as the ends; confirm or change that with --columns A,B. Labels "
            "with spaces need quotes, or commas or tabs between them."
        )
    return None
