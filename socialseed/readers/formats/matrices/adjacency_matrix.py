"""An adjacency matrix as a table, with names above it, beside it, both or neither."""

import itertools
import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.network.labels import whole_number
from socialseed.network.ties import Ties
from socialseed.readers.edge_lists.declarations import stated_direction
from socialseed.readers.edge_lists.suspects import refuse_rounded
from socialseed.readers.parsing.matrix import matrix_ties
from socialseed.readers.parsing.source import Source
from socialseed.tables.numbers import is_missing, is_number, to_number
from socialseed.tables.roles.column import counts_rows
from socialseed.tables.roles.names import is_column_name, named_ends
from socialseed.tables.rows import Row
from socialseed.tables.table import unprotected, usual_width

_MARKS = {"": 0.0, "-": 0.0, ".": 0.0, "false": 0.0, "no": 0.0, "true": 1.0, "yes": 1.0, "x": 1.0}
_MOST_TITLES = 5  # lines that people put above a matrix
_WIDE = 5  # few edge lists have this many columns, and all of them numbers
_READINGS = "an adjacency matrix (--format matrix)", "a list of ties (--format edges)"


@dataclass
class _Grid:
    above: list[str] | None
    beside: list[str] | None
    values: np.ndarray


@lru_cache(maxsize=4096)
def _value(cell: str) -> float | None:
    """NaN for a gap, and None for what no matrix holds."""
    if (mark := _MARKS.get(cell.casefold())) is not None:
        return mark
    if is_number(cell):
        return to_number(cell)
    return np.nan if is_missing(cell) or cell.casefold() in ("inf", "?") else None


def recognise(source: Source) -> bool:
    rows = _without_titles(source.first_rows)
    if len(rows) < 2 or usual_width(rows) < 3 or any(map(_declares_edges, source.comments)):
        return False
    width = usual_width(rows)
    grid = _grid(source) if len(rows) <= width + 1 else None
    if grid is not None and _is_matrix(grid, rows, source):
        return True
    _refuse_oblong(rows, source)
    return False


def _declares_edges(comment: str) -> bool:
    names = re.split(r"[\s,;|]+", comment.lstrip("#%/ "))
    if len(names) < _WIDE and named_ends(names) and is_column_name(names[0]):
        return True
    return re.match(r"%\s*(?:a?sym|bip)\b|#\s*(?:Nodes:|GMT )", comment) is not None


def _is_matrix(grid: _Grid, rows: list[Row], source: Source) -> bool:
    if grid.above and grid.beside and _column_order(grid) is not None:
        return True
    if len(grid.values) < 3 or (grid.above and _names_columns(grid.above)):
        return False
    values = np.nan_to_num(grid.values)
    size = len(values)
    hollow = not values.diagonal().any()
    binary = bool(np.isin(values, (0, 1)).all())
    symmetric = np.array_equal(values, values.T)
    signs = hollow or binary or (symmetric and size > 3) or 2 * np.count_nonzero(values) < size**2
    if grid.above and grid.beside:
        if signs and size > 3 and grid.above != grid.beside:
            row, column = next(p for p in zip(grid.beside, grid.above, strict=True) if p[0] != p[1])
            raise InputError(
                f"{source.name} looks like a matrix, but its rows ({quoted(row)}, …) "
                f"and columns ({quoted(column)}, …) have different names. If they are the "
                "same users in the same order, give --format matrix; for a list of ties, "
                "--columns A,B."
            )
        return False
    if grid.beside:
        return bool(signs) and (size >= _WIDE or not all(map(is_number, grid.beside)) or binary)
    if grid.above and all(map(is_number, grid.above)) and not counts_rows(grid.above):
        return hollow and (symmetric or size >= _WIDE) and all(map(_is_whole, grid.above))
    pairs = [(row.cell(0), row.cell(1)) for row in rows[bool(grid.above) :]]
    if not all(_is_whole(cell) for pair in pairs for cell in pair):
        return bool(signs) or size >= _WIDE or not grid.above
    if len(set(pairs)) < len(pairs) or any(first == second for first, second in pairs):
        return hollow or binary or symmetric or size >= _WIDE
    # Its first two columns would make a sensible edge list too.
    if hollow and (symmetric or size >= _WIDE):
        return True
    if hollow:
        raise InputError(source.unclear(*_READINGS))
    if size >= _WIDE:
        source.warn(source.unclear(*_READINGS) + " It was read as a list.")
    return False


def _names_columns(names: list[str]) -> bool:
    """Whether these are the usual names of an edge list's columns, rather than id1, id2, …"""
    plain = not any(re.search(r"\d", name) for name in names)
    return bool(named_ends(names)) or (plain and all(map(is_column_name, names)))


def _is_whole(cell: str) -> bool:
    return cell.lstrip("-").isdigit() or whole_number(cell) is not None


def _refuse_oblong(rows: list[Row], source: Source) -> None:
    """Zeros and ones are not two users, even if the table is not square."""
    body = [row.cells[1:] for row in rows[1:30]]
    if len(body) < 2 or named_ends(rows[0].cells) or min(map(len, body)) < _WIDE - 2:
        return
    values = [_value(cell) for cells in body for cell in cells[:200]]
    second = [_value(cells[0]) for cells in body]
    numbers = [value for value in values if value is not None]
    if 4 * len(numbers) < 3 * len(values) or 0 not in numbers:
        return
    if sum(value not in (0, 1) for value in second) > len(second) / 3:
        return
    if set(numbers) <= {0, 1} or (len(body[0]) >= _WIDE and 2 * numbers.count(0) > len(numbers)):
        raise InputError(
            f"{source.name} looks like a matrix, but is not square, or holds text. Give one with "
            "a row and a column for each user; or, if each line is a tie, name its two ends with "
            "--columns A,B."
        )


