"""networkx's multiline adjacency list: a line `user degree`, then a line for each neighbour."""

from socialseed.base.wording import quoted
from socialseed.network.ties import Ties
from socialseed.readers.edge_lists.declarations import (
    attributes_in,
    is_by_networkx,
    stated_direction,
)
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source, count_in
from socialseed.tables.rows import Row


def _degree(words: list[str]) -> int | None:
    return count_in(words[1]) if len(words) == 2 else None


def _words(row: Row) -> list[str]:
    """The label and what follows it. Commas among attributes may have passed for separators."""
    label, brace, attributes = row.text.partition("{")
    if brace:
        return [label.strip().rstrip(",;|").strip(), brace + attributes]
    return row.cells if row.cells[1:] else row.text.split()


def recognise(source: Source) -> bool:
    left = neighbours = owners = 0
    marked = False
    for row in source.first_rows:
        words = _words(row)
        if left:
            if words[2:] or (words[1:] and not words[1].startswith("{")):
                return False
            left, neighbours, marked = left - 1, neighbours + 1, marked or bool(words[1:])
        elif (degree := _degree(words)) is None:
            return False
        else:
            left, owners = degree, owners + 1
    if marked or (owners and is_by_networkx(source.comments)):
        return marked or not left
    return owners > 1 and neighbours > 1 and (not left or len(source.first_rows) > 100)


def read(source: Source) -> Ties:
    document, owner, left = Document(source), "", 0
    for row in source.table.rows():
        if row.marked:
            continue
        words = _words(row)
        if left and not words[2:] and (not words[1:] or words[1].startswith("{")):
            document.tie(owner, words[0], cells=attributes_in("".join(words[1:])))
            left -= 1
        elif not left and (degree := _degree(words)) is not None and words[0]:
            document.node(owner := words[0])
            left = degree
        else:
            expected = f"neighbour of {quoted(owner)}" if left else "user with a degree"
            raise source.invalid(f"{quoted(row.text)} is no {expected}", row.line)
    if left:
        raise source.invalid(f"it is cut off among the neighbours of {quoted(owner)}")
    return document.finish(stated_direction(source.comments), why="as its header says")
