"""Whose friend lists to get next."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from socialseed.base.display import Displayed
from socialseed.base.files import csv_text, write_atomically

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class ToAsk(Displayed):
    """The `users` whose lists would help most, best first."""

    users: list[Any]
    _ties_seen: list[int]

    def _facts(self) -> dict[str, Any]:
        return {"users": self.users}

    def to_frame(self) -> "pd.DataFrame":
        """Each `user`, and the `ties_seen` that they have so far."""
        import pandas as pd

        return pd.DataFrame({"user": self.users, "ties_seen": self._ties_seen})

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {"users": [*map(str, self.users)]}

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the users as CSV."""
        write_atomically(path, csv_text(["user"], zip(map(str, self.users))), overwrite=overwrite)
