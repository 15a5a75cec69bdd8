"""From an algorithm's policy to a scored and certified plan."""

import math
from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np

from influence_models.base.estimate import Estimate
from influence_models.base.random_streams import derive
from influence_models.errors import InputError
from socialseed.evaluation.scoring import Rollout, score
from socialseed.evaluation.solving import best_direct, solve
from socialseed.records.plan_record import PlanRecord, Spending
from socialseed.scenarios.diffusion import warn_if_imprecise
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.options import Options
from socialseed.seeding.policy import THOROUGH, USUAL, Policy
from socialseed.seeding.registry import ALGORITHMS

if TYPE_CHECKING:
    import pandas as pd


_CERTIFYING_LEEWAY = 0.25  # the plan's own interval is part of the certified share


def make_plan(
    scenario: Scenario, budget: float, algorithm: str, options: Options, certify: bool = False
) -> PlanRecord:
    policy = solve(scenario, scenario.instance(budget), algorithm, options)
    return record_plan(scenario, budget, algorithm, options, policy, certify)


def record_plan(
    scenario: Scenario,
    budget: float,
    algorithm: str,
    options: Options,
    policy: Policy,
    certify: bool = False,
) -> PlanRecord:
    """Score a policy, whoever made it, beside direct seeding and the bound."""
    instance, leeway = scenario.instance(budget), _CERTIFYING_LEEWAY if certify else 1
    estimate, rival, direct = score(scenario, instance, policy, leeway=leeway), None, None
    warn_if_imprecise(estimate, scenario.precision)
    if scenario.problem.followers is not None:
        direct = best_direct(scenario, instance)
        rival = score(scenario, instance, direct, leeway=leeway)
    bound = scenario.upper_bound(instance, THOROUGH if certify else USUAL)
    return PlanRecord(
        estimate, algorithm, budget, rival, bound, policy, options,
        scenario.describe_users(policy.first_stage), scenario.seed,
        None if direct is None else scenario.user_labels(direct.first_stage),
        spending_of(scenario, budget, policy, direct), *circumstances_of(scenario),
    )  # fmt: skip


def spending_of(
    scenario: Scenario, budget: float, policy: Policy, direct: Policy | None
) -> Spending:
    costs, problem, first = scenario.costs, scenario.problem, scenario.cost_of(policy)
    paid = int(problem.fees_of(problem.invited).sum())
    return Spending(
        costs.amount(first),
        costs.left(budget, first),
        None if direct is None else costs.amount(scenario.cost_of(direct) - paid),
        costs.amount(paid),
        costs.given,
    )


def circumstances_of(scenario: Scenario) -> tuple[list[Any], str | None, bool]:
    invited = scenario.user_labels(scenario.problem.invited)
    return invited, scenario.approximation, scenario.weights_are_a_guess


def next_tenth(scenario: Scenario, plan: PlanRecord) -> tuple[float, Estimate] | None:
    """A tenth more budget, or enough for one more seed, and what planning for that would add.

    The two plans are scored apart, so the interval is on the wide side.
    """
    costs, problem = scenario.costs, scenario.problem
    direct = plan.recommended == "direct"
    more = max(round(costs.ticks(plan.budget) / 10), problem.cheapest_reward, 1)
    budget, name = costs.left(plan.budget, -more), "direct" if direct else plan.algorithm
    found = []
    for amount in (plan.budget, budget):
        instance = scenario.instance(amount)
        try:
            policy = solve(
                scenario, instance, name if name in ALGORITHMS else "auto", plan._options
            )
        except InputError:  # an exhaustive algorithm may refuse the larger budget
            return None
        found.append(score(scenario, instance, policy, leeway=0.5))
    now, then = found
    gain, width = then.value - now.value, math.hypot(then.high - then.value, now.high - now.value)
    return costs.amount(more), Estimate(gain, gain - width, gain + width, then.samples)


def likely_seeds(scenario: Scenario, plan: PlanRecord) -> "pd.DataFrame":
    import pandas as pd

    invited = plan._policy.first_stage
    rollout = Rollout(scenario, scenario.instance(plan.budget), plan._policy)
    runs, counts = range(64 if rollout.costly else 1000), Counter[int]()
    for _, seeds in rollout.seeds(derive(scenario.seed, "likely"), runs, "Finding likely seeds"):
        counts.update(seeds[seeds >= 0].tolist())
    friends = sorted(counts, key=lambda friend: (-counts[friend], friend))
    parents: dict[int, list[Any]] = {friend: [] for friend in friends}
    for user, label in zip(invited, scenario.user_labels(invited), strict=True):
        for friend in np.intersect1d(scenario.problem.friends_of([user]), friends).tolist():
            parents[friend].append(label)
    return pd.DataFrame(
        {
            "user": scenario.friend_labels(friends),
            "chance": [counts[friend] / len(runs) for friend in friends],
            "invited_by": list(parents.values()),
        }
    )


def expected_rewards(scenario: Scenario, plan: PlanRecord) -> float:
    """What the second stage spends on average."""
    rollout = Rollout(scenario, scenario.instance(plan.budget), plan._policy)
    runs = range(64 if rollout.costly else 1000)
    batches = rollout.seeds(derive(scenario.seed, "likely"), runs, "Adding up rewards")
    ticks = sum(int(scenario.problem.rewards_of(seeds).sum()) for _, seeds in batches)
    return scenario.costs.amount(ticks) / len(runs)
