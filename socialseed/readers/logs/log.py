"""Reading a log of adoptions against a network."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from influence_models.base.arrays import Floats, Ints, starts_of
from influence_models.errors import InputError
from influence_models.runtime.runner import Progress
from socialseed.base.checks import one_of
from socialseed.base.wording import counted, some
from socialseed.network.labels import Labels, canonical_order
from socialseed.network.numbering import Names
from socialseed.readers.logs.columns import asked_columns
from socialseed.readers.logs.dates import ORDERS
from socialseed.readers.logs.scan import Scan, scan_cascades, scan_frame, scan_table
from socialseed.readers.objects import is_instance
from socialseed.tables.notes import Notes, warn
from socialseed.tables.sources import read_source, with_columns
from socialseed.tables.table import Dialect, open_table, open_text, unprotected

_LEAST_SHARE_KNOWN = 0.25  # with fewer users in the network, the column or file is wrong
_NAMED = 5  # examples in a message


@dataclass(frozen=True)
class Log:
    """Item i has the rows `starts[i]:starts[i + 1]`, by time. A user adopts an item once."""

    starts: Ints
    users: Ints
    times: Floats
    dated: bool
    """Whether the times were dates. They are then seconds."""
    repeated: int
    unknown_rows: int
    unknown_users: list[Any]


def read_log(
    source: Any,
    labels: Labels,
    *,
    columns: Any = None,
    dates: str | None = None,
    sheet: str | None = None,
    report: Progress = lambda stage, done: None,
) -> Log:
    """From a file, a pandas frame, or rows of (user, item, time) or (user, time)."""
    notes = Notes()
    order = None if dates is None else one_of(dates, "--dates", ORDERS)
    if isinstance(source, str | os.PathLike):
        path, asked = with_columns(source, columns, "--log-columns")
        dialect = Dialect(sheet=sheet, is_list=True)
        text = open_text(read_source(path), dialect, notes)
        scan = None if asked is not None else scan_cascades(text, labels, order)
        if scan is None:
            table = open_table(text, dialect, notes)
            scan = scan_table(table, labels, asked_columns(asked), order, notes, report)
            del table
        del text
    else:
        scan = scan_frame(_as_frame(source), labels, asked_columns(columns), order, notes)
    report("Sorting the log", None)
    log = _matched(scan, labels, notes)
    warn(*notes.warnings)
    return log


def _as_frame(source: Any) -> Any:
    if is_instance(source, "pandas", "DataFrame"):
        return source
    import pandas as pd

    try:
        return pd.DataFrame(source if isinstance(source, dict | np.ndarray) else list(source))
    except (TypeError, ValueError):
        raise InputError(
            f"Cannot read a log from this {type(source).__name__}. Give a file, a pandas frame, "
            "or rows of (user, item, time)."
        ) from None


def _matched(scan: Scan, labels: Labels, notes: Notes) -> Log:
    times, dated = scan.times.finish(scan.place, notes)
    names, codes = _distinct(scan.users)
    nodes = labels.lookup(names).astype(np.int32)
    users, items = nodes[codes], _items(scan, len(times))
    known = users >= 0
    unknown = [names[code] for code in np.flatnonzero(nodes < 0)]
    if isinstance(names, np.ndarray):
        unknown = [*map(str, unknown)]
    if lost := len(known) - int(np.count_nonzero(known)):
        named = some([labels.describe_unknown(user) for user in unknown[:_NAMED]], len(unknown))
        fault = (
            f"{lost:,} of its {counted(len(known), 'row')} name users who are not in the network "
            f"({len(unknown):,} of {len(names):,})"
        )
        if known.mean() < _LEAST_SHARE_KNOWN:
            raise InputError(
                f"{scan.name} hardly matches the network: {fault}, such as {named}. Spell users "
                "as the network does, name their column with --log-columns, or remove those rows."
            )
        notes.warnings.append(f"{scan.name}: {fault}, and are left out: {named}.")
        users, items, times = users[known], items[known], times[known]

    # Two sorts of one key each are several times as fast as one sort by three keys.
    pairs = items.astype(np.int64) << 32 | users
    order = np.argsort(pairs)
    firsts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
    earliest, kept = np.minimum.reduceat(times[order], firsts), order[firsts]
    ranks = np.unique(earliest, return_inverse=True)[1]
    by_time = np.argsort(items[kept].astype(np.int64) << 32 | ranks, kind="stable")
    sizes = np.bincount(items[kept])
    starts, repeated = starts_of(sizes[sizes > 0]), len(users) - len(kept)
    return Log(starts, users[kept[by_time]], earliest[by_time], dated, repeated, lost, unknown)


def _distinct(gathered: Names) -> tuple[np.ndarray | list[Any], np.ndarray]:
    """The distinct names, and which of them each row has."""
    integers, parts = gathered.finish()
    if integers is not None:
        return integers, np.concatenate(parts)
    names = gathered.codes.texts()[0]
    are_texts = all(isinstance(name, str) for name in names)
    return unprotected(names) if are_texts else names, np.concatenate(parts)


def _items(scan: Scan, rows: int) -> Ints:
    """Numbered by their names, so that the order of the rows decides nothing."""
    if scan.items is None:
        return np.zeros(rows, np.int32)
    names, codes = _distinct(scan.items)
    if isinstance(names, np.ndarray):
        return codes
    return np.argsort(canonical_order([*map(str, names)])).astype(np.int32)[codes]
