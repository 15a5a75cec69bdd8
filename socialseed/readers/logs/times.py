"""A column of times: all numbers, or all dates."""

import math
import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any

import numpy as np

from influence_models.errors import InputError
from socialseed.base.checks import is_number
from socialseed.base.wording import quoted
from socialseed.network.numbering import Dictionary
from socialseed.readers.logs.dates import DAY, compact_dates, parse_dates, year_last
from socialseed.tables.bulk import Cells
from socialseed.tables.notes import Notes
from socialseed.tables.numbers import to_number, without_thousands_marks

_PLAIN_NUMBERS = re.compile(r"(?:-?[0-9]{1,30}(?:\.[0-9]+)?\n)*+")
_ISO = r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[T ][0-9]{2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]{1,6})?)?%s)%s\n"
_PLAIN_DATES = re.compile(f"(?:{_ISO % ('', '?')})*+")
_UTC_DATES = re.compile(f"(?:{_ISO % ('Z', '')})*+")
# Plain numbers that are dates: those for 1990 and for 2050, and the length of a day.
_CLOCKS = {"a spreadsheet's days": (32_874.0, 54_789.0, 1.0)} | {
    f"{part}seconds since 1970": (6.3e8 * scale, 2.53e9 * scale, DAY * scale)
    for part, scale in (("", 1), ("milli", 1e3), ("micro", 1e6), ("nano", 1e9))
}
_UNITS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": DAY, "weeks": 7 * DAY}


class TimeColumn:
    """Gathers stretches of cells. Plain ones are converted at once, and the rest at the end,
    when the whole column can say what 01/02/2024 or 1,234 means."""

    def __init__(self, order: str | None, decimal_comma_likely: bool = False) -> None:
        self._order, self._comma = order, decimal_comma_likely
        self._parts: list[np.ndarray] = []  # times as floats, or codes of texts as integers
        self._codes = Dictionary()
        self._rows = 0
        self._first: dict[str, int] = {}  # a row of each kind: number, naive date or zoned date

    def add(self, cells: Cells) -> None:
        if not len(cells):
            return
        if plain := self._plain(cells):
            self._first.setdefault(plain[0], self._rows)
            self._parts.append(plain[1])
        else:
            self._parts.append(self._codes.encode(list(cells)))
        self._rows += len(cells)

    def _plain(self, cells: Cells) -> tuple[str, np.ndarray] | None:
        if isinstance(cells, np.ndarray):
            if cells.dtype.kind == "M":
                return "naive", (cells - np.datetime64(0, "s")) / np.timedelta64(1, "s")
            return "number", cells.astype(np.float64)
        text = "\n".join(cells) + "\n"
        try:
            if not (self._comma and "." in text) and _PLAIN_NUMBERS.fullmatch(text):
                return "number", np.array(cells, np.float64)
            for kind, pattern in (("naive", _PLAIN_DATES), ("zoned", _UTC_DATES)):
                if pattern.fullmatch(text):
                    moments = np.array([cell.rstrip("Z") for cell in cells], "datetime64[us]")
                    return kind, moments.astype(np.int64) / 1e6
        except ValueError:  # such as 30 February, which the slow path names
            pass
        return None

    def finish(self, place: Callable[[int], str], notes: Notes) -> tuple[np.ndarray, bool]:
        """The times, and whether they were dates, which are now seconds."""
        texts, first = self._codes.texts()[0], self._first
        values = np.array([math.nan if "%" in text else to_number(text) for text in texts])
        numbers, dates = np.flatnonzero(np.isfinite(values)), np.flatnonzero(~np.isfinite(values))
        if len(numbers):
            first.setdefault("number", self._row_of(numbers[0]))
            settled = without_thousands_marks(
                [texts[code] for code in numbers],
                lambda at: place(self._row_of(numbers[at])),
                decimal_comma_likely=self._comma,
            )
            values[numbers] = [*map(to_number, settled)]
        if len(dates):
            values[dates], zoned = parse_dates(
                [texts[code] for code in dates],
                self._order,
                lambda at: place(self._row_of(dates[at])),
            )
            for kind in ["zoned"] * (zoned > 0) + ["naive"] * (zoned < len(dates)):
                first.setdefault(kind, self._row_of(dates[0]))
        dated = [first[kind] for kind in ("naive", "zoned") if kind in first]
        if dated and "number" in first:
            raise InputError(
                f"The times mix numbers ({place(first['number'])}) and dates "
                f"({place(dated[0])}). Write them all one way."
            )
        if len(dated) == 2:
            notes.warnings.append("Only some times name a time zone. The others are taken as UTC.")
        parts = [part if part.dtype.kind == "f" else values[part] for part in self._parts]
        times = np.concatenate(parts)
        if not dated and (moments := compact_dates(times)) is not None:
            return moments, True
        if not dated and (moments := year_last(times, self._order, place)) is not None:
            return moments, True
        return times, bool(dated)

    def _row_of(self, code: int) -> int:
        before = 0
        for part in self._parts:
            if part.dtype.kind == "i" and (found := part == code).any():
                return before + int(found.argmax())
            before += len(part)
        raise LookupError(code)


def parse_window(window: Any) -> tuple[float, str | None]:
    """Its length and its unit, if it has one. No window is an endless one."""
    if window is None:
        return math.inf, None
    length, unit = math.nan, None
    if isinstance(window, timedelta | np.timedelta64):
        length, unit = float(np.timedelta64(window, "us") / np.timedelta64(1, "D")), "days"
    elif is_number(window):
        length = float(window)
    elif isinstance(window, str) and (match := re.fullmatch(r"(.*?)\s*([a-z]*)", window.lower())):
        unit = next((name for name in _UNITS if match[2] and name.startswith(match[2])), None)
        length = to_number(match[1]) if unit or not match[2] else math.nan
    if not length > 0:
        raise InputError(
            f"--window is {quoted(window)}. Give a length above 0: a number, or for dates one "
            "such as 30min, 12h, 7d or 2w."
        )
    return length, unit


def window_in_times(
    length: float, unit: str | None, times: np.ndarray, dated: bool
) -> tuple[float, str | None]:
    """The window in the unit of the log's times, and in words. With dates, a number is days."""
    if length == math.inf:
        return length, None
    if not dated and unit is None:
        return length, f"{length:,.15g}"
    unit = unit or "days"
    words = f"{length:,.10g} {unit[:-1] if length == 1 else unit}"
    if dated:
        return length * _UNITS[unit], words
    for name, (first, last, each_day) in _CLOCKS.items():
        if first <= times.min() and times.max() <= last:
            taken = f"{words}, with the times taken as {name}"
            return length * _UNITS[unit] * each_day / DAY, taken
    raise InputError(
        f"--window is in {unit}, but the log's times are plain numbers. Give it as a number in "
        "their unit, such as 86400 for a day if they are seconds."
    )
