"""The page about a campaign: what to do, what it costs, and what it reaches."""

import math
from fractions import Fraction
from typing import Any

from influence_models.base.estimate import Estimate
from socialseed.api.overview import Overview
from socialseed.base.files import printable
from socialseed.base.wording import counted, money, with_interval
from socialseed.evaluation.planning import gain_from_more_budget, likely_seeds
from socialseed.network.friends import paradox_of
from socialseed.records.plan_record import PlanRecord
from socialseed.report.aim_plots import group_sections
from socialseed.report.aims import aim_sentences
from socialseed.report.page import (
    Person,
    Section,
    Share,
    render_page,
)
from socialseed.report.settings import command, flags_of, settings
from socialseed.report.summaries import cost_now, invited_already, recommendation, verdict
from socialseed.report.words import cautions, figure
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.scenario import Scenario

AGAINST_BUDGET = "Influence against budget"
DASHES = "Solid lines have two stages; dashed lines reward the accessible users themselves."


def network_of(scenario: Scenario) -> Diffusion:
    return scenario.on_a_network("A report", "Use .plot() or .to_dict()")


def campaign_page(
    scenario: Scenario, plan: PlanRecord, curves: Section, words: list[str] | None
) -> str:
    """`words` start the command that repeats it."""
    diffusion = network_of(scenario)
    network, degrees = diffusion.network, diffusion.followers

    def followers(labels: list[Any]) -> list[int]:
        nodes = diffusion.labels.lookup(labels)
        return (degrees[nodes] * (nodes >= 0)).tolist()

    invited = list(map(Person, map(printable, plan.first_stage), followers(plan.first_stage)))
    likely = likely_seeds(scenario, plan)
    names = likely["user"].tolist()
    parents = [tuple(map(printable, users)) for users in likely["invited_by"]]
    seeds = list(map(Person, map(printable, names), followers(names), likely["chance"], parents))

    overview = Overview(network, paradox_of(diffusion.graph, scenario.neighbourhood, degrees), True)
    users, friends = overview.to_dict()["degrees"].values()
    paradox = (
        f"The {counted(users['count'], 'user')} whom the campaign can reach have "
        f"{users['mean']:,.1f} followers on average, and at most {users['max']:,}. Their "
        f"{counted(friends['count'], 'friend')} have {friends['mean']:,.1f} on average, and up to "
        f"{friends['max']:,}."
    )
    paradox += " Followers who were not counted are estimated." * plan.scores_only_rank
    if friends["mean"] > users["mean"]:
        paradox += " Inviting users is the way to reach these better-connected people."
    flags = flags_of(diffusion, plan._decision.options)
    return render_page(
        recommendation=_recommendation(plan),
        people=[*map(printable, recommendation(plan)[1])],
        details=_details(plan),
        figures=_figures(plan, diffusion.unit),
        direct_is_better=plan.direct_is_better,
        two_stages=plan._policy.rule != "none",
        curves=curves,
        groups=group_sections(plan._advised),
        more_budget=_more_budget(scenario, plan),
        spending=_spending(plan, float((likely["chance"] * _rewards(scenario, names)).sum())),
        invited=invited,
        seeds=seeds,
        paradox=Section("The friendship paradox", overview.plot, paradox, []),
        settings=settings(diffusion, {"Algorithm": plan.algorithm}, flags),
        command=command(diffusion, words, flags),
    )


def _rewards(scenario: Scenario, friends: list[Any]) -> list[float]:
    return [*map(scenario.costs.amount, scenario.costs.rewards(scenario.labels.find(friends)))]


def _recommendation(plan: PlanRecord) -> str:
    action, _ = recommendation(plan)
    if plan.recommended != "two-stage" or not plan.kept_back or plan.rewards_now is not None:
        return f"{action}."
    return f"{action}. Keep {money(plan.kept_back)} back to reward the best friends who join."


def _details(plan: PlanRecord) -> list[str]:
    caution = "The figures are expectations under the model below; a single campaign will vary."
    first = f"{verdict(plan)} {caution * (not plan.scores_only_rank)}".strip()
    aims = aim_sentences(plan._advised, plan._advised_influence)
    return [*invited_already(plan), *aims, first, *cautions(plan)]


def _spending(plan: PlanRecord, rewards: float) -> list[list[Share]]:
    """Under the recommendation, and then under the plan that it beats, if there is one."""
    spending, two_stages = plan._spending, plan._policy.rule != "none"

    def shares(now: float, purpose: str, later: float | None = None) -> list[Share]:
        spent = (spending.sent, now, later or 0)
        left = float(Fraction(repr(plan.budget)) - sum(Fraction(f"{a:.15g}") for a in spent))
        parts = (
            ("gone", spending.sent, "on invitations that have gone out"),
            ("reward" if later is None else "invite", now, f"now, to {purpose}"),
            ("reward", later or 0, "later, on average, to reward friends who join"),
            ("left", left, "left over" + " on average" * (later is not None)),
        )
        return [
            Share(kind, 100 * amount / plan.budget, money(amount), text)
            for kind, amount, text in parts
            if round(amount, 9) > 0
        ]

    now, directly = spending.first_stage - spending.sent, "reward users directly"
    if two_stages:
        own = shares(now, "invite users", round(rewards, 2) if plan.budget >= 1 else rewards)
    else:
        own = shares(now, directly)
    return [shares(cost_now(plan), directly), own] if plan.direct_is_better else [own]


def _more_budget(scenario: Scenario, plan: PlanRecord) -> str:
    if plan.scores_only_rank or plan.profit is not None:
        return ""
    if (found := gain_from_more_budget(scenario, plan)) is None:
        return ""
    more, gain = found
    start = f"Another {money(more)} of budget ({more / plan.budget:.0%} more)"
    if gain.low <= 0:
        return f"{start} would add too little to measure: at most {figure(max(gain.high, 0))}."
    now = max(plan.expected_influence, plan.direct_influence or 0)
    share = f" by {gain.value / now:.1%}, that is" if now else ""
    return f"{start} would raise the influence{share} by {with_interval(gain)}."


def _figures(plan: PlanRecord, unit: str) -> list[tuple[str, str, str]]:
    def card(name: str, estimate: Estimate) -> tuple[str, str, str]:
        if plan.scores_only_rank:
            return name, figure(estimate.value), "a score, which only ranks"
        interval = f"95% interval {figure(estimate.low)} to {figure(estimate.high)}"
        return f"{name} ({unit})", figure(estimate.value), interval

    cards = [card("Two stages" if plan._policy.rule != "none" else "This plan", plan.estimate)]
    if plan.direct:
        cards.insert(1 - plan.direct_is_better, card("Direct seeding", plan.direct))
    if profit := plan._advised.profit:
        return [card("Profit", profit), *cards]
    if plan.certified_share is None:
        return [*cards, ("Certificate", "none", plan._bound.reason)]
    share = f"at least {math.floor(100 * plan.certified_share)}%"
    name = "Certificate of the losing plan" if plan.direct_is_better else "Certificate"
    return [*cards, (name, share, "of what any two-stage campaign can reach")]
