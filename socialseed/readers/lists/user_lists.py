"""Reading lists of users, with or without a number for each."""

import os
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from influence_models.errors import InputError, InputWarning
from socialseed.base.wording import quoted
from socialseed.network.labels import Labels
from socialseed.network.ties import arc_keys
from socialseed.readers.lists.list_layout import (
    SAMPLE_ROWS,
    Listing,
    find_listing,
    has_decimals,
    number_column,
    user_column,
)
from socialseed.readers.objects import is_instance
from socialseed.tables.headers import column_title, is_column_name, is_index_name, named_ends
from socialseed.tables.notes import Notes
from socialseed.tables.numbers import checked_numbers, first_conflict, without_thousands_marks
from socialseed.tables.rows import NO_SEPARATOR, SPACES
from socialseed.tables.sources import read_source
from socialseed.tables.table import Dialect, Table, counts_rows, open_table, open_text


def read_users(
    source: Any, labels: Labels, *, what: str, allow_empty: bool = False, keep_repeats: bool = False
) -> list[Any]:
    """The users in a file, on standard input ("-") or in an iterable: in order, each once.

    They are returned as given, for `labels.find` or `labels.lookup` to resolve. `what` names
    them in messages. With `keep_repeats`, they come as often as they are listed.
    """
    if isinstance(source, str | os.PathLike):
        listing = _open_list(source, labels, one_column=True)
        items, empty = _listed_users(listing), f"{listing.table.name} lists no {what}"
    else:
        items, empty = _given_users(source, what), f"No {what} were given"
    if not items and not allow_empty:
        raise InputError(f"{empty}. Give at least one.")
    try:
        distinct = list(dict.fromkeys(items))
    except TypeError:
        raise InputError(f"The {what} must be a flat list of labels.") from None
    if keep_repeats:
        return items
    first: dict[object, Any] = {}  # 12 and "12.0" are one user
    for position, node in enumerate(labels.lookup(distinct).tolist()):
        first.setdefault(node if node >= 0 else ("unknown", position), distinct[position])
    return list(first.values())


