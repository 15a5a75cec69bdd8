"""From an entry to its seeds: who may be chosen, and where a budget cuts a ranking."""

import time
import warnings

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.random_streams import derive
from influence_models.errors import InputWarning
from socialseed.base.wording import counted, quoted
from socialseed.evaluation.best_seeds import best_seeds
from socialseed.evaluation.comparing.entries import Entry, places_among
from socialseed.rankings.pool import Pool
from socialseed.rankings.registry import load_ranking
from socialseed.scenarios.diffusion import Diffusion


def candidates_of(diffusion: Diffusion) -> Ints:
    """Who may be seeded in one stage, ascending."""
    return np.arange(diffusion.network.nodes)


def cut(ranking: Ints, budget: int) -> Ints:
    """As much of a ranking as the budget pays for."""
    return ranking[:budget]


def rank(
    diffusion: Diffusion, candidates: Ints, entry: Entry, budget: int, kind: str = "candidates"
) -> tuple[Ints, float]:
    """An order of candidates that is long enough for the budget, and the seconds that it took."""
    count = min(budget, len(candidates))
    if entry.ranking is not None:
        if len(entry.ranking) < count:
            warnings.warn(
                f"The ranking {quoted(entry.name)} lists {counted(len(entry.ranking), 'user')}, "
                "so it leaves larger budgets partly unspent.",
                InputWarning,
                stacklevel=2,
            )
        what, labels = f"users in the ranking {quoted(entry.name)}", diffusion.network.labels
        return candidates[places_among(candidates, entry.ranking, labels, what, kind)], 0.0
    if entry.builtin == "auto":
        best = best_seeds(diffusion, candidates, budget, derive(diffusion.seed, "maximize"))
        return candidates[best.picks], best.seconds
    diffusion.runner.report(f"Ranking by {entry.builtin}")
    ranking = load_ranking(str(entry.builtin))
    pool = Pool(diffusion.weights, candidates, derive(diffusion.seed, "ranking"))
    started = time.perf_counter()
    return ranking(pool, count), time.perf_counter() - started


def ask(diffusion: Diffusion, candidates: Ints, entry: Entry, budget: int) -> tuple[Ints, float]:
    """The seeds that a user's function chooses, and the seconds that it took."""
    labels, started = diffusion.network.labels, time.perf_counter()
    diffusion.runner.report(f"Running {quoted(entry.name)}")
    users = entry.call(diffusion.network, budget, labels, lambda: labels.take(candidates))
    seconds, what = time.perf_counter() - started, f"seeds of {quoted(entry.name)}"
    return candidates[places_among(candidates, users, labels, what, "candidates")], seconds
