"""Comparing seeds for the whole network. Every entry chooses, and then all meet the same worlds."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.random_streams import derive
from influence_models.errors import PrecisionWarning
from influence_models.estimation.paired import Standings, score_contests
from socialseed.evaluation.best_seeds import candidates_of
from socialseed.evaluation.comparing.choosing import ask, choose, cut, rank
from socialseed.evaluation.comparing.entries import WHOLE, Entry, Part
from socialseed.records.sweep_folder import OneStageCheckpoint, PairedCell, Ranked
from socialseed.scenarios.diffusion import Diffusion, digest

Choices = dict[tuple[str, float], tuple[Ints, float]]  # by name and budget: seeds, and seconds


def one_stage_sweep(
    diffusion: Diffusion,
    budgets: list[float],
    entries: list[Entry],
    folder: Path | None,
    overwrite: bool,
    part: Part = WHOLE,
) -> list[PairedCell]:
    candidates = candidates_of(diffusion)
    checkpoint = OneStageCheckpoint(folder, _identity(diffusion), overwrite) if folder else None
    choices: Choices = {}
    ticks = diffusion.costs.ticks
    # Users' own entries go first: they are the ones that may be refused.
    for done, entry in enumerate(sorted(entries, key=lambda entry: bool(entry.builtin))):
        part.report(diffusion.runner, done / len(entries) / 2)
        if entry.function:
            choices |= {(entry.name, k): ask(diffusion, candidates, entry, k) for k in budgets}
        elif entry.builtin == "auto" and not diffusion.costs.equal:
            # With prices, the best seeds for less money are no start of those for more.
            choices |= {(entry.name, k): choose(diffusion, candidates, k) for k in budgets}
        else:
            order, seconds = _ranking(diffusion, candidates, entry, budgets[-1], checkpoint)
            choices |= {
                (entry.name, k): (cut(diffusion, order, ticks(k)), seconds) for k in budgets
            }
    choices = {(e.name, k): choices[e.name, k] for e in entries for k in budgets}
    take = diffusion.network.labels.take
    texts = {place: [*map(str, take(seeds))] for place, (seeds, _) in choices.items()}
    # Differences need the worlds of all rivals, so scores are kept only as a whole.
    if checkpoint and [((c.algorithm, c.budget), c.seeds) for c in checkpoint.cells] == [
        *texts.items()
    ]:
        return checkpoint.cells

    part.report(diffusion.runner, 0.5)
    names = [entry.name for entry in entries]
    contests = [[choices[name, budget][0] for name in names] for budget in budgets]
    key, precision = derive(diffusion.seed, "compare"), diffusion.precision
    results = score_contests(diffusion.model, contests, key, precision, diffusion.runner)
    _warn_if_imprecise(results, precision)
    cells = []
    for (name, budget), (seeds, seconds) in choices.items():
        values, differences, best = results[budgets.index(budget)]
        value, gap = values[names.index(name)], differences[names.index(name)]
        cells.append(
            PairedCell(
                0, budget, name, value.value, *value.interval, seconds, len(seeds), None,
                gap.value, *gap.interval, names[best], value.samples, texts[name, budget],
            )
        )  # fmt: skip
    if checkpoint:
        checkpoint.replace(cells)
    part.report(diffusion.runner, 1)
    return cells


def _ranking(
    diffusion: Diffusion,
    candidates: Ints,
    entry: Entry,
    budget: float,
    checkpoint: OneStageCheckpoint | None,
) -> tuple[Ints, float]:
    if checkpoint is None or entry.builtin is None:
        return rank(diffusion, candidates, entry, budget)
    # `auto` sizes its sample for the budget, so an order made for another one will not do.
    stored, labels = checkpoint.rankings.get(entry.builtin), diffusion.network.labels
    if stored and stored.budget == budget:
        return np.asarray(labels.find(stored.users, "users in the stored sweep")), stored.seconds
    order, seconds = rank(diffusion, candidates, entry, budget)
    checkpoint.keep(entry.builtin, Ranked(budget, [*map(str, labels.take(order))], seconds))
    return order, seconds


def _identity(diffusion: Diffusion) -> dict[str, Any]:
    return {**diffusion.identity(), "candidates": digest(candidates_of(diffusion))}


def _warn_if_imprecise(results: list[Standings], wanted: float) -> None:
    worst = max(results, key=lambda standings: standings.precision)
    if worst.precision > 1.05 * wanted:
        warnings.warn(
            f"Sampling stopped at its limit, after {worst.values[0].samples:,} worlds: the "
            f"comparison reaches a precision of {worst.precision:.1%}, not {wanted:.1%}.",
            PrecisionWarning,
            stacklevel=2,
        )
