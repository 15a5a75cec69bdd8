"""Running every algorithm of two stages at every budget, and keeping the finished cells."""

import time
from collections import defaultdict
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

from influence_models.base.estimate import Estimate
from influence_models.base.random_streams import derive
from influence_models.estimation.prefixes import spreads_together
from socialseed.evaluation.comparing.entries import WHOLE, Entry, Part
from socialseed.evaluation.comparing.invitations import Timed, policies
from socialseed.evaluation.scoring import score
from socialseed.evaluation.solving import solve
from socialseed.records.sweep_folder import Cell, Checkpoint
from socialseed.scenarios.network_scenario import NetworkScenario
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.options import Options
from socialseed.seeding.policy import ROUGH, Policy
from socialseed.seeding.registry import ALGORITHMS

Place = tuple[int, float]  # a repeat and a budget
Task = tuple[str, str | Timed]  # a name, with an algorithm to run or a policy that is ready


class Unscored(NamedTuple):
    """A cell that seeds `users` directly. It waits for the other budgets, which share its seeds."""

    cell: Cell
    users: tuple[int, ...]
    leeway: float


def run_cells(
    scenario: Scenario, job: tuple[int, float, list[Task], Options]
) -> tuple[list[Cell], list[Unscored]]:
    """The algorithms at one budget, on one X. They share the oracle and the scoring samples."""
    repeat, budget, tasks, options = job
    scenario = scenario.repeat(repeat)
    instance, solved = scenario.instance(budget), []
    for name, task in tasks:
        if isinstance(task, str):
            started = time.perf_counter()
            policy = solve(scenario, instance, task, options)
            # The random baselines vary most, and would take longer than all others together.
            leeway = 3 if ALGORITHMS[task].by_lot else 1
            solved.append((name, policy, time.perf_counter() - started, leeway))
        else:
            solved.append((name, *task, 1))
    bound, cells, unscored = scenario.upper_bound(instance, ROUGH).bound, [], []
    has_spreaders = len(scenario.problem.spreaders(scenario.problem.invited))
    scores: dict[object, Estimate] = {}
    for name, policy, seconds, leeway in solved:
        cell = Cell(repeat, budget, name, 0, 0, 0, seconds, len(policy.first_stage), bound)
        if policy.rule == "none" and not (scenario.in_python or has_spreaders):
            unscored.append(Unscored(cell, policy.first_stage, leeway))
            continue
        if (same := (_behaviour(policy), leeway)) not in scores:
            scores[same] = score(scenario, instance, policy, leeway=leeway)
        cells.append(_scored(cell, scores[same]))
    return cells, unscored


def _scored(cell: Cell, estimate: Estimate) -> Cell:
    return replace(cell, influence=estimate.value, low=estimate.low, high=estimate.high)


def _score_together(scenario: Scenario, unscored: list[Unscored]) -> list[Cell]:
    """The figures that `score` gives one by one."""
    assert isinstance(scenario, NetworkScenario)
    diffusion, key = scenario.diffusion, derive(derive(scenario.seed, "score"), "cascades")
    sets = [scenario.neighbourhood.users[list(each.users)] for each in unscored]
    precisions = [each.leeway * diffusion.precision for each in unscored]
    found = spreads_together(diffusion.model, sets, key, precisions, scenario.runner)
    return [_scored(each.cell, estimate) for each, estimate in zip(unscored, found, strict=True)]


def _behaviour(policy: Policy) -> object:
    """Equal for policies that act alike, as several often do at a small budget."""
    return frozenset(policy.first_stage), *(
        value for name, value in vars(policy).items() if name not in ("first_stage", "guarantee")
    )


def sweep(
    scenario: Scenario,
    budgets: list[float],
    entries: list[Entry],
    repeats: int,
    options: Options,
    folder: Path | None,
    overwrite: bool,
    part: Part = WHOLE,
) -> list[Cell]:
    checkpoint = None
    if folder is not None:
        own = {**vars(options), "block_finder": options.block_finder is not None}
        checkpoint = Checkpoint(folder, {**scenario.identity(), **own}, overwrite)
    # Only our own algorithms are stored: nothing shows that a user's is still the same.
    builtin = {entry.name: entry.builtin for entry in entries if entry.builtin}
    stored = {(c.repeat, c.budget, c.algorithm): c for c in checkpoint.cells} if checkpoint else {}
    places = [(repeat, budget) for repeat in range(repeats) for budget in budgets]
    done = {
        (*place, name): replace(stored[(*place, algorithm)], algorithm=name)
        for place in places
        for name, algorithm in builtin.items()
        if (*place, algorithm) in stored
    }
    tasks = _tasks(scenario, repeats, budgets, entries, set(done))
    jobs = [(*place, tasks[place], options) for place in places if tasks[place]]
    finished = len(places) - len(jobs)
    part.report(scenario.runner, finished / len(places))
    last_budget, waiting = {job[0]: job[1] for job in jobs}, list[Unscored]()

    def keep(cells: list[Cell]) -> None:
        done.update({(cell.repeat, cell.budget, cell.algorithm): cell for cell in cells})
        if checkpoint:
            ours = {(builtin[c.algorithm], c.budget): c for c in cells if c.algorithm in builtin}
            checkpoint.add([replace(cell, algorithm=name) for (name, _), cell in ours.items()])

    results = scenario.runner.sweep(run_cells, (scenario,), jobs) if jobs else ()
    for (repeat, budget, _, _), (cells, unscored) in zip(jobs, results, strict=True):
        keep(cells)
        waiting += unscored
        if waiting and budget == last_budget[repeat]:
            keep(_score_together(scenario.repeat(repeat), waiting))
            waiting.clear()
        finished += 1
        part.report(scenario.runner, finished / len(places))
    return [done[(*place, entry.name)] for entry in entries for place in places]


def _tasks(
    scenario: Scenario,
    repeats: int,
    budgets: list[float],
    entries: list[Entry],
    done: set[tuple[int, float, str]],
) -> dict[Place, list[Task]]:
    """Users' functions run here, so that a refusal comes early and no worker needs their code."""
    tasks: dict[Place, list[Task]] = defaultdict(list)
    for repeat, entry in product(range(repeats), entries):
        missing = [budget for budget in budgets if (repeat, budget, entry.name) not in done]
        ready: list[str] | list[Timed] = [str(entry.builtin)] * len(missing)
        if missing and entry.builtin not in ALGORITHMS:
            ready = policies(scenario.repeat(repeat), entry, missing)
        for at, budget in enumerate(missing):
            tasks[repeat, budget].append((entry.name, ready[at]))
    return tasks
