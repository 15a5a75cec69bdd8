"""A plan in words."""

import math
from typing import Any

from socialseed.base.wording import counted, money
from socialseed.records.maximum import MaximumRecord
from socialseed.records.plan_record import PlanRecord
from socialseed.report.aims import aim_lines, percent
from socialseed.report.words import (
    cautions,
    figure,
    guarantee,
    influence_of,
    influence_title,
    listed,
)

NOTHING_PAYS = "Do nothing: no spending pays for itself"


def seeding_advice(best: MaximumRecord) -> str:
    if not best.seeds:
        return NOTHING_PAYS if best.profit is not None else "Seed nobody"
    cost = "" if best.spent == len(best.seeds) else f" for {money(best.spent)}"
    return f"Seed {counted(len(best.seeds), 'user')}{cost}"


def _verdict_by_aim(plan: PlanRecord) -> str:
    other = plan._attained if plan.direct_is_better else plan._direct_attained
    who = f"The plan of {plan.algorithm}" if plan.direct_is_better else "Direct seeding"
    if other.fairness:
        return f"{who} would give the worst-off group {percent(other.fairness.worst_share)}."
    return f"{who} would make a profit of {figure(other.merit)}." if other.merit else ""


def verdict(plan: PlanRecord) -> str:
    """How the plan compares with direct seeding."""
    ours, theirs = plan.estimate, plan.direct
    if theirs is None or plan.algorithm == "direct":
        return ""
    if plan._attained.merit is not None:
        return _verdict_by_aim(plan)
    if ours == theirs and not plan.kept_back:
        return "This plan does what direct seeding does: keeping budget back gains nothing here."
    if theirs.low > ours.high:
        lead = (
            f", by {theirs.value / ours.value - 1:.0%}"
            if ours.value > 0 and not plan.scores_only_rank
            else ""
        )
        return f"Direct seeding is better here{lead}: seed the accessible users themselves."
    if theirs.value > ours.value:
        return "Direct seeding is better here, though only within the margin of error."
    if ours.low <= theirs.high:
        return "This plan and direct seeding are too close to call."
    if plan.scores_only_rank:
        return "This plan ranks above direct seeding."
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


def cost_now(plan: PlanRecord) -> float:
    """What the recommended list costs."""
    spending = plan._spending
    if plan.direct_is_better:
        return spending.direct or 0
    return round(spending.first_stage - spending.sent, 9)


def recommendation(plan: PlanRecord) -> tuple[str, list[Any]]:
    """What to do now, and with whom."""
    budget = money(plan.budget)
    if plan.recommended == "nothing":
        return NOTHING_PAYS, []
    if plan.recommended == "direct":
        own = plan._policy.rule == "none" and not plan.direct_is_better
        users = plan.first_stage if own else plan.direct_seeds
        if users is None:  # a stored plan of format 1
            return "Reward the accessible users directly (plan again for their list)", []
        if not users:
            return "No accessible user can be rewarded directly", []
        whom, cost = counted(len(users), "user"), money(cost_now(plan))
        return f"Reward {whom} directly, for {cost} of the budget of {budget}", users
    if plan.rewards_now is not None:
        whom = counted(len(plan.rewards_now), "friend")
        return f"Stop inviting, and reward {whom} of those who joined", plan.rewards_now
    if not (new := plan.new_invitations):
        return "Invite nobody more" if plan._sent else "Invite nobody", []
    whom = counted(len(new), "more user" if plan._sent else "user")
    return f"Invite {whom}, for {money(cost_now(plan))} of the budget of {budget}", new


def invited_already(plan: PlanRecord) -> list[str]:
    gone, cost = counted(len(plan._sent), "user"), money(plan._spending.sent)
    return [f"Invited already: {gone}, for {cost}."] if plan._sent else []


def describe_plan(plan: PlanRecord) -> str:
    action, users = recommendation(plan)
    lines = [f"{action}:", listed(users)] if users else [f"{action}."]
    lines += invited_already(plan)
    if plan.recommended == "nothing":
        return "\n".join(lines + cautions(plan))
    kept, whom = money(plan.kept_back), counted(len(plan.first_stage), "user")
    if plan.recommended == "two-stage" and plan.rewards_now is None:
        lines.append(f"Keep back {kept} of the budget for the friends who join.")
        lines += ["Only rewards that pay for themselves will be given."] * (plan.profit is not None)
    rival = None if plan.algorithm == "direct" else plan.direct
    figures = {influence_title(plan): plan.estimate, "Direct seeding:": rival}
    if plan.direct_is_better:
        figures = {influence_title(plan): plan.direct, f"With {plan.algorithm}:": plan.estimate}
    lines += ["", *(f"{name:19} {influence_of(plan, of)}" for name, of in figures.items() if of)]
    if sentence := verdict(plan):
        lines.append(sentence)
    lines += aim_lines(plan._advised, plan._advised_influence)
    if plan.direct_is_better:
        two_stages = plan._policy.rule != "none"
        does = f"invites {whom} and keeps back {kept}" if two_stages else f"rewards {whom}"
        if plan.first_stage:
            lines += ["", f"The plan of {plan.algorithm} {does}:", listed(plan.first_stage)]
    whose = " of that plan" if plan.direct_is_better else ""
    lines += ["", f"Certificate{whose}: {certificate(plan)}", guarantee(plan.guarantee)]
    return "\n".join(lines + cautions(plan))
