"""Probabilities from counts on ties, such as messages, calls or papers written together."""

import re

import numpy as np

from influence_models.base.arrays import Floats, sums_by
from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.network.network import Network, arc_counts
from socialseed.tables.numbers import to_number

ROWS = "rows"
_CONVERSION = re.compile(r"(?:share|each:(?P<chance>[^:]*)):(?P<column>.+)", re.DOTALL)


def is_conversion(weights: str) -> bool:
    return weights.startswith(("share:", "each:"))


def from_counts(network: Network, conversion: str) -> Floats:
    """`share:COLUMN` is count / incoming total, and `each:P:COLUMN` is 1 − (1 − P)^count.

    With `rows` for the column, a tie's count is the number of times that it is listed.
    """
    if not (match := _CONVERSION.fullmatch(conversion)):
        raise InputError(
            f"The weights {quoted(conversion)} are incomplete. For counts, use --weights "
            "share:COLUMN (each tie's share of a user's incoming total) or --weights "
            f"each:0.1:COLUMN (so many tries, each with the chance 0.1), with {ROWS} for COLUMN to "
            "count repeated rows."
        )
    chance = None if match["chance"] is None else to_number(match["chance"])
    if chance is not None and not 0 <= chance <= 1:
        raise InputError(
            f"In the weights {quoted(conversion)}, {quoted(match['chance'])} is no probability. "
            f"Give one such as 0.1, as in each:0.1:{match['column']}."
        )
    column = match["column"].strip()
    by_rows = column == ROWS and ROWS not in network.columns.titles()
    counts = arc_counts(network, None if by_rows else column)
    if chance is not None:
        return 1 - (1 - chance) ** counts
    totals = sums_by(network.targets, counts, network.nodes)[network.targets]
    return np.divide(counts, totals, out=np.zeros(len(counts)), where=totals > 0)
