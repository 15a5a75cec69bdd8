"""Entries of a two-stage comparison that its registry does not hold, as policies."""

import time
from typing import Any

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.evaluation.comparing.choosing import cut, rank
from socialseed.evaluation.comparing.entries import (
    Entry,
    check_spending,
    distinct_users,
    places_among,
)
from socialseed.network.labels import Labels
from socialseed.scenarios.network_scenario import NetworkScenario
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.policy import Policy, no_guarantee
from socialseed.seeding.registry import ALGORITHMS

Timed = tuple[Policy, float]
_ACCESSIBLE = "accessible users"


def stages_of(entry: Entry) -> int:
    """A function invites. A ranking, like the programs that write one, seeds directly."""
    if entry.builtin in ALGORITHMS:
        return ALGORITHMS[entry.builtin].stages
    return 2 if entry.function else 1


def seeding_directly(entries: list[Entry]) -> list[str]:
    return [entry.name for entry in entries if stages_of(entry) == 1]


def labels_of(scenario: Scenario) -> Labels:
    if isinstance(scenario, NetworkScenario):
        return scenario.diffusion.network.labels
    return Labels(_accessible(scenario))


def _accessible(scenario: Scenario) -> list[Any]:
    return scenario.user_labels(range(scenario.problem.user_count))


def own_policy(scenario: Scenario, first_stage: Any, budget: float, what: str) -> Policy:
    """Invite these users, and then seed greedily."""
    labels = labels_of(scenario)
    users = distinct_users(first_stage, labels, what)
    places = places_among(labels.find(_accessible(scenario)), users, labels, what, _ACCESSIBLE)
    stage = tuple(dict.fromkeys([*scenario.problem.invited, *places.tolist()]))
    check_spending(scenario.costs, scenario.problem.fees_of(stage), budget, what)
    return Policy(stage, "greedy", no_guarantee("the invitations are your own"))


def policies(scenario: Scenario, entry: Entry, budgets: list[float]) -> list[Timed]:
    if entry.function:
        return [_called(scenario, entry, budget) for budget in budgets]
    if not isinstance(scenario, NetworkScenario):
        raise InputError(
            f"The ranking {quoted(entry.name)} seeds the accessible users themselves, and the "
            "problem's function values only their friends. Give a function that invites them."
        )
    users, diffusion, problem = scenario.neighbourhood.users, scenario.diffusion, scenario.problem
    order, seconds = rank(diffusion, users[problem.direct_users], entry, budgets[-1], _ACCESSIBLE)
    rooms = [scenario.costs.ticks(k) - int(problem.fees_of(problem.invited).sum()) for k in budgets]
    stages = [tuple(np.searchsorted(users, cut(diffusion, order, room)).tolist()) for room in rooms]
    return [(Policy(stage, "none", no_guarantee("it is a ranking")), seconds) for stage in stages]


def _called(scenario: Scenario, entry: Entry, budget: float) -> Timed:
    network: Any
    if isinstance(scenario, NetworkScenario):
        network = scenario.diffusion.network
    else:
        friends = scenario.problem.friends_of
        users = enumerate(_accessible(scenario))
        network = {user: scenario.friend_labels(friends([at])) for at, user in users}
    started = time.perf_counter()
    chosen = entry.call(network, budget, labels_of(scenario), lambda: _accessible(scenario))
    seconds = time.perf_counter() - started
    return own_policy(scenario, chosen, budget, f"invitations of {quoted(entry.name)}"), seconds
