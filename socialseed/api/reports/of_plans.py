"""The report of one plan, with smaller budgets beside it."""

import math
from contextlib import suppress
from functools import partial

from influence_models.errors import InputError
from socialseed.api.reports.campaign_page import campaign_page, on_a_network
from socialseed.evaluation.comparing.entries import Entry
from socialseed.evaluation.comparing.invitations import seeding_directly
from socialseed.evaluation.solving import checked_budget
from socialseed.evaluation.sweep import sweep
from socialseed.records.comparison_record import ComparisonRecord
from socialseed.records.plan_record import PlanRecord
from socialseed.records.sweep_folder import Cell
from socialseed.report.curves import draw_influence
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.registry import ALGORITHMS


def plan_page(scenario: Scenario, plan: PlanRecord) -> str:
    scenario, names = on_a_network(scenario), list(dict.fromkeys([plan.algorithm, "direct"]))
    # Invitations of the user's own are for one budget, so our plans stand beside them.
    ours = [name if name in ALGORITHMS else "auto" for name in names]
    entries = [Entry(name, builtin=name) for name in ours]
    # Smaller budgets only: an exhaustive algorithm might refuse a larger one.
    others = set()
    for share in (0.25, 0.5, 0.75):
        with suppress(InputError):
            amount = scenario.costs.amount(math.ceil(scenario.costs.ticks(plan.budget) * share))
            others.add(checked_budget(scenario, amount, ours))
    others.discard(plan.budget)
    cells = (
        sweep(scenario, sorted(others), entries, 1, plan._options, None, False) if others else []
    )
    if ours != names:
        cells += sweep(scenario, [plan.budget], entries[:1], 1, plan._options, None, False)
    for name, estimate in zip(names, (plan.estimate, plan.direct), strict=False):
        if estimate:
            figures = estimate.value, estimate.low, estimate.high
            cells.append(Cell(0, plan.budget, name, *figures, 0.0, 0, plan.upper_bound))
    words = ["plan", "--budget", str(plan.budget), "--algorithm", plan.algorithm]
    comparison, dashed = ComparisonRecord(cells, scenario.seed), seeding_directly(entries)
    draw = partial(
        draw_influence,
        table=comparison.to_frame(),
        unit=scenario.unit,
        dashed=dashed,
        money=scenario.costs.given,
    )
    return campaign_page(scenario, plan, comparison, draw, words if ours == names else None)
