"""A two-stage plan, and what can be done with it."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from influence_models.runtime.runner import Progress
from socialseed.api.drawn import Drawn
from socialseed.api.rehearsal import Rehearsal, rehearse
from socialseed.api.signatures import shows_settings
from socialseed.api.stored_plans.restoring import restore_plan
from socialseed.api.stored_plans.saving import save_plan
from socialseed.base.files import write_atomically
from socialseed.evaluation.planning import likely_seeds
from socialseed.evaluation.rewards import choose_seeds, with_more_lists
from socialseed.learning.arc_probabilities import ArcProbabilities
from socialseed.records.plan_record import PlanRecord
from socialseed.records.seeds import Seeds
from socialseed.report.summaries import describe_plan
from socialseed.scenarios.machine import Machine
from socialseed.scenarios.own_models import GeneralThreshold, Triggering
from socialseed.scenarios.scenario import Scenario
from socialseed.scenarios.settings import Knowledge

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Plan(PlanRecord, Drawn):
    """Whom to invite, and what to expect. `print(plan)` says it in words."""

    _scenario: Scenario

    @shows_settings
    def seed(
        self,
        joined: Any,
        *,
        exclude: Any = None,
        adopters: Any = None,
        asked: Any = None,
        followers: Any = None,
        roster: Any = None,
    ) -> Seeds:
        """The second stage: whom to reward among those who `joined` (labels, or a file).

        Fresh lists and counts add to the plan's own.
        """
        known = Knowledge(asked, followers, roster)
        return choose_seeds(with_more_lists(self._scenario, exclude, adopters, known), self, joined)

    @shows_settings
    def simulate(
        self,
        runs: int | None = None,
        *,
        waves: int = 1,
        join: Any = None,
        join_default: float | None = None,
        weights: Any = None,
        model: str | Triggering | GeneralThreshold | None = None,
        rng: Any = None,
        **parameters: Any,
    ) -> Rehearsal:
        """Play the whole campaign many times, as planned or under another truth.

        With other `join` probabilities, `weights` or another `model`, the seeds are still chosen
        as planned, and `replanned_influence` is what a plan made for that truth would reach.
        With several `waves` of invitations, it plans again after each from who has joined.
        Without `rng` the runs follow from the campaign's seed.
        """
        truth, spreading = self._scenario, {"weights": weights, "model": model, **parameters}
        if any(value is not None for value in spreading.values()):
            truth.on_a_network("Another model or other weights", "Leave them out")
        changes = {"join": join, "join_default": join_default, **spreading}
        if any(value is not None for value in changes.values()):
            truth = truth.changed(**changes)
        return rehearse(self._scenario, truth, self, runs, waves, rng)

    def likely_seeds(self) -> "pd.DataFrame":
        """The friends who may be seeded: `user`, the `chance` of it, and `invited_by` whom."""
        return likely_seeds(self._scenario, self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the influence against the budget. It plans a few other budgets for that."""
        from socialseed.api.reports.of_plans import curves_of
        from socialseed.report.plots import new_axes

        curves_of(self._scenario, self).draw(ax := ax or new_axes())
        return ax

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the plan file, which `load_plan` reads. It replaces none unless asked to."""
        save_plan(self._scenario, self, path, overwrite)

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Write a self-contained HTML page. It plans a few other budgets too, for its plot."""
        from socialseed.api.reports.of_plans import plan_page

        write_atomically(path, plan_page(self._scenario, self))

    def __str__(self) -> str:
        return describe_plan(self)

    def __repr__(self) -> str:
        return (
            f"Plan(algorithm={self.algorithm!r}, budget={self.budget}, "
            f"invited={len(self.first_stage)}, influence={self.expected_influence:.5g})"
        )


def load_plan(
    path: str | os.PathLike[str],
    network: Any = None,
    *,
    accept_changes: bool = False,
    model: Triggering | GeneralThreshold | None = None,
    objective: Callable[[frozenset], float] | None = None,
    threads: int | None = None,
    client: Any = None,
    progress: Progress | None = None,
) -> Plan:
    """Read a plan file.

    Give the `network` if its file has moved, or if it was no file. A model or objective of your
    own is never stored, so pass it again. A network that has changed is refused, unless you
    `accept_changes`: the second stage is then chosen on the new one.
    """
    if isinstance(network, ArcProbabilities):
        network = network.network
    own, machine = {"model": model, "objective": objective}, Machine(threads, client, progress)
    scenario, record = restore_plan(path, network, own, accept_changes, machine)
    return Plan(**vars(record), _scenario=scenario)
