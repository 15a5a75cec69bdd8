"""Gathering the nodes and ties of a file one by one, each tie with its own direction."""

from array import array
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import counted, quoted, some
from socialseed.network.numbering import number_texts
from socialseed.network.ties import HeldColumns, Ties
from socialseed.readers.edge_lists.suspects import refuse_rounded
from socialseed.readers.parsing.source import Source
from socialseed.tables import limits

_UNSTATED = 2
_BYTES_PER_NODE = 400


class Document:
    """Nodes are known by their ids, and are counted from 0 in the order in which they appear."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.nodes: dict[str, int] = {}
        self.attributes: dict[str, dict[int, str]] = {}
        self.columns: dict[str, list[Any]] = {}
        self.defaults: dict[str, Any] = {}  # for the ties that a column leaves out
        self._declared: set[int] = set()
        self._ends = array("i")
        self._directions = bytearray()

    def __len__(self) -> int:
        return len(self._directions)

    def node(self, id: str) -> int:
        return self.nodes.setdefault(id, len(self.nodes))

    def declare(self, id: str | None, attributes: Mapping[str, str] | None = None) -> int:
        """A node that the file lists as such."""
        if id is None or not id.strip():
            raise self.source.invalid("a node has no id")
        node = self.node(id.strip())
        if node in self._declared:
            raise self.source.invalid(f"two nodes have the id {quoted(id)}")
        self._declared.add(node)
        for name, value in (attributes or {}).items():
            self.describe(node, name, value)
        return node

    def number_nodes(self, count: int, first: int = 1) -> None:
        """Start with `count` nodes whose ids are numbers."""
        limits.check_network_size(count, 0)
        limits.check_memory(_BYTES_PER_NODE * count, f"Reading {self.source.name}")
        self.nodes = {str(first + node): node for node in range(count)}

    def describe(self, node: int, attribute: str, value: str) -> None:
        self.attributes.setdefault(attribute, {})[node] = value.strip()

    def tie(
        self,
        source: str | None,
        target: str | None,
        directed: bool | None = None,
        cells: Mapping[str, Any] | None = None,
    ) -> None:
        """A tie between two ids. Without `directed`, it follows the file's default."""
        if not (source and target and (source := source.strip()) and (target := target.strip())):
            raise self.source.invalid(f"edge number {len(self) + 1:,} lacks a source or a target")
        self.link(self.node(source), self.node(target), directed)
        for column, cell in (cells or {}).items():
            self.note(column, cell)

    def link(self, source: int, target: int, directed: bool | None = None) -> None:
        self._ends.extend((source, target))
        self._directions.append(_UNSTATED if directed is None else directed)

    def note(self, column: str, cell: Any) -> None:
        """Give the latest tie a cell."""
        cells, tie = self.columns.setdefault(column, []), len(self._directions) - 1
        if len(cells) != tie:
            cells[tie:] = [None] * (tie - len(cells))
        cells.append(cell)

    def finish(
        self, directed: bool | None, named_by: Sequence[str] = (), why: str = "as the file says"
    ) -> Ties:
        """`directed` is the file's default. `named_by` are where this format keeps labels."""
        if self._declared and len(self._declared) < len(self.nodes):
            unknown = [quoted(id) for id, node in self.nodes.items() if node not in self._declared]
            self.source.warn(
                f"The ties of {self.source.name} name {counted(len(unknown), 'node')} that it does "
                f"not list: {some(unknown, limit=3)}. They became users; check their spelling."
            )
        names = self._names(named_by)
        refuse_rounded(names, self.source.name)
        labels, nodes = number_texts(names)
        sources, targets = nodes[np.frombuffer(self._ends, np.intc).reshape(-1, 2).T]
        directions = np.frombuffer(self._directions, np.uint8)
        mutual: np.ndarray | bool = False
        if directed is not None or (directions != _UNSTATED).any():
            mutual = np.where(directions == _UNSTATED, bool(directed), directions) == 0
            directed = bool(not mutual.all()) if len(self) else directed
            if directed and mutual.any():
                why += f", with {counted(int(mutual.sum()), 'tie')} running both ways"
        columns: list[Any] = [None, None]
        for name, cells in self.columns.items():
            cells += [None] * (len(self) - len(cells))
            columns.append([self.defaults.get(name) if cell is None else cell for cell in cells])
        titles = ["", "", *self.columns]
        held = HeldColumns(self.source.name, titles, columns, labels, sources, targets, mutual)
        if self.columns:
            others = some([quoted(name) for name in self.columns])
            self.source.notes.guesses["other columns"] = f"{others}; used only on request"
        return Ties(labels, sources, targets, held, directed, why, mutual)

    def _names(self, named_by: Sequence[str]) -> list[str]:
        source, ids = self.source, list(self.nodes)
        if (asked := source.options.get("labels")) is not None:
            source.notes.guesses["labels"] = f"each node's {asked}, as asked"
            return ids if asked == "id" else self._asked_names(asked)
        present = [key for key in named_by if key in self.attributes]
        usable = next((key for key in present if not self._flaw(key)), None)
        if present and usable != present[0]:
            source.warn(
                f"In {source.name}, not every node has a {present[0]} of its own "
                f"({self._flaw(present[0])}), so {usable or 'id'}s are the labels."
            )
        source.notes.guesses["labels"] = f"each node's {usable or 'id'}"
        if usable:
            return self._asked_names(usable)
        for key in self.attributes:
            likely = key.casefold() in ("label", "name") and not self._flaw(key)
            if likely and self._asked_names(key) != ids:
                source.notes.guesses["labels"] += f"; --labels {key} gives their names"
                break
        return ids

    def _asked_names(self, key: str) -> list[str]:
        if key not in self.attributes:
            raise InputError(
                f"The nodes of {self.source.name} have no attribute {quoted(key)}. Give --labels "
                f"one of {some([quoted(name) for name in ['id', *self.attributes]])}."
            )
        if flaw := self._flaw(key):
            raise InputError(
                f"In {self.source.name}, not every node has a {quoted(key)} of its own ({flaw}). "
                "Give --labels another attribute, or id."
            )
        return [self.attributes[key][node] for node in range(len(self.nodes))]

    def _flaw(self, key: str) -> str | None:
        """What keeps an attribute from naming the nodes."""
        values, seen = self.attributes[key], set()
        for id, node in self.nodes.items():
            if not (value := values.get(node)):
                return f"node {quoted(id)} has none"
            if value in seen:
                return f"{quoted(value)} repeats"
            seen.add(value)
        return None
