"""Rows that are listed like ties, but stand for none."""

from collections.abc import Callable

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import counted, quoted
from socialseed.network.ties import arc_keys
from socialseed.readers.edge_lists.declarations import Declared
from socialseed.readers.edge_lists.layout import Layout
from socialseed.readers.edge_lists.scan import Scan, scan_ties
from socialseed.readers.parsing.source import Source
from socialseed.tables.notes import Notes
from socialseed.tables.numbers import to_number, to_numbers
from socialseed.tables.roles.column import column_title


def real_ties(scan: Scan, layout: Layout, declared: Declared, source: Source) -> np.ndarray | None:
    """Which rows are ties, or None if all are."""
    data = source.table.data

    def column(position: int) -> np.ndarray:
        return to_numbers(scan_ties(source.table, layout, position, Notes()).extra)

    if declared.format == "Matrix Market" and layout.width > 2:
        if not any(gap + zero in data for gap in (b" ", b"\t") for zero in (b"0", b"-0", b".0")):
            return None
        kept = np.any([column(position) != 0 for position in range(2, layout.width)], axis=0)
        what = "stored zeros"
    elif declared.has_removals and b"-1" in data:
        kept, what = _still_there(scan, column, bool(declared.directed), source), "removed ties"
    else:
        _doubt_all_pairs(scan, layout, source)
        return None
    if kept.all():
        return None
    source.notes.guesses[what] = f"{counted(int((~kept).sum()), 'line')} skipped"
    return kept


def _still_there(
    scan: Scan, column: Callable[[int], np.ndarray], directed: bool, source: Source
) -> np.ndarray:
    """The additions that no removal follows. KONECT's lines need not be in the order of time."""
    removal, times = column(2) < 0, column(3)
    if np.isnan(times).all():
        times = np.zeros(len(times))
    elif np.isnan(times).any():
        place = source.table.place(scan.line(int(np.isnan(times).argmax())))
        raise InputError(f"{place} has no time, which a network with removals needs. Add it.")
    ends = scan.sources, scan.targets
    keys = arc_keys(*ends) if directed else arc_keys(np.minimum(*ends), np.maximum(*ends))
    order = np.lexsort((times, keys))
    removals = np.cumsum(removal[order])
    last = np.searchsorted(keys[order], keys[order], side="right") - 1
    kept = np.empty(len(keys), bool)
    kept[order] = removals == removals[last]
    return kept & ~removal


def _doubt_all_pairs(scan: Scan, layout: Layout, source: Source) -> None:
    """A matrix in long form has a row for every pair, and a 0 where there is no tie."""
    size = len(scan.labels)
    pairs = size * size, size * (size - 1), size * (size - 1) // 2, size * (size + 1) // 2
    if size < 5 or len(scan.sources) not in pairs:
        return
    rows = [row for row in source.first_rows if row.offset >= layout.offset]
    for position in sorted(set(range(len(layout.names))) - set(layout.ends)):
        zeros = [row for row in rows if to_number(row.cell(position)) == 0]
        if 5 * len(zeros) > len(rows):
            source.warn(
                f"{source.name} has a row for every pair of users, and all were read as ties, even "
                f"{quoted(zeros[-1].text)}. If a 0 in column "
                f"{column_title(layout.names[position], position)} means no tie, remove those rows."
            )
            return
