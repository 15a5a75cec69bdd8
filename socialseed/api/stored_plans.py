"""From a plan and its scenario to the content of a plan file, and back."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from influence_models.base.estimate import Estimate
from influence_models.errors import InputError
from socialseed.base.files import printable
from socialseed.network.network import Network
from socialseed.readers.read import read_network
from socialseed.records.plan_file import damaged, read_plan_file, write_plan_file
from socialseed.records.plan_record import PlanRecord
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.joining import Joining
from socialseed.scenarios.network_scenario import NetworkScenario, digest
from socialseed.scenarios.scenario import Scenario
from socialseed.scenarios.weights import is_column
from socialseed.seeding.options import Options
from socialseed.seeding.policy import Block, Guarantee, Policy, UpperBound


def _texts(labels: list[Any]) -> list[str]:
    return [str(label) for label in labels]


def _column_digest(diffusion: Diffusion) -> str | None:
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
    content = {
        "location": _location(network.source, Path(path)),
        "network": {
            "fingerprint": network.fingerprint(),
            "column_fingerprint": _column_digest(diffusion),
            "nodes": network.nodes,
            "edges": network.edges,
            "directed": network.directed,
            "read_options": network.read_options,
        },
        "settings": scenario.settings(),
        "algorithm": plan.algorithm,
        "options": {
            key: value for key, value in vars(plan._options).items() if key != "block_finder"
        },
        "budget": plan.budget,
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
            "ceiling": asdict(plan._bound),
            "guarantee": asdict(plan.guarantee),
        },
        "accessible": _texts(scenario.user_labels(range(scenario.problem.user_count))),
        "join": _stored_join(scenario),
        "join_default": scenario.joining.for_unlisted,
        "values": None
        if valued is None or diffusion.values is None
        else dict(
            zip(_texts(network.labels.take(valued)), diffusion.values[valued].tolist(), strict=True)
        ),
    }
    write_plan_file(path, content, overwrite)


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


def restore_plan(
    path: str | os.PathLike[str], network: Any, model: Any, objective: Any, **machine: Any
) -> tuple[Scenario, PlanRecord]:
    content, shown = read_plan_file(path), printable(os.fspath(path))
    try:
        settings = content["settings"]
        for name, given in (("model", model), ("objective", objective)):
            if (settings[name] == "own") != (given is not None):
                raise InputError(
                    f"{shown} has its {name} in it. Leave out {name}=."
                    if given is not None
                    else f"{shown} was planned with your own {name}, which a file cannot hold. In "
                    f"Python, pass it again: socialseed.load_plan(path, {name}=...)."
                )
        stored = ("weights", "curve", "decay", "rounds", "estimator", "precision", "memory")
        diffusion = Diffusion(
            _find_network(content, Path(path), network),
            model=model or settings["model"], objective=objective, values=content["values"],
            rng=settings["seed"], **machine,
            **{name: settings[name] for name in stored},
        )  # fmt: skip
        if _column_digest(diffusion) != content["network"]["column_fingerprint"]:
            raise _changed(f"the probabilities in its column {settings['weights']!r} differ")
        return _restore(content, diffusion)
    except (KeyError, TypeError, AttributeError) as error:
        if model or objective:  # it may come from the user's own function
            raise
        raise damaged(shown, f"{error} is missing or of the wrong kind") from None


def _changed(difference: str) -> InputError:
    return InputError(
        f"The network has changed since the plan was made: {difference}. Give the file as it was "
        "with --graph, or plan again."
    )


def _find_network(content: dict[str, Any], plan: Path, given: Any) -> Network:
    facts, location = content["network"], content["location"]
    options = facts["read_options"]
    if given is None:
        # A folder that was copied whole holds the network at the same relative place.
        relative = location["relative_path"] and str(plan.parent / location["relative_path"])
        places = [place for place in (relative, location["path"]) if place]
        given = next((p for p in places if p.startswith("snap:") or os.path.isfile(p)), None)
        if given is None:
            lost = f"is no longer at {printable(places[-1])}" if places else "was not a file"
            raise InputError(f"The plan's network {lost}. Give it with --graph (network=).")
    if isinstance(given, Network):
        network = given
    elif isinstance(given, str | os.PathLike):
        network = read_network(given, **options)
    else:
        kept = ("reverse", "columns") if hasattr(given, "columns") else ("reverse",)
        own = {name: options[name] for name in kept if name in options}
        network = read_network(given, directed=facts["directed"], **own)
    if network.fingerprint() != facts["fingerprint"]:
        then, now = (facts["nodes"], facts["edges"]), (network.nodes, network.edges)
        if then == now:
            raise _changed("its size is the same, but labels, ties or their direction differ")
        raise _changed(
            "it had {:,} nodes and {:,} edges, and has {:,} and {:,}".format(*then, *now)
        )
    return network


def _restore(content: dict[str, Any], diffusion: Diffusion) -> tuple[Scenario, PlanRecord]:
    settings, stage, results = content["settings"], content["second_stage"], content["results"]
    labels, join = diffusion.network.labels, content["join"]
    if isinstance(join, list):
        join = {(user, friend): chance for user, friend, chance in join}
    scenario = NetworkScenario(
        diffusion, labels.find(content["accessible"]), settings["sample"],
        Joining(join, labels, settings["join_on"] == "ties", content["join_default"]),
        settings["friends"], settings["invited_spread"],
    )  # fmt: skip

    def users(texts: list[str]) -> tuple[int, ...]:
        return tuple(scenario.neighbourhood.users.searchsorted(labels.find(texts)).tolist())

    policy = Policy(
        users(content["first_stage"]),
        stage["rule"],
        Guarantee(**results["guarantee"]),
        tuple(Block(users(block["users"]), block["seeds"]) for block in stage["blocks"]),
        tuple(scenario.elements(stage["targets"]).tolist()),
        stage["thinning"],
    )
    return scenario, PlanRecord(
        Estimate(**results["influence"]),
        content["algorithm"],
        content["budget"],
        results["direct"] and Estimate(**results["direct"]),
        UpperBound(**results["ceiling"]),
        policy,
        Options(**content["options"]),
        scenario.describe_users(policy.first_stage),
        scenario.seed,
    )
