"""An adjacency list: on each line a user, then all their neighbours."""

import itertools
import re
from collections.abc import Iterable, Iterator

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.network.ties import Ties
from socialseed.readers.edge_lists.declarations import is_by_networkx, is_konect, stated_direction
from socialseed.readers.edge_lists.suspects import check_labels
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source
from socialseed.tables.numbers import is_number, is_time
from socialseed.tables.roles.names import is_column_name, named_ends
from socialseed.tables.rows import NO_SEPARATOR, Row

_WITH_COLON = re.compile(r"([^:,;\t{]+?) *:(?:\s+|$)\[?(.*?)\]?,?")
_ENOUGH_ROWS = 3000
_READINGS = "an adjacency list (--format adjlist)", "ties with further columns (--columns 1,2)"


def _has_colons(source: Source) -> bool:
    rows = source.first_rows
    return bool(rows) and all(_WITH_COLON.fullmatch(row.text[:1000]) for row in rows)


def _has_packed_numbers(source: Source) -> bool:
    """Lines such as "1<tab>2,3,4", "1:2,3" and "1 -> 2 3"."""
    texts = [row.text for row in source.first_rows]
    if not all(re.fullmatch(r"\d+(?: *(?::|\t|->)[\d,;\s]*)?", text) for text in texts):
        return False
    lists = [re.findall(r"\d+", text) for text in texts]
    marked = any(re.search("[,;:>]", text) for text in texts)
    return marked and len(set(map(len, lists))) > 2 and len({ids[0] for ids in lists}) == len(lists)


def _lists(rows: Iterable[Row], source: Source) -> Iterator[list[str]]:
    """The filled cells of each row."""
    colons, packed = _has_colons(source), _has_packed_numbers(source)
    listed = colons and any(re.search("[,;]", row.text) for row in source.first_rows)
    for row in rows:
        if row.marked:
            continue
        if packed:
            cells = re.split(r"(?:[\s,;:]|->)+", row.text)
        elif colons and (match := _WITH_COLON.fullmatch(row.text)):
            others = re.split("[,;]" if listed else r"\s", match[2])
            cells = [cell.strip().strip("'\"") for cell in [match[1], *others]]
        else:
            unsplit = source.table.separator == NO_SEPARATOR and '"' not in row.text
            cells = row.text.split() if unsplit else row.cells
        if not cells[0]:
            raise InputError(f"{source.table.place(row.line)} starts with no user. Complete it.")
        yield [cell for cell in cells if cell]


def recognise(source: Source) -> bool:
    rows = source.first_rows
    if is_by_networkx(source.comments) or _has_colons(source) or _has_packed_numbers(source):
        return bool(rows)
    if len(rows) < 2 or source.options.get("header") or is_konect(source.comments):
        return False
    if max(row.filled for row in rows) < 3 or not all(row.cells[0] for row in rows):
        return False
    if any(named_ends(row.cells) or all(map(is_column_name, row.cells)) for row in rows[:3]):
        return False
    lists: dict[str, list[str]] = {}
    for cells in itertools.islice(_lists(source.table.rows(), source), _ENOUGH_ROWS):
        if cells[0] in lists or len(set(cells[1:])) < len(cells) - 1 or not _are_users(cells):
            return False
        lists[cells[0]] = cells[1:]
    if _starts_with_counts([[user, *others] for user, others in lists.items()]):
        del lists[next(iter(lists))]
    if len(lists) > 3 and all(others[:1] == [str(len(others) - 1)] for others in lists.values()):
        raise InputError(
            f"In {source.name}, the second number of each line counts those after it. Remove it "
            "to have an adjacency list; or, if each line is a tie, give --columns 1,2."
        )
    return _is_likelier_than_edge_list(lists, source)


def _starts_with_counts(lists: list[list[str]]) -> bool:
    """Whether the first line is "NODES" or "NODES EDGES", of a number that is no user."""
    if len(lists) < 4 or len(lists[0]) > 2 or lists[0][0] != str(len(lists) - 1):
        return False
    users = {cell for cells in lists[1:] for cell in cells}
    return len(users) == len(lists) - 1 and not users.issuperset(lists[0])


def _are_users(cells: list[str]) -> bool:
    return not any(
        not cell.isdigit() and (is_number(cell) or is_time(cell) or cell.startswith("{"))
        for cell in cells
    )


def _is_likelier_than_edge_list(lists: dict[str, list[str]], source: Source) -> bool:
    """Each line has a user of its own. Are the cells after the second users too?"""
    degrees = {len(others) for others in lists.values()}
    further = [cell for others in lists.values() for cell in others[1:]]
    known = set(lists).union(*(others[:1] for others in lists.values()))
    share = sum(cell in known for cell in further) / max(len(further), 1)
    closed = all(cell in lists for others in lists.values() for cell in others)
    numbered = all(map(str.isdigit, further))
    if len(degrees) == 1:
        varied = 2 * len(set(further)) > len(lists) > 3
        if closed and varied and not any(user in others for user, others in lists.items()):
            if degrees != {2}:
                raise InputError(source.unclear(*_READINGS))
            source.warn(source.unclear(*_READINGS) + " It was read as the latter.")
        return False
    if closed and (0 in degrees or not numbered or len(degrees) > 2):
        return True
    if share >= 0.5 and (len(degrees) > 3 or (not numbered and len(further) > 1)):
        source.warn(source.unclear(*_READINGS) + " It was read as the former.")
        return True
    if len(degrees) > 3 or (share and (max(degrees) > 2 or not numbered) and len(further) > 1):
        raise InputError(source.unclear(*_READINGS))
    return False


def read(source: Source) -> Ties:
    document = Document(source)
    lists = list(_lists(source.table.rows(), source))
    header = source.options.get("header")
    if header is None:
        header = not is_by_networkx(source.comments) and _starts_with_counts(lists)
    if header and lists:
        source.notes.guesses["header"] = quoted(" ".join(lists.pop(0)))
    for user, *others in lists:
        node = document.node(user)
        for other in others:
            document.link(node, document.node(other))
    ties = document.finish(stated_direction(source.comments), why="as its header says")
    source.notes.guesses["labels"] = "as typed"
    check_labels(ties.labels, source.name, source.notes)
    return ties
