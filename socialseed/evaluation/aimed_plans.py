"""Plans with an aim: the least budget for a target, the most profit, or fair shares."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from influence_models.base.random_streams import derive
from socialseed.evaluation.aimed_seeds import safely
from socialseed.evaluation.attaining import warn_if_out_of_reach
from socialseed.evaluation.group_shares import FOR_THE_PRICE, price_of_fairness
from socialseed.evaluation.planning import score_plan, shares_of_plan
from socialseed.evaluation.scoring import Rollout, score
from socialseed.evaluation.solving import best_direct, checked_budget, least_budget, solve
from socialseed.records.attained import meets
from socialseed.records.plan_record import Decision, PlanRecord
from socialseed.scenarios.aims import target_of
from socialseed.scenarios.precision import CERTIFYING
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.options import Options
from socialseed.seeding.policy import Policy, no_guarantee

Planner = Callable[[Scenario], Policy]

_ROUGH = 3  # times the precision, for plans on the way: they take a ninth of the samples
# The search for a budget:
_FIRST_SEEDS, _MOST_STEPS = 16, 12  # a usual campaign; steps, of which two or three mostly do
_ELASTICITY, _FLATTEST, _STEEPEST = 0.6, 0.05, 1.5  # of influence to budget: usual, and believed
_LONGEST_STEP = 8  # as a factor, since a dear plan takes long
_NEAR, _ROUGHLY_NEAR = 0.025, 0.15  # of the budget: what the noise of a score leaves open


def plan_within(
    scenario: Scenario, budget: float, name: str, options: Options, plan: Planner, certify: bool
) -> PlanRecord:
    """A fair plan is priced against the plain one."""
    policy, pricing = plan(scenario), None
    if scenario.setup.settings.aims.fair:
        plain = scenario.changed(fair=False)
        rival, instance = plan(plain), plain.instance(budget)
        shares = shares_of_plan(plain, instance, rival, derive(plain.seed, "shares"), FOR_THE_PRICE)
        pricing = partial(price_of_fairness, score(plain, instance, rival).value, shares)
        policy = replace(policy, guarantee=no_guarantee("none is proved for fairness"))
    return score_plan(scenario, Decision(name, budget, options, policy), certify, pricing=pricing)


def plan_for_profit(
    scenario: Scenario, cap: float | None, name: str, options: Options, certify: bool
) -> PlanRecord:
    """Without a cap, the plan's budget is the most that it spends in a rehearsal."""
    costs = scenario.costs
    budget = checked_budget(scenario, cap or max(costs.amount(scenario.most_ticks), 1), [name])
    instance = scenario.instance(budget)
    policy = solve(scenario, instance, name, options)
    if cap is None:
        both = policy, best_direct(scenario, instance)
        least = max(least_budget(scenario, [name])[0], 1)
        budget = costs.amount(max(least, *(_most_spent(scenario, budget, each) for each in both)))
    record = score_plan(scenario, Decision(name, budget, options, policy), certify)
    if (record.profit or 0) < 0 and not scenario.problem.invited:
        nobody = replace(policy, first_stage=())
        record = score_plan(scenario, Decision(name, budget, options, nobody), certify)
    return record


def _most_spent(scenario: Scenario, budget: float, policy: Policy) -> int:
    rollout = Rollout(scenario, scenario.instance(budget), policy)
    return scenario.cost_of(policy) + int(rollout.spending(derive(scenario.seed, "most")).max())


