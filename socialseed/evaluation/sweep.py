"""Running every algorithm at every budget, and keeping the finished cells."""

import json
import os
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from influence_models.errors import InputError
from socialseed.base.checks import is_number
from socialseed.base.files import printable, write_atomically
from socialseed.evaluation.scoring import score
from socialseed.evaluation.solving import solve
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.instance import Options
from socialseed.seeding.registry import find_algorithm

_FORMAT = "socialseed sweep 1"


@dataclass(frozen=True)
class Cell:
    repeat: int
    budget: int
    algorithm: str
    influence: float
    low: float
    high: float
    seconds: float
    invited: int
    upper_bound: float | None

    def __post_init__(self) -> None:
        figures = (
            self.influence,
            self.low,
            self.high,
            self.seconds,
            self.invited,
            self.upper_bound or 0,
        )
        if not all(map(is_number, figures)):
            raise TypeError("a cell holds something other than numbers")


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


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {printable(folder)}: {error.strerror}. Choose another."
        ) from None


class Checkpoint:
    """The finished cells of a folder, with the settings that they were run under."""

    def __init__(self, folder: Path, settings: dict[str, Any], overwrite: bool) -> None:
        self._folder, self._path = folder, folder / "cells.json"
        self._settings = json.loads(json.dumps(settings))
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not nearest.is_dir() or not os.access(nearest, os.W_OK):
            raise InputError(
                f"{printable(nearest)} is no folder that can be written. Choose another."
            )
        self.cells = self._read() if self._path.exists() and not overwrite else []

    def _read(self) -> list[Cell]:
        remedy = "Choose another folder, or start again with --overwrite."
        try:
            stored = json.loads(self._path.read_bytes())
            cells, settings = [Cell(**cell) for cell in stored["cells"]], dict(stored["settings"])
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(
                f"{printable(self._path)} cannot be read as a sweep. {remedy}"
            ) from None
        if differing := [
            key for key, value in self._settings.items() if settings.get(key) != value
        ]:
            raise InputError(
                f"{printable(self._folder)} holds a sweep with different settings "
                f"({', '.join(differing)}), and runs are never mixed. {remedy}"
            )
        if "own" in (settings.get("model"), settings.get("objective")) or settings["block_finder"]:
            raise InputError(
                f"{printable(self._folder)} holds a sweep over Python functions, and nothing shows "
                f"that they are still the same. {remedy}"
            )
        return cells

    def add(self, cells: list[Cell]) -> None:
        self.cells += cells
        make_folder(self._folder)
        content = {"settings": self._settings, "cells": [asdict(cell) for cell in self.cells]}
        write_atomically(self._path, json.dumps(content, indent=1) + "\n")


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
        checkpoint = Checkpoint(
            folder, {"format": _FORMAT, **scenario.identity(), **own}, overwrite
        )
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
