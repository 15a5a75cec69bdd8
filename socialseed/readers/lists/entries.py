"""Users with one cell each, such as a number or a group, from a file or a mapping."""

import itertools
import os
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.network.labels import Labels
from socialseed.readers.lists.list_layout import Listing, open_list
from socialseed.readers.objects import is_instance
from socialseed.tables.notes import warn
from socialseed.tables.numbers import first_conflict, in_percent
from socialseed.tables.roles.column import Column
from socialseed.tables.roles.names import GROUPS, mentions, named_ends, names_percent
from socialseed.tables.roles.resolver import Role
from socialseed.tables.roles.signs import (
    FOLLOWERS,
    GROUP,
    MEMBER,
    PROBABILITY,
    USER,
    signs_of_numbers,
)

Where = Callable[[int], str]  # the place of an entry, for a message
_SAMPLE = 1000  # rows, among which even a small survey has some of its users
_MOST_PLACES = 3  # such as district, school and class


class Entries(NamedTuple):
    users: list[Any]  # or pairs of user and friend
    cells: list[Any]
    where: Where
    decimal_comma_likely: bool = False


def read_entries(
    source: Any,
    labels: Labels,
    what: str,
    role: Role,
    *,
    pairs: bool = False,
    mend: Callable[[Listing], Listing] = lambda listing: listing,
) -> Entries:
    """`role` is that of the cells, and `mend` sees a file's rows before they get their roles."""
    if not isinstance(source, str | os.PathLike):
        return _given_entries(source, what, f"{'(user, friend)' if pairs else 'user'}: {role.name}")
    people = ["user", "friend"] if pairs else ["user"]
    listing = open_list(source, labels, [*people, role.name])
    if not listing.rows:
        raise InputError(f"{listing.table.name} lists no {what}. Give at least one.")
    listing = mend(listing)
    listing.refuse_wider(listing.wider_rows())
    resolver, filled = listing.resolver, listing.filled_columns()
    if len(filled) <= len(people):
        raise InputError(
            f"{listing.where(0)} has too few fields: {quoted(listing.rows[0].text)}. "
            f"Write each line as '{','.join(listing.roles)}'."
        )
    of_users = MEMBER if role is FOLLOWERS else USER
    has_spare = len(filled) > len(listing.roles)
    if role is GROUP:
        user = resolver.take(MEMBER, lambda c: not has_spare and c is filled[0])
        column = resolver.take(GROUP, lambda c: c in filled)
    else:
        last_signs = signs_of_numbers(role) if has_spare else [lambda c: c is filled[-1]]
        column = resolver.take(role, *last_signs)
        user = _take_user_of_pair(listing) if pairs else take_user(listing, of_users)
    users: list[Any] = users_in_groups(listing, user)
    if pairs:
        friend = resolver.take(USER._replace(name="friend"))
        users = list(zip(users, listing.users(friend), strict=True))
    resolver.tell()
    cells = listing.cells(column.position)
    if role is PROBABILITY and names_percent(column.name):
        cells, is_doubtful = in_percent(cells)
        if is_doubtful:
            warn(
                f"Column {column.title} of {listing.table.name} was read in percent, as its name "
                "says, so that 1 is 1%. If 1 means certainty, call the column 'probability'."
            )
    return Entries(users, cells, listing.where, listing.table.separator == ";")


def take_user(listing: Listing, role: Role) -> Column:
    """Where no column holds a user, the first is taken, so that its cells get reported."""
    found = listing.resolver.candidates(role)
    return listing.resolver.take(role, lambda c: c is found[0] and not c.share_of_users)


def users_in_groups(listing: Listing, column: Column) -> list[str]:
    """Where ids restart in each village or class, as VILLAGE_ID, which is how surveys are read."""
    users, labels = listing.users(column), listing.labels
    places = [c for c in listing.resolver.columns if c is not column and mentions(c.name, GROUPS)]

    def fit(named: list[str]) -> int:
        return sum(user in labels for user in named[:_SAMPLE]) if len(labels) else len({*named})

    for size in range(1, min(len(places), _MOST_PLACES) + 1):
        for some in itertools.combinations(places, size):
            groups = [[cell.removesuffix(".0") for cell in listing.cells(c.position)] for c in some]
            named = [*map("_".join, zip(*groups, listing.users(column), strict=True))]
            users = max(users, named, key=fit)
    return users


def _take_user_of_pair(listing: Listing) -> Column:
    resolver = listing.resolver
    lower = [name.casefold() for name in listing.names]
    ends: Any = named_ends(listing.names)
    if "user" in lower and "friend" in lower:
        ends = lower.index("user"), lower.index("friend")
    if ends and not {"user", "friend"} & set(listing.asked):
        resolver.taken["user"], resolver.taken["friend"] = ([resolver.columns[i]] for i in ends)
    people = [column for column in resolver.free if any(column.cells)]
    if len(people) > 2:
        people = [c for c in people if c.share_of_users > 0.5]
    if len(people) > 2:
        people = [c for c in people if c.position or not c.counts_rows]
    wanted = 2 - ("friend" in resolver.taken)
    return resolver.take(Role("user", [lambda c: len(people) == wanted and c is people[0]]))


def _given_entries(source: Any, what: str, form: str) -> Entries:
    if is_instance(source, "pandas", "DataFrame") and [*source.columns[:-1]] == ["user"]:
        source = source.set_index("user").iloc[:, 0]
    elif is_instance(source, "networkx.classes.reportviews", "DiDegreeView"):
        source = dict(source)
    if not hasattr(source, "items") or is_instance(source, "pandas", "DataFrame"):
        raise InputError(
            f"The {what} must be a file, a Series or a mapping {{{form}}}, "
            f"not a {type(source).__name__}."
        )
    pairs = list(source.items())
    keys, cells = [key for key, _ in pairs], [cell for _, cell in pairs]
    return Entries(keys, cells, lambda position: f"The {what}, at {quoted(keys[position])}")


def distinct_entries(
    keys: np.ndarray,
    values: np.ndarray,
    where: Where,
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
