"""Results in words."""

import math
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from socialseed.base.files import printable
from socialseed.base.wording import counted

if TYPE_CHECKING:
    from influence_models.base.estimate import Estimate
    from socialseed.api.plan import Plan
    from socialseed.seeding.policy import Guarantee


def figure(value: float) -> str:
    """Four significant digits, but never fewer than the whole number."""
    digits = 3 - math.floor(math.log10(abs(value))) if value else 0
    return f"{value:,.{min(max(digits, 0), 10)}f}"


def with_interval(estimate: "Estimate") -> str:
    if not estimate.samples:
        return f"{figure(estimate.value)} (exact)"
    return (
        f"{figure(estimate.value)} (95% interval {figure(estimate.low)} to {figure(estimate.high)})"
    )


def listed(labels: Iterable[Any]) -> str:
    """Labels on indented lines, none of them split."""
    lines = [""]
    for label in map(printable, labels):
        shown = f'"{label}"' if "," in label else label
        if lines[-1] and len(lines[-1]) + len(shown) > 84:
            lines.append("")
        lines[-1] += f"{shown}, "
    return textwrap.indent("\n".join(line.rstrip() for line in lines).removesuffix(","), "  ")


def verdict(plan: "Plan") -> str:
    """How the plan compares with direct seeding."""
    ours, theirs = plan.estimate, plan.direct
    if theirs is None or plan.algorithm == "direct":
        return ""
    if ours == theirs and not plan.kept_back:
        return "This plan does what direct seeding does: keeping budget back gains nothing here."
    if theirs.low > ours.high:
        lead = f", by {theirs.value / ours.value - 1:.0%}" if ours.value > 0 else ""
        return f"Direct seeding is better here{lead}: seed the accessible users themselves."
    if theirs.value > ours.value:
        return "Direct seeding is better here, though only within the margin of error."
    if ours.low <= theirs.high:
        return "This plan and direct seeding are too close to call."
    if theirs.value == 0:
        return "Direct seeding would reach nothing."
    ratio = ours.value / theirs.value
    if ratio >= 2:
        return f"This plan reaches {ratio:.1f} times as much as direct seeding."
    return f"This plan reaches {ratio - 1:.0%} more than direct seeding."


def certificate(plan: "Plan") -> str:
    if plan.certified_share is None or plan.upper_bound is None:
        return f"none, since {plan._bound.reason}."
    sure = "" if not plan.estimate.samples else ", with 95% confidence"
    return (
        f"at least {math.floor(100 * plan.certified_share + 1e-9)}% of what any two-stage campaign "
        f"can reach{sure} (upper bound {figure(plan.upper_bound)})."
    )


def guarantee(proved: "Guarantee") -> str:
    if proved.ratio is None:
        return str(proved)
    return f"Worst-case guarantee: {proved.statement[0].lower()}{proved.statement[1:]}"


def describe_plan(plan: "Plan") -> str:
    users = counted(len(plan.first_stage), "user")
    if plan._policy.rule == "none":
        lines = [f"Seed {users} directly ({plan.algorithm}, budget {plan.budget:,}):"]
        lines.append(listed(plan.first_stage))
    else:
        lines = [f"Invite {users} ({plan.algorithm}, budget {plan.budget:,}):"]
        lines.append(listed(plan.first_stage))
        lines.append(f"Keep back {plan.kept_back:,} of the budget for the friends who join.")
    lines += ["", f"Expected influence: {with_interval(plan.estimate)}"]
    if plan.direct is not None:
        lines.append(f"Direct seeding:     {with_interval(plan.direct)}")
    if sentence := verdict(plan):
        lines.append(sentence)
    lines += ["", f"Certificate: {certificate(plan)}", guarantee(plan.guarantee)]
    return "\n".join(lines)
