"""Sweeping a setting in place of the budget. Each value is a sweep, in a folder of its own."""

import copy
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote

from influence_models.errors import InputError
from influence_models.models.degree import Degree
from socialseed.base.checks import is_number, one_of, probability
from socialseed.evaluation.comparing.entries import Part
from socialseed.network.friends import sample_size
from socialseed.records.comparison_record import Varied
from socialseed.records.sweep_folder import Cell, claim_for_varying
from socialseed.scenarios.accessible import choose_users
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.joining import Joining, as_number
from socialseed.scenarios.network_scenario import NetworkScenario
from socialseed.scenarios.other_truth import _other_diffusion
from socialseed.scenarios.weights import parse_weights

Subject = TypeVar("Subject")
SETTINGS = ("join", "sample", "weights")


def checked_axis(vary: Any, budgets: list[float], nodes: int) -> tuple[str, list[Any]]:
    """The setting, and its distinct values. Numbers ascend."""
    if not isinstance(vary, Mapping) or len(vary) != 1:
        raise InputError('vary takes one setting and its values, as in {"join": [0.1, 0.5, 1]}.')
    ((name, given),) = vary.items()
    one_of(name, "setting to vary called", SETTINGS)
    if len(budgets) > 1:
        raise InputError(f"--vary sweeps {name} at a fixed budget. Give one budget.")
    if isinstance(given, str) or not isinstance(given, Iterable) or not (given := list(given)):
        raise InputError(f"There is no list of values for {name}. Give some, as in 0.1,0.5,1.")
    if name == "join":
        values: list[Any] = [probability(as_number(p), "A join probability") for p in given]
    elif name == "sample":
        values = [sample_size(size, nodes) for size in given]
    else:
        values = [*map(parse_weights, given)]
    values = list(dict.fromkeys(values))
    return name, sorted(values) if all(map(is_number, values)) else values


def with_weights(diffusion: Diffusion, model: Any, weights: Any) -> Diffusion:
    """`model` is the argument that the diffusion was made from."""
    if isinstance(diffusion.model, Degree):
        raise InputError("The degree model has no weights to vary. Choose another --model.")
    return _other_diffusion(diffusion, model, weights, None, None)


def with_setting(scenario: NetworkScenario, model: Any, name: str, value: Any) -> NetworkScenario:
    other, users, joining = copy.copy(scenario), scenario.neighbourhood.users, scenario.joining
    if name == "weights":
        other.diffusion = with_weights(scenario.diffusion, model, value)
        other.weights_are_a_guess = False
    elif name == "join":
        if joining.listed is not None:
            raise InputError("--vary join would replace the join file. Give one of the two.")
        other.joining = Joining(value, scenario.diffusion.network.labels, joining.on_ties)
    elif scenario.sample is None:
        raise InputError("--vary sample would replace the accessible users. Use --sample instead.")
    else:
        other.sample, users = value, choose_users(scenario.diffusion, None, value)
    other._place(users)
    return other


def sweep_axis(
    name: str,
    subjects: Mapping[Any, Subject],
    run: Callable[[Subject, Path | None, Part], Sequence[Cell]],
    folder: Path | None,
    overwrite: bool,
) -> tuple[list[Cell], Varied]:
    """Run the subject of each value. The cells come back grouped by algorithm."""
    if folder:
        claim_for_varying(folder, name, overwrite)
    found = []
    for number, (value, subject) in enumerate(subjects.items()):
        own = folder and folder / f"{name}={quote(str(value), safe='')}"
        found += [(cell, value) for cell in run(subject, own, Part(number, len(subjects)))]
    order = list(dict.fromkeys(cell.algorithm for cell, _ in found))
    found.sort(key=lambda pair: order.index(pair[0].algorithm))
    return [cell for cell, _ in found], Varied(name, [value for _, value in found])
