"""A two-stage plan as plain data."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from influence_models.base.estimate import Estimate
from socialseed.base.files import csv_text, write_atomically
from socialseed.records.scored import Scored
from socialseed.seeding.options import Options
from socialseed.seeding.policy import Guarantee, Policy, UpperBound

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class PlanRecord(Scored):
    algorithm: str
    budget: int
    direct: Estimate | None
    """What greedy seeding of the accessible users themselves would reach."""
    _bound: UpperBound
    _policy: Policy
    _options: Options
    _invited: list[tuple[Any, int]]  # each one's label, and their number of friends
    _seed: int

    @property
    def first_stage(self) -> list[Any]:
        """The users to invite. A one-stage baseline seeds them directly."""
        return [label for label, _ in self._invited]

    @property
    def kept_back(self) -> int:
        """The budget that is left for the second stage."""
        return self.budget - len(self._policy.first_stage)

    @property
    def blocks(self) -> list[tuple[list[Any], int]]:
        """A locally-adaptive policy's blocks in order: users, and how many friends to seed."""
        label = dict(zip(self._policy.first_stage, self.first_stage, strict=True))
        return [([label[user] for user in users], seeds) for users, seeds in self._policy.blocks]

    @property
    def guarantee(self) -> Guarantee:
        """The algorithm's worst-case guarantee, for the settings that it ran with."""
        return self._policy.guarantee

    @property
    def direct_influence(self) -> float | None:
        return None if self.direct is None else self.direct.value

    @property
    def direct_is_better(self) -> bool:
        return self.direct is not None and self.direct.value > self.estimate.value

    @property
    def upper_bound(self) -> float | None:
        """No two-stage campaign with this budget is worth more, at 99.9% confidence."""
        return self._bound.bound

    @property
    def certified_share(self) -> float | None:
        """The plan reaches at least this share of any two-stage campaign, at 95% confidence."""
        if self.upper_bound is None:
            return None
        return min(self.estimate.low / self.upper_bound, 1.0) if self.upper_bound > 0 else 1.0

    def _facts(self) -> dict[str, Any]:
        facts = {"algorithm": self.algorithm, "budget": self.budget, "kept_back": self.kept_back}
        rivals = {"direct_seeding": self.direct, "certified_share": self.certified_share}
        return {**facts, **super()._facts(), **rivals}

    def _preview(self) -> "pd.DataFrame":
        return self.to_frame()

    def to_frame(self) -> "pd.DataFrame":
        """The invitation list: each `user`, and their number of `friends` outside X."""
        import pandas as pd

        return pd.DataFrame(self._invited, columns=["user", "friends"])

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "algorithm": self.algorithm,
            "budget": self.budget,
            "first_stage": [*map(str, self.first_stage)],
            "kept_back": self.kept_back,
            **super().to_dict(),
            "direct_influence": self.direct_influence,
            "direct_interval": None if self.direct is None else list(self.direct.interval),
            "direct_is_better": self.direct_is_better,
            "upper_bound": self.upper_bound,
            "certified_share": self.certified_share,
            "guarantee": self.guarantee.ratio,
            "guarantee_against": self.guarantee.against,
            "guarantee_statement": self.guarantee.statement,
            "blocks": [{"users": [*map(str, users)], "seeds": n} for users, n in self.blocks],
            "seed": self._seed,
        }

    def save_invitations(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the invitation list as CSV."""
        rows = [(str(user), friends) for user, friends in self._invited]
        write_atomically(path, csv_text(["user", "friends"], rows), overwrite=overwrite)
