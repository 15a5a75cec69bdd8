"""People who stand aside from a campaign: those who opted out, and those who have the product."""

import warnings
from typing import Any, NamedTuple

import numpy as np

from influence_models.base.arrays import Bools, Ints
from influence_models.errors import InputWarning
from socialseed.base.wording import some
from socialseed.network.labels import Labels
from socialseed.readers.lists.user_lists import read_users

_NOBODY = np.empty(0, np.int64)


class StandingAside(NamedTuple):
    """Nodes, ascending. Nobody here is rewarded."""

    excluded: Ints = _NOBODY  # never invited either, but cascades reach them
    adopters: Ints = _NOBODY  # never active, but they may be invited
    absent: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())  # labels that the network lacks

    def may_reward(self, nodes: Ints) -> Bools:
        return ~(np.isin(nodes, self.excluded) | np.isin(nodes, self.adopters))

    def reason(self, node: int) -> str | None:
        """Why this person gets no reward."""
        if node in self.excluded:
            return "opted out"
        return "already has the product" if node in self.adopters else None

    def joined_by(self, labels: Labels, exclude: Any, adopters: Any) -> "StandingAside":
        """These people and those on two more lists."""
        out, gone = _read(exclude, labels, "excluded people")
        own, unknown = _read(adopters, labels, "adopters")
        absent = (*self.absent[0], *gone), (*self.absent[1], *unknown)
        return StandingAside(np.union1d(self.excluded, out), np.union1d(self.adopters, own), absent)


def _read(source: Any, labels: Labels, what: str) -> tuple[Ints, list[str]]:
    """Such lists often cover more people than the network does, so that is no error."""
    if source is None:
        return _NOBODY, []
    items = read_users(source, labels, what=what, allow_empty=True)
    nodes = labels.lookup(items)
    if unknown := [items[at] for at in np.flatnonzero(nodes < 0)]:
        names = some([labels.describe_unknown(item) for item in unknown[:5]], len(unknown))
        warnings.warn(
            f"Of the {what}, the network lacks {len(unknown):,} of {len(items):,}: {names}. Check "
            "their spelling: the list does nothing for them.",
            InputWarning,
            stacklevel=4,
        )
    return nodes[nodes >= 0], [*map(str, unknown)]
