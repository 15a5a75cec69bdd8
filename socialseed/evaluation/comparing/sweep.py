"""The one driver of comparisons: along the budget, or along another setting at one budget."""

import os
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from influence_models.errors import InputError
from influence_models.models.registry import all_parameters
from socialseed.base.checks import as_number, is_number, one_of, probability
from socialseed.base.notebook import OVERALL
from socialseed.evaluation.comparing.contest import Contest
from socialseed.evaluation.comparing.identity import DEFAULTS
from socialseed.network.friends import sample_size
from socialseed.records.comparison_record import ComparisonRecord, Varied
from socialseed.records.sweep_folder import VARIED, Cell, SweepFolder
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.lists import Numbers
from socialseed.scenarios.weights import parse_weights

NEEDS_A_CAMPAIGN = "belongs to two stages. Give --accessible or --sample (Campaign.compare)"


def sweep(
    contest: Contest,
    budgets: Any,
    vary: Any = None,
    checkpoint: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
) -> ComparisonRecord:
    """Each value of a varied setting is a sweep, in a folder of its own within `checkpoint`."""
    amounts = _checked_budgets(contest, budgets)
    path = None if checkpoint is None else Path(checkpoint)
    name, waiting = None, {None: contest}
    if vary is not None:
        name, values = _checked_axis(contest, vary, amounts)
        waiting = {value: contest.changed(**{name: value}) for value in values}
        # This marks the folder, so that no other kind of sweep replaces its results.
        SweepFolder(path, {"format": VARIED, "vary": name}, overwrite).write()
    found: list[tuple[Cell, Any]] = []

    def report(number: int, done: float) -> None:
        contest.setup.runner.report(OVERALL, (number + done) / len(values))

    for number, value in enumerate(values := list(waiting)):
        part = waiting.pop(value)  # the samples of all values might not fit in memory
        own = path / f"{name}={quote(str(value), safe='')}" if path and name else path
        identity = {"format": part.format, **part.identity()} if own else {}
        folder = SweepFolder(own, identity, overwrite, DEFAULTS)
        cells = part.cells(amounts, folder, partial(report, number))
        found += [(cell, value) for cell in cells]
    order = list(dict.fromkeys(cell.algorithm for cell, _ in found))
    found.sort(key=lambda pair: order.index(pair[0].algorithm))
    return ComparisonRecord(
        [cell for cell, _ in found],
        contest.setup.seed,
        {entry.name: entry.builtin for entry in contest.entries},
        Varied(name, [value for _, value in found]) if name else None,
        [*filter(None, [part.setup.approximation, *part.setup.cautions])],
    )


def _checked_budgets(contest: Contest, budgets: Any) -> list[float]:
    if isinstance(budgets, str):
        raise InputError(f"--budgets is the text {budgets!r}. Give a list, as in [10, 20].")
    budgets = list(budgets) if isinstance(budgets, Iterable) else [budgets]
    if not contest.entries or not budgets:
        raise InputError("There is nothing to compare. Give at least one budget and algorithm.")
    return sorted(set(map(contest.checked_budget, budgets)))


def _checked_axis(contest: Contest, vary: Any, budgets: list[float]) -> tuple[str, list[Any]]:
    """The setting, and its distinct values. Numbers ascend."""
    if not isinstance(diffusion := contest.setup, Diffusion):
        raise InputError("Only a campaign on a network has settings to vary. Leave out --vary.")
    if not isinstance(vary, Mapping) or len(vary) != 1:
        raise InputError('--vary takes one setting and its values, as in {"join": [0.1, 0.5, 1]}.')
    ((name, given),) = vary.items()
    one_of(
        name, "setting to vary called", ["join", "sample", "weights", "asked", *all_parameters()]
    )
    if name in ("join", "sample") and diffusion.reaches_everyone:
        raise InputError(f"Varying {name} {NEEDS_A_CAMPAIGN}, or vary the weights.")
    if len(budgets) > 1:
        raise InputError(f"--vary sweeps {name} at a fixed budget. Give one budget.")
    if isinstance(given, str) or not isinstance(given, Iterable) or not (given := list(given)):
        raise InputError(f"There is no list of values for {name}. Give some, as in 0.1,0.5,1.")
    values = list(dict.fromkeys(_checked_value(diffusion, name, value) for value in given))
    return name, sorted(values) if all(map(is_number, values)) else values


def _checked_value(diffusion: Diffusion, name: str, value: Any) -> Any:
    access = diffusion.settings.access
    if name == "join":
        if isinstance(access.join, Numbers):
            raise InputError("Varying join would replace the join file. Give one of the two.")
        return probability(as_number(value), "A join probability")
    if name == "sample":
        if access.sample is None:
            raise InputError("Varying sample would replace --accessible. Use --sample instead.")
        return sample_size(value, len(diffusion.labels))
    if name == "asked":
        return sample_size(value, len(diffusion.labels), "A number of asked users")
    if name != "weights":
        return all_parameters()[name].checked(as_number(value))
    if not diffusion.model.spreads:
        raise InputError("In this model nothing spreads, so it has no weights. Choose another.")
    return parse_weights(value)
