"""GraphML."""

from typing import Any

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.network.labels import whole_number
from socialseed.network.ties import Ties
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source
from socialseed.readers.parsing.xml_walk import walk_xml
from socialseed.tables.directions import TRUTH

_DIRECTED = TRUTH | {"directed": True, "undirected": False}


def read(source: Source) -> Ties:
    walker = _Walker(source)
    walk_xml(source, walker.opened, walker.closed)
    if not walker.graphs:
        raise source.invalid("it has no <graph>")
    _, directed, document = walker.graphs[source.choose_network([g[0] for g in walker.graphs])]
    if walker.nested:
        source.warn(
            f"{source.name} has graphs inside nodes. They were read as one network, in which each "
            "such group is a user too."
        )
    # igraph and others number the nodes themselves, and keep the real ids in `name`.
    numbered = all(id == f"n{node}" for id, node in document.nodes.items())
    return document.finish(directed, ["name"] if numbered else [])


class _Walker:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.graphs: list[tuple[str, bool | None, Document]] = []
        self.nested = False
        self.keys: dict[str, dict[str, str]] = {}
        self.key: dict[str, str] = {}  # the one being declared or used
        self.defaults: list[bool | None] = []  # the direction of each open graph
        self.owners: list[int | str] = []  # open nodes by number, and other elements by tag
        self.depth_in_data = 0

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        if self.depth_in_data:  # other programs' elements, whatever they are called
            self.depth_in_data += 1
        elif tag == "data":
            self.depth_in_data = 1
            name = attributes.get("key", "")
            self.key = self.keys.get(name) or {"id": name}
        elif tag == "key":
            self.key = self.keys[attributes.get("id", "")] = {"id": ""} | attributes
        elif tag == "graph":
            self._open_graph(attributes)
        elif tag in ("node", "edge"):
            if not self.defaults:
                raise self.source.invalid(f"a <{tag}> stands outside the <graph>")
            document = self.graphs[-1][2]
            if tag == "node":
                given = {_title(k): k["default"] for k in self._keys_for("node") if "default" in k}
                self.owners.append(document.declare(attributes.get("id"), given))
            else:
                directed = self._direction(attributes.get("directed"))
                document.tie(attributes.get("source"), attributes.get("target"), directed)
                self.owners.append(tag)
        elif tag == "hyperedge":
            raise InputError(f"{self.source.name} has hyperedges. Save each as ties of two users.")

    def closed(self, tag: str, text: str) -> None:
        if self.depth_in_data:
            self.depth_in_data -= 1
            if self.owners and (not self.depth_in_data or tag == "NodeLabel"):
                self._store("label" if self.depth_in_data else _title(self.key), text.strip())
        elif tag == "default":
            self.key["default"] = text.strip()
        elif tag in ("graph", "node", "edge"):
            self.owners.pop()
            if tag == "graph":
                self.defaults.pop()

    def _direction(self, word: str | None) -> bool | None:
        if word is None:
            return self.defaults[-1] if self.defaults else None
        if (directed := _DIRECTED.get(word.strip().casefold())) is None:
            raise self.source.invalid(f"{quoted(word)} is no direction")
        return directed

    def _open_graph(self, attributes: dict[str, str]) -> None:
        directed = self._direction(attributes.get("edgedefault"))
        if self.defaults:
            self.nested = True
        else:
            document = Document(self.source)
            for key in self._keys_for("edge"):  # networkx gives one name a key for each type
                if "attr.name" in key or "default" in key:
                    document.columns[_title(key)] = []
                if "default" in key:
                    document.defaults[_title(key)] = _cell(key, key["default"])
            self.graphs.append((attributes.get("id", ""), directed, document))
        self.defaults.append(directed)
        self.owners.append("graph")

    def _keys_for(self, element: str) -> list[dict[str, str]]:
        return [key for key in self.keys.values() if key.get("for", "all") in (element, "all")]

    def _store(self, name: str, text: str) -> None:
        document, owner = self.graphs[-1][2], self.owners[-1]
        if isinstance(owner, int):
            is_real = self.key.get("attr.type") in ("double", "float")
            document.describe(owner, name, (is_real and whole_number(text)) or text)
        elif owner == "edge" and text:
            document.note(name, _cell(self.key, text))


def _cell(key: dict[str, str], text: str) -> Any:
    return TRUTH.get(text.casefold(), text) if key.get("attr.type") == "boolean" else text


def _title(key: dict[str, str]) -> str:
    return key.get("attr.name") or key["id"]
