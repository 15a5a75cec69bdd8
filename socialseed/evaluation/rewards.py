"""The real second stage: from who joined to whom to reward."""

import warnings
from itertools import islice
from typing import Any

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.estimate import exactly
from influence_models.base.random_streams import derive, keys_at
from influence_models.errors import InputWarning
from influence_models.oracles.oracle import make_offer
from socialseed.base.files import printable
from socialseed.base.wording import quoted, some
from socialseed.evaluation.attaining import attained_by
from socialseed.evaluation.group_shares import shares_of_seeds, with_shares
from socialseed.evaluation.scoring import Rollout
from socialseed.readers.lists.user_lists import read_users
from socialseed.records.attained import Attained
from socialseed.records.plan_record import Decision, PlanRecord
from socialseed.records.seeds import Seeds
from socialseed.scenarios.aims import check_aims
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.scenario import ABSENT, Scenario
from socialseed.scenarios.settings import Knowledge, Settings
from socialseed.seeding.policy import Policy

_PURPOSE = "second stage"
_MOST_NAMED = 50  # in a warning; the result has them all
_MOST_SUGGESTED = 1000  # each suggestion searches all labels


def with_more_lists(scenario: Scenario, exclude: Any, adopters: Any, known: Knowledge) -> Scenario:
    """The same friends, of whom more have since opted out, got the product or been looked up."""
    if all(given is None for given in (exclude, adopters, *vars(known).values())):
        return scenario
    scenario.on_a_network("A fresh list", "Leave its people out of `joined`")
    scenario, old = scenario.changed(**vars(known)), scenario.setup.settings.terms
    check_aims(scenario.on_a_network("A fresh list", "Leave it out"))
    new = Settings().changed(scenario.labels, exclude=exclude, adopters=adopters).terms
    return scenario.changed(exclude=old.exclude | new.exclude, adopters=old.adopters | new.adopters)


def best_of(scenario: Scenario, decision: Decision, friends: Ints) -> tuple[Ints, Ints]:
    """The elements that spread in any case, and the seeds among these friends who joined."""
    instance, there = scenario.instance(decision.budget), np.ones((len(friends), 1), np.bool_)
    rollout = Rollout(scenario, instance, decision.policy)
    seeds = rollout.stage.seeds(friends, there, keys_at(derive(scenario.seed, _PURPOSE), 0, 1))[0]
    # Whichever rule chose them, list the most valuable first. For profit, each pays in its turn.
    if len(seeds := seeds[seeds >= 0]) and not scenario.problem.tick_worth:
        offer = make_offer(instance.oracle, seeds, np.zeros_like(seeds), len(seeds))
        seeds = instance.oracle.extend(rollout.base[None, :], [offer], there)[0].picks[0]
    return rollout.base, seeds


def choose_seeds(scenario: Scenario, plan: PlanRecord, joined: Any) -> Seeds:
    policy, budget, costs = plan._policy, plan.budget, scenario.costs
    if policy.rule == "none":
        message = "This plan seeds the accessible users directly, and has no second stage."
        warnings.warn(message, InputWarning, stacklevel=3)
    friends, ineligible = _eligible(scenario, policy, joined)
    (base, seeds), key = best_of(scenario, plan._decision, friends), derive(scenario.seed, _PURPOSE)
    estimate = scenario.spread(np.append(base, seeds), key)
    gains = scenario.gains(base, seeds, key, estimate.samples) if len(seeds) else np.empty(0)
    prices = scenario.problem.rewards_of(seeds)
    changes, spent = scenario.changes, scenario.cost_of(policy) + prices.sum()
    absent = [who for who, why in ineligible.items() if why.startswith(ABSENT)]
    attained = Attained()
    if isinstance(diffusion := scenario.setup, Diffusion):
        shares = shares_of_seeds(diffusion, scenario.nodes_of(np.append(base, seeds)), key)
        total = exactly(costs.amount(spent) + changes.lost_cost)
        attained = attained_by(diffusion, estimate, total)._replace(
            reach=None
        )  # that was the plan's
        attained = with_shares(attained, diffusion, shares)
    return Seeds(
        estimate,
        second_stage=scenario.friend_labels(seeds),
        marginal_gains=gains.tolist(),
        unspent=costs.left(budget - changes.lost_cost, spent),
        ineligible=ineligible,
        spent=costs.amount(prices.sum()),
        costs=[*map(costs.amount, prices)] if costs.given else None,
        changes=changes.sentences,
        missing=[*changes.lost, *absent],
        _attained=attained,
        _cautions=scenario.setup.cautions,
    )


def _eligible(scenario: Scenario, policy: Policy, joined: Any) -> tuple[Ints, dict[Any, str]]:
    """The friends who may be rewarded, ascending, and why each of the others may not."""
    labels, friends, ineligible = scenario.labels, set[int](), dict[Any, str]()
    reached = scenario.problem.friends_of(policy.first_stage)
    numbers = dict(zip(scenario.nodes[reached].tolist(), reached.tolist(), strict=True))
    people = read_users(joined, labels, what="people who joined", allow_empty=True)
    if earlier := scenario.setup.settings.terms.joined:
        friends.update(
            numbers[node]
            for node in earlier.nodes.tolist()
            if node in numbers and not scenario.why_ineligible(node)
        )
    for person, node in zip(people, labels.lookup(people).tolist(), strict=True):
        why = scenario.why_ineligible(node)
        if why is None and node in numbers:
            friends.add(numbers[node])
            continue
        # From a changed network they have likely left, and a near match would be somebody else.
        if why == ABSENT and not scenario.changes.sentences and len(ineligible) < _MOST_SUGGESTED:
            near = labels.suggest(person)
            why += "" if near is None else f" (did you mean {near}?)"
        ineligible[person] = why or "not a friend of an invited user"
    if count := len(ineligible):
        first = islice(ineligible.items(), _MOST_NAMED)
        named = some([f"{quoted(who)}: {printable(why)}" for who, why in first], count, _MOST_NAMED)
        warnings.warn(f"Left out as not eligible ({count:,}): {named}.", InputWarning, stacklevel=4)
    return np.array(sorted(friends), np.int64), ineligible
