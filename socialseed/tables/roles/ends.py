"""Which two columns of a table hold the ends of its ties."""

import itertools
from collections.abc import Collection

from influence_models.errors import InputError
from socialseed.base.wording import some
from socialseed.tables.notes import Notes
from socialseed.tables.roles import names
from socialseed.tables.roles.column import Column
from socialseed.tables.roles.names import is_made_of, mentions, named_ends, names_no_user
from socialseed.tables.roles.resolver import Resolver

Pair = tuple[Column, Column]
END_ROLES = ("user", "friend", "group")
REMEDY = "Name the two ends of a tie with --columns A,B."
_PEOPLE = names.vocabulary("""
    sender receiver recipient follower followed followee influencer inviter
    invitee referrer referee referred
""")
_PEOPLE |= names.USERS - {"id", "name", "label"} | names.FRIENDS | names.RESPONDENTS
_MOST_RIVALS = 20  # columns among which another pair is looked for


def take_ends(
    resolver: Resolver, notes: Notes, *, ruled_out: Collection[int] = (), by_cells: bool = True
) -> tuple[int, int]:
    """The positions of the two ends. `by_cells`, cells may overrule names."""
    usable = [c for c in resolver.columns if not (c.position in ruled_out or c.holds_dates)]
    if {"user", "friend"} & set(resolver.asked):
        ends = [resolver.taken.get(role, []) for role in END_ROLES[:2]]
        if [*map(len, ends)] != [1, 1]:
            raise InputError(f"{REMEDY} If several columns hold friends, give --format survey.")
        pair, why = (ends[0][0], ends[1][0]), "as asked"
    else:
        usable = [c for c in usable if c not in resolver.taken.get("group", ())]
        named = _named_pair(usable)
        pair = named or _pair_by_position(resolver, usable, notes, by_cells)
        why = "by their names" if named else "by position"
        if by_cells and (better := _better_pair(pair, usable, resolver.owner, notes)):
            pair, why = better, "by what they hold"
    resolver.taken["user"], resolver.taken["friend"] = [pair[0]], [pair[1]]
    notes.guesses["end columns"] = f"{_both(pair)}, {why}"
    others = some([column.title for column in resolver.columns if column not in pair])
    notes.guesses["other columns"] = f"{others}; used only on request" if others else "none"
    if names.first_follows_second(pair[0].name, pair[1].name):
        notes.if_not_reversed = (
            f"In {resolver.owner}, the ties run from column {pair[0].title} to {pair[1].title}, "
            "but influence runs the other way, to the follower. Add --reverse to turn them round."
        )
    return pair[0].position, pair[1].position


def _both(pair: Pair) -> str:
    return f"{pair[0].title} and {pair[1].title}"


def _named_pair(columns: list[Column]) -> Pair | None:
    found = named_ends([column.name for column in columns])
    return found and (columns[found[0]], columns[found[1]])


def _pair_by_position(
    resolver: Resolver, usable: list[Column], notes: Notes, by_cells: bool
) -> Pair:
    usable = _without_timestamps(usable)
    if len(usable) < 2:
        times = next(column for column in resolver.columns if column not in usable)
        raise InputError(
            f"Column {times.title} of {resolver.owner} holds times, and a tie needs two "
            "columns of users. If the times are your nodes, say so with --columns A,B."
        )
    if not any(resolver.names):
        filled = [column for column in usable if any(column.cells)]
        return (filled[0], filled[1]) if filled[1:] else (usable[0], usable[1])
    if len(resolver.names) == 2 and not is_made_of(resolver.names[1], names.NUMBERS):
        return usable[0], usable[1]
    likely = [column for column in usable if not names_no_user(column.name)]
    if by_cells and len(people := [c for c in likely if not is_made_of(c.name, names.GROUPS)]) > 1:
        likely = people
    if len(likely) > 2 and names.words(likely[0].name) == ["id"]:
        del likely[0]
    pair = (likely[0], likely[1]) if likely[1:] else (usable[0], usable[1])
    if len(likely) != 2 and not _better_pair(pair, usable, resolver.owner, Notes()):
        notes.warnings.append(
            f"{resolver.owner} does not say which columns hold the ends of a tie, so "
            f"{_both(pair)} were taken. Name them with --columns A,B"
            + ("; or, if several hold friends, give --format survey." if likely[2:] else ".")
        )
    return pair


def _without_timestamps(columns: list[Column]) -> list[Column]:
    """Seconds since 1970, and days such as 20240301, look like ids, but not like those beside."""
    rest = [column for column in columns if not column.holds_timestamps]
    if len(rest) < 2 or len(rest) != len(columns) - 1:
        return columns
    first, second = rest[:2]
    long_ids = any(cell.isdigit() and len(cell) > 8 for cell in first.values | second.values)
    named = not (first.has_numbers or second.has_numbers)
    return rest if not long_ids and (named or first.shared_with(second)) else columns


def _better_pair(pair: Pair, usable: list[Column], owner: str, notes: Notes) -> Pair | None:
    """Another pair that holds users, where this one holds years, flags or a few categories.

    Users show by standing in both columns. But a sorted file's first rows may have none that do.
    """
    rival = _rival(pair, usable)
    if rival is None:
        return None
    if pair[0].name and (pair[0].holds_years or pair[0].holds_timestamps) and _is_a_span(pair):
        return rival
    if set(pair) & set(rival) or not any(column.name for column in pair):
        better = fits = any(_is_no_end(column, rival) for column in pair if column not in rival)
    else:
        mine, theirs = (len(first.values | second.values) for first, second in (pair, rival))
        if pair[0].shared_with(pair[1]):
            fits = _names_people(rival) and not _names_people(pair)
            better = fits and theirs >= 2 * mine
        else:
            better = fits = theirs > mine or (_names_people(rival) and not _names_people(pair))
    if not fits:
        return None
    taken, other = (rival, pair) if better else (pair, rival)
    notes.warnings.append(
        f"In {owner}, columns {_both(taken)} were taken as the ends of a tie, and not "
        f"{_both(other)}. Say which with --columns {taken[0].position + 1},"
        f"{taken[1].position + 1} or --columns {other[0].position + 1},{other[1].position + 1}."
    )
    return rival if better else None


def _rival(pair: Pair, usable: list[Column]) -> Pair | None:
    """The likeliest other pair whose columns share their values."""
    columns = [
        column
        for column in usable[:_MOST_RIVALS]
        if len(column.values) > 1 and not (column.name and names_no_user(column.name))
        if not (column.is_yes_or_no or column.holds_years or column.has_decimals)
    ]
    named = _named_pair([column for column in columns if column not in pair])
    pairs = [named] if named else itertools.combinations(columns, 2)
    rivals = [p for p in pairs if set(p) != set(pair) and p[0].cells != p[1].cells]
    best = max(rivals, key=lambda p: p[0].shared_with(p[1]), default=None)
    if best and named and _names_people(best):
        return best
    return best if best and best[0].shared_with(best[1]) else None


def _names_people(pair: Pair) -> bool:
    return all(mentions(column.name, _PEOPLE) for column in pair)


def _is_a_span(pair: Pair) -> bool:
    return all(start <= end or not end for start, end in zip(*(c.cells for c in pair), strict=True))


def _is_no_end(column: Column, rival: Pair) -> bool:
    if column.holds_timestamps:
        return not any(other.holds_timestamps or column.shared_with(other) for other in rival)
    if len(column.values) <= 2 and all(other.has_numbers != column.has_numbers for other in rival):
        return True
    return column.is_yes_or_no and len(column.cells) > 4 and not column.ascends
