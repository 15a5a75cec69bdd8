"""What a report says."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, cast

from matplotlib.axes import Axes

from influence_models.base.estimate import Estimate
from influence_models.errors import InputError
from socialseed.api.overview import Overview
from socialseed.base.files import printable
from socialseed.base.wording import counted, money, with_interval
from socialseed.evaluation.comparing.entries import Entry, Lineup
from socialseed.evaluation.comparing.invitations import seeding_directly
from socialseed.evaluation.planning import expected_rewards, likely_seeds, make_plan, next_tenth
from socialseed.evaluation.solving import checked_budget
from socialseed.evaluation.sweep import sweep
from socialseed.network.friends import paradox_of
from socialseed.records.comparison_record import ComparisonRecord
from socialseed.records.plan_record import PlanRecord
from socialseed.records.sweep_folder import Cell, PairedCell
from socialseed.report import standings
from socialseed.report.curves import draw_influence
from socialseed.report.page import (
    Page,
    Person,
    Section,
    Share,
    StandingsPage,
    render_page,
    render_standings,
)
from socialseed.report.settings import campaign_flags, command, flags_of, settings
from socialseed.report.summaries import recommendation, verdict
from socialseed.report.words import cautions, figure
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.network_scenario import NetworkScenario
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.registry import ALGORITHMS

Draw = Callable[[Axes], object]
_DASHES = "Solid lines have two stages; dashed lines reward the accessible users themselves."


def _on_a_network(scenario: Scenario) -> NetworkScenario:
    if not isinstance(scenario, NetworkScenario):
        raise InputError("A report describes a campaign on a network. Use .plot() or .to_dict().")
    return scenario


def plan_page(scenario: Scenario, plan: PlanRecord) -> str:
    scenario, names = _on_a_network(scenario), list(dict.fromkeys([plan.algorithm, "direct"]))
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
    return _page(scenario, plan, comparison, draw, words if ours == names else None)


def comparison_page(
    comparison: ComparisonRecord, lineup: Lineup, draw: Draw, draw_differences: Draw
) -> str:
    words, subject = _words(comparison, lineup.entries), lineup.subject
    if isinstance(subject, Diffusion):
        flags = flags_of(subject, lineup.files, {})
        return _standings_page(comparison, subject, flags, words, draw, draw_differences)
    scenario, ours = _on_a_network(subject), [entry.builtin for entry in lineup.entries]
    # By a fixed order, since picking the highest score would flatter it.
    name = next((name for name in ALGORITHMS if name in ours), None)
    if name is None or comparison._varied:
        flags = campaign_flags(scenario, lineup.options)
        return _standings_page(comparison, scenario.diffusion, flags, words, draw, None)
    plan = make_plan(scenario, comparison._cells[-1].budget, name, lineup.options)
    return _page(scenario, plan, comparison, draw, words)


def _words(comparison: ComparisonRecord, entries: list[Entry]) -> list[str] | None:
    """The start of the command, if the command line can name all entries."""
    if not all(entry.file or entry.builtin == entry.name for entry in entries):
        return None
    budgets = dict.fromkeys(str(cell.budget) for cell in comparison._cells)
    words = ["compare", "--budgets", ",".join(budgets)]
    words += ["--algorithms", ",".join(entry.name for entry in entries if entry.builtin)]
    for entry in entries:
        words += ["--ranking", f"{entry.name}={entry.file}"] if entry.file else []
    return [*words, "--repeats", str(comparison.repeats), "--out", "results"]


def _standings_page(
    comparison: ComparisonRecord,
    diffusion: Diffusion,
    flags: dict[str, Any],
    words: list[str] | None,
    draw: Draw,
    draw_differences: Draw | None,
) -> str:
    axis, last = comparison._axis, comparison._cells[-1]
    title, about, seeds, whose = f"Influence against {axis}", {}, [], ""
    if comparison._varied:
        flags.pop(axis, None)
        flags["vary"] = f"{axis}={','.join(map(str, dict.fromkeys(comparison._places())))}"
        about["Budget"] = money(last.budget)
    note = "Seeds come from the whole network, in one stage." if draw_differences else _DASHES
    if comparison.repeats > 1:
        note += f" The lines average {comparison.repeats} random samples of accessible users."
    sections = [Section(title, draw, note, standings.influences(comparison))]
    if draw_differences and isinstance(last, PairedCell):
        note = (
            "All algorithms meet the same worlds, which chose no seeds. Where an interval leaves "
            "out 0, the difference is more than noise."
        )
        table = standings.differences(comparison)
        sections.append(Section("Difference from the best", draw_differences, note, table))
        best = [cell for cell in comparison._cells if cell.algorithm == last.best][-1]
        seeds = [*map(printable, cast(PairedCell, best).seeds)]
        place = standings.place(comparison._places()[-1])
        whose = f"The seeds of {printable(last.best)} at {axis} {place}"
    notes = cautions(diffusion.approximation, diffusion.weights_are_a_guess and axis != "weights")
    return render_standings(
        StandingsPage(
            [*(standings.findings(comparison) or [title]), *notes], sections, whose, seeds,
            settings(diffusion, about, flags), command(diffusion, words, flags),
        )
    )  # fmt: skip


def _page(
    scenario: NetworkScenario,
    plan: PlanRecord,
    comparison: ComparisonRecord,
    draw: Draw,
    words: list[str] | None,
) -> str:
    network, degrees = scenario.diffusion.network, scenario.diffusion.graph.out.degrees

    def followers(labels: list[Any]) -> list[int]:
        nodes = network.labels.lookup(labels)
        return (degrees[nodes] * (nodes >= 0)).tolist()

    invited = list(map(Person, map(printable, plan.first_stage), followers(plan.first_stage)))
    likely = likely_seeds(scenario, plan)
    names = likely["user"].tolist()
    parents = [tuple(map(printable, users)) for users in likely["invited_by"]]
    seeds = list(map(Person, map(printable, names), followers(names), likely["chance"], parents))

    overview = Overview(network, paradox_of(scenario.diffusion.graph, scenario.neighbourhood), True)
    users, friends = overview.to_dict()["degrees"].values()
    paradox = (
        f"The {counted(users['count'], 'user')} whom the campaign can reach have "
        f"{users['mean']:,.1f} followers on average, and at most {users['max']:,}. Their "
        f"{counted(friends['count'], 'friend')} have {friends['mean']:,.1f} on average, and up to "
        f"{friends['max']:,}."
    )
    if friends["mean"] > users["mean"]:
        paradox += " Inviting users is the way to reach these better-connected people."
    note = _DASHES
    if comparison.repeats > 1:
        note += (
            f" The lines average {comparison.repeats} random samples of accessible users. The rest "
            "of this page is about the first of them."
        )
    flags, diffusion = campaign_flags(scenario, plan._options), scenario.diffusion
    table = standings.influences(comparison, margins=False)
    return render_page(
        Page(
            _recommendation(plan), _details(plan), _figures(plan, scenario.unit),
            [*map(printable, recommendation(plan)[1])], plan.direct_is_better,
            _spending(scenario, plan), _next_tenth(scenario, plan),
            plan._policy.rule != "none", invited, seeds, draw, note, table,
            overview.plot, paradox,
            settings(diffusion, {"Algorithm": plan.algorithm}, flags),
            command(diffusion, words, flags),
        )
    )  # fmt: skip


def _recommendation(plan: PlanRecord) -> str:
    action, users = recommendation(plan)
    if plan.recommended == "direct" or not plan.kept_back or not users:
        return f"{action}."
    return f"{action}. Keep {money(plan.kept_back)} back to reward the best friends who join."


def _details(plan: PlanRecord) -> list[str]:
    caution = "The figures are expectations under the model below; a single campaign will vary."
    first = f"{verdict(plan)} {caution}".strip()
    return [first, *cautions(plan.approximation, plan._weights_are_a_guess)]


def _spending(scenario: Scenario, plan: PlanRecord) -> list[Share]:
    """Of the plan in two stages, or of its one stage."""
    spending, two_stages = plan._spending, plan._policy.rule != "none"
    rewards = expected_rewards(scenario, plan) if two_stages else 0
    rewards = round(rewards, 2) if plan.budget >= 1 else rewards
    verb = "invite" if two_stages else "reward"
    parts = (
        ("gone", spending.gone_out, "on invitations that have gone out"),
        ("invite", spending.first_stage - spending.gone_out, f"now, to {verb} users"),
        ("reward", rewards, "later, on average, to reward friends who join"),
        ("left", max(plan.kept_back - rewards, 0), "left over" + " on average" * two_stages),
    )  # fmt: skip
    return [
        Share(kind, 100 * amount / plan.budget, money(round(amount, 9)), text)
        for kind, amount, text in parts
        if round(amount, 9)
    ]


def _next_tenth(scenario: Scenario, plan: PlanRecord) -> str:
    if (found := next_tenth(scenario, plan)) is None:
        return ""
    more, gain = found
    start = f"Another {money(more)} of budget"
    if gain.low <= 0:
        return f"{start} would add too little to measure: at most {figure(max(gain.high, 0))}."
    now = max(plan.expected_influence, plan.direct_influence or 0)
    share = f", or {gain.value / now:.1%} for {more / plan.budget:.0%} more" if now else ""
    return f"{start} would add {with_interval(gain)} to the influence{share}."


def _figures(plan: PlanRecord, unit: str) -> list[tuple[str, str, str]]:
    def card(name: str, estimate: Estimate) -> tuple[str, str, str]:
        interval = f"95% interval {figure(estimate.low)} to {figure(estimate.high)}"
        return f"{name} ({unit})", figure(estimate.value), interval

    cards = [card("Two stages" if plan._policy.rule != "none" else "This plan", plan.estimate)]
    if plan.direct:
        cards.insert(1 - plan.direct_is_better, card("Direct seeding", plan.direct))
    if plan.certified_share is None:
        return [*cards, ("Certificate", "none", plan._bound.reason)]
    share = f"at least {math.floor(100 * plan.certified_share)}%"
    return [*cards, ("Certificate", share, "of what any two-stage campaign can reach")]
