"""The real second stage: from who joined to whom to reward."""

import warnings
from typing import Any

import numpy as np

from influence_models.base.random_streams import derive, keys_at
from influence_models.errors import InputWarning
from influence_models.oracles.oracle import make_offer
from socialseed.base.files import printable
from socialseed.base.wording import quoted, some
from socialseed.evaluation.scoring import Rollout
from socialseed.records.plan_record import PlanRecord
from socialseed.records.seeds import Seeds
from socialseed.scenarios.scenario import ABSENT, Scenario


def choose_seeds(scenario: Scenario, plan: PlanRecord, joined: Any) -> Seeds:
    policy, budget, costs = plan._policy, plan.budget, scenario.costs
    if policy.rule == "none":
        message = "This plan seeds the accessible users directly, and has no second stage."
        warnings.warn(message, InputWarning, stacklevel=3)
    people = scenario.read_joined(joined)
    reached = set(scenario.problem.friends_of(policy.first_stage).tolist())
    friends = np.array(sorted({friend for _, friend, _ in people} & reached), np.int64)
    ineligible = {person: reason for person, friend, reason in people if friend not in reached}
    absent = [who for who, why in ineligible.items() if why.startswith(ABSENT)]
    if scenario.changes:  # they have likely left, and a near match would be somebody else
        ineligible |= dict.fromkeys(absent, ABSENT)
    if ineligible:
        first = [f"{quoted(who)}: {printable(why)}" for who, why in list(ineligible.items())[:50]]
        message = (
            f"Left out as not eligible ({len(ineligible):,}): {some(first, len(ineligible), 50)}."
        )
        warnings.warn(message, InputWarning, stacklevel=3)

    instance, key = scenario.instance(budget), derive(scenario.seed, "second stage")
    rollout, there = Rollout(scenario, instance, policy), np.ones((len(friends), 1), np.bool_)
    seeds = rollout.stage.seeds(friends, there, keys_at(key, 0, 1))[0]
    seeds = seeds[seeds >= 0]
    if len(seeds):  # whichever rule chose them, list the most valuable first
        offer = make_offer(instance.oracle, seeds, np.zeros_like(seeds), len(seeds))
        seeds = instance.oracle.extend(rollout.base[None, :], [offer], there)[0].picks[0]
    estimate = scenario.spread(np.append(rollout.base, seeds), key)
    gains = (
        scenario.gains(rollout.base, seeds, key, estimate.samples) if len(seeds) else np.empty(0)
    )
    prices = scenario.problem.rewards_of(seeds)
    return Seeds(
        estimate,
        scenario.friend_labels(seeds),
        gains.tolist(),
        costs.left(budget - scenario.lost_cost, scenario.cost_of(policy) + prices.sum()),
        ineligible,
        costs.amount(prices.sum()),
        [*map(costs.amount, prices)] if costs.given else None,
        scenario.changes,
        [*scenario.lost, *absent],
    )
