"""One column of a table: its name, and what its first cells are like."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from influence_models.errors import InputError
from socialseed.base.wording import quoted, some
from socialseed.tables.numbers import is_missing, is_number, is_time
from socialseed.tables.roles.names import vocabulary

_YES = vocabulary("1 yes y true t x on ja j oui o si sí sì s sim wahr vrai subscribed active ✓")
_NO = vocabulary("0 no n false f off nein nee non não nao falsch faux unsubscribed inactive")
COMPACT_DATE = r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:\d\d){0,3}"
# From 1989 to 2033, in seconds or in their thousandths, millionths and so on.
_TIMESTAMP = re.compile(rf"(?:1\d|[6-9])\d{{8}}(?:(?:\d{{3}}){{1,3}}|\.\d+)?|{COMPACT_DATE}")
_YEAR = re.compile(r"(?:19|20)\d\d")

UserTest = Callable[[str], bool]


@dataclass(frozen=True, eq=False)
class Column:
    position: int
    name: str  # empty without a header
    cells: Sequence[str]
    is_user: UserTest | None = None  # where there is a network to ask

    @property
    def title(self) -> str:
        return column_title(self.name, self.position)

    @cached_property
    def values(self) -> set[str]:
        """Without gaps, and without the .0 that pandas adds to a column that has any."""
        return {cell.removesuffix(".0") for cell in set(self.cells) if not is_missing(cell)}

    @cached_property
    def share_of_users(self) -> float:
        return sum(map(self.is_user, self.cells)) / max(len(self.cells), 1) if self.is_user else 0

    def holds_only(self, test: Callable[[str], object]) -> bool:
        return bool(self.values) and all(map(test, self.values))

    @cached_property
    def has_numbers(self) -> bool:
        return any(map(is_number, self.values))

    @cached_property
    def has_decimals(self) -> bool:
        return any(re.search("[.,%]", cell) and is_number(cell) for cell in self.cells)

    @cached_property
    def holds_dates(self) -> bool:
        return self.holds_only(is_time)

    @property
    def holds_timestamps(self) -> bool:
        """Such as 1706616000 or 20240301. Long ids may look the same."""
        return self.holds_only(_TIMESTAMP.fullmatch)

    @property
    def holds_years(self) -> bool:
        return self.holds_only(_YEAR.fullmatch)

    @cached_property
    def is_yes_or_no(self) -> bool:
        """Whether some rows say yes and others no, or nothing."""
        said = {cell.casefold() for cell in self.cells}
        return said <= _YES | _NO | {""} and not (said <= _YES or said == {""})

    @property
    def counts_rows(self) -> bool:
        return counts_rows(self.cells)

    @property
    def ascends(self) -> bool:
        in_order = sorted(self.cells, key=lambda cell: (len(cell), cell))
        return self.holds_only(str.isdecimal) and list(self.cells) == in_order

    def shared_with(self, other: "Column") -> int:
        return len(self.values & other.values)


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether these cells are 0, 1, 2, … or 1, 2, 3, …, as an index column is."""
    return any(list(cells) == [str(i + first) for i in range(len(cells))] for first in (0, 1))


def column_title(name: str, position: int) -> str:
    return f"{position + 1}" + (f" ({quoted(name)})" if name else "")


def titles(columns: Sequence[Column]) -> str:
    return some([column.title for column in columns])


def find_column(wanted: str, names: Sequence[str], *, owner: str) -> int:
    """The position of a column, given by name in any letter case or by number from 1."""
    wanted = str(wanted).strip()
    for spell in (str, str.casefold):
        found = [i for i, name in enumerate(names) if name and spell(name) == spell(wanted)]
        if len(found) > 1:
            raise InputError(
                f"{owner} has several columns named {quoted(wanted)}. "
                f"Give one by number: {' or '.join(str(i + 1) for i in found)}."
            )
        if found:
            return found[0]
    if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise InputError(
        f"{owner} has no column {quoted(wanted)}. Its columns are "
        f"{some([column_title(name, i) for i, name in enumerate(names)], limit=30)}. "
        "Give one by name or by number."
    )
