"""Graphviz's DOT."""

import itertools
import re

from socialseed.base.wording import quoted
from socialseed.network.ties import Ties
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source
from socialseed.tables import limits

_TOKEN = re.compile(
    r'(?s)(/\*.*?(?:\*/|\Z)|(?://|#)[^\n]*)|"(?:[^"\\]|\\.)*+"?|<(?:[^<>]|<[^<>]*+>)*+>?'
    r"|->|--|-?[\w.]+(?:(?<=[0-9][eE])[-+][0-9]+)?|\S"
)
_DEEPEST = 100


def read(source: Source) -> Ties:
    parser = _Parser(source)
    parser.accept("strict")
    directed = parser.accept("digraph")
    if not (directed or parser.accept("graph")):
        raise source.invalid("it starts with neither 'graph' nor 'digraph'")
    if parser.next != "{":
        parser.name()
    parser.block({}, 0)
    if parser.next:
        raise source.invalid("something follows the graph")
    # igraph numbers the nodes itself, and keeps the real ids in `name`.
    numbered = all(id == str(node) for id, node in parser.document.nodes.items())
    return parser.document.finish(directed, ["name"] if numbered else [])


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source, self.document = source, Document(source)
        self.text = source.text.data.decode()
        self.tokens = (match for match in _TOKEN.finditer(self.text) if not match[1])
        self.next, self.offset = "", 0
        self.take()

    def take(self) -> str:
        token, match = self.next, next(self.tokens, None)
        self.next, self.offset = (match[0], match.start()) if match else ("", len(self.text))
        return token

    def accept(self, *words: str) -> bool:
        return self.next.casefold() in words and bool(self.take())

    def fail(self) -> Exception:
        fault = f"{quoted(self.next)} is out of place" if self.next else "it is cut off"
        return self.source.invalid(fault, self.text.count("\n", 0, self.offset) + 1)

    def name(self) -> str:
        if not re.match(r'["<]|-?[\w.]', self.next):
            raise self.fail()
        token = self.take()
        if token[0] not in '"<':
            return token
        return re.sub(r'\\\r?\n|\\(["\\])', r"\1", token[1:-1])

    def attributes(self) -> dict[str, str]:
        found = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.name()
                found[key] = self.name() if self.accept("=") else "true"
                self.accept(",", ";")
        return found

    def block(self, defaults: dict[str, str], depth: int) -> list[int]:
        """The statements in braces. Returns their nodes, as a tie may lead to all of them."""
        if depth > _DEEPEST or not self.accept("{"):
            raise self.fail()
        nodes: list[int] = []
        while not self.accept("}"):
            if self.accept("edge"):
                defaults = defaults | self.attributes()
            elif self.accept("node", "graph"):
                self.attributes()
            elif not self.accept(";", ","):
                nodes += self.statement(defaults, depth)
        return list(dict.fromkeys(nodes))

    def statement(self, defaults: dict[str, str], depth: int) -> list[int]:
        groups, arrows = [self.group(defaults, depth)], []
        while self.next in ("->", "--"):
            arrows.append(self.take())
            groups.append(self.group(defaults, depth))
        attributes = self.attributes()
        for node, (key, value) in itertools.product(
            () if arrows else groups[0], attributes.items()
        ):
            self.document.describe(node, key, value)
        cells = defaults | attributes
        way = cells.pop("dir", "")
        for arrow, (tails, heads) in zip(arrows, itertools.pairwise(groups), strict=True):
            if len(tails) * len(heads) > 1000:
                limits.check_network_size(0, len(self.document) + len(tails) * len(heads))
            directed = way in ("forward", "back") or (arrow == "->" and way not in ("both", "none"))
            for ends in itertools.product(*((heads, tails) if way == "back" else (tails, heads))):
                self.document.link(ends[0], ends[1], directed)
                for key, value in cells.items():
                    self.document.note(key, value)
        return [node for group in groups for node in group]

    def group(self, defaults: dict[str, str], depth: int) -> list[int]:
        if self.accept("subgraph") and self.next != "{":
            self.name()
        if self.next == "{":
            return self.block(defaults, depth + 1)
        nodes = []
        while True:
            id = self.name().strip()
            if self.accept("="):  # a setting of the graph
                self.name()
                return []
            while self.accept(":"):  # a port
                self.name()
            if not id:
                raise self.source.invalid("a node has no id")
            nodes.append(self.document.node(id))
            if not self.accept(","):
                return nodes
