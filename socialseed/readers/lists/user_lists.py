"""Reading lists of users, alone or with a number, a count or a group for each."""

import os
import re
from collections.abc import Collection
from typing import Any

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import quoted, some
from socialseed.network.labels import Labels, whole_number
from socialseed.network.ties import arc_keys
from socialseed.readers.lists.entries import (
    Where,
    distinct_entries,
    read_entries,
    take_user,
    users_in_groups,
)
from socialseed.readers.lists.list_layout import Listing, open_list
from socialseed.readers.objects import is_instance
from socialseed.tables.notes import warn
from socialseed.tables.numbers import (
    checked_counts,
    checked_numbers,
    first_conflict,
    is_missing,
    without_thousands_marks,
)
from socialseed.tables.roles.column import Column
from socialseed.tables.roles.names import names_no_user
from socialseed.tables.roles.resolver import Role
from socialseed.tables.roles.signs import (
    FOLLOWERS,
    GROUP,
    MEMBER,
    OPTED_OUT,
    PROBABILITY,
    USER,
    VALUE,
)
from socialseed.tables.table import unprotected


def read_users(
    source: Any,
    labels: Labels,
    *,
    what: str,
    allow_empty: bool = False,
    keep_repeats: bool = False,
    loosely: bool = False,
) -> list[Any]:
    """The users in a file, on standard input ("-") or in an iterable: in order, each once.

    They are returned as given, for `labels.find` or `labels.lookup` to resolve. `what` names
    them in messages. With `keep_repeats`, they come as often as they are listed. `loosely`, an
    entry stands for every label that differs from it at most in case and spaces.
    """
    items, _ = _read_users(source, labels, what, allow_empty=allow_empty, loosely=loosely)
    if loosely:
        items = [user for item in items for user in labels.alike(item) or [item]]
    if keep_repeats:
        return items
    distinct = list(dict.fromkeys(items))
    first: dict[object, Any] = {}  # 12 and "12.0" are one user
    for position, node in enumerate(labels.lookup(distinct).tolist()):
        first.setdefault(node if node >= 0 else ("unknown", position), distinct[position])
    return list(first.values())


def read_users_with_places(
    source: Any, labels: Labels, what: str, *, allow_empty: bool = False
) -> tuple[list[Any], Where]:
    """As `read_users`, with each one's place, for rosters that go beyond the network."""
    items, where = _read_users(source, labels, what, allow_empty=allow_empty, is_roster=True)
    first: dict[object, int] = {}
    for position, node in enumerate(labels.lookup(items).tolist()):
        first.setdefault(node if node >= 0 else str(items[position]), position)
    kept = list(first.values())
    return [items[position] for position in kept], lambda position: where(kept[position])


