"""What goes into a plan file."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from influence_models.errors import InputError
from socialseed.records.plan_file import write_plan_file
from socialseed.records.plan_record import PlanRecord
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.lists import NOBODY, Users, digest
from socialseed.scenarios.scenario import Scenario
from socialseed.scenarios.settings import Settings
from socialseed.scenarios.weights import is_column, packed_weights
from socialseed.seeding.policy import Policy


def _texts(labels: list[Any]) -> list[str]:
    return [str(label) for label in labels]


def column_digest(diffusion: Diffusion) -> str | None:
    return digest(diffusion.weights.outgoing()) if is_column(diffusion.weights_name) else None


def save_plan(
    scenario: Scenario, plan: PlanRecord, path: str | os.PathLike[str], overwrite: bool
) -> None:
    diffusion = scenario.on_a_network("A plan file", "Keep plan.to_dict() instead")
    network, policy, options = diffusion.network, plan._policy, vars(plan._decision.options)
    if scenario.changes.sentences:
        raise InputError(
            "This plan was made on another network, and its figures are about that one. Keep its "
            "file, or plan again with --invited."
        )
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
        "algorithm": plan.algorithm,
        "options": {name: value for name, value in options.items() if name != "block_finder"},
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
            "direct_seeds": None if plan.direct_seeds is None else _texts(plan.direct_seeds),
            "upper_bound": asdict(plan._bound),
            "guarantee": asdict(plan.guarantee),
            "aims": [plan._attained.stored(), plan._direct_attained.stored()],
        },
        "friends": invited_friends(scenario, policy),
        "settings": _with_x(diffusion).stored(scenario.labels),
        "probabilities": packed_weights(diffusion.weights_name),
    }
    write_plan_file(path, content, overwrite)


def _with_x(diffusion: Diffusion) -> Settings:
    """With X itself, even if it was drawn, so that no later release need draw the same."""
    users, terms = diffusion.accessible(), diffusion.settings.terms
    invited = np.setdiff1d(terms.invited.nodes, (terms.joined or NOBODY).nodes)
    return diffusion.settings.changed(
        diffusion.labels, accessible=Users(np.union1d(users, invited))
    )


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
