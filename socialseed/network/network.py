"""A network with its users' labels."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import counted, quoted
from socialseed.network.labels import Labels
from socialseed.network.ties import TieColumns, TieNumbers, arc_keys, with_returns
from socialseed.tables.numbers import first_conflict


@dataclass(frozen=True)
class Reading:
    """What was read, and how."""

    guesses: dict[str, str]
    self_loops: int
    repeated: int
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class ArcColumns:
    """Tie columns, turned and doubled as the ties were when they became arcs."""

    listed: TieColumns
    reverse: bool
    both_ways: bool

    def read(self, column: str) -> TieNumbers:
        numbers = self.listed.read(column)
        sources, targets, tie = with_returns(
            numbers.sources, numbers.targets, self.both_ways or numbers.mutual
        )
        if self.reverse:
            sources, targets = targets, sources
        return TieNumbers(sources, targets, numbers.values[tie], lambda i: numbers.where(tie[i]))


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Users and their ties. Make one with `read_network`, and do not change it.

    Node u influences the nodes `targets[starts[u]:starts[u + 1]]`, which ascend. An undirected
    tie is there in both directions. The numbering depends only on the texts of the labels.
    """

    labels: Labels
    starts: np.ndarray
    targets: np.ndarray
    directed: bool
    reading: Reading
    columns: ArcColumns
    source: str | None = None
    read_options: dict[str, Any] = field(default_factory=dict)

    @property
    def nodes(self) -> int:
        return len(self.starts) - 1

    @property
    def edges(self) -> int:
        """Distinct ties, without self-loops. An undirected tie counts once."""
        return len(self.targets) // (1 if self.directed else 2)

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"Network({counted(self.nodes, 'node')}, {counted(self.edges, 'edge')}, {kind})"

    def arc_sources(self) -> np.ndarray:
        """The node that each arc leaves, aligned with `targets`."""
        return np.repeat(np.arange(self.nodes, dtype=np.int32), np.diff(self.starts))

    def probabilities(self, column: str) -> np.ndarray:
        """The tie column of this name or number (from 1), aligned with `targets`."""
        numbers = self.columns.read(column)
        kept = np.flatnonzero(numbers.sources != numbers.targets)
        keys = arc_keys(numbers.sources[kept], numbers.targets[kept])
        values = numbers.values[kept]
        if conflict := first_conflict(keys, values):
            first, second = kept[list(conflict)]
            source, target = self.labels.take([numbers.sources[first], numbers.targets[first]])
            raise InputError(
                f"The tie {quoted(source)}–{quoted(target)} has two probabilities: "
                f"{numbers.values[first]} ({numbers.where(first)}) and "
                f"{numbers.values[second]} ({numbers.where(second)}). Keep one"
                + ("." if self.directed else ", or use --directed if each direction has its own.")
            )
        return values[np.unique(keys, return_index=True)[1]]

    def fingerprint(self) -> str:
        """SHA-256 of the labels' texts, the direction and the arcs.

        Plan files hold it, so the bytes that go into it must never change.
        """
        integers, texts = self.labels.split_by_kind()
        sizes = f"{int(self.directed)} {len(integers)} {len(texts)} {len(self.targets)}"
        digest = hashlib.sha256(f"socialseed network 1\n{sizes}\n".encode())
        digest.update(np.ascontiguousarray(integers, "<i8").data)
        for text in texts:
            encoded = text.encode("utf-8", "surrogatepass")
            digest.update(b"%d:%b" % (len(encoded), encoded))
        digest.update(np.ascontiguousarray(self.starts, "<i8").data)
        digest.update(np.ascontiguousarray(self.targets, "<i4").data)
        return digest.hexdigest()
