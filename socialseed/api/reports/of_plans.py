"""The report of one plan, with smaller budgets beside it."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

from influence_models.errors import InputError
from socialseed.api.reports.campaign_page import AGAINST_BUDGET, DASHES, campaign_page, network_of
from socialseed.evaluation.comparing.entries import Entry
from socialseed.evaluation.comparing.sweep import sweep
from socialseed.evaluation.comparing.two_stages import TwoStages
from socialseed.evaluation.solving import stand_in_for
from socialseed.records.comparison_record import ComparisonRecord
from socialseed.records.plan_record import PlanRecord
from socialseed.records.sweep_folder import Cell
from socialseed.report import standings
from socialseed.report.curves import draw_influence
from socialseed.report.page import Section
from socialseed.scenarios.scenario import Scenario

_SHARES = (0.25, 0.5, 0.75)  # smaller budgets only: an exhaustive algorithm might refuse a larger


def plan_page(scenario: Scenario, plan: PlanRecord) -> str:
    unit, costs = network_of(scenario).unit, scenario.costs
    names = list(dict.fromkeys([plan.algorithm, "direct"]))
    ours = [*map(stand_in_for, names)]
    entries = [Entry(name, builtin=name) for name in ours]
    contest, others = TwoStages(scenario, entries, plan._decision.options), set()
    for share in _SHARES:
        with suppress(InputError):
            others.add(
                contest.checked_budget(costs.amount(math.ceil(costs.ticks(plan.budget) * share)))
            )
    others.discard(plan.budget)
    cells = [*sweep(contest, others)._cells] if others else []
    if ours != names:
        cells += sweep(replace(contest, entries=entries[:1]), plan.budget)._cells
    for name, estimate in zip(names, (plan.estimate, plan.direct), strict=False):
        if estimate:
            figures = estimate.value, estimate.low, estimate.high
            cells.append(Cell(0, plan.budget, name, *figures, 0.0, 0, plan.upper_bound))
    record = ComparisonRecord(cells, scenario.seed, {})
    dashed = contest.dashed
    draw = partial(
        draw_influence, table=record.to_frame(), unit=unit, dashed=dashed, money=costs.given
    )
    curves = Section(AGAINST_BUDGET, draw, DASHES, standings.influences(record, margins=False))
    words = ["plan", "--budget", str(plan.budget), "--algorithm", plan.algorithm]
    return campaign_page(scenario, plan, curves, words if ours == names else None)
