"""What goes into a plan file."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from influence_models.errors import InputError
from socialseed.records.plan_file import write_plan_file
from socialseed.records.plan_record import PlanRecord
from socialseed.scenarios.diffusion import Diffusion, digest
from socialseed.scenarios.network_scenario import NetworkScenario
from socialseed.scenarios.scenario import Scenario
from socialseed.scenarios.weights import is_column, packed_weights
from socialseed.seeding.policy import Policy


def _texts(labels: list[Any]) -> list[str]:
    return [str(label) for label in labels]


def column_digest(diffusion: Diffusion) -> str | None:
    return (
        digest(diffusion.weights.outgoing()) if is_column(diffusion.settings["weights"]) else None
    )


def save_plan(
    scenario: Scenario, plan: PlanRecord, path: str | os.PathLike[str], overwrite: bool
) -> None:
    policy = plan._policy
    if not isinstance(scenario, NetworkScenario):
        raise InputError("Only plans on a network can be saved. Keep plan.to_dict() instead.")
    diffusion, network = scenario.diffusion, scenario.diffusion.network
    valued = None if diffusion.values is None else np.flatnonzero(diffusion.values)
    if scenario.changes:
        raise InputError(
            "This plan was made on another network, and its figures are about that one. Keep its "
            "file, or plan again with --invited."
        )
    costs, aside = scenario.costs, diffusion.aside

    def names(nodes: np.ndarray) -> list[str]:
        return _texts(network.labels.take(nodes))

    content = {
        "location": _location(network.source, Path(path)),
        "network": {
            "fingerprint": network.fingerprint(),
            "column_fingerprint": column_digest(diffusion),
            "nodes": network.nodes,
            "edges": network.edges,
            "directed": network.directed,
            "read_options": network.read_options,
        },
        "settings": scenario.settings(),
        "probabilities": packed_weights(diffusion.settings["weights"]),
        "algorithm": plan.algorithm,
        "options": {
            key: value for key, value in vars(plan._options).items() if key != "block_finder"
        },
        "budget": plan.budget,
        "invite_cost": costs.invite,
        "reward_cost": costs.reward,
        "costs": dict(zip(names(costs.nodes), costs.amounts.tolist(), strict=True)) or None,
        "exclude": [*names(aside.excluded), *aside.absent[0]],
        "adopters": [*names(aside.adopters), *aside.absent[1]],
        "invited": names(scenario.invited),
        "friends": invited_friends(scenario, policy),
        "first_stage": _texts(plan.first_stage),
        "second_stage": {
            "rule": policy.rule,
            "blocks": [{"users": _texts(users), "seeds": seeds} for users, seeds in plan.blocks],
            "targets": _texts(scenario.friend_labels(policy.targets)),
            "thinning": policy.thinning,
        },
        "results": {
            "influence": asdict(plan.estimate),
            "direct": None if plan.direct is None else asdict(plan.direct),
            "direct_seeds": None if plan.direct_seeds is None else _texts(plan.direct_seeds),
            "default_weights": plan._weights_are_a_guess,
            "upper_bound": asdict(plan._bound),
            "guarantee": asdict(plan.guarantee),
        },
        "accessible": _texts(scenario.user_labels(range(scenario.problem.user_count))),
        "join": _stored_join(scenario),
        "join_default": scenario.joining.for_unlisted,
        "values": None
        if valued is None or diffusion.values is None
        else dict(zip(names(valued), diffusion.values[valued].tolist(), strict=True)),
    }
    write_plan_file(path, content, overwrite)


def invited_friends(scenario: Scenario, policy: Policy) -> list[str]:
    return _texts(scenario.friend_labels(scenario.problem.friends_of(policy.first_stage)))


def _location(source: str | None, plan: Path) -> dict[str, str | None]:
    if source is None or source == "-" or source.startswith("snap:"):
        return {"path": None if source == "-" else source, "relative_path": None}
    try:
        relative = Path(os.path.relpath(source, plan.absolute().parent)).as_posix()
    except ValueError:  # on another drive
        relative = None
    return {"path": os.path.abspath(source), "relative_path": relative}


def _stored_join(scenario: NetworkScenario) -> Any:
    problem = scenario.problem
    if scenario.joining.listed is None:
        return scenario.joining.default
    friends = _texts(scenario.friend_labels(problem.friend_of_event))
    if not problem.on_ties:
        return dict(zip(friends, problem.chances.tolist(), strict=True))
    users = _texts(scenario.user_labels(problem.user_of_tie))
    return list(zip(users, friends, problem.chances.tolist(), strict=True))
