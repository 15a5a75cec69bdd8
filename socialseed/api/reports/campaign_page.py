"""The page about a campaign: what to do, what it costs, and what it reaches."""

import math
from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes

from influence_models.base.estimate import Estimate
from influence_models.errors import InputError
from socialseed.api.overview import Overview
from socialseed.base.files import printable
from socialseed.base.wording import counted, money, with_interval
from socialseed.evaluation.planning import expected_rewards, likely_seeds, next_tenth
from socialseed.network.friends import paradox_of
from socialseed.records.comparison_record import ComparisonRecord
from socialseed.records.plan_record import PlanRecord
from socialseed.report import standings
from socialseed.report.page import (
    Page,
    Person,
    Share,
    render_page,
)
from socialseed.report.settings import campaign_flags, command, settings
from socialseed.report.summaries import recommendation, verdict
from socialseed.report.words import cautions, figure
from socialseed.scenarios.network_scenario import NetworkScenario
from socialseed.scenarios.scenario import Scenario

Draw = Callable[[Axes], object]
DASHES = "Solid lines have two stages; dashed lines reward the accessible users themselves."


def on_a_network(scenario: Scenario) -> NetworkScenario:
    if not isinstance(scenario, NetworkScenario):
        raise InputError("A report describes a campaign on a network. Use .plot() or .to_dict().")
    return scenario


def campaign_page(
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
    note = DASHES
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
