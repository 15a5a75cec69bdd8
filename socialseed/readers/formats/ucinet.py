"""UCINET's DL: full and half matrices, edge lists and node lists."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.network.ties import Ties
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source, count_in
from socialseed.tables.numbers import is_missing, is_number, to_number

_DATA = re.compile(r"(?i)(?<!\S)data[ \t]*:")
_EMBEDDED = re.compile(r"(?i)\b(?:(?:row|col|column)[ \t]+)?labels[ \t=:]+embedded[ \t]*:?")
_LABELS = re.compile(r"(?i)\b(?:(row|col|column|level|matrix)[ \t]+)?labels[ \t]*:")
_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_SHAPES = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "el1": "edgelist1"}
_SHAPES |= {"nl1": "nodelist1", "edgelist": "edgelist1", "nodelist": "nodelist1"}

Entry = tuple[int, int, int, str]  # relation, source, target, value


@dataclass
class _Header:
    size: int
    relations: int
    shape: str
    diagonal: bool
    embedded: tuple[bool, bool]  # whether rows, and columns, have their labels in the data
    labels: dict[str, list[str]]  # for "row", "col" and "level"


def read(source: Source) -> Ties:
    text = source.text.data.decode()
    if (start := _DATA.search(text)) is None:
        raise source.invalid("it has no 'data:'")
    header = _header(text[: start.start()], source)
    lines = enumerate(text[start.end() :].split("\n"), text.count("\n", 0, start.end()) + 1)
    rows = [(number, words) for number, line in lines if (words := _words(line))]
    document = Document(source)
    document.number_nodes(header.size)
    names = _Names(source, header)
    is_list = header.shape.endswith("list1")
    entries = list((_listed if is_list else _in_matrix)(rows, header, names, source))

    count = max([1, *(entry[0] + 1 for entry in entries)])
    titles = header.labels.get("level", [])
    only = source.choose_relation(titles + [""] * (count - len(titles)))
    entries = [entry for entry in entries if only in (None, entry[0]) and to_number(entry[3])]
    # DL stands for a matrix, however that is written down.
    arcs = {(relation, u, v, to_number(value)) for relation, u, v, value in entries}
    halved = header.shape.endswith("half")
    symmetric = halved or all((relation, v, u, value) in arcs for relation, u, v, value in arcs)
    for _, u, v, value in entries:
        if halved or not symmetric or u <= v:
            document.link(u, v, not symmetric)
            document.note("weight", value)
    if names.names:
        for id, node in document.nodes.items():
            document.describe(node, "label", names.names[node] if node < len(names.names) else id)
    why = "as its ties are " + ("symmetric" if symmetric else "not symmetric")
    return document.finish(not symmetric, ["label"], why)


def _words(text: str) -> list[str]:
    return [quoted or plain for quoted, plain in _WORD.findall(text)]


def _header(text: str, source: Source) -> _Header:
    sides = " ".join(_EMBEDDED.findall(text)).casefold()
    both = re.search(r"(?<!row )(?<!col )(?<!column )labels", " ".join(sides.split())) is not None
    settings, *lists = _LABELS.split(_EMBEDDED.sub(" ", text))
    # Settings may also follow a list of labels.
    late = re.compile(r"(?im)^[ \t]*(?:format|diagonal|n[rcm]?)[ \t]*=.*")
    settings = " ".join([settings, *late.findall("\n".join(lists[1::2]))]).casefold()
    values = dict(re.findall(r"\b(n[rcm]?|format)(?:\s*=\s*|\s+)(\w+)", settings))
    sizes = {count_in(values[key]) for key in ("n", "nr", "nc") if key in values}
    shape = _SHAPES.get(shape := values.get("format", "fm"), shape)
    if len(sizes) > 1 or shape.endswith("2"):
        raise InputError(
            f"{source.name} is a two-mode table, whose rows and columns are different things. "
            "Give a network of users and users."
        )
    if not (size := next(iter(sizes), None)):
        raise source.invalid("it does not give the number of nodes, as n=5 would")
    if shape not in _SHAPES.values():
        raise InputError(f"{source.name} has format={shape}, which is not read. Use edgelist1.")
    labels = {}
    for side, listing in zip(lists[::2], lists[1::2], strict=True):
        side = {"column": "col", "matrix": "level"}.get(side := (side or "row").casefold(), side)
        listing = late.sub("", listing)
        by_line = [line.strip().strip('"') for line in listing.split("\n") if line.strip()]
        expected = count_in(values.get("nm", "1")) if side == "level" else size
        labels[side] = by_line if len(by_line) == expected else _words(listing)
        if side != "level" and len(labels[side]) != size:
            raise source.invalid(f"it has {len(labels[side]):,} labels for {size:,} nodes")
    diagonal = not re.search(r"diagonal[\s=]+absent", settings)
    embedded = both or "row" in sides, both or "col" in sides
    return _Header(size, count_in(values.get("nm", "1")) or 1, shape, diagonal, embedded, labels)


class _Names:
    """The node of each label. As in UCINET, letter case does not tell labels apart."""

    def __init__(self, source: Source, header: _Header) -> None:
        self.source, self.size = source, header.size
        self.names = list(header.labels.get("row") or header.labels.get("col") or ())
        self.folded = {name.casefold(): node for node, name in enumerate(self.names)}
        self.exact = {name: node for node, name in enumerate(self.names)}

    def node(self, word: str, line: int, embedded: bool = True) -> int:
        if not embedded and (word.isdigit() or word not in self.exact):
            if not 1 <= (number := count_in(word) or 0) <= self.size:
                raise self.source.invalid(
                    f"{quoted(word)} is no node from 1 to {self.size:,}", line
                )
            return number - 1
        node = self.exact.get(word, self.folded.get(word.casefold()))
        if node is None:
            if len(self.names) == self.size:
                fault = f"{quoted(word)} is one label more than the {self.size:,} of its header"
                raise self.source.invalid(fault, line)
            node = self.folded[word.casefold()] = len(self.names)
            self.names.append(word)
        return node


def _value(word: str, line: int, source: Source) -> str:
    if word == "." or is_missing(word) or to_number(word) >= 1e37:  # UCINET's marks for a gap
        return "0"
    if not is_number(word):
        raise source.invalid(f"{quoted(word)} is no number", line)
    return word


def _listed(
    rows: list[tuple[int, list[str]]], header: _Header, names: _Names, source: Source
) -> Iterator[Entry]:
    relation, embedded = 0, any(header.embedded)
    for line, words in rows:
        if words in (["!"], ["|"]):
            relation += 1
            continue
        first = names.node(words[0], line, embedded)
        if header.shape == "nodelist1":
            for word in words[1:]:
                if embedded or word != "0":  # zeros pad a row
                    yield relation, first, names.node(word, line, embedded), "1"
        elif len(words) > 3:
            raise source.invalid("a tie has more than two ends and a value", line)
        elif words[1:]:
            value = _value(words[2], line, source) if words[2:] else "1"
            yield relation, first, names.node(words[1], line, embedded), value


def _in_matrix(
    rows: list[tuple[int, list[str]]], header: _Header, names: _Names, source: Source
) -> Iterator[Entry]:
    words = ((line, word) for line, row in rows for word in row if word != "!")

    def take() -> tuple[str, int]:
        for line, word in words:
            return word, line
        raise source.invalid(f"it has too few values for {header.size:,} nodes")

    size = header.size
    columns = list(range(size))
    if header.labels.get("col", names.names) != names.names:
        if {name.casefold() for name in header.labels["col"]} == set(names.folded):
            columns = [names.node(name, 0) for name in header.labels["col"]]
        else:
            source.warn(
                f"The rows and columns of {source.name} have different labels. They were taken "
                "for the same users, in the same order."
            )
    for relation in range(header.relations if size > 1 else 1):
        if header.embedded[1]:
            columns = [names.node(*take()) for _ in range(size)]
        for row in range(size):
            node = names.node(*take()) if header.embedded[0] else row
            first = row if header.shape == "upperhalf" else 0
            for column in range(first, row + 1 if header.shape == "lowerhalf" else size):
                if header.diagonal or column != row:
                    word, line = take()
                    if word != "0":
                        yield relation, node, columns[column], _value(word, line, source)
    for line, _ in words:
        raise source.invalid(f"it has too many values for {size:,} nodes", line)
