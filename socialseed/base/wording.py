"""Pieces of messages."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from socialseed.base.files import printable

if TYPE_CHECKING:
    from influence_models.base.estimate import Estimate

SCORE = "score"
"""The unit of influence on a network that was seen in part."""
SCORES_ONLY_RANK = (
    "The network was seen only in part, so these scores only rank the choices. They are no "
    "forecast: the true influence may be many times larger or smaller."
)
SEEN_IN_PART = "the network was seen only in part"


def quoted(item: object, limit: int = 60) -> str:
    """Something from the user's input, safe and short enough to show."""
    text = str(item)
    return "'" + printable(text if len(text) <= limit else text[: limit - 1] + "…") + "'"


def some(shown: Sequence[str], total: int | None = None, limit: int = 12) -> str:
    """The first few items, and how many more there are."""
    rest = (len(shown) if total is None else total) - len(shown[:limit])
    return ", ".join(shown[:limit]) + (f" and {rest:,} more" if rest > 0 else "")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def money(amount: float) -> str:
    """A budget or a cost, with every digit, and with cents where it is not whole."""
    if (amount := round(amount, 9)) == int(amount):
        return f"{int(amount):,}"
    text = f"{amount:,.9f}".rstrip("0")
    return text + "0" * (2 - len(text.partition(".")[2]))


def figure(value: float) -> str:
    """Four significant digits, but never fewer than the whole number."""
    digits = 3 - math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0
    return f"{value:,.{min(max(digits, 0), 10)}f}"


def with_interval(estimate: "Estimate") -> str:
    if not estimate.samples:
        return f"{figure(estimate.value)} (exact)"
    return (
        f"{figure(estimate.value)} (95% interval {figure(estimate.low)} to {figure(estimate.high)})"
    )