def read_numbers(
    source: Any, labels: Labels, *, what: str, probability: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and their numbers, from a file of user and number, a mapping or a Series."""
    role = PROBABILITY if probability else VALUE
    users, cells, where, comma = read_entries(source, labels, what, role)
    if not probability and isinstance(source, str | os.PathLike):
        cells = without_thousands_marks(cells, where, decimal_comma_likely=comma)
    values = checked_numbers(cells, where, probability=probability)
    nodes = labels.find(users, f"users in the {what}")
    kept = distinct_entries(nodes, values, where)
    return nodes[kept], values[kept]


def read_tie_numbers(
    source: Any, labels: Labels, *, what: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Users, friends and probabilities, from a file of the three or {(user, friend): p}."""
    pairs, cells, where, _ = read_entries(source, labels, what, PROBABILITY, pairs=True)
    for pair in pairs:
        if not (isinstance(pair, tuple) and len(pair) == 2):
            raise InputError(f"In the {what}, {quoted(pair)} is no pair. Use (user, friend).")
    values = checked_numbers(cells, where, probability=True)
    users, friends = (
        labels.find([p[end] for p in pairs], f"users in the {what}") for end in (0, 1)
    )
    kept = distinct_entries(arc_keys(users, friends), values, where)
    return users[kept], friends[kept], values[kept]


def read_followers(
    source: Any, labels: Labels, no_answer: Collection[str] = ()
) -> tuple[list[Any], np.ndarray, Where]:
    """Users as given, who need not be in the network; their counts; and each one's place.

    A gap, or a code for `no_answer`, leaves that user's count unknown.
    """
    users, cells, place, _ = read_entries(source, labels, "follower counts", FOLLOWERS)
    texts = [whole_number(text := str(cell).strip()) or text for cell in cells]
    rows = [at for at, text in enumerate(texts) if not (is_missing(text) or text in no_answer)]
    users, cells = [users[at] for at in rows], [cells[at] for at in rows]

    def where(position: int) -> str:
        return place(rows[position])

    counts = checked_counts(cells, where)
    nodes = labels.lookup(users)
    others = np.unique([*map(str, users)], return_inverse=True)[1]
    keys = np.where(nodes >= 0, nodes, -1 - others)
    kept = distinct_entries(keys, counts, where, clash="One user has two counts")
    return [users[at] for at in kept], counts[kept], lambda position: where(kept[position])


def read_groups(source: Any, labels: Labels) -> tuple[np.ndarray, list[str]]:
    """The nodes that are in a group, and the name of each one's group."""
    users, cells, where, _ = read_entries(source, labels, "groups", GROUP)
    names, nodes = unprotected([*map(_group_name, cells)]), labels.lookup(users)
    if unknown := [users[at] for at in np.flatnonzero(nodes < 0)]:
        named = some([labels.describe_unknown(user) for user in unknown[:5]], len(unknown))
        fault = f"Of the users in the groups, the network lacks {len(unknown):,} of {len(users):,}"
        if len(unknown) == len(users):
            raise InputError(f"{fault}: {named}. Spell them as the network does.")
        warn(f"{fault}: {named}. They are left out.")
    rows = np.flatnonzero((nodes >= 0) & np.array([*map(bool, names)], bool))
    if conflict := first_conflict(nodes[rows], np.array(names, object)[rows]):
        first, second = rows[list(conflict)]
        raise InputError(
            f"{quoted(users[first])} is in two groups: {quoted(names[first])} ({where(first)}) "
            f"and {quoted(names[second])} ({where(second)}). Keep one."
        )
    rows = rows[np.sort(np.unique(nodes[rows], return_index=True)[1])]
    return nodes[rows], [names[row] for row in rows]


def _group_name(cell: Any) -> str:
    """A file's NA stays a name: it may be Namibia, or North America."""
    text = str(cell).strip()
    if not isinstance(cell, str) and text in ("None", "nan", "<NA>", "NaT"):
        return ""
    return whole_number(text) or text  # pandas writes a column with gaps as 12.0


def _read_users(
    source: Any,
    labels: Labels,
    what: str,
    *,
    allow_empty: bool,
    loosely: bool = False,
    is_roster: bool = False,
) -> tuple[list[Any], Where]:
    if isinstance(source, str | os.PathLike):
        listing = open_list(source, labels, ["user"], loosely=loosely)
        role = MEMBER if is_roster else OPTED_OUT if loosely else USER
        items = _listed_users(listing, role) if listing.rows else []
        empty = f"{listing.table.name} lists no {what}"

        def where(position: int) -> str:
            return listing.where(min(position, len(listing.rows) - 1))  # all may share one line
    else:
        items, empty = _given_users(source, what), f"No {what} were given"

        def where(position: int) -> str:
            return f"The {what}, at {quoted(items[position])}"

    if not items and not allow_empty:
        raise InputError(f"{empty}. Give at least one.")
    try:
        set(items)
    except TypeError:
        raise InputError(f"The {what} must be a flat list of labels.") from None
    return items, where


def _listed_users(listing: Listing, role: Role) -> list[str]:
    listing.refuse_wider(listing.wider_rows())
    if not any(listing.names) and not listing.asked:
        columns = listing.filled_columns()
        if len(listing.rows) == 1 and not listing.rows[0].marked:
            scored = [column.has_decimals for column in columns] == [False, True]
            return [listing.users(column)[0] for column in (columns[:1] if scored else columns)]
        _refuse_second_users(listing)
    users = take_user(listing, role)
    listing.resolver.tell()
    for column in listing.resolver.free:
        if role is OPTED_OUT and column.share_of_users and not column.has_numbers:
            warn(
                f"In {listing.table.name}, column {users.title} was taken for those who opted out, "
                f"but {column.title} holds users too. Say which, as in FILE::user=COLUMN."
            )
        elif _may_be_a_filter(column, listing, role is MEMBER):
            warn(
                f"Everyone in {listing.table.name} counts, whatever column {column.title} says. "
                "Remove the rows that should not."
            )
    return users_in_groups(listing, users)


def _may_be_a_filter(column: Column, listing: Listing, is_roster: bool) -> bool:
    """Whether this is a column of yes and no, by which its author may have meant to choose."""
    cells = listing.cells(column.position)
    if re.search(r"(?i)unsub|\bopt", column.name) and any(cells) and not all(cells):
        return True  # such as the day of leaving, for only those who left
    if column.name == "invited_already":  # of our own lists, in which everyone is invited by now
        return False
    if not Column(column.position, column.name, cells).is_yes_or_no:
        return False
    if not column.has_numbers or re.search(r"(?i)join|ask|invit|\bopt", column.name):
        return True
    return not (is_roster or names_no_user(column.name))


def _refuse_second_users(listing: Listing) -> None:
    """In a list that mostly has one field to a line."""
    wide = [row for row in listing.rows if row.filled > 1]
    for row in wide if len(wide) < len(listing.rows) else ():
        if any(map(listing.is_user, row.cells[1:])):
            raise InputError(
                f"{listing.table.cite(row)}, has more fields than the "
                "other lines. Put one user on each line."
            )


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
