"""From an algorithm's policy to a scored and certified plan."""

from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np

from influence_models.base.random_streams import derive
from socialseed.evaluation.scoring import Rollout, score
from socialseed.evaluation.solving import solve
from socialseed.records.plan_record import PlanRecord
from socialseed.scenarios.diffusion import warn_if_imprecise
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.options import Options
from socialseed.seeding.policy import Policy
from socialseed.seeding.two_stage.baselines import direct

if TYPE_CHECKING:
    import pandas as pd


def make_plan(scenario: Scenario, budget: int, algorithm: str, options: Options) -> PlanRecord:
    policy = solve(scenario, scenario.instance(budget), algorithm, options)
    return record_plan(scenario, budget, algorithm, options, policy)


def record_plan(
    scenario: Scenario, budget: int, algorithm: str, options: Options, policy: Policy
) -> PlanRecord:
    """Score a policy, whoever made it, beside direct seeding and the bound."""
    instance = scenario.instance(budget)
    estimate, rival = score(scenario, instance, policy), None
    warn_if_imprecise(estimate, scenario.precision)
    if scenario.problem.followers is not None:
        rival = score(scenario, instance, direct(instance, options))
    bound, invited = scenario.upper_bound(instance), scenario.describe_users(policy.first_stage)
    return PlanRecord(
        estimate, algorithm, budget, rival, bound, policy, options, invited, scenario.seed
    )


def likely_seeds(scenario: Scenario, plan: PlanRecord) -> "pd.DataFrame":
    import pandas as pd

    invited = plan._policy.first_stage
    rollout = Rollout(scenario, scenario.instance(plan.budget), plan._policy)
    runs, counts = range(64 if rollout.costly else 1000), Counter[int]()
    for _, seeds in rollout.seeds(derive(scenario.seed, "likely"), runs, "Finding likely seeds"):
        counts.update(seeds[seeds >= 0].tolist())
    friends = sorted(counts, key=lambda friend: (-counts[friend], friend))
    parents: dict[int, list[Any]] = {friend: [] for friend in friends}
    for user, label in zip(invited, plan.first_stage, strict=True):
        for friend in np.intersect1d(scenario.problem.friends_of([user]), friends).tolist():
            parents[friend].append(label)
    return pd.DataFrame(
        {
            "user": scenario.friend_labels(friends),
            "chance": [counts[friend] / len(runs) for friend in friends],
            "invited_by": list(parents.values()),
        }
    )
