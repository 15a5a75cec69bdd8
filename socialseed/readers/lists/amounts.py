"""Reading money: one amount as it is typed, or a list of users and their costs."""

import os
import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from influence_models.errors import InputError, InputWarning
from socialseed.base.wording import quoted
from socialseed.network.labels import Labels
from socialseed.readers.lists.list_layout import (
    SAMPLE_ROWS,
    Listing,
    has_decimals,
    user_column,
    wider_than_header,
)
from socialseed.readers.lists.user_lists import (
    distinct_entries,
    filled_list,
    given_numbers,
    places,
    required_users,
)
from socialseed.tables.headers import COST_WORDS, is_column_name, names_users, words
from socialseed.tables.money import checked_amounts, is_currency, split_money
from socialseed.tables.numbers import is_missing, is_number
from socialseed.tables.rows import SPACES, Row

_HEADER = "user,cost"


def parse_amount(value: Any, what: str) -> float:
    """A finite amount from 0 up, from a number or from text such as '€4,50' or '1 200 kr'.

    `what` opens the message of an error: "--budget" or "The budget".
    """
    return float(checked_amounts([value], lambda _: what)[0])


def read_costs(source: Any, labels: Labels) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and their costs, from a file of user and cost, a mapping or a Series."""
    semicolons = False
    if isinstance(source, str | os.PathLike):
        listing = _with_whole_amounts(filled_list(source, labels, "costs", allow_wider=True))
        cost = _cost_column(listing)
        user = user_column(listing, _HEADER, taken=[cost])
        _check_currency_columns(listing, user, cost)
        users = required_users(listing, user)
        cells: Sequence[Any] = listing.cells(cost)
        where, semicolons = places(listing), listing.table.separator == ";"
    else:
        users, cells, where = given_numbers(source, "costs", "{user: cost}")
    amounts = checked_amounts(cells, where, decimal_comma_likely=semicolons)
    nodes = labels.find(users, "users in the costs")
    kept = distinct_entries(nodes, amounts, where, clash="One user has two costs")
    return nodes[kept], amounts[kept]


def _named_costs(names: list[str]) -> list[int]:
    """The columns whose names speak of money; those that say 'cost' or 'price' if any do."""
    for known in ({"cost", "costs"}, {"price", "prices"}, COST_WORDS):
        if named := [i for i, name in enumerate(names) if known.intersection(words(name))]:
            return [i for i in named if len(words(names[i])) == 1] or named
    return []


def _cost_column(listing: Listing) -> int:
    names, columns = listing.names, listing.used_columns()
    named = _named_costs(names)
    if len(named) == 1 and set(columns) - set(named):
        return named[0]
    if len(columns) < 2:
        first = listing.rows[0]
        raise InputError(
            f"{listing.table.place(first.line)} has too few fields: {quoted(first.text)}. "
            f"Write each line as '{_HEADER}'."
        )
    money = {
        c: list(filter(None, map(split_money, listing.cells(c, SAMPLE_ROWS)))) for c in columns
    }
    likely = [c for c in named or columns if money[c] and not names_users(names[c])]
    if len(columns) == 2:
        first_is_cost = likely == columns[:1] and listing.share_known(columns[1])
        return columns[0 if first_is_cost else 1]
    if not named:
        likely = [c for c in likely if any(amount.marks for amount in money[c])] or likely
    if not any(names):
        likely = [c for c in likely if has_decimals(listing.cells(c))] or likely
    if len(likely) != 1:
        raise listing.ambiguity(likely or columns, "costs", _HEADER)
    return likely[0]


def _check_currency_columns(listing: Listing, user: int, cost: int) -> None:
    for column in sorted(set(listing.used_columns()) - {user, cost}):
        rows = [row for row in listing.rows if row.cell(column)]
        marks = [row.cell(column) for row in rows]
        if "currency" not in words(listing.names[column]) and not all(map(is_currency, marks)):
            continue
        for row, mark in zip(rows, marks, strict=True):
            if mark.casefold() != marks[0].casefold():
                raise InputError(
                    f"{listing.table.place(row.line)}: {quoted(mark)} is another currency than "
                    f"{quoted(marks[0])} ({listing.table.place(rows[0].line)}). Convert all "
                    "amounts to the currency of the budget."
                )


def _with_whole_amounts(listing: Listing) -> Listing:
    """Join the amounts that an unquoted separator has split, where there is one way to."""
    separator = listing.table.separator
    width = max((i + 1 for i, name in enumerate(listing.names) if name), default=0)
    if separator not in (",", SPACES):
        if width and not listing.table.from_sheet:
            _refuse_wider(listing, [row for row in listing.rows if any(row.cells[width:])])
        return listing
    if not width:
        for row in listing.rows:
            _refuse_split(listing, row, range(1, len(row.cells)))
        return listing
    cost = (_named_costs(listing.names) or [width - 1])[0]
    wide = [row for row in listing.rows if any(row.cells[width:])]
    if width != 2:
        for row in wide + _rows_spilling(listing, cost, width):
            _refuse_split(listing, row, [cost])
        _refuse_wider(listing, wide)
        return listing
    joined = {row.line: _joined(listing, row, cost) for row in wide}
    rows = [joined.get(row.line, row) for row in listing.rows]
    mended = replace(listing, names=listing.names[:2], rows=rows)
    if separator == "," and any(re.search(r"\.\d\d?\b", cell) for cell in mended.cells(cost)):
        for row in wide:  # beside 3.25, the 50 of 4,50 may as well be a stray cell
            if re.search(r",(?!\d{3}\b)", joined[row.line].cells[cost]):
                _refuse_split(listing, row, [cost])
    if wide:
        warnings.warn(
            f"{listing.table.place(wide[0].line)} has more fields than the header, and its cost "
            f"was read as {quoted(joined[wide[0].line].cells[cost])}. To be sure, put quotes "
            "around such amounts.",
            InputWarning,
            stacklevel=3,
        )
    return mended


def _joined(listing: Listing, row: Row, cost: int) -> Row:
    """A row of a list of two columns, with all but its user as the cost."""
    cells = row.cells[: max(i for i, cell in enumerate(row.cells) if cell) + 1]
    user, parts = (cells[0], cells[1:]) if cost else (cells[-1], cells[:-1])
    amount = listing.table.separator.join(parts)
    longer = listing.table.separator.join(cells[:2] if cost else cells[-2:])
    if not split_money(amount) or amount not in row.text or longer in listing.labels:
        _refuse_wider(listing, [row])
    return row._replace(cells=[user, amount] if cost else [amount, user])


def _rows_spilling(listing: Listing, cost: int, width: int) -> list[Row]:
    """Rows whose cents may have landed in the next column, which is not one of numbers."""
    if cost + 1 >= width:
        return []
    name, cells = listing.names[cost + 1], listing.cells(cost + 1)
    if names_users(name):
        return []
    short = any(len(row.cells) < width for row in listing.rows)
    text = any(not (is_missing(cell) or is_number(cell)) for cell in cells)
    notes = is_column_name(name) and words(name)[0].startswith(("note", "comment"))
    # A program that writes empty cells at the end of a row also quotes its amounts.
    padded = any(len(row.cells) == width and not row.cells[-1] for row in listing.rows)
    return listing.rows if short or ((text or notes) and not padded) else []


def _refuse_split(listing: Listing, row: Row, columns: Sequence[int]) -> None:
    for column in columns:
        parts = row.cells[column : column + 2]
        whole = listing.table.separator.join(parts)
        halves = len(parts) == 2 and all(parts) and not any(map(is_currency, parts))
        if halves and whole in row.text and split_money(whole):
            raise InputError(
                f"{listing.table.place(row.line)}: {quoted(whole)} may be one amount, or "
                f"{quoted(parts[0])} and another field. Put quotes around the cost"
                + ("." if any(listing.names) else f", or add a first line such as '{_HEADER}'.")
            )


def _refuse_wider(listing: Listing, rows: list[Row]) -> None:
    if rows:
        raise wider_than_header(listing.table, rows[0])
