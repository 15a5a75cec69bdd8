"""Which group each user is in."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.errors import InputError
from socialseed.network.labels import Labels
from socialseed.readers.lists.user_lists import read_groups
from socialseed.scenarios.lists import Numbers, cited, digest, texts

NO_GROUP = "(no group)"


@dataclass(frozen=True, eq=False)
class Groups(Numbers):
    """Each listed user's number is the place of their group among the `names`."""

    names: tuple[str, ...] = ()

    @classmethod
    def read(cls, source: Any, labels: Labels) -> "Groups":
        nodes, theirs = read_groups(source, labels)
        if not len(nodes):
            raise InputError("--groups puts nobody in a group. Give rows of user and group.")
        # Shorter numbers first, so that 2 stands before 10.
        names = sorted(set(theirs), key=lambda name: (len(name) * name.isdigit(), name))
        places, order = {name: at for at, name in enumerate(names)}, np.argsort(nodes)
        numbers = np.array([places[name] for name in theirs], np.float64)
        return cls(nodes[order], numbers[order], cited(source), names=tuple(names))

    def of(self, nodes: Ints) -> Ints:
        """Those in no group form a last one."""
        return self.at(nodes, len(self.names)).astype(np.int64)

    def stored(self, labels: Labels) -> Any:
        names = [self.names[int(number)] for number in self.numbers]
        return dict(zip(texts(labels, self.keys), names, strict=True))

    def digest(self) -> str:
        return digest(self.keys, self.numbers, np.frombuffer(repr(self.names).encode(), np.uint8))
