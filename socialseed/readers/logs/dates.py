"""Dates as people and spreadsheets write them, in seconds since 1970."""

import calendar
import math
import re
import zoneinfo
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.tables.roles.column import COMPACT_DATE

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
DAY = 86_400.0
TIME_OF_DAY = re.compile(
    r"(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?(?![a-z]))?"
    r"\s*((?:utc|gmt)?(?:([+-])(\d\d?):?(\d\d)?)?)\s*[\[(]?([a-z]{1,5}|[a-z]+/[\w/+-]+)?[\])]?",
    re.IGNORECASE,
)
# Hours ahead of UTC. CST is North America's and IST India's, which matters only beside other zones.
_OFFSETS = """
    0 Z UT WET, 1 CET BST WEST MEZ WAT, 2 CEST EET MESZ SAST CAT, 3 EEST MSK EAT, 5.5 IST,
    7 WIB, 8 SGT HKT AWST PHT, 9 JST KST, 9.5 ACST, 10 AEST, 10.5 ACDT, 11 AEDT, 12 NZST, 13 NZDT,
    -3 BRT ART ADT, -4 EDT AST, -5 EST CDT, -6 CST MDT, -7 MST PDT, -8 PST AKDT, -9 AKST, -10 HST
"""
_ZONES = {
    name: float(hours) for hours, *names in map(str.split, _OFFSETS.split(",")) for name in names
}
_REGIONS = {"ET": "New_York", "CT": "Chicago", "MT": "Denver", "PT": "Los_Angeles"}
_CLOCK = re.compile(rf"(?:[\s,T]+|\sat\s){TIME_OF_DAY.pattern}(?P<year>\s\d{{4}})?$", re.IGNORECASE)
_NUMERIC = re.compile(r"(\d{4}|\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)\.?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d)(\d\d)((?:19|20)\d\d)")
_YEAR_AND_MONTH = re.compile(r"(\d{4})[-/](\d\d)")
_ENGLISH = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: n for n, name in enumerate(_ENGLISH.split(), 1) for size in (3, 4, 9)}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", re.IGNORECASE)


class _Written(NamedTuple):
    day: str
    seconds: float  # from that day's midnight in UTC
    zoned: bool
    zone: str = ""  # a name whose offset has yet to be taken off


def parse_dates(
    cells: Sequence[str], order: str | None, where: Callable[[int], str]
) -> tuple[np.ndarray, int]:
    """Their seconds, and how many name a time zone. The others are taken as UTC.

    Without an `order`, the whole column must leave only one reading of 01/02/2024.
    """
    written = [_split(cell) for cell in cells]
    first_with = {each.day: at for at, each in reversed(list(enumerate(written)))}
    readings = {day: _readings(day, order) for day in first_with}
    possible, settled_by = {order} if order else set(ORDERS), None
    for day, at in sorted(first_with.items(), key=lambda pair: pair[1]):
        if not readings[day]:
            raise _no_time(cells[at], where(at))
        if not possible & readings[day].keys():
            why = "--dates says" if settled_by is None else f"{quoted(cells[settled_by])} is"
            raise InputError(
                f"{where(at)}: {quoted(cells[at])} cannot be written {ORDERS[min(possible)]}, as "
                f"{why}. Write all dates one way, such as 2024-01-31."
            )
        if not possible <= readings[day].keys():
            possible, settled_by = possible & readings[day].keys(), at
    for day, at in sorted(first_with.items(), key=lambda pair: pair[1]):
        if len({readings[day][each] for each in possible}) > 1:
            options = (f"--dates {name} ({ORDERS[name]})" for name in ORDERS if name in possible)
            raise InputError(
                f"{where(at)}: day and month are ambiguous in {quoted(cells[at])}, and no other "
                f"date settles them. Give {' or '.join(options)}."
            )
    chosen = min(possible)
    seconds = np.array([readings[each.day][chosen] + each.seconds for each in written])
    zones = {each.zone for each in written}
    for at, each in enumerate(written) if zones != {""} else ():
        if (offset := _offset(each.zone, seconds[at])) is not None:
            seconds[at] -= offset
        elif len(zones) > 1 or not each.zone.isupper():  # one zone shifts all times alike
            raise InputError(
                f"{where(at)}: the time zone {quoted(each.zone)} is unknown. Write its offset, "
                "such as +02:00, or a name such as Europe/Berlin."
            )
    for at in np.flatnonzero(np.isnan(seconds))[:1].tolist():
        raise _no_time(cells[at], where(at))
    return seconds, sum(each.zoned for each in written)


def _offset(zone: str, local: float) -> float | None:
    """The seconds by which a zone's clocks are ahead of UTC, when they show this time."""
    if zone.upper() in _ZONES or not zone or math.isnan(local):
        return 3600 * _ZONES.get(zone.upper(), 0)
    try:
        region = zoneinfo.ZoneInfo(f"America/{_REGIONS[zone]}" if zone in _REGIONS else zone)
    except (LookupError, ValueError, OSError):
        return None
    shown = datetime(1970, 1, 1, tzinfo=region) + timedelta(seconds=local)
    return (shown.utcoffset() or timedelta()).total_seconds()


