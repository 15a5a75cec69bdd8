"""A plan in words."""

import math

from socialseed.base.wording import counted
from socialseed.records.plan_record import PlanRecord
from socialseed.report.words import figure, guarantee, listed, with_interval


def verdict(plan: PlanRecord) -> str:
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


def certificate(plan: PlanRecord) -> str:
    if plan.certified_share is None or plan.upper_bound is None:
        return f"none, since {plan._bound.reason}."
    sure = "" if not plan.estimate.samples else ", with 95% confidence"
    return (
        f"at least {math.floor(100 * plan.certified_share + 1e-9)}% of what any two-stage campaign "
        f"can reach{sure} (upper bound {figure(plan.upper_bound)})."
    )


def describe_plan(plan: PlanRecord) -> str:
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
