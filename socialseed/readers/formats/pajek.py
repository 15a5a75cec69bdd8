"""Pajek's networks and project files."""

import re
from dataclasses import dataclass, field

from socialseed.base.wording import quoted
from socialseed.network.ties import Ties
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source, count_in
from socialseed.tables.numbers import is_number, to_number

_DIRECTED = {"arcs": True, "arcslist": True, "matrix": True, "edges": False, "edgeslist": False}
_TIES = (*_DIRECTED, "links")  # Infomap's links do not state a direction
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy", "description")
_HEADING = re.compile(r"\*\s*([A-Za-z]*)\s*(.*)")
_RELATION = re.compile(r':\s*([0-9]{1,9})\s*"?([^"]*)')
# Quotes inside a label are not escaped, and some labels are never closed.
_LABEL = re.compile(r'"([^"]*)"(?!\S)|"(.*)"|"(.*)|(\S*)')
_WORD = re.compile(r'"([^"]*)"|(\S+)')


@dataclass
class _Section:
    kind: str
    rest: str  # of its heading
    line: int
    lines: list[tuple[int, str]] = field(default_factory=list)


@dataclass
class _Network:
    title: str
    vertices: _Section
    ties: list[_Section] = field(default_factory=list)


def read(source: Source) -> Ties:
    networks = _networks(source)
    wanted = source.options.get("part", "")
    if len(networks) == 1:
        network = networks[0]
        wanted = "" if wanted == network.title else wanted
    else:
        titles = [network.title for network in networks]
        # "2:1" is the first relation of the second network.
        name, _, wanted = (wanted, "", "") if wanted in titles else wanted.partition(":")
        network = networks[source.choose_network(titles, name)]
    reader = _Reader(source, network.vertices)
    relations = _relations(network.ties)
    chosen = source.choose_relation(list(relations.values()), wanted)
    only = None if chosen is None else list(relations)[chosen]
    for section in network.ties:
        reader.read_ties(section, only)
    # With no tie at all, the headings are all there is to go by.
    stated = [_DIRECTED[section.kind] for section in network.ties if section.kind in _DIRECTED]
    directed = any(stated) if stated and not len(reader.document) else None
    return reader.document.finish(directed if network.ties else False, ["name"])


def _sections(source: Source) -> list[_Section]:
    sections: list[_Section] = []
    for number, line in enumerate(source.lines(), 1):
        line = line.strip()
        if heading := line.startswith("*") and _HEADING.match(line):
            sections.append(_Section(heading[1].casefold(), heading[2], number))
        elif line and sections and not line.startswith(("%", "#", "//", "/*")):
            sections[-1].lines.append((number, line))
    return sections


def _networks(source: Source) -> list[_Network]:
    networks: list[_Network] = []
    before = _Section("", "", 0)
    in_network = False
    for section in _sections(source):
        if section.kind == "vertices":
            if in_network := before.kind not in _OTHER_OBJECTS[:-1]:
                title = before.rest.strip('"') if before.kind == "network" else ""
                networks.append(_Network(title, section))
        elif section.kind in _TIES:
            if not in_network:
                raise source.invalid("these ties follow no *Vertices of a network", section.line)
            networks[-1].ties.append(section)
        elif section.kind not in ("network", *_OTHER_OBJECTS) and section.lines:
            raise source.invalid(
                f"the section {quoted('*' + section.kind)} is unknown", section.line
            )
        before = section
    if not networks:
        raise source.invalid("it has no *Vertices of a network")
    return networks


def _relation_of(section: _Section) -> tuple[int, str]:
    named = _RELATION.match(section.rest)
    return (int(named[1]), named[2].strip()) if named else (0, "")


def _split_relation(line: str, default: int) -> tuple[int, str]:
    """A line may name its own relation, as "2: 1 3" does."""
    before, colon, after = line.partition(":")
    relation = count_in(before.strip()) if colon else None
    return (default, line) if relation is None else (relation, after)


