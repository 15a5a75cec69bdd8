"""Playing a whole campaign many times."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from influence_models.base.estimate import mean_of
from influence_models.base.random_streams import derive
from socialseed.base.checks import seed_of, whole_number
from socialseed.evaluation.scoring import Rollout
from socialseed.records.scored import Scored
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.options import Options
from socialseed.seeding.policy import Policy
from socialseed.seeding.two_stage.baselines import direct

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Rehearsal(Scored):
    """One entry for each run. Direct seeding meets the same cascade randomness as the plan."""

    influence: np.ndarray = field(repr=False)
    unspent: np.ndarray = field(repr=False)
    direct: np.ndarray | None = field(repr=False)
    _unit: str = field(repr=False)

    @property
    def quantiles(self) -> dict[str, float]:
        low, median, high = np.quantile(self.influence, [0.05, 0.5, 0.95]).tolist()
        return {"5%": low, "median": median, "95%": high}

    @property
    def budget_left_over(self) -> float:
        """The share of runs in which some of the budget went unspent."""
        return float((self.unspent > 0).mean())

    @property
    def direct_wins(self) -> float | None:
        """The share of runs in which direct seeding reached more."""
        return None if self.direct is None else float((self.direct > self.influence).mean())

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        columns = {"influence": self.influence, "unspent": self.unspent, "direct": self.direct}
        return pd.DataFrame(columns)

    def to_dict(self) -> dict[str, Any]:
        return {
            "runs": len(self.influence),
            "mean": self.expected_influence,
            **super().to_dict(),
            "quantiles": self.quantiles,
            "budget_left_over": self.budget_left_over,
            "direct_wins": self.direct_wins,
            "direct_influence": None if self.direct is None else float(self.direct.mean()),
        }

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the distribution of outcomes."""
        from socialseed.report.plots import draw_outcomes, new_axes

        return draw_outcomes(ax or new_axes(), self.influence, self.direct, self._unit)


def rehearse(
    scenario: Scenario,
    policy: Policy,
    budget: int,
    runs: int | None,
    join: Any,
    join_default: float | None,
    rng: Any,
) -> Rehearsal:
    runs = None if runs is None else whole_number(runs, "--runs", 2, 10**8)
    problem = scenario.problem if join is None else scenario.with_join(join, join_default)
    key = derive(scenario.seed if rng is None else seed_of(rng), "rehearsal")
    instance = scenario.instance(budget)
    rollout = Rollout(scenario, instance, policy, problem)
    rival = (
        None
        if problem.followers is None
        else Rollout(scenario, instance, direct(instance, Options()))
    )
    influence, seeded, theirs = [], [], []
    for part, seeds in rollout.seeds(
        key, range(runs or (300 if rollout.costly else 2000)), "Rehearsing"
    ):
        influence.append(rollout.worth(seeds, key, part))
        seeded.append((seeds >= 0).sum(axis=1))
        if rival:
            theirs.append(rival.worth(seeds[:, :0], key, part))
    outcomes = np.concatenate(influence)
    unspent = min(budget, 2**62) - len(policy.first_stage) - np.concatenate(seeded)
    direct_outcomes = np.concatenate(theirs) if rival else None
    return Rehearsal(mean_of(outcomes), outcomes, unspent, direct_outcomes, scenario.unit)
