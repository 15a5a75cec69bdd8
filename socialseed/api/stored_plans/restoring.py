"""A plan and its scenario, from the content of a plan file."""

import os
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from influence_models.base.estimate import Estimate
from influence_models.errors import InputError, InputWarning
from socialseed.api.stored_plans.changed_networks import (
    changed_friends,
    difference,
    drop_the_missing,
    refuse,
)
from socialseed.api.stored_plans.saving import column_digest, invited_friends
from socialseed.base.files import printable
from socialseed.evaluation.planning import circumstances_of, spending_of
from socialseed.network.network import Network
from socialseed.readers.read import read_network
from socialseed.records.plan_file import damaged, read_plan_file
from socialseed.records.plan_record import PlanRecord
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.joining import Joining
from socialseed.scenarios.network_scenario import NetworkScenario
from socialseed.scenarios.scenario import Scenario
from socialseed.scenarios.weights import unpacked_weights
from socialseed.seeding.options import Options
from socialseed.seeding.policy import Block, Guarantee, Policy, UpperBound


def restore_plan(
    path: str | os.PathLike[str],
    network: Any,
    model: Any,
    objective: Any,
    accept_changes: bool,
    **machine: Any,
) -> tuple[Scenario, PlanRecord]:
    content, shown = read_plan_file(path), printable(os.fspath(path))
    try:
        settings = content["settings"]
        settings["weights"] = unpacked_weights(settings["weights"], content["probabilities"])
        for name, given in (("model", model), ("objective", objective)):
            if (settings[name] == "own") != (given is not None):
                raise InputError(
                    f"{shown} has its {name} in it. Leave out {name}=."
                    if given is not None
                    else f"{shown} was planned with your own {name}, which a file cannot hold. In "
                    f"Python, pass it again: socialseed.load_plan(path, {name}=...)."
                )
        network = _find_network(content, Path(path), network)
        if (change := difference(network, content["network"])) and not accept_changes:
            raise refuse(change)
        if change and content["probabilities"]:
            raise InputError(
                f"The network has changed ({change}), and the plan's probabilities belong to the "
                "old ties. Learn them again, and plan with --invited."
            )
        as_planned = dict(content)
        lost, changes = drop_the_missing(content, network.labels) if change else ([], [])
        stored = ("weights", "curve", "decay", "rounds", "estimator", "precision", "memory")
        lists = ("values", "invite_cost", "reward_cost", "costs", "exclude", "adopters")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Of the .* the network lacks")  # said when planning
            diffusion = Diffusion(
                network, model=model or settings["model"], objective=objective,
                rng=settings["seed"], **machine,
                **{name: settings[name] for name in stored},
                **{name: content[name] for name in lists},
            )  # fmt: skip
        if not change and column_digest(diffusion) != content["network"]["column_fingerprint"]:
            change = f"the probabilities in its column {settings['weights']!r} differ"
            if not accept_changes:
                raise refuse(change)
        scenario, record = _restore(content, diffusion)
        if not change:
            return scenario, record
        changes += changed_friends(content["friends"], invited_friends(scenario, record._policy))
        scenario.changes = [f"The network has changed since the plan was made: {change}.", *changes]
        warnings.warn(" ".join(scenario.changes), InputWarning, stacklevel=3)
        return scenario, _with_the_lost(scenario, record, lost, as_planned)
    except (KeyError, TypeError, AttributeError) as error:
        if model or objective:  # it may come from the user's own function
            raise
        raise damaged(shown, f"{error} is missing or of the wrong kind") from None


def _with_the_lost(
    scenario: Scenario, record: PlanRecord, lost: list[str], content: dict[str, Any]
) -> PlanRecord:
    """Invited users who have left the network stay in the plan, and stay paid for."""
    costs, own = scenario.costs, content["costs"] or {}
    usual = content["reward_cost" if record._policy.rule == "none" else "invite_cost"]
    scenario.lost = lost
    scenario.lost_cost = sum(own.get(user, usual) for user in lost)
    spending = record._spending._replace(
        first_stage=round(record.first_stage_cost + scenario.lost_cost, 9),
        kept_back=costs.left(record.budget - scenario.lost_cost, scenario.cost_of(record._policy)),
    )
    invited = record._invited + [(user, 0) for user in lost]
    return replace(record, _invited=invited, _spending=spending)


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
        # The release that wrote version 1 overlooked some statements of direction.
        if content["format_version"] == 1 and network.directed != facts["directed"]:
            network = read_network(given, **{**options, "directed": facts["directed"]})
    else:
        kept = ("reverse", "columns") if hasattr(given, "columns") else ("reverse",)
        own = {name: options[name] for name in kept if name in options}
        network = read_network(given, directed=facts["directed"], **own)
    return network


def _restore(content: dict[str, Any], diffusion: Diffusion) -> tuple[NetworkScenario, PlanRecord]:
    settings, stage, results = content["settings"], content["second_stage"], content["results"]
    labels, join = diffusion.network.labels, content["join"]
    if isinstance(join, list):
        join = {(user, friend): chance for user, friend, chance in join}
    scenario = NetworkScenario(
        diffusion, labels.find(content["accessible"]), settings["sample"],
        Joining(join, labels, settings["join_on"] == "ties", content["join_default"]),
        settings["friends"], settings["invited_spread"], np.sort(labels.find(content["invited"])),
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
    direct_seeds, direct = results["direct_seeds"], None
    if direct_seeds is not None:
        there = [user for user in direct_seeds if user in labels]
        direct = Policy(users(there), "none", policy.guarantee)
        direct_seeds = [
            labels[labels.find([user])[0]] if user in labels else user for user in direct_seeds
        ]
    scenario.weights_are_a_guess = results["default_weights"]
    return scenario, PlanRecord(
        Estimate(**results["influence"]),
        content["algorithm"],
        content["budget"],
        results["direct"] and Estimate(**results["direct"]),
        UpperBound(**results["upper_bound"]),
        policy,
        Options(**content["options"]),
        scenario.describe_users(policy.first_stage),
        scenario.seed,
        direct_seeds,
        spending_of(scenario, content["budget"], policy, direct),
        *circumstances_of(scenario),
    )
