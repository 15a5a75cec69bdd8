"""GEXF, the format of Gephi."""

from socialseed.base.wording import quoted
from socialseed.network.ties import Ties
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source
from socialseed.readers.parsing.xml_walk import walk_xml

_DIRECTED = {"directed": True, "undirected": False, "mutual": False, "mixed": None, "": None}


def read(source: Source) -> Ties:
    walker = _Walker(source)
    walk_xml(source, walker.opened, walker.closed)
    if walker.ends_in_time:
        source.warn(
            f"Some ties of {source.name} end at a certain time. The ties of all times were read; "
            "to plan on one moment, export that moment."
        )
    return walker.document.finish(walker.directed)


class _Walker:
    def __init__(self, source: Source) -> None:
        self.source, self.document = source, Document(source)
        self.document.defaults["weight"], self.document.columns["weight"] = "1", []
        self.directed: bool | None = None
        self.ends_in_time = False
        self.titles: dict[tuple[str, str], str] = {}  # of attributes, by class and id
        self.declaring = ("", "")
        self.owners: list[int | None] = []  # open nodes, and None for an edge

    def opened(self, tag: str, attributes: dict[str, str]) -> None:
        get = attributes.get
        if tag == "node":
            label = {"label": attributes["label"]} if "label" in attributes else None
            self.owners.append(self.document.declare(get("id"), label))
        elif tag == "edge":
            cells = {name: cell for name, cell in attributes.items() if name in ("weight", "label")}
            self.document.tie(get("source"), get("target"), self._direction(get("type")), cells)
            self.owners.append(None)
        elif tag == "attvalue" and self.owners:
            owner, key = self.owners[-1], get("for") or get("id", "")
            if owner is None:
                self.document.note(self.titles.get(("edge", key), key), get("value"))
            else:
                self.document.describe(owner, self.titles.get(("node", key), key), get("value", ""))
        elif tag == "attributes":
            self.declaring = get("class", "node"), ""
        elif tag == "attribute":
            self.declaring = self.declaring[0], get("id", "")
            self.titles[self.declaring] = get("title") or get("id", "")
        elif tag == "graph":
            self.directed = self._direction(get("defaultedgetype"))
        if self.owners[-1:] == [None] and ("end" in attributes or "endopen" in attributes):
            self.ends_in_time = True

    def closed(self, tag: str, text: str) -> None:
        if tag in ("node", "edge"):
            self.owners.pop()
        elif tag == "default" and self.declaring[0] == "edge" and self.declaring in self.titles:
            self.document.defaults[self.titles[self.declaring]] = text.strip()
            self.document.columns.setdefault(self.titles[self.declaring], [])

    def _direction(self, word: str | None) -> bool | None:
        if (word := (word or "").strip().casefold()) not in _DIRECTED:
            raise self.source.invalid(f"{quoted(word)} is no direction")
        return _DIRECTED[word]