def plan_to_reach(scenario: Scenario, name: str, options: Options, certify: bool) -> PlanRecord:
    """Rough plans find about the budget, and full ones the least. Fresh samples then confirm it.

    Where direct seeding gets there for less, that is the budget, and the plan recommends it.
    """
    target, costs = target_of(scenario.on_a_network("--reach", "Give a budget")), scenario.costs
    rough, most = (
        scenario.changed(precision=min(_ROUGH * scenario.precision, 0.5)),
        scenario.most_ticks,
    )
    checked_budget(scenario, max(costs.amount(most), 1), [name])
    policies: dict[tuple[str, int], Policy] = {}

    def search(algorithm: str, guess: int, most: int) -> int:
        least = max(least_budget(scenario, [algorithm])[0], 1)
        for stage, near in ((rough, _ROUGHLY_NEAR), (scenario, _NEAR)):

            def value_at(ticks: int, stage: Scenario = stage) -> float:
                instance = stage.instance(costs.amount(ticks))
                policy = policies[algorithm, ticks] = solve(stage, instance, algorithm, options)
                estimate = score(stage, instance, policy, "decide")
                return estimate.value if stage is rough else safely(estimate)

            budgets = range(least, max(most, least) + 1)
            guess = _least(value_at, target, budgets, guess, near, stage is scenario)
        return guess

    usual = max(np.median(scenario.problem.rewards_of(np.arange(scenario.problem.friend_count))), 1)
    winner, ticks = name, search(name, int(_FIRST_SEEDS * usual), most)
    if name != "direct" and len(scenario.problem.direct_users):
        instance = scenario.instance(costs.amount(ticks))
        if meets(
            score(scenario, instance, best_direct(scenario, instance), "decide").value, target
        ):
            cheaper = search("direct", ticks, ticks)
            winner, ticks = ("direct", cheaper) if cheaper < ticks else (name, ticks)
    policy = policies[winner, ticks]
    if ticks >= most or scenario.problem.fees is not None:  # change that is never used
        ticks = max(_most_spent(scenario, costs.amount(ticks), policy), 1)
    while True:
        budget, widening = costs.amount(ticks), CERTIFYING if certify else 1
        estimate = score(scenario, scenario.instance(budget), policy, widening=widening)
        if meets(estimate.value, target) or (winner, most) in policies:
            break
        ticks = min(max(_guess(ticks, safely(estimate), target, _ELASTICITY), ticks + 1), most)
        policy = solve(scenario, scenario.instance(costs.amount(ticks)), winner, options)
        policies[winner, ticks] = policy
    record = score_plan(scenario, Decision(winner, budget, options, policy), certify, estimate)
    warn_if_out_of_reach(max(estimate.value, record.direct_influence or 0), target)
    return record


def _guess(ticks: int, value: float, target: float, elasticity: float) -> int:
    """Influence grows about as a power of the budget."""
    step = math.log(target / max(value, 1e-300)) / elasticity
    longest = math.log(_LONGEST_STEP)
    return math.ceil(ticks * math.exp(min(max(step, -longest), longest)))


def _least(
    value_at: Callable[[int], float],
    target: float,
    budgets: range,
    guess: int,
    near: float,
    tested: bool,
) -> int:
    """About the least of the budgets that meets the target, or else the last.

    With `tested` it is one whose value was asked for, and otherwise it may be the next guess.
    """
    short, enough, elasticity = budgets.start - 1, budgets.stop, _ELASTICITY
    last: tuple[int, float] | None = None
    for _ in range(_MOST_STEPS):
        value = value_at(ticks := min(max(guess, short + 1), enough - 1))
        short, enough = (short, ticks) if meets(value, target) else (ticks, enough)
        if last and min(value, last[1]) > 0 and abs(span := math.log(ticks / last[0])) > 2 * near:
            elasticity = min(max(math.log(value / last[1]) / span, _FLATTEST), _STEEPEST)
        last, aim = (ticks, value), _guess(ticks, value, target, elasticity)
        guess = math.ceil(aim * (1 + near / 2 * tested))
        if enough - short <= max(1, near * short):
            break
        if not tested and abs(aim - ticks) <= near * ticks:
            return aim
        # With few seeds, one less is always worth a try.
        if enough in budgets and enough - aim <= near * enough - 1:
            break
        if enough in budgets and short in budgets and not short < guess < enough:
            guess = (short + enough) // 2
    return enough if enough in budgets else short
