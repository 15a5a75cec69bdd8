"""Playing a whole campaign many times."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from influence_models.base.estimate import mean_of
from influence_models.base.random_streams import derive
from socialseed.base.checks import seed_of, whole_number
from socialseed.evaluation.scoring import Rollout
from socialseed.evaluation.solving import best_direct, replan
from socialseed.records.plan_record import PlanRecord
from socialseed.records.scored import Scored
from socialseed.scenarios.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_RUNS, _SLOW_RUNS = 2000, 300  # about a second's work: on RR sets, and by simulation


@dataclass(frozen=True, eq=False)
class Rehearsal(Scored):
    """One entry for each run. Direct seeding meets the same cascade randomness as the plan."""

    influence: np.ndarray = field(repr=False)
    unspent: np.ndarray = field(repr=False)
    direct: np.ndarray | None = field(repr=False)
    _unit: str = field(repr=False)
    replanned: np.ndarray | None = field(default=None, repr=False)
    """Under another truth: what a plan made for that truth reaches in the same runs."""
    spent: np.ndarray | None = field(default=None, repr=False)
    """On both stages."""
    _cheapest: float = field(default=0, repr=False)  # of the rewards

    @property
    def replanned_influence(self) -> float | None:
        """The mean of `replanned`."""
        return None if self.replanned is None else float(self.replanned.mean())

    @property
    def quantiles(self) -> dict[str, float]:
        low, median, high = np.quantile(self.influence, [0.05, 0.5, 0.95]).tolist()
        return {"5%": low, "median": median, "95%": high}

    @property
    def budget_left_over(self) -> float:
        """The share of runs that left enough for another reward. Small change does not count."""
        return float(((self.unspent > 0) & (self.unspent >= self._cheapest)).mean())

    @property
    def direct_wins(self) -> float | None:
        """The share of runs in which direct seeding reached more."""
        return None if self.direct is None else float((self.direct > self.influence).mean())

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        columns = {"influence": self.influence, "unspent": self.unspent, "direct": self.direct}
        columns["spent"] = self.spent
        if self.replanned is not None:
            columns["replanned"] = self.replanned
        return pd.DataFrame(columns)

    def to_dict(self) -> dict[str, Any]:
        return {
            "runs": len(self.influence),
            "mean": self.expected_influence,
            **super().to_dict(),
            "quantiles": self.quantiles,
            "spent": None if self.spent is None else float(self.spent.mean()),
            "budget_left_over": self.budget_left_over,
            "direct_wins": self.direct_wins,
            "direct_influence": None if self.direct is None else float(self.direct.mean()),
            "replanned_influence": self.replanned_influence,
            "replanned_interval": (
                None if self.replanned is None else list(mean_of(self.replanned).interval)
            ),
        }

    def _facts(self) -> dict[str, Any]:
        facts = {"runs": len(self.influence), "influence": self.estimate, **self.quantiles}
        return facts | ({} if self.replanned is None else {"replanned": self.replanned_influence})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the distribution of outcomes."""
        from socialseed.report.plots import draw_outcomes, new_axes

        return draw_outcomes(ax or new_axes(), self.influence, self.direct, self._unit)


def rehearse(
    planned: Scenario, truth: Scenario, plan: PlanRecord, runs: int | None, rng: Any
) -> Rehearsal:
    """Seeds are chosen as `planned`, while people join and cascades run by the `truth`."""
    runs = None if runs is None else whole_number(runs, "--runs", 2, 10**8)
    key = derive(planned.seed if rng is None else seed_of(rng), "rehearsal")
    instance, policy = planned.instance(plan.budget), plan._policy
    rollout = Rollout(truth, instance, policy)
    rival = None
    if truth.problem.users_spread:
        rival = Rollout(truth, instance, best_direct(planned, instance))
    every_run = range(runs or (_SLOW_RUNS if rollout.costly else _RUNS))
    influence, seeded, theirs = [], [], []
    for part, seeds in rollout.seeds(key, every_run, "Rehearsing"):
        influence.append(rollout.worth(seeds, key, part))
        seeded.append(planned.problem.rewards_of(seeds).sum(axis=1))
        if rival:
            theirs.append(rival.worth(seeds[:, :0], key, part))
    outcomes = np.concatenate(influence)
    sums, kinds = np.unique(planned.cost_of(policy) + np.concatenate(seeded), return_inverse=True)
    budget = plan.budget - planned.changes.lost_cost
    spent = np.array([*map(planned.costs.amount, sums)])[kinds] + planned.changes.lost_cost
    unspent = np.array([planned.costs.left(budget, each) for each in sums])[kinds]
    return Rehearsal(
        mean_of(outcomes),
        influence=outcomes,
        unspent=unspent,
        direct=np.concatenate(theirs) if rival else None,
        replanned=None if truth is planned else _replanned(truth, plan, key, every_run),
        spent=spent,
        _unit=truth.setup.unit,
        _cheapest=planned.costs.amount(planned.problem.cheapest_reward),
        _cautions=truth.setup.cautions,
    )


def _replanned(truth: Scenario, plan: PlanRecord, key: int, runs: range) -> np.ndarray:
    """The outcomes of the plan that the same algorithm makes when it knows the truth."""
    instance = truth.instance(plan.budget)
    rollout = Rollout(
        truth, instance, replan(truth, instance, plan.algorithm, plan._decision.options)
    )
    batches = rollout.seeds(key, runs, "Rehearsing the other plan")
    return np.concatenate([rollout.worth(seeds, key, part) for part, seeds in batches])
