"""All sources in one row and all targets in the next, as PyTorch Geometric's edge_index is."""

from influence_models.errors import InputError
from socialseed.network.labels import whole_number
from socialseed.network.ties import Ties
from socialseed.readers.edge_lists.declarations import stated_direction
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source
from socialseed.tables.numbers import is_number, is_time
from socialseed.tables.roles.column import counts_rows
from socialseed.tables.roles.names import is_column_name, named_ends

_WIDE = 5
_READINGS = (
    "a row of sources and a row of targets (--format two-rows)",
    "a tie on each line (--format edges)",
)


def _rows(source: Source) -> tuple[list[list[str]], bool]:
    """Sources, targets and perhaps weights; and whether a heading says so."""
    rows = [row.cells for row in source.first_rows]
    while rows[1:] and sum(map(bool, rows[0])) == 1 < sum(map(bool, rows[-1])):  # a title
        del rows[0]
    told = False
    if len(rows) > 2 and len(rows[0]) > _WIDE and counts_rows(rows[0][not rows[0][0] :]):
        indexed = not rows[0][0]  # pandas numbers the columns, and the rows too
        if told := indexed or (len(rows) == 3 and not any("." in cell for cell in rows[2])):
            rows = [row[indexed:] for row in rows[1:]]
    ends = named_ends([row[0] for row in rows]) if len(rows) in (2, 3) else None
    if ends and len(rows[0]) > 2 and not any(map(is_column_name, rows[0][1:])):
        order = [*ends, *(set(range(len(rows))) - set(ends))]
        rows, told = [rows[position][1:] for position in order], True
    if len(rows) not in (2, 3) or len({len(row) for row in rows}) > 1:
        return [], False
    while rows[0] and not any(row[-1] for row in rows):
        rows = [row[:-1] for row in rows]
    if all(whole_number(cell) for row in rows[:2] for cell in row):  # as numpy.savetxt writes ids
        rows[:2] = [[whole_number(cell) or cell for cell in row] for row in rows[:2]]
    return rows, told


def recognise(source: Source) -> bool:
    if len(source.first_rows) > 8 or source.options.get("header"):
        return False
    rows, told = _rows(source)
    if not rows or len(rows[0]) < 3 or told:
        return told
    sources, targets = rows[:2]
    cells = sources + targets
    numbered = all(cell.isdigit() for cell in cells)
    named = all(cell and not (is_number(cell) or is_time(cell) or "{" in cell) for cell in cells)
    if not (numbered or named) or named_ends(sources) or not all(map(is_number, *rows[2:] or [[]])):
        return False
    if numbered and max(map(len, cells)) > 8 > 2 * len(sources[0]) and len(sources) < 2 * _WIDE:
        return False  # short ids, and a column of times
    pairs = list(zip(sources, targets, strict=True))
    loops = sum(first == second for first, second in pairs)
    shared = not set(sources[2:]).isdisjoint(targets) or not set(targets[2:]).isdisjoint(sources)
    if len(pairs) < _WIDE:
        if shared and numbered and not loops and len(rows) == 2:
            source.warn(source.unclear(*_READINGS) + " It was read as the latter.")
        return False
    if len(rows) == 2 and 4 * loops <= len(pairs) and (shared or len(pairs) > 2 * _WIDE):
        return True
    if (numbered or shared) and (not loops or len(pairs) > 2 * _WIDE):
        raise InputError(source.unclear(*_READINGS))
    return False


def read(source: Source) -> Ties:
    rows, _ = _rows(source)
    if not rows:
        raise source.invalid("it must have two rows of one length, and at most a third of weights")
    document = Document(source)
    for first, second, *weight in zip(*rows, strict=True):
        document.tie(first, second, cells={"weight": weight[0]} if weight else None)
    return document.finish(stated_direction(source.comments), why="as its header says")
