"""Graphviz's DOT.

pydot does not follow reopened subgraphs and is very slow, and pygraphviz refuses the weights
such as 1e-05 that other libraries write.
"""

import itertools
import re
from dataclasses import dataclass, field

from socialseed.base.wording import quoted
from socialseed.network.ties import Ties
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source
from socialseed.tables import limits

_LETTER = r"[^\s\0-\-/:-@[-^`{-\x7f]"  # also digits, _, . and all beyond ASCII
_TOKEN = re.compile(
    r'(?s)(/\*.*?(?:\*/|\Z)|(?://|#)[^\n]*)|"(?:[^"\\]|\\.)*+"?|<(?:[^<>]|<[^<>]*+>)*+>?'
    rf"|->|--|-?{_LETTER}+(?:(?<=[0-9][eE])[-+][0-9]+)?|\S"
).finditer
_NAME = re.compile(rf'["<]|-?{_LETTER}')
_DEEPEST = 100  # subgraphs within subgraphs; Python's stack holds a few times as many


def read(source: Source) -> Ties:
    parser = _Parser(source)
    strict = parser.accept("strict")
    directed = parser.accept("digraph")
    if not (directed or parser.accept("graph")):
        raise source.invalid("it starts with neither 'graph' nor 'digraph'")
    parser.single_ties = {} if strict else None
    if parser.next != "{":
        parser.name()
    parser.block(_Subgraph(), {}, 0)
    if parser.next:
        raise source.invalid("something follows the graph")
    for arrow, tail, head, cells in (parser.single_ties or {}).values():
        parser.link(arrow, tail, head, cells)
    # igraph numbers the nodes itself, and keeps the real ids in `name`.
    numbered = all(id == str(node) for id, node in parser.document.nodes.items())
    return parser.document.finish(directed, ["name"] if numbered else [])


@dataclass
class _Subgraph:
    """One with a name may be opened again, and then has all that it had."""

    nodes: dict[int, None] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)
    children: dict[str, "_Subgraph"] = field(default_factory=dict)


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source, self.document = source, Document(source)
        self.text = source.text.data.decode()
        self.tokens = (match for match in _TOKEN(self.text) if not match[1])
        self.next, self.offset = "", 0
        # In a strict graph, a later statement about two nodes changes their one tie.
        self.single_ties: dict[tuple[int, int], tuple[str, int, int, dict[str, str]]] | None = None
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
        name = ""
        while _NAME.match(self.next):
            if (token := self.take())[0] not in '"<':
                return name + token
            name += re.sub(r'\\\r?\n|\\(["\\])', r"\1", token[1:-1])
            if not self.accept("+"):
                return name
        raise self.fail()

    def attributes(self) -> dict[str, str]:
        found = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.name()
                found[key] = self.name() if self.accept("=") else "true"
                self.accept(",", ";")
        return found

    def block(self, graph: _Subgraph, inherited: dict[str, str], depth: int) -> None:
        """The statements in braces."""
        if depth > _DEEPEST or not self.accept("{"):
            raise self.fail()
        while not self.accept("}"):
            if self.accept("edge"):
                graph.defaults |= self.attributes()
            elif self.accept("node", "graph"):
                self.attributes()
            elif not self.accept(";", ","):
                self.statement(graph, inherited | graph.defaults, depth)

    def statement(self, graph: _Subgraph, defaults: dict[str, str], depth: int) -> None:
        groups, arrows = [self.group(graph, defaults, depth)], []
        while self.next in ("->", "--"):
            arrows.append(self.take())
            groups.append(self.group(graph, defaults, depth))
        own = self.attributes()
        for node, (key, value) in itertools.product(() if arrows else groups[0], own.items()):
            self.document.describe(node, key, value)
        for arrow, (tails, heads) in zip(arrows, itertools.pairwise(groups), strict=True):
            if len(tails) * len(heads) > 1000:
                limits.check_network_size(0, len(self.document) + len(tails) * len(heads))
            for tail, head in itertools.product(tails, heads):
                if self.single_ties is None:
                    self.link(arrow, tail, head, defaults | own)
                else:
                    pair = (tail, head) if arrow == "->" or tail < head else (head, tail)
                    tie = self.single_ties.setdefault(pair, (arrow, tail, head, dict(defaults)))
                    tie[3].update(own)
        for group in groups:
            graph.nodes |= group

    def link(self, arrow: str, tail: int, head: int, cells: dict[str, str]) -> None:
        way = cells.pop("dir", "")
        directed = way in ("forward", "back") or (arrow == "->" and way not in ("both", "none"))
        tail, head = (head, tail) if way == "back" else (tail, head)
        self.document.link(tail, head, directed)
        for key, value in cells.items():
            self.document.note(key, value)

    def group(self, graph: _Subgraph, defaults: dict[str, str], depth: int) -> dict[int, None]:
        """The nodes at one end of an arrow."""
        named = self.accept("subgraph") and self.next != "{"
        if named or self.next == "{":
            child = _Subgraph()
            if named and (name := self.name()) and self.source.corrects:
                child = graph.children.setdefault(name, child)
            self.block(child, defaults, depth + 1)
            return child.nodes
        nodes: dict[int, None] = {}
        while True:
            id = self.name().strip()
            if self.accept("="):  # a setting of the graph
                self.name()
                return {}
            while self.accept(":"):  # a port
                self.name()
            if not id:
                raise self.source.invalid("a node has no id")
            nodes[self.document.node(id)] = None
            if not self.accept(","):
                return nodes
