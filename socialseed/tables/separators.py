"""Finding what separates the columns of a table."""

import itertools
import re
from collections import Counter

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.tables.numbers import is_number
from socialseed.tables.roles.names import is_column_name, named_ends
from socialseed.tables.rows import NO_SEPARATOR, QUOTED, SPACES, Row, split_rows

_NAMES = {"\t": "tab", ";": "semicolon", "|": "pipe", ",": "comma", SPACES: "space"}
_SAMPLE_ROWS = 200  # enough to tell separators apart


def separator_name(separator: str) -> str:
    return _NAMES.get(separator) or quoted(separator)


def parse_separator(given: str) -> str:
    """A separator from its name or its text."""
    aliases = {name: mark for mark, name in _NAMES.items()} | {r"\t": "\t", "whitespace": SPACES}
    separator = aliases.get(given.casefold(), given)
    if not separator or re.search(r'["\r\n]', separator):
        raise InputError(
            f"{quoted(given)} cannot separate columns. "
            f"Give --separator a character, or one of {', '.join(_NAMES.values())}."
        )
    return separator


def guess_separator(data: bytes, name: str, remedy: str) -> str:
    """The separator that splits the first rows most evenly, into the most sensible cells."""
    if data.startswith((b"user\n", b"user\r\n")):  # as our own lists start
        return NO_SEPARATOR
    samples = {mark: _sample(data, mark, name) for mark in _NAMES}
    splitting = {mark: rows for mark, rows in samples.items() if _share_split(rows)}
    if not splitting:  # one column, perhaps beside empty ones
        padded = (m for m, rows in samples.items() if rows and all(r.cells[1:] for r in rows))
        return next(padded, NO_SEPARATOR)
    best = max(map(_share_split, splitting.values()))
    # Titles are not split, and a faulty line should be reported rather than change the guess.
    rivals = [mark for mark, rows in splitting.items() if _share_split(rows) > best / 2]
    if any(row.text.startswith('"') or row.text.endswith('"') for row in samples[SPACES]):
        rivals = [mark for mark in rivals if _quotes_fit(samples[mark], mark)] or rivals
    if [mark for mark in rivals if _has_header(samples[mark])] == [SPACES] and not samples["\t"]:
        return SPACES
    if SPACES in rivals and _spaces_come_first(samples[SPACES], samples["\t"]):
        return SPACES
    marks = [mark for mark in rivals if mark != SPACES]
    if not marks:
        return SPACES
    for merit in (_has_header, _share_split, _evenness, _has_whole_ends):
        top = max(merit(samples[mark]) for mark in marks)
        marks = [mark for mark in marks if merit(samples[mark]) == top]
    if len(marks) == 1 or marks[0] == "\t":
        return marks[0]
    # Next to another separator, commas are at home in "Lee, Ann" and in 0,25.
    if marks[1:] == [","] and not any(
        re.search(r",(?! )", cell) and not is_number(cell)
        for row in samples[marks[0]]
        for cell in row.cells
    ):
        return marks[0]
    raise InputError(
        f"The columns of {name} may be separated by "
        f"{' or by '.join(map(separator_name, marks))}. {remedy}"
    )


def _sample(data: bytes, separator: str, name: str) -> list[Row]:
    rows: list[Row] = []
    if separator != SPACES and data.find(separator.encode(), 0, 1 << 21) < 0:
        return rows
    try:
        unmarked = (row for row in split_rows(data, separator, name) if not row.plain_comment)
        rows.extend(itertools.islice(unmarked, _SAMPLE_ROWS))
    except InputError:  # an open quote: reported later, if this separator is chosen
        pass
    return rows


def _share_split(rows: list[Row]) -> float:
    return sum(row.filled > 1 for row in rows) / max(len(rows), 1)


def _quotes_fit(rows: list[Row], separator: str) -> bool:
    """Whether quotation marks stand only around whole cells."""
    mark = r"\s" if separator == SPACES else re.escape(separator)
    padding = "" if separator == SPACES else " *+"
    cell = rf'{padding}{QUOTED}{padding}|[^"{mark}]*+'
    whole = re.compile(rf"(?:{cell})(?:{mark}(?:{cell}))*+")
    return all(whole.fullmatch(row.text) for row in rows if '"' in row.text)


def _has_header(rows: list[Row]) -> bool:
    return any(
        named_ends(row.cells) or (row.filled > 1 and all(map(is_column_name, row.cells)))
        for row in rows[:10]
        if len(row.cells) == len(rows[-1].cells) and not re.search("[,;|\t]", "".join(row.cells))
    )


def _evenness(rows: list[Row]) -> float:
    return max(Counter(len(row.cells) for row in rows).values()) / len(rows)


def _has_whole_ends(rows: list[Row]) -> bool:
    return not any(re.search("[,;|\t]", cell) for row in rows for cell in row.cells[:2])


def _spaces_come_first(rows: list[Row], by_tab: list[Row]) -> bool:
    """Whether spaces separate the cells, and other marks only lie within or between them."""
    later = rows[len(rows) // 2 :]
    if _share_split(by_tab):
        if all(len(row.cells) > 1 and " " not in row.cells[0] for row in by_tab[len(rows) // 2 :]):
            # Tabs do the job alone, unless some ties are written with spaces instead.
            return any(row.filled == 1 and _two_numbers(row.text.split()) for row in by_tab)
        if _share_split(by_tab) > 0.5:
            return all(_two_numbers(row.cells) for row in later)
    return all(
        len(row.cells) > 1
        and not re.search("[,;|]", row.cells[0] + ("" if is_number(row.cells[1]) else row.cells[1]))
        and all(is_number(cell) or cell.startswith("{") for cell in row.cells[2:])
        and (len(row.cells) > 2 or row.cells[1].isdigit() or "," not in row.cells[1])
        for row in later
    )


def _two_numbers(cells: list[str]) -> bool:
    return len(cells) > 1 and cells[0].isdigit() and is_number(cells[1])
