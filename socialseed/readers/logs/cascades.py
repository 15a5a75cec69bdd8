"""Logs with a whole cascade on each line, as most public diffusion data sets come."""

import io
import itertools
import re
from collections.abc import Iterator

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.network.labels import Labels
from socialseed.network.numbering import Names
from socialseed.readers.logs.scan import Scan
from socialseed.readers.logs.times import TimeColumn
from socialseed.tables.notes import tell, warn
from socialseed.tables.numbers import is_number, is_time
from socialseed.tables.roles.column import counts_rows
from socialseed.tables.sources import Content

_SAMPLE_LINES = 50
_MARKS = re.compile(r"[\s,;|]+"), re.compile(r"[\s,;|:]+")  # a colon may lie inside a time


def scan_cascades(text: Content, labels: Labels, order: str | None) -> Scan | None:
    """Lines of 'user time,user time,…' with any marks, perhaps after an item; else None."""
    top = [line for _, line in itertools.islice(_lines(text), _SAMPLE_LINES)]
    marks = next((marks for marks in _MARKS if _are_cascades(top, marks, labels)), None)
    if marks is None:
        return None
    has_item = len(_fields(top[0], marks)) % 2
    users, items, times = Names(), Names(), TimeColumn(order)
    lines, sizes = [], []
    for number, line in _lines(text):
        fields = _fields(line, marks)
        if len(fields) % 2 != has_item:
            raise InputError(
                f"{text.name}, line {number}, has a user without a time: {quoted(line)}. "
                "Complete or remove it."
            )
        lines.append(number)
        sizes.append(len(fields) // 2)
        items.add(fields[:1] * sizes[-1] if has_item else np.full(sizes[-1], number))
        users.add(fields[has_item::2])
        times.add(fields[has_item + 1 :: 2])
    firsts = [_fields(line, marks)[0] for line in top]
    if has_item and not counts_rows(firsts) and all(first in labels for first in firsts):
        warn(
            f"The first field of each line of {text.name} was read as the item's name, though it "
            "is a user too. If it is the first adopter, give it a time like the others."
        )
    tell(f"Each line of {text.name} is one item, with pairs of user and time.")

    def place(row: int) -> str:
        return f"{text.name}, line {lines[np.searchsorted(np.cumsum(sizes), row, 'right')]}"

    return Scan(text.name, times, place, users, items)


def _lines(text: Content) -> Iterator[tuple[int, str]]:
    # NetInf's files first list the nodes, as id and name, down to a blank line.
    nodes = re.match(rb"(?:\d+,[^\s,;]+\r?\n)++\r?\n(?=\S)", text.data)
    skipped = nodes[0].count(b"\n") if nodes else 0
    for number, raw in enumerate(io.BytesIO(text.data), 1):
        if number > skipped and (line := raw.decode().strip()) and line[0] not in "#%":
            yield number, line


def _fields(line: str, marks: re.Pattern[str]) -> list[str]:
    return [*filter(None, marks.split(line.replace('"', "")))]


def _are_cascades(lines: list[str], marks: re.Pattern[str], labels: Labels) -> bool:
    rows = [_fields(line, marks) for line in lines]
    lengths = {len(row) for row in rows}
    odd = sum(len(row) % 2 for row in rows) > len(rows) / 2
    if max(lengths, default=0) < 4 or len(rows[0]) % 2 != odd:
        return False
    rows = [row[odd:][:200] for row in rows if len(row) % 2 == odd]
    if not all(is_number(cell) or is_time(cell) for row in rows for cell in row[1::2]):
        return False
    later_users = [user for row in rows for user in row[2::2]]
    if 2 * np.count_nonzero(labels.lookup(later_users) >= 0) <= len(later_users):
        return False
    # Short lines of one length may be a table, unless two marks take turns in them.
    return lengths not in ({4}, {5}) or len(set(marks.findall(lines[0])[odd:][:2])) > 1