def _relations(sections: list[_Section]) -> dict[int, str]:
    """The title of each relation that has ties, by its number."""
    titles: dict[int, str] = {}
    used: set[int] = set()
    for section in sections:
        number, title = _relation_of(section)
        titles[number] = titles.get(number) or title
        used.update(_split_relation(line, number)[0] for _, line in section.lines)
    return {number: titles.get(number, "") for number in sorted(used)}


class _Reader:
    def __init__(self, source: Source, vertices: _Section) -> None:
        self.source, self.document = source, Document(source)
        self.document.defaults["weight"] = "1"
        sizes = [count_in(word) for word in vertices.rest.split()[:2]] or [len(vertices.lines)]
        self.size, self.first_mode = sizes[0] or 0, (sizes[1] or 0) if sizes[1:] else 0
        if sizes[0] is None or self.first_mode > self.size:
            raise source.invalid(f"{quoted(vertices.rest)} is no count of vertices", vertices.line)
        if 0 < self.first_mode < self.size:
            source.warn(
                f"{source.name} is a two-mode network. All its vertices became users, though the "
                f"last {self.size - self.first_mode:,} are of another kind, such as events."
            )
        from_zero = any(line.split()[0] == "0" for _, line in vertices.lines)
        self.document.number_nodes(self.size, 0 if from_zero else 1)
        self.by_name: dict[str, int | None] = {}
        names: dict[int, str] = {}
        for number, line in vertices.lines:
            id, *rest = line.split(None, 1)
            if (node := self._node(id, number)) in names:
                raise source.invalid(
                    f"vertex {id} is listed twice, or a heading is missing", number
                )
            label = _LABEL.match("".join(rest))
            names[node] = "".join(label.groups("") if label else ()).replace("&#34;", '"').strip()
        for node, name in names.items():
            self.by_name[name] = None if name in self.by_name else node
        if any(names.values()):
            for id, node in self.document.nodes.items():
                self.document.describe(node, "name", names.get(node) or id)

    def _node(self, word: str, line: int) -> int:
        nodes = self.document.nodes
        node = nodes.get(word)
        if node is None:
            value = count_in(word)
            node = self.by_name.get(word) if value is None else nodes.get(str(value))
        if node is None:
            raise self.source.invalid(f"{quoted(word)} is none of its {self.size:,} vertices", line)
        return node

    def read_ties(self, section: _Section, only: int | None) -> None:
        relation, directed = _relation_of(section)[0], _DIRECTED.get(section.kind)
        if section.kind == "matrix":
            if only in (None, relation) and section.lines:
                self._read_matrix(section)
            return
        document, is_list = self.document, section.kind.endswith("list")
        for number, line in section.lines:
            own, line = _split_relation(line, relation)
            if only not in (None, own):
                continue
            words = [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()
            if len(words) < (1 if is_list else 2):
                raise self.source.invalid(f"{quoted(line)} is no tie", number)
            first = self._node(words[0], number)
            for word in words[1:] if is_list else words[1:2]:
                document.link(first, self._node(word.removeprefix("-"), number), directed)
            if not is_list and words[2:] and is_number(words[2]):
                document.note("weight", words[2])
        if not is_list and section.lines:
            self.source.check_count(count_in(section.rest), len(section.lines))

    def _read_matrix(self, section: _Section) -> None:
        rows = self.first_mode or self.size
        columns = self.size - self.first_mode
        words = ((number, word) for number, line in section.lines for word in line.split())
        count = 0
        for count, (number, word) in enumerate(words, 1):
            if word == "0" or count > rows * columns or to_number(word) == 0:
                continue
            if not is_number(word):
                raise self.source.invalid(f"{quoted(word)} in the matrix is no number", number)
            row, column = divmod(count - 1, columns)
            self.document.link(row, self.first_mode + column, not self.first_mode)
            self.document.note("weight", word)
        if count != rows * columns:
            fault = f"the matrix has {count:,} values, not {rows:,} × {columns:,}"
            raise self.source.invalid(fault, section.line)
