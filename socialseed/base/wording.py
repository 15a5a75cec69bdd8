"""Pieces of messages."""

from collections.abc import Sequence

from socialseed.base.files import printable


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