def compact_dates(numbers: np.ndarray) -> np.ndarray | None:
    """The seconds of numbers such as 20240131 and 20240131140500, if all of them are such."""
    if not all(re.fullmatch(COMPACT_DATE, f"{x:.15g}") for x in (numbers.min(), numbers.max())):
        return None
    digits = len(f"{numbers.min():.0f}")
    days, clock = np.divmod(numbers * 10 ** (14 - digits), 1e6)
    distinct, which = np.unique(days, return_inverse=True)
    texts = (f"{day:.0f}" for day in distinct)
    midnights = [_midnight(text[:4], text[4:6], text[6:]) for text in texts]
    hours, minutes, seconds = clock // 10_000, clock // 100 % 100, clock % 100
    if None in midnights or (numbers % 1).any() or hours.max() > 23 or minutes.max() > 59:
        return None
    return np.array(midnights)[which] + 3600 * hours + 60 * minutes + seconds


def year_last(
    numbers: np.ndarray, order: str | None, where: Callable[[int], str]
) -> np.ndarray | None:
    """The seconds of numbers such as 31012024 and 1022024, if all of them are such."""
    if not all(_YEAR_LAST.fullmatch(f"{x:08.15g}") for x in (numbers.min(), numbers.max())):
        return None
    distinct, first, which = np.unique(numbers, return_index=True, return_inverse=True)
    found = [_YEAR_LAST.fullmatch(f"{number:08.15g}") for number in distinct]
    texts = ["/".join(match.groups()) for match in found if match]
    if len(texts) < len(distinct) or not all(_readings(text, None) for text in texts):
        return None
    return parse_dates(texts, order, lambda at: where(int(first[at])))[0][which]


def _no_time(cell: str, place: str) -> InputError:
    return InputError(
        f"{place}: {quoted(cell)} is no time. Give a number, or a date such as 2024-01-31 or "
        "2024-01-31 14:05."
    )


def _split(cell: str) -> _Written:
    try:
        moment = datetime.fromisoformat(cell)
    except ValueError:
        pass
    else:
        instant = moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        return _Written("1970-01-01", instant, moment.tzinfo is not None)
    if not (match := _CLOCK.search(cell)):
        return _Written(cell, 0.0, False)
    hours, minutes, seconds, half, zone, sign, zone_hours, zone_minutes, name, year = match.groups(
        ""
    )
    hour = int(hours) % 12 + 12 * (half in "pP") if half else int(hours)
    second = float(seconds.replace(",", ".") or 0)
    offset = int(f"{sign}1") * (60 * int(zone_hours or 0) + int(zone_minutes or 0))
    valid = int(hours) <= (12 if half else 24) and int(minutes) < 60 and second < 61
    total = 3600 * hour + 60 * (int(minutes) - offset) + second
    day = cell[: match.start()] + year
    return _Written(day, total if valid else math.nan, bool(zone or name), "" if zone else name)


def _readings(day: str, asked: str | None) -> dict[str, float]:
    """The day's midnight under each order that gives a valid date."""
    fields: dict[str, tuple[str, str | int, str]] = {}  # year, month and day
    if match := _NUMERIC.fullmatch(day):
        first, mark, second, third = match.groups()
        if len(first) == 4:
            fields = dict.fromkeys(ORDERS, (first, second, third))
        else:
            fields = {"dmy": (third, second, first), "mdy": (third, first, second)}
            if asked == "ymd" or mark == "-":
                fields["ymd"] = first, second, third
    elif match := _COMPACT.fullmatch(day):
        fields = dict.fromkeys(ORDERS, (match[1], match[2], match[3]))
    elif match := _YEAR_AND_MONTH.fullmatch(day):
        fields = dict.fromkeys(ORDERS, (match[1], match[2], "1"))
    else:
        plain = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", _WEEKDAY.sub("", day).casefold())
        names, numbers = re.findall(r"[^\W\d]+", plain), re.findall(r"\d{1,4}", plain)
        if len(names) == 1 and names[0] in _MONTHS and len(numbers) == 2:
            year, number = numbers if len(numbers[0]) == 4 else numbers[::-1]
            fields = dict.fromkeys(ORDERS, (year, _MONTHS[names[0]], number))
    midnights = {order: _midnight(*parts) for order, parts in fields.items()}
    return {order: seconds for order, seconds in midnights.items() if seconds is not None}


def _midnight(year: str, month: str | int, day: str) -> float | None:
    if len(year) not in (2, 4):
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900  # as POSIX has it
    try:
        return float(calendar.timegm(date(century + int(year), int(month), int(day)).timetuple()))
    except ValueError:
        return None
