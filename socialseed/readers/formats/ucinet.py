"""UCINET's DL: full and half matrices, edge lists and node lists."""

import re
from collections.abc import Iterator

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
Rows = list[tuple[int, list[str]]]  # the number and the words of each line


def read(source: Source) -> Ties:
    text = source.text.data.decode()
    if (start := _DATA.search(text)) is None:
        raise source.invalid("it has no 'data:'")
    reader = _Reader(text[: start.start()], source)
    lines = enumerate(text[start.end() :].split("\n"), text.count("\n", 0, start.end()) + 1)
    rows = [(number, words) for number, line in lines if (words := _words(line))]
    document = Document(source)
    document.number_nodes(reader.size)
    is_list = reader.shape.endswith("list1")
    entries = list(reader.listed(rows) if is_list else reader.in_matrix(rows))

    count = max([1, *(entry[0] + 1 for entry in entries)])
    titles = reader.labels.get("level", [])
    only = source.choose_relation(titles + [""] * (count - len(titles)))
    entries = [entry for entry in entries if only in (None, entry[0]) and to_number(entry[3])]
    # DL stands for a matrix, however that is written down.
    arcs = {(relation, u, v, to_number(value)) for relation, u, v, value in entries}
    halved = reader.shape.endswith("half")
    symmetric = halved or all((relation, v, u, value) in arcs for relation, u, v, value in arcs)
    for _, u, v, value in entries:
        if halved or not symmetric or u <= v:
            document.link(u, v, not symmetric)
            document.note("weight", value)
    if reader.names:
        for id, node in document.nodes.items():
            document.describe(node, "label", reader.names[node] if node < len(reader.names) else id)
    why = "as its ties are " + ("symmetric" if symmetric else "not symmetric")
    return document.finish(not symmetric, ["label"], why)


def _words(text: str) -> list[str]:
    return [quoted or plain for quoted, plain in _WORD.findall(text)]


class _Reader:
    """What the header says. As in UCINET, letter case does not tell labels apart."""

    def __init__(self, text: str, source: Source) -> None:
        sides = " ".join(_EMBEDDED.findall(text)).casefold()
        both = (
            re.search(r"(?<!row )(?<!col )(?<!column )labels", " ".join(sides.split())) is not None
        )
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
        self.labels: dict[str, list[str]] = {}  # for "row", "col" and "level"
        for side, listing in zip(lists[::2], lists[1::2], strict=True):
            side = {"column": "col", "matrix": "level"}.get(
                side := (side or "row").casefold(), side
            )
            listing = late.sub("", listing)
            by_line = [line.strip().strip('"') for line in listing.split("\n") if line.strip()]
            expected = count_in(values.get("nm", "1")) if side == "level" else size
            self.labels[side] = by_line if len(by_line) == expected else _words(listing)
            if side != "level" and len(self.labels[side]) != size:
                raise source.invalid(f"it has {len(self.labels[side]):,} labels for {size:,} nodes")
        self.source, self.size, self.shape = source, size, shape
        self.relations = count_in(values.get("nm", "1")) or 1
        self.diagonal = not re.search(r"diagonal[\s=]+absent", settings)
        # Whether rows, and columns, have their labels in the data.
        self.embedded = both or "row" in sides, both or "col" in sides
        self.names = list(self.labels.get("row") or self.labels.get("col") or ())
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

    def value(self, word: str, line: int) -> str:
        if word == "." or is_missing(word) or to_number(word) >= 1e37:  # UCINET's marks for a gap
            return "0"
        if not is_number(word):
            raise self.source.invalid(f"{quoted(word)} is no number", line)
        return word

    def listed(self, rows: Rows) -> Iterator[Entry]:
        relation, embedded = 0, any(self.embedded)
        for line, words in rows:
            if words in (["!"], ["|"]):
                relation += 1
                continue
            first = self.node(words[0], line, embedded)
            if self.shape == "nodelist1":
                for word in words[1:]:
                    if embedded or word != "0":  # zeros pad a row
                        yield relation, first, self.node(word, line, embedded), "1"
            elif len(words) > 3:
                raise self.source.invalid("a tie has more than two ends and a value", line)
            elif words[1:]:
                value = self.value(words[2], line) if words[2:] else "1"
                yield relation, first, self.node(words[1], line, embedded), value

    def in_matrix(self, rows: Rows) -> Iterator[Entry]:
        words = ((line, word) for line, row in rows for word in row if word != "!")

        def take() -> tuple[str, int]:
            for line, word in words:
                return word, line
            raise self.source.invalid(f"it has too few values for {self.size:,} nodes")

        size = self.size
        columns = list(range(size))
        if self.labels.get("col", self.names) != self.names:
            if {name.casefold() for name in self.labels["col"]} == set(self.folded):
                columns = [self.node(name, 0) for name in self.labels["col"]]
            else:
                self.source.warn(
                    f"The rows and columns of {self.source.name} have different labels. They "
                    "were taken for the same users, in the same order."
                )
        for relation in range(self.relations if size > 1 else 1):
            if self.embedded[1]:
                columns = [self.node(*take()) for _ in range(size)]
            for row in range(size):
                node = self.node(*take()) if self.embedded[0] else row
                first = row if self.shape == "upperhalf" else 0
                for column in range(first, row + 1 if self.shape == "lowerhalf" else size):
                    if self.diagonal or column != row:
                        word, line = take()
                        if word != "0":
                            yield relation, node, columns[column], self.value(word, line)
        for line, _ in words:
            raise self.source.invalid(f"it has too many values for {size:,} nodes", line)
