"""Algorithms of one stage, ours and the user's own, on the whole network."""

import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from influence_models.errors import InputError
from influence_models.runtime.runner import Progress
from socialseed.api.comparison import Comparison
from socialseed.evaluation.best_seeds import candidates_of, checked_seed_budget
from socialseed.evaluation.comparing.entries import (
    WHOLE,
    Lineup,
    Part,
    checked_budgets,
    read_entries,
)
from socialseed.evaluation.comparing.one_stage import one_stage_sweep
from socialseed.evaluation.comparing.varying import checked_axis, sweep_axis, with_weights
from socialseed.rankings.registry import RANKINGS
from socialseed.records.sweep_folder import PairedCell
from socialseed.scenarios.diffusion import Diffusion, with_shared_keywords
from socialseed.scenarios.own_models import GeneralThreshold, Triggering
from socialseed.seeding.registry import ALGORITHMS

_NEEDS_A_CAMPAIGN = "belongs to two stages. Give --accessible or --sample (Campaign.compare)"


@with_shared_keywords
def compare(
    network: Any,
    budgets: Iterable[float] | float,
    algorithms: Any = None,
    *,
    vary: Mapping[str, Iterable[Any]] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    reward_cost: Any = 1,
    costs: Any = None,
    model: str | Triggering | GeneralThreshold = "ic",
    weights: Any = None,
    curve: str | None = None,
    decay: float | None = None,
    values: Any = None,
    exclude: Any = None,
    adopters: Any = None,
    rounds: int | None = None,
    objective: Callable[[frozenset], float] | None = None,
    estimator: str = "auto",
    precision: float | None = None,
    rng: Any = None,
    threads: int | None = None,
    memory: int | str | None = None,
    client: Any = None,
    progress: Progress | None = None,
) -> Comparison:
    """Score ways of seeding the whole network at several budgets, all in the same fresh worlds.

    `algorithms` lists names, and functions `(network, budget)` that return labels. A mapping gives
    them names, and may hold rankings too: lists of labels, or files. The default is auto, degree,
    degree-discount, pagerank, k-core, voterank and random.

    `vary={"weights": [...]}` sweeps the weights at one budget. Finished work is kept in the folder
    `checkpoint`, from which a later call resumes. `reward_cost` and `costs` are as for `maximize`.

    >>> import networkx as nx
    >>> entries = {"degree": "degree", "last": lambda network, budget: [3]}
    >>> compare(nx.DiGraph([(0, 1), (0, 2), (2, 3)]), [1], entries, weights=1, rng=0)
    budget      1
    degree  4.000
    last    1.000
    """
    diffusion = Diffusion.from_arguments(network, locals())
    ours = ["auto", *RANKINGS]
    elsewhere = dict.fromkeys(ALGORITHMS, _NEEDS_A_CAMPAIGN)
    given = ours if algorithms is None else algorithms
    entries = read_entries(given, ours, diffusion.network.labels, elsewhere)
    amounts = checked_budgets(
        budgets, entries, partial(checked_seed_budget, diffusion, candidates_of(diffusion))
    )
    folder = None if checkpoint is None else Path(checkpoint)
    files = {"values": os.fspath(values)} if isinstance(values, str | os.PathLike) else {}
    lineup = Lineup(diffusion, entries, files=files)

    def run(subject: Diffusion, folder: Path | None, part: Part = WHOLE) -> list[PairedCell]:
        return one_stage_sweep(subject, amounts, entries, folder, overwrite, part)

    if vary is None:
        return Comparison(run(diffusion, folder), diffusion.seed, lineup)
    name, settings = checked_axis(vary, amounts, diffusion.network.nodes)
    if name != "weights":
        raise InputError(f"--vary {name} {_NEEDS_A_CAMPAIGN}, or vary the weights.")
    subjects = {value: with_weights(diffusion, model, value) for value in settings}
    cells, varied = sweep_axis(name, subjects, run, folder, overwrite)
    return Comparison(cells, diffusion.seed, lineup, _varied=varied)