def _without_titles(rows: list[Row]) -> list[Row]:
    width = usual_width(rows) if rows else 0

    def is_title(row: Row) -> bool:
        if row.filled == 1 and (len(row.cells) == 1 or _value(max(row.cells)) is None):
            return True
        return len(row.cells) < width - 1 or (len(row.cells) > width + 1 and all(row.cells))

    return rows[sum(1 for _ in itertools.takewhile(is_title, rows[:_MOST_TITLES])) :]


def _grid(source: Source) -> _Grid | None:
    """The table as a square of numbers and its names, if it has that shape."""
    head = _without_titles(source.first_rows)
    if not head:
        return None
    width = usual_width(head)
    rest = source.table.rows(head[0].offset, head[0].line)
    rest = (row for row in rest if not row.marked or (row.cells[1:] and not row.plain_comment))
    # Only the first cells stay text, as a large matrix has a great many.
    top, numbers = head[0].cells, []
    firsts: list[str] = []
    for row in itertools.islice(rest, width + 2):
        cells = row.cells + [""] * (width - len(row.cells)) * source.table.from_sheet
        parsed = list(map(_value, cells[1:]))
        if firsts and (None in parsed or len(cells) != width):
            return None
        firsts.append(cells[0])
        numbers.append(np.array(parsed, float))
    while width > 1 and not any(row.cell(width - 1) for row in head):  # a separator ends each line
        width -= 1
    top = top[:width] if len(top) >= width and top[width - 1] else top[: width - 1]
    corner = len(top) == width
    header = source.options.get("header")
    top_is_values = corner and None not in map(_value, top[1:])
    if len(firsts) == width + 1 and corner and header is not False:
        above, beside = top, None
    elif len(firsts) == width and (header or not top_is_values or _names_itself(top, firsts)):
        above, beside = top[corner:], firsts[1:]
    elif len(firsts) in (width, width - 1) and top_is_values and not header:
        above, beside = None, None if len(firsts) == width else firsts
    else:
        return None
    if any(len(set(names)) < len(names) for names in (above, beside) if names and not above):
        return None
    skipped = int(above is not None)
    values = np.array([row[: width - 1] for row in numbers[skipped:]]).reshape(
        -1, max(width - 1, 1)
    )
    if beside is None:
        column = list(map(_value, firsts[skipped:]))
        if None in column or len(set(above or ())) < len(above or ()):
            return None
        values = np.column_stack([np.array(column, float), values])
    return _Grid(above, beside, values) if values.shape[0] == values.shape[1] else None


def _names_itself(top: list[str], firsts: list[str]) -> bool:
    """Whether a first row and column of numbers are ids, rather than values."""
    names = top[1:]
    if len(set(names)) < len(names) or sorted(names) != sorted(firsts[1:]):
        return False
    return not is_number(top[0]) or (len(names) > 3 and counts_rows(names)) or len(names) > 9


def _column_order(grid: _Grid) -> list[int] | None:
    """The column of each row's user, if the names above and beside are the same."""
    above, beside = grid.above or [], grid.beside or []

    def as_r_does(name: str) -> str:  # which writes 7 as X7, and Ann Lee as Ann.Lee
        return re.sub(r"^[xv](?=\d)", "", re.sub(r"[\W_]", "", name.casefold()))

    for spell in (str, as_r_does):
        columns = {spell(name): column for column, name in enumerate(above)}
        if len(columns) == len(beside) and set(columns) == set(map(spell, beside)):
            return [columns[spell(name)] for name in beside]
    if above == beside or (counts_rows(beside) and not np.nan_to_num(grid.values.diagonal()).any()):
        return None if _names_columns(above) or len(above) < 3 else list(range(len(beside)))
    return None


def read(source: Source) -> Ties:
    grid = _grid(source)
    if grid is None:
        raise source.invalid("it is no square of numbers, with at most a row and a column of names")
    names, values = grid.beside or grid.above, grid.values
    if grid.above and grid.beside:
        values = values[:, _column_order(grid) or slice(None)]
        if counts_rows(grid.beside) and not all(re.search(r"\d", name) for name in grid.above):
            names = grid.above  # the rows are only numbered
    if names:
        refuse_rounded(names, source.name)
        names = unprotected(names)
        source.notes.guesses["labels"] = "the names of its rows or columns"
    np.fill_diagonal(values, np.nan_to_num(values.diagonal()))
    ties = matrix_ties(values, source.name, source.notes, names=names)
    if (stated := stated_direction(source.comments)) is not None:
        ties.directed, ties.why = stated, "as its header says"
    elif ties.directed and "directed" not in source.options and len(values) > 3:
        filled = np.nan_to_num(values) != 0
        if not (np.triu(filled, 1).any() and np.tril(filled, -1).any()):
            source.warn(
                f"Only one half of the matrix in {source.name} has ties, and they were read as "
                "running one way. Say which it is with --directed or --undirected."
            )
    return ties
