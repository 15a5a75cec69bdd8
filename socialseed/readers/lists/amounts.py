"""Reading money: one amount as it is typed, or a list of users and their costs."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.network.labels import Labels
from socialseed.readers.lists.entries import distinct_entries, read_entries
from socialseed.readers.lists.list_layout import Listing
from socialseed.tables.money import checked_amounts, is_currency, split_money
from socialseed.tables.notes import warn
from socialseed.tables.numbers import is_missing, is_number
from socialseed.tables.roles.names import COSTS, mentions, names_users, words
from socialseed.tables.roles.signs import COST
from socialseed.tables.rows import SPACES, Row


def parse_amount(value: Any, what: str) -> float:
    """A finite amount from 0 up, from a number or from text such as '€4,50' or '1 200 kr'.

    `what` opens the message of an error: "--budget" or "The budget".
    """
    return float(checked_amounts([value], lambda _: what)[0])


def read_costs(source: Any, labels: Labels) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and their costs, from a file of user and cost, a mapping or a Series."""
    entries = read_entries(source, labels, "costs", COST, mend=_with_whole_amounts)
    amounts = checked_amounts(
        entries.cells, entries.where, decimal_comma_likely=entries.decimal_comma_likely
    )
    nodes = labels.find(entries.users, "users in the costs")
    kept = distinct_entries(nodes, amounts, entries.where, clash="One user has two costs")
    return nodes[kept], amounts[kept]


def _check_currency_columns(listing: Listing) -> None:
    for column in listing.resolver.columns:
        if "currency" not in words(column.name) and not column.holds_only(is_currency):
            continue
        if column.share_of_users:
            continue
        marks = [(at, mark) for at, mark in enumerate(listing.cells(column.position)) if mark]
        for at, mark in marks:
            if mark.casefold() != marks[0][1].casefold():
                raise InputError(
                    f"{listing.where(at)}: {quoted(mark)} is another currency than "
                    f"{quoted(marks[0][1])} ({listing.where(marks[0][0])}). Convert all "
                    "amounts to the currency of the budget."
                )


def _with_whole_amounts(listing: Listing) -> Listing:
    """Join the amounts that an unquoted separator has split, where there is one way to."""
    _check_currency_columns(listing)
    separator = listing.table.separator
    if separator not in (",", SPACES):
        return listing
    width = max((i + 1 for i, name in enumerate(listing.names) if name), default=0)
    if not width:
        for row in listing.rows if "cost" not in listing.asked else ():
            _refuse_split(listing, row, range(1, len(row.cells)))
        return listing
    likely = listing.resolver.candidates(COST, lambda column: column.position == width - 1)
    cost = next((c.position for c in likely if listing.asked or mentions(c.name, COSTS)), width - 1)
    wide = [row for row in listing.rows if any(row.cells[width:])]
    if width != 2:
        for row in wide + _rows_spilling(listing, cost, width):
            _refuse_split(listing, row, [cost])
        listing.refuse_wider(wide)
        return listing
    joined = {row.line: _joined(listing, row, cost) for row in wide}
    rows = [joined.get(row.line, row) for row in listing.rows]
    mended = replace(listing, names=listing.names[:2], rows=rows)
    if separator == "," and any(re.search(r"\.\d\d?\b", cell) for cell in mended.cells(cost)):
        for row in wide:  # beside 3.25, the 50 of 4,50 may as well be a stray cell
            if re.search(r",(?!\d{3}\b)", joined[row.line].cells[cost]):
                _refuse_split(listing, row, [cost])
    if wide:
        warn(
            f"{listing.table.place(wide[0].line)} has more fields than the header, and its cost "
            f"was read as {quoted(joined[wide[0].line].cells[cost])}. To be sure, put quotes "
            "around such amounts."
        )
    return mended


def _joined(listing: Listing, row: Row, cost: int) -> Row:
    """A row of a list of two columns, with all but its user as the cost."""
    cells = row.cells[: max(i for i, cell in enumerate(row.cells) if cell) + 1]
    user, parts = (cells[0], cells[1:]) if cost else (cells[-1], cells[:-1])
    amount = listing.table.separator.join(parts)
    longer = listing.table.separator.join(cells[:2] if cost else cells[-2:])
    if not split_money(amount) or amount not in row.text or longer in listing.labels:
        listing.refuse_wider([row])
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
    notes = mentions(name, {"note", "comment"})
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
                + ("." if any(listing.names) else ", or add a first line such as 'user,cost'.")
            )
