"""Running every algorithm at every budget, and keeping the finished cells."""

import time
from pathlib import Path

from socialseed.evaluation.scoring import score
from socialseed.evaluation.solving import solve
from socialseed.records.sweep_folder import Cell, Checkpoint
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.options import Options
from socialseed.seeding.registry import find_algorithm


def run_cells(scenario: Scenario, job: tuple[int, int, list[str], Options]) -> list[Cell]:
    """The algorithms at one budget, on one X. They share the oracle and the scoring samples."""
    repeat, budget, algorithms, options = job
    scenario = scenario.repeat(repeat)
    instance, solved = scenario.instance(budget), []
    for name in algorithms:
        started = time.perf_counter()
        solved.append(
            (name, solve(scenario, instance, name, options), time.perf_counter() - started)
        )
    bound, cells = scenario.upper_bound(instance).bound, []
    for name, policy, seconds in solved:
        # The random baselines vary most, and would take longer than all others together.
        estimate = score(scenario, instance, policy, leeway=3 if find_algorithm(name).by_lot else 1)
        invited = len(policy.first_stage)
        cells.append(
            Cell(repeat, budget, name, estimate.value, *estimate.interval, seconds, invited, bound)
        )
    return cells


def sweep(
    scenario: Scenario,
    budgets: list[int],
    algorithms: list[str],
    repeats: int,
    options: Options,
    folder: Path | None,
    overwrite: bool,
) -> list[Cell]:
    checkpoint = None
    if folder is not None:
        own = {**vars(options), "block_finder": options.block_finder is not None}
        checkpoint = Checkpoint(folder, {**scenario.identity(), **own}, overwrite)
    done = {(c.repeat, c.budget, c.algorithm): c for c in (checkpoint.cells if checkpoint else ())}
    places = [(repeat, budget) for repeat in range(repeats) for budget in budgets]
    todo = [
        (*place, [a for a in algorithms if (*place, a) not in done], options) for place in places
    ]
    jobs = [job for job in todo if job[2]]
    finished = len(places) - len(jobs)
    scenario.runner.report("Comparing", finished / len(places))
    for cells in scenario.runner.sweep(run_cells, (scenario,), jobs) if jobs else ():
        done |= {(cell.repeat, cell.budget, cell.algorithm): cell for cell in cells}
        if checkpoint:
            checkpoint.add(cells)
        finished += 1
        scenario.runner.report("Comparing", finished / len(places))
    return [done[(*place, name)] for name in algorithms for place in places]
