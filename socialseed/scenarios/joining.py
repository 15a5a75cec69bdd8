"""Join probabilities: one for all, one for each friend, or one for each tie."""

import os
from typing import Any

import numpy as np

from influence_models.base.arrays import Floats, Ints, row_of_each
from influence_models.errors import InputError
from socialseed.base.checks import is_number, probability
from socialseed.base.wording import quoted, some
from socialseed.network.friends import Neighbourhood
from socialseed.network.labels import Labels
from socialseed.readers.lists.user_lists import read_numbers, read_tie_numbers

JOIN_ON = ("friends", "ties")


def as_number(join: Any) -> Any:
    """Text that spells a number, such as "0.3" or "30%", as that number. Anything else as it is."""
    if not isinstance(join, str) or os.path.exists(join):
        return join
    try:
        number = float(join.strip().removesuffix("%").replace(",", "."))
    except ValueError:
        return join
    return number / 100 if join.strip().endswith("%") else number


class Joining:
    """What the user gave, read once, for any X. `default` is for those whom a list leaves out."""

    def __init__(self, join: Any, labels: Labels, on_ties: bool, default: Any = None) -> None:
        self._labels, self.on_ties = labels, on_ties
        self.default = None if default is None else probability(default, "--join-default")
        self.listed: tuple[Ints, Floats] | None = None
        join, what = as_number(join), "join probabilities"
        if is_number(join):
            self.default = probability(join, "The join probability")
            return
        if join is None:
            raise InputError("join is None. Give a probability, or one for each friend.")
        if on_ties:
            users, friends, chances = read_tie_numbers(join, labels, what=what)
            keys = self._tie_keys(users, friends)
        else:
            keys, chances = read_numbers(join, labels, what=what, probability=True)
        order = np.argsort(keys)
        self.listed = keys[order], chances[order]

    @property
    def for_unlisted(self) -> float | None:
        """The default that came with a list, as against one probability for everyone."""
        return None if self.listed is None else self.default

    def _tie_keys(self, users: Ints, friends: Ints) -> Ints:
        return users * len(self._labels) + friends

    def chances(self, neighbourhood: Neighbourhood) -> Floats:
        """The chance of each of the neighbourhood's events."""
        keys = neighbourhood.friends
        if self.on_ties:
            keys = self._tie_keys(
                neighbourhood.users[row_of_each(neighbourhood.starts)], keys[neighbourhood.ties]
            )
        chances = np.full(len(keys), np.nan if self.default is None else self.default)
        if self.listed is not None:
            known, listed = self.listed
            found = np.isin(keys, known)
            chances[found] = listed[known.searchsorted(keys[found])]
        if len(missing := keys[np.isnan(chances)]):
            kind = "ties from accessible users" if self.on_ties else "friends of accessible users"
            raise InputError(
                f"The join probabilities leave out {len(missing):,} of the {len(keys):,} {kind}: "
                f"{some([self._describe(key) for key in missing[:5].tolist()], len(missing))}. "
                "Add them, or give --join-default."
            )
        return chances

    def _describe(self, key: int) -> str:
        nodes = divmod(key, len(self._labels)) if self.on_ties else (key,)
        return "–".join(quoted(self._labels[node]) for node in nodes)
