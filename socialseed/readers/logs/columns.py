"""Which columns of a log hold the user, the item and the time."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from influence_models.errors import InputError
from socialseed.network.labels import Labels
from socialseed.readers.logs.dates import TIME_OF_DAY
from socialseed.tables.notes import Notes
from socialseed.tables.roles.column import Column, titles
from socialseed.tables.roles.names import is_index_name, names_time, names_users, nouns, words
from socialseed.tables.roles.resolver import Asked, Resolver, Role, parse_roles
from socialseed.tables.roles.signs import ITEM, TIME, USER

_REMEDY = "Name them with --log-columns USER,ITEM,TIME, or USER,TIME for one product."


class LogColumns(NamedTuple):
    user: int
    item: int | None
    time: tuple[int, ...]  # two if the date and the time of day stand apart


def asked_columns(given: Any) -> Asked:
    if given is None:
        return {}
    several = isinstance(given, Sequence) and not isinstance(given, str)
    entries = [*map(str, given)] if several else str(given).split(",")
    if any("=" in entry for entry in entries):
        return parse_roles(entries, ("user", "item", "time"))
    if len(entries) not in (2, 3) or not all(map(str.strip, entries)):
        raise InputError("--log-columns takes USER,ITEM,TIME, or USER,TIME for one product.")
    roles = ("user", "item", "time") if entries[2:] else ("user", "time")
    return {"item": ""} | parse_roles(entries, roles)


def choose_columns(
    owner: str,
    names: Sequence[str],
    rows: Sequence[Sequence[str]],
    asked: Asked,
    labels: Labels,
    notes: Notes,
) -> LogColumns:
    """`names` are empty without a header."""
    resolver = Resolver(owner, names, rows, asked, labels.__contains__, _REMEDY)
    clocks = [c for c in resolver.free if c.holds_only(TIME_OF_DAY.fullmatch)]
    has_dates = any(c not in clocks for c in resolver.free if TIME.needs(c))
    if len(clocks) == 1 and has_dates and "time" not in asked:
        resolver.taken["time of day"] = clocks
    if any(names):
        _take_by_header(resolver, notes)
    else:
        _take_without_header(resolver, notes)
    resolver.tell()
    item = resolver.take(ITEM).position if resolver.taken.get("item") else None
    time = resolver.taken["time"] + resolver.taken.get("time of day", [])
    return LogColumns(resolver.take(USER).position, item, tuple(c.position for c in time))


def _take_by_header(resolver: Resolver, notes: Notes) -> None:
    time = resolver.take(TIME)
    if items := resolver.candidates(ITEM):
        # Of product_name and product_id, the id is the one that is unique.
        alike = len({tuple(nouns(column.name)) for column in items}) == 1
        first = max(items, key=lambda column: "id" in words(column.name))
        resolver.take(ITEM, lambda column: alike and column is first)
    user = resolver.take(USER, lambda column: words(column.name) != ["id"])
    others = [c for c in resolver.free if not (names_users(c.name) or is_index_name(c.name))]
    if "item" in resolver.taken or not (others := [c for c in others if any(c.cells)]):
        return
    if len(others) == 1 and not (names_users(user.name) and names_time(time.name)):
        resolver.taken["item"] = others  # the whole header is in words of its own
    else:
        notes.warnings.append(
            f"{resolver.owner} is read as one product, without its column {titles(others)}. If "
            "that names the items, give --log-columns USER,ITEM,TIME; if not, USER,TIME."
        )


def _take_without_header(resolver: Resolver, notes: Notes) -> None:
    """The order is user, item, time, unless the cells speak against it."""
    if {"user", "item", "time"} <= set(resolver.asked):
        return
    free = resolver.free
    needed = sum(role not in resolver.taken for role in ("user", "time"))
    if not needed <= len(free) <= needed + ("item" not in resolver.taken):
        raise InputError(f"{resolver.owner} has no header, and not two or three columns. {_REMEDY}")

    def is_time(column: Column) -> bool:
        # Long ids of items look like timestamps too, but they repeat more than times do.
        varied = column is free[0] or len(column.values) >= len(free[-1].values)
        return bool(TIME.needs(column)) and varied

    signs = [lambda c: c.holds_dates, is_time, lambda c: c.has_numbers]
    time = resolver.take(Role("time", signs), lambda c: c is _last_with_numbers(free))
    fitting = resolver.candidates(Role("user", [lambda c: c.share_of_users]))
    user = resolver.take(USER._replace(signs=[]), lambda c: c is fitting[0])
    resolver.taken.setdefault("item", resolver.free)
    if fitting[1:] and user.share_of_users:
        first, second, last = (column.position + 1 for column in (*fitting, time))
        notes.warnings.append(
            f"{resolver.owner} has no header, and columns {first} and {second} both hold users of "
            f"the network. Column {first} was taken for them. Say which with --log-columns "
            f"{first},{second},{last} or --log-columns {second},{first},{last}."
        )


def _last_with_numbers(columns: list[Column]) -> Column:
    return next((column for column in reversed(columns) if column.has_numbers), columns[-1])
