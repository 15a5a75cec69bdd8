"""Ids that start again in each village, class or school."""

import itertools
from collections.abc import Sequence

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.readers.parsing.source import Source
from socialseed.tables.roles.column import Column, titles
from socialseed.tables.roles.names import GROUPS, OCCASIONS, mentions

_LEAST_SHARE_REUSED = 0.3  # of the ids; fewer in several groups are people who belong to several
_LEAST_SHARE_REPEATED = 0.1  # of the rows; fewer are people who answered twice
_MOST_REPEATS_LEFT = 0.05  # of those, once the groups are told apart


def _distinct(ids: Sequence[object], columns: Sequence[Column]) -> int:
    return len(set(zip(ids, *(column.cells for column in columns), strict=True)))


def groups_of_nominations(ids: Sequence[object], columns: Sequence[Column]) -> list[Column]:
    """With a row for each nomination: the columns that tell apart many who share an id."""
    found: list[Column] = []
    for column in columns:
        before, after = _distinct(ids, found), _distinct(ids, [*found, column])
        if after >= (1 + _LEAST_SHARE_REUSED) * before:
            found.append(column)
    return found


def groups_of_respondents(
    ids: Sequence[str], columns: Sequence[Column], source: Source
) -> list[Column]:
    """With a row for each respondent: the fewest columns that make their ids unique."""
    places = [column for column in columns if mentions(column.name, GROUPS)]
    categories = [column for column in columns if 2 * len(column.values) <= len(ids)]
    occasions = [column for column in categories if mentions(column.name, OCCASIONS)]
    for context in ([], occasions):
        repeats = len(ids) - _distinct(ids, context)
        if repeats < max(_LEAST_SHARE_REPEATED * len(ids), 1):
            return []
        for size in range(1, min(len(places), 3) + 1):
            best = max(itertools.combinations(places, size), key=lambda some: _distinct(ids, some))
            if len(ids) - _distinct(ids, [*best, *context]) <= _MOST_REPEATS_LEFT * repeats:
                return list(best)
    for column in categories:
        if _distinct(ids, [column, *occasions]) == len(ids):
            raise InputError(
                f"The ids in {source.name} repeat, once for each value of column {column.title}. "
                f"If they restart in each, give --columns 'group={column.position + 1}'; if they "
                "are the same people asked again, --columns 'group='."
            )
    source.warn(
        f"In {source.name}, {repeats:,} rows repeat an earlier row's id, and were read as one "
        "person. If ids restart in each village or class, give --columns 'group=COLUMN'."
    )
    return []


def group_names(columns: Sequence[Column], rows: int, source: Source) -> list[str]:
    """What stands before the ids of each row, given the columns within which they restart."""
    if not (columns and rows):
        return [""] * rows
    cells = ([cell.removesuffix(".0") or "NA" for cell in column.cells] for column in columns)
    names = ["_".join(parts) for parts in zip(*cells, strict=True)]
    example = quoted(f"{names[0]}_ID")
    source.notes.guesses["labels"] = f"{titles(columns)} and the id, as in {example}"
    if "group" not in source.asked:
        source.warn(
            f"The ids in {source.name} restart in each value of column {titles(columns)}, so users "
            f"are called {example} and so on. If one id is one person throughout, give "
            "--columns 'group='."
        )
    return names
