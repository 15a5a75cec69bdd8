"""A two-stage plan, and what can be done with it."""

import os
from collections import Counter
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from influence_models.base.estimate import Estimate
from influence_models.base.random_streams import derive
from socialseed.api.maximize import Scored
from socialseed.api.rehearsal import Rehearsal, rehearse
from socialseed.base.files import csv_text, write_atomically
from socialseed.evaluation.rewards import Seeds, choose_seeds
from socialseed.evaluation.scoring import Rollout, score
from socialseed.evaluation.solving import solve
from socialseed.report.summaries import describe_plan
from socialseed.scenarios.diffusion import warn_if_imprecise
from socialseed.scenarios.scenario import Scenario, UpperBound
from socialseed.seeding.instance import Options
from socialseed.seeding.policy import Guarantee, Policy
from socialseed.seeding.two_stage.baselines import direct

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Scored):
    """Whom to invite, and what to expect. `print(plan)` says it in words."""

    algorithm: str
    budget: int
    direct: Estimate | None
    """What greedy seeding of the accessible users themselves would reach."""
    _bound: UpperBound
    _scenario: Scenario
    _policy: Policy
    _options: Options = field(default_factory=Options)

    @property
    def first_stage(self) -> list[Any]:
        """The users to invite. A one-stage baseline seeds them directly."""
        return self._scenario.user_labels(self._policy.first_stage)

    @property
    def kept_back(self) -> int:
        """The budget that is left for the second stage."""
        return self.budget - len(self._policy.first_stage)

    @property
    def blocks(self) -> list[tuple[list[Any], int]]:
        """A locally-adaptive policy's blocks in order: users, and how many friends to seed."""
        return [(self._scenario.user_labels(users), seeds) for users, seeds in self._policy.blocks]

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

    def seed(self, joined: Any) -> Seeds:
        """The second stage: whom to reward among those who `joined` (labels, or a file)."""
        return choose_seeds(self._scenario, self._policy, self.budget, joined)

    def simulate(
        self,
        runs: int | None = None,
        *,
        join: Any = None,
        join_default: float | None = None,
        rng: Any = None,
    ) -> Rehearsal:
        """Play the whole campaign many times, optionally under other `join` probabilities.

        Without `rng` the runs follow from the campaign's seed.
        """
        return rehearse(self._scenario, self._policy, self.budget, runs, join, join_default, rng)

    def likely_seeds(self) -> "pd.DataFrame":
        """The friends who may be seeded: `user`, the `chance` of it, and `invited_by` whom."""
        import pandas as pd

        scenario, invited = self._scenario, self._policy.first_stage
        rollout = Rollout(scenario, scenario.instance(self.budget), self._policy)
        runs, counts = range(64 if rollout.costly else 1000), Counter[int]()
        for _, seeds in rollout.seeds(
            derive(scenario.seed, "likely"), runs, "Finding likely seeds"
        ):
            counts.update(seeds[seeds >= 0].tolist())
        friends = sorted(counts, key=lambda friend: (-counts[friend], friend))
        parents: dict[int, list[Any]] = {friend: [] for friend in friends}
        for user, label in zip(invited, self.first_stage, strict=True):
            for friend in np.intersect1d(scenario.problem.friends_of([user]), friends).tolist():
                parents[friend].append(label)
        return pd.DataFrame(
            {
                "user": scenario.friend_labels(friends),
                "chance": [counts[friend] / len(runs) for friend in friends],
                "invited_by": list(parents.values()),
            }
        )

    def to_frame(self) -> "pd.DataFrame":
        """The invitation list: each `user`, and their number of `friends` outside X."""
        import pandas as pd

        return pd.DataFrame(self._invitations(), columns=["user", "friends"])

    def _invitations(self) -> list[tuple[Any, int]]:
        friends = np.diff(self._scenario.problem.starts)[list(self._policy.first_stage)]
        return list(zip(self.first_stage, friends.tolist(), strict=True))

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
            "seed": self._scenario.seed,
        }

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the plan file, which `load_plan` reads. It replaces none unless asked to."""
        from socialseed.api.stored_plans import save_plan

        save_plan(self, path, overwrite)

    def save_invitations(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the invitation list as CSV."""
        rows = [(str(user), friends) for user, friends in self._invitations()]
        write_atomically(path, csv_text(["user", "friends"], rows), overwrite=overwrite)

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Write a self-contained HTML page. It plans a few other budgets too, for its plot."""
        from socialseed.api.reports import plan_page

        write_atomically(path, plan_page(self))

    def __str__(self) -> str:
        return describe_plan(self)

    def __repr__(self) -> str:
        return (
            f"Plan(algorithm={self.algorithm!r}, budget={self.budget}, "
            f"invited={len(self._policy.first_stage)}, influence={self.expected_influence:.5g})"
        )


def make_plan(scenario: Scenario, budget: int, algorithm: str, options: Options) -> Plan:
    instance = scenario.instance(budget)
    policy = solve(scenario, instance, algorithm, options)
    estimate, rival = score(scenario, instance, policy), None
    warn_if_imprecise(estimate, scenario.precision)
    if scenario.problem.followers is not None:
        rival = score(scenario, instance, direct(instance, options))
    return Plan(
        estimate,
        algorithm,
        budget,
        rival,
        scenario.upper_bound(instance),
        scenario,
        policy,
        options,
    )
