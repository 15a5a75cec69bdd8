"""The roles in lists and logs, each with the signs that speak for a column."""

import math

from socialseed.tables.money import split_money
from socialseed.tables.roles import names
from socialseed.tables.roles.column import Column
from socialseed.tables.roles.names import is_index_name, mentions, names_time, names_users, nouns
from socialseed.tables.roles.resolver import Role, Sign

_OTHER_PEOPLE = names.vocabulary("by sender referrer inviter owner agent manager")


def _holds_names(column: Column) -> bool:
    """Small numbers are users of a numbered network by chance, and words are not."""
    return not column.has_numbers and column.share_of_users > 0 and not _is_switch(column)


def _is_switch(column: Column) -> bool:
    return column.is_yes_or_no and len(column.cells) > len(set(column.cells))


def _is_no_index(column: Column) -> bool:
    return not (is_index_name(column.name) and column.counts_rows)


def _is_unlike_users(column: Column) -> bool:
    return not (_holds_names(column) or names_users(column.name))


def _mentioning(*sets_of_words: set[str]) -> list[Sign]:
    """Earlier sets weigh more than later ones, and one word alone more than one among others."""

    def sign(known: set[str]) -> Sign:
        return lambda c: mentions(c.name, known) and not _holds_names(c)

    every = set().union(*sets_of_words)
    return [*map(sign, sets_of_words), lambda c: sign(every)(c) and len(nouns(c.name)) == 1]


_TITLED_USER: list[Sign] = [
    lambda c: c.name.casefold() == "user" and c.share_of_users > 0,
    lambda c: _holds_names(c) and names_users(c.name),
    lambda c: c.name.casefold() == "user" or _holds_names(c),
    lambda c: not (names.names_no_user(c.name) or _is_switch(c)),
    lambda c: names_users(c.name) and c.share_of_users > 0,
    lambda c: names_users(c.name) or not mentions(c.name, names.GROUPS | names.ITEMS),
]
_KNOWN_USER: list[Sign] = [
    lambda c: c.share_of_users,
    lambda c: c.share_of_users > 0 or names_users(c.name),
    lambda c: not (c.name and c.counts_rows),
    lambda c: not c.has_decimals,  # weights such as 1.0 would find the user 1
]
USER = Role("user", [*_TITLED_USER, *_KNOWN_USER], needs=lambda c: any(c.cells))
# Of a roster, or of a survey sheet, where friend1 and alter hold those whom the user named.
MEMBER = USER._replace(
    signs=[
        lambda c: not (mentions(c.name, names.FRIENDS) and not mentions(c.name, names.RESPONDENTS)),
        lambda c: names.is_made_of(c.name, names.RESPONDENTS),
        *_TITLED_USER,
        # Each user has one row, while the numbers of groups repeat.
        lambda c: math.inf if names.is_column_name(c.name) else c.share_of_users * len(c.values),
        *_KNOWN_USER,
    ]
)
# Few who opted out need be in the network, so a column of others may hold more of its users.
OPTED_OUT = USER._replace(signs=[lambda c: not mentions(c.name, _OTHER_PEOPLE), *USER.signs])
GROUP = Role("group", [*_mentioning({"group"}, names.GROUPS), _is_no_index, _is_unlike_users])

PROBABILITY = Role("probability", [*_mentioning({"probability"}, names.NUMBERS), _is_unlike_users])
VALUE = Role("value", [*_mentioning({"value"}, names.NUMBERS), _is_unlike_users])
FOLLOWERS = Role(
    "followers",
    [*_mentioning({"follower"}, names.FOLLOWERS, {"count"}), _is_unlike_users],
    needs=lambda c: not names.is_made_of(c.name, names.TRAITS | {"following", "followees"}),
)
COST = Role(
    "cost",
    [
        *_mentioning({"cost"}, {"price"}, names.COSTS),
        _is_unlike_users,
        lambda c: any(money and money.marks for money in map(split_money, c.values)),
    ],
)


def signs_of_numbers(role: Role) -> list[Sign]:
    """For a list with more columns than it needs, whose header leaves the choice open."""
    shares = role in (PROBABILITY, VALUE)
    return [
        lambda c: any(map(str.isdigit, "".join(c.values))) and not c.holds_dates,
        _is_no_index,
        lambda c: shares and not names.is_column_name(c.name) and not names.names_no_user(c.name),
        lambda c: (
            c.has_decimals and (not c.name or (shares and not mentions(c.name, names.NUMBERS)))
        ),
    ]


def _is_titled_time(column: Column) -> bool:
    return names_time(column.name) and any(map(str.isdigit, "".join(column.values)))


def _holds_times(column: Column) -> bool:
    return column.holds_dates or (column.holds_timestamps and not column.share_of_users)


TIME = Role(
    "time",
    [
        _is_titled_time,
        lambda c: names_time(c.name),
        lambda c: not mentions(c.name, {"created", "updated", "since"}) or mentions(c.name, {"at"}),
    ],
    needs=lambda c: names_time(c.name) or _holds_times(c),
)
ITEM = Role("item", [], needs=lambda c: len(nouns(c.name)) == 1 and mentions(c.name, names.ITEMS))
