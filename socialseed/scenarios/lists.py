"""Lists of users, and numbers for users, once they are read and matched with a network's nodes."""

import hashlib
import os
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.errors import InputWarning
from socialseed.base.wording import some
from socialseed.network.labels import Labels
from socialseed.readers.lists.user_lists import read_users

OWN = "own"
"""What files and reports say in place of something that was given in Python."""


def cited(source: Any) -> str:
    return os.fspath(source) if isinstance(source, str | os.PathLike) else OWN


def digest(*arrays: np.ndarray) -> str:
    hashed = hashlib.sha256()
    for array in arrays:
        hashed.update(np.ascontiguousarray(array, "<f8").data)
    return hashed.hexdigest()


def texts(labels: Labels, nodes: Ints) -> list[str]:
    return [*map(str, labels.take(nodes))]


@dataclass(frozen=True, eq=False)
class Users:
    nodes: Ints = field(default_factory=lambda: np.empty(0, np.int64))  # ascending
    source: str = OWN
    absent: tuple[str, ...] = ()  # listed, but not in the network: a later one may have them

    def __len__(self) -> int:
        return len(self.nodes)

    def __or__(self, other: "Users") -> "Users":
        return Users(np.union1d(self.nodes, other.nodes), OWN, self.absent + other.absent)

    def stored(self, labels: Labels) -> list[str]:
        return [*texts(labels, self.nodes), *self.absent]

    def digest(self) -> str:
        return digest(self.nodes)


@dataclass(frozen=True, eq=False)
class Numbers:
    """A number for each of some nodes or, with a `stride`, for each tie: user × stride + friend."""

    keys: Ints  # ascending
    numbers: Floats
    source: str = OWN
    stride: int = 0

    @classmethod
    def sorted(cls, keys: Ints, numbers: Floats, source: Any, stride: int = 0) -> "Numbers":
        order = np.argsort(keys)
        return cls(keys[order], numbers[order], cited(source), stride)

    def __len__(self) -> int:
        return len(self.keys)

    def at(self, keys: Ints, default: float) -> Floats:
        found, listed = np.full(len(keys), default, np.float64), np.isin(keys, self.keys)
        found[listed] = self.numbers[self.keys.searchsorted(keys[listed])]
        return found

    def only(self, keys: Ints) -> "Numbers":
        kept = np.isin(self.keys, keys)
        return Numbers(self.keys[kept], self.numbers[kept], self.source, self.stride)

    def stored(self, labels: Labels) -> Any:
        if not self.stride:
            return dict(zip(texts(labels, self.keys), self.numbers.tolist(), strict=True))
        ends = (texts(labels, nodes) for nodes in np.divmod(self.keys, self.stride))
        return list(zip(*ends, self.numbers.tolist(), strict=True))

    def digest(self) -> str:
        return digest(self.keys, self.numbers)


NOBODY = Users()


def known_users(source: Any, labels: Labels, what: str, allow_empty: bool = False) -> Users:
    """Anyone whom the network lacks is an error."""
    listed = read_users(source, labels, what=what, allow_empty=allow_empty)
    return Users(np.unique(labels.find(listed, what)), cited(source))


def any_users(source: Any, labels: Labels, what: str, loosely: bool) -> Users:
    """For lists that often cover more people than the network does."""
    items = read_users(source, labels, what=what, allow_empty=True, loosely=loosely)
    nodes = labels.lookup(items)
    if unknown := [items[at] for at in np.flatnonzero(nodes < 0)]:
        names = some([labels.describe_unknown(item) for item in unknown[:5]], len(unknown))
        warnings.warn(
            f"Of the {what}, the network lacks {len(unknown):,} of {len(items):,}: {names}. Check "
            "their spelling: the list does nothing for them.",
            InputWarning,
            stacklevel=4,
        )
    return Users(np.unique(nodes[nodes >= 0]), cited(source), (*map(str, unknown),))