def read_numbers(
    source: Any, labels: Labels, *, what: str, probability: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and their numbers, from a file of user and number, a mapping or a Series."""
    if isinstance(source, str | os.PathLike):
        header = "user,probability" if probability else "user,value"
        listing = filled_list(source, labels, what)
        number = number_column(listing, 1, header)
        users = required_users(listing, user_column(listing, header, taken=[number]))
        cells: Sequence[Any] = listing.cells(number)
        where = places(listing)
        if not probability:
            comma = listing.table.separator == ";"
            cells = without_thousands_marks(cells, where, decimal_comma_likely=comma)
    else:
        users, cells, where = given_numbers(source, what, "{user: number}")
    values = checked_numbers(cells, where, probability=probability)
    nodes = labels.find(users, f"users in the {what}")
    kept = distinct_entries(nodes, values, where)
    return nodes[kept], values[kept]


def read_tie_numbers(
    source: Any, labels: Labels, *, what: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Users, friends and probabilities, from a file of the three or {(user, friend): p}."""
    if isinstance(source, str | os.PathLike):
        listing = filled_list(source, labels, what)
        number = number_column(listing, 2, "user,friend,probability")
        ends = [required_users(listing, column) for column in _end_columns(listing, number)]
        cells: Sequence[Any] = listing.cells(number)
        where = places(listing)
    else:
        pairs, cells, where = given_numbers(source, what, "{(user, friend): probability}")
        for pair in pairs:
            if not (isinstance(pair, tuple) and len(pair) == 2):
                raise InputError(f"In the {what}, {quoted(pair)} is no pair. Use (user, friend).")
        ends = [[pair[side] for pair in pairs] for side in (0, 1)]
    values = checked_numbers(cells, where, probability=True)
    users, friends = (labels.find(end, f"users in the {what}") for end in ends)
    kept = distinct_entries(arc_keys(users, friends), values, where)
    return users[kept], friends[kept], values[kept]


def _open_list(
    source: Any, labels: Labels, *, one_column: bool, allow_wider: bool = False
) -> Listing:
    notes, dialect = Notes(), Dialect(is_list=True)
    text = open_text(read_source(source), dialect, notes)
    encoding_doubts, notes.warnings = notes.warnings, []
    table = open_table(text, dialect, notes)
    if one_column and not table.from_sheet and _is_one_column(table, labels):
        table = replace(table, separator=NO_SEPARATOR)
    listing = find_listing(table, labels, notes, allow_wider=allow_wider)
    # A guessed encoding is confirmed when the labels that it gives are the network's.
    if encoding_doubts and not any(
        not cell.isascii() and cell in labels for row in listing.rows for cell in row.cells
    ):
        notes.warnings += encoding_doubts
    for warning in notes.warnings:
        warnings.warn(warning, InputWarning, stacklevel=3)
    return listing


def filled_list(source: Any, labels: Labels, what: str, *, allow_wider: bool = False) -> Listing:
    listing = _open_list(source, labels, one_column=False, allow_wider=allow_wider)
    if not listing.rows:
        raise InputError(f"{listing.table.name} lists no {what}. Give at least one.")
    return listing


def _is_one_column(table: Table, labels: Labels) -> bool:
    """Whether what seemed a separator lies inside the labels, as in "Ann Lee" or "Oak, Jr."."""
    rows = [row for row in table.head(SAMPLE_ROWS) if not row.plain_comment]
    split = [row for row in rows if len(row.cells) > 1]
    if any(row.text in labels for row in split) and not any("\t" in row.text for row in split):
        return not (split[0] is rows[0] and all(map(is_column_name, rows[0].cells[:2])))
    if table.separator != SPACES:
        return False
    # Spaces make columns only if all rows have them. Otherwise "Ann Lee" might find Ann.
    body = rows[len(rows) > 2 :]
    known = any(cell in labels for row in split for cell in row.cells)
    return not known or any(len(row.cells) < 2 for row in body)


def _listed_users(listing: Listing) -> list[str]:
    if not listing.rows:
        return []
    columns = listing.used_columns()
    if len(listing.rows) == 1 and len(columns) > 1 and not any(listing.names):
        line = [listing.users(column)[0] for column in columns]
        with_score = len(line) == 2 and has_decimals(line[1:]) and not has_decimals(line[:1])
        return line[:1] if with_score else line
    if not any(listing.names) and (odd := _wider_row(listing)):
        raise InputError(f"{odd} has more fields than the other lines. Put one user on each line.")
    users = user_column(listing, "user")
    for column in columns:
        if column != users and _says_no(listing, column):
            warnings.warn(
                f"Everyone in {listing.table.name} counts, whatever column "
                f"{column_title(listing.names, column)} says. Remove the rows that should not.",
                InputWarning,
                stacklevel=3,
            )
    return required_users(listing, users)


def _says_no(listing: Listing, column: int) -> bool:
    """Whether this is a column of yes and no, which its author may take for a filter."""
    answers = {cell.casefold() for cell in listing.cells(column)}
    if "joined" in listing.names[column].casefold() and answers & {"0", "n", ""}:
        return True
    return answers <= {"yes", "no", "true", "false", ""} and bool(answers & {"no", "false"})


def _wider_row(listing: Listing) -> str | None:
    """A row with a second user, in a list that mostly has one field to a line."""
    wide = [row for row in listing.rows if row.filled > 1]
    for row in wide if len(wide) < len(listing.rows) else ():
        if any(cell in listing.labels for cell in row.cells[1:]):
            return f"{listing.table.place(row.line)}, {quoted(row.text)},"
    return None


def required_users(listing: Listing, column: int) -> list[str]:
    users = listing.users(column)
    if "" in users:
        row = listing.rows[users.index("")]
        raise InputError(
            f"{listing.table.place(row.line)} has no user in column {column + 1}: "
            f"{quoted(row.text)}. Complete or remove it."
        )
    return users


def _end_columns(listing: Listing, number: int) -> Sequence[int]:
    names = [name.casefold() for name in listing.names]
    if "user" in names and "friend" in names:
        return names.index("user"), names.index("friend")
    if ends := named_ends(listing.names):
        return ends
    columns = [column for column in listing.used_columns() if column != number]
    if len(columns) > 2:
        columns = [column for column in columns if listing.share_known(column) > 0.5]
    if len(columns) > 2 and is_index_name(names[0]) and counts_rows(listing.cells(0)):
        del columns[0]
    if len(columns) != 2:
        raise listing.ambiguity(listing.used_columns(), "users", "user,friend,probability")
    return columns


def places(listing: Listing) -> Callable[[int], str]:
    return lambda position: listing.table.place(listing.rows[position].line)


def _given_users(source: Any, what: str) -> list[Any]:
    if is_instance(source, "pandas", "DataFrame"):
        if "user" not in source.columns and source.shape[1] != 1:
            raise InputError(f"The frame of {what} has no column 'user'. Pass one of its columns.")
        source = source["user"] if "user" in source.columns else source.iloc[:, 0]
    if str(getattr(source, "dtype", "")).startswith("bool"):
        raise InputError(f"The {what} are True and False. Pass the labels that this mask selects.")
    if isinstance(source, set | frozenset):  # their order changes from run to run
        return sorted(source, key=lambda item: (len(str(item)), str(item)))
    try:
        return list(source.tolist() if hasattr(source, "tolist") else source)
    except TypeError:
        raise InputError(
            f"The {what} must be a file or a list of labels, not {quoted(source)}."
        ) from None


def given_numbers(
    source: Any, what: str, form: str
) -> tuple[list[Any], list[Any], Callable[[int], str]]:
    if not hasattr(source, "items") or is_instance(source, "pandas", "DataFrame"):
        raise InputError(
            f"The {what} must be a file, a Series or a mapping {form}, "
            f"not a {type(source).__name__}."
        )
    pairs = list(source.items())
    keys, cells = [key for key, _ in pairs], [cell for _, cell in pairs]
    return keys, cells, lambda position: f"The {what}, at {quoted(keys[position])}"


def distinct_entries(
    keys: np.ndarray,
    values: np.ndarray,
    where: Callable[[int], str],
    clash: str = "One entry has two numbers",
) -> np.ndarray:
    """The first position of each key, in order. Its repeats must agree with it."""
    if conflict := first_conflict(keys, values):
        first, second = conflict
        raise InputError(
            f"{clash}: {values[first]} ({where(first)}) and "
            f"{values[second]} ({where(second)}). Keep one."
        )
    return np.sort(np.unique(keys, return_index=True)[1])
