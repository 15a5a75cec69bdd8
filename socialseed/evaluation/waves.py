"""One run of a campaign in waves: invite, see who joins, plan again, and at last reward."""

import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.random_streams import derive, keys_at
from influence_models.errors import InputWarning
from socialseed.evaluation.rewards import best_of
from socialseed.evaluation.solving import replan
from socialseed.records.plan_record import Decision
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.joining import join_chances
from socialseed.scenarios.lists import NOBODY, Users
from socialseed.scenarios.network_scenario import NetworkScenario, build_campaign
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.realizations import draw_events

_PRECISION = 0.03  # of the later plans: they are many, and choose about as well as at 1%


class Outcome(NamedTuple):
    seeds: Ints  # nodes
    spent: int  # ticks, on invitations and rewards


def play_waves(
    planned: NetworkScenario, truth: Diffusion, decision: Decision, waves: int, key: int
) -> Outcome:
    """People join by the `truth`, while every wave is planned as the first was."""
    diffusion = planned.setup
    if diffusion.settings.access.join_default is None:  # its list need not have friends of friends
        diffusion = diffusion.changed(join_default=truth.settings.access.join_default)
    scenario, joined = planned, diffusion.settings.terms.joined or NOBODY
    for wave in range(waves):
        invited = Users(np.sort(scenario.neighbourhood.users[list(decision.policy.first_stage)]))
        joined |= _who_joins(scenario, truth, decision, derive(key, "wave", wave))
        if wave == waves - 1 or (wave and len(invited) == len(scenario.problem.invited)):
            break
        precision = max(diffusion.precision, _PRECISION)
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            scenario = build_campaign(
                diffusion.changed(invited=invited, joined=joined, precision=precision)
            )
        instance = scenario.instance(decision.budget)
        decision = decision._replace(
            policy=replan(scenario, instance, decision.algorithm, decision.options)
        )
    friends = np.flatnonzero(np.isin(scenario.neighbourhood.friends, joined.nodes))
    base, seeds = best_of(scenario, decision, friends)
    spent = scenario.cost_of(decision.policy) + int(scenario.problem.rewards_of(seeds).sum())
    nodes = scenario.spreading[np.append(base, seeds)]
    return Outcome(nodes[nodes >= 0], spent)


def _who_joins(scenario: Scenario, truth: Diffusion, decision: Decision, key: int) -> Users:
    """Those who were reached before have a chance of 0 or 1 by now, so nobody is drawn twice."""
    setup = replace(truth, settings=replace(truth.settings, terms=scenario.setup.settings.terms))
    problem = replace(scenario.problem, chances=join_chances(setup, scenario.neighbourhood))
    events = problem.events_of(decision.policy.first_stage)
    occurred = events[draw_events(problem, events, keys_at(key, 0, 1))[:, 0]]
    return Users(np.unique(scenario.nodes[problem.friend_of_event[occurred]]))
