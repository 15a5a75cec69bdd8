"""Comparing campaigns of two stages. Each cell is scored by itself, and kept when it is done."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

from influence_models.base.arrays import Ints
from influence_models.base.estimate import Estimate
from influence_models.base.random_streams import derive
from influence_models.estimation.prefixes import spreads_together
from socialseed.base.wording import quoted
from socialseed.evaluation.comparing.contest import Contest, Report, timed
from socialseed.evaluation.comparing.entries import Entry, check_spending
from socialseed.evaluation.comparing.identity import identity_of, identity_of_options
from socialseed.evaluation.ranked_seeds import down_the_order, seeding_directly
from socialseed.evaluation.scoring import score
from socialseed.evaluation.solving import checked_budget, find_algorithm, solve
from socialseed.records.sweep_folder import TWO_STAGES, Cell, SweepFolder
from socialseed.scenarios.lists import digest
from socialseed.scenarios.network_scenario import build_campaign
from socialseed.scenarios.scenario import Scenario, places_among
from socialseed.scenarios.setup import Setup
from socialseed.seeding.options import Options
from socialseed.seeding.policy import ROUGH, Policy, no_guarantee

Place = tuple[int, float]  # a repeat and a budget
Task = tuple[Entry, tuple[Policy, float] | None]  # with its policy and seconds, if that is ready

_ACCESSIBLE = "accessible users"
# The random baselines vary most: at the usual precision they take longer than all others together.
_WIDENING = {"random": 3, "random-friend": 3}


def stages_of(entry: Entry) -> int:
    """A function invites. A ranking, like the programs that write one, seeds directly."""
    return find_algorithm(entry.builtin).stages if entry.builtin else 2 if entry.function else 1


def own_policy(scenario: Scenario, nodes: Ints, budget: float, what: str) -> Policy:
    """Invite these users, and then seed greedily."""
    places = places_among(scenario.neighbourhood.users, nodes, scenario.labels, what, _ACCESSIBLE)
    stage = tuple(dict.fromkeys([*scenario.problem.invited, *places.tolist()]))
    check_spending(scenario.costs, scenario.problem.fees_of(stage), budget, what)
    return Policy(stage, "greedy", no_guarantee("the invitations are your own"))


@dataclass(frozen=True, eq=False)
class TwoStages(Contest):
    scenario: Scenario
    entries: list[Entry]
    options: Options
    repeats: int = 1

    format = TWO_STAGES

    @property
    def setup(self) -> Setup:
        return self.scenario.setup

    @property
    def dashed(self) -> list[str]:
        return [entry.name for entry in self.entries if stages_of(entry) == 1]

    def checked_budget(self, budget: Any) -> float:
        like = [e.builtin or ("auto" if e.function else "direct") for e in self.entries]
        return checked_budget(self.scenario, budget, like)

    def changed(self, **changes: Any) -> "TwoStages":
        diffusion = self.scenario.on_a_network("--vary", "Leave it out")
        return replace(self, scenario=build_campaign(diffusion.changed(**changes)))

    def identity(self) -> dict[str, Any]:
        remedy = "Leave out checkpoint=, and call .save() on the result"
        diffusion = self.scenario.on_a_network("A sweep that can be resumed", remedy)
        options = identity_of_options(self.options)
        users = digest(self.scenario.neighbourhood.users)
        return identity_of(diffusion) | options | {_ACCESSIBLE: users}

    def cells(self, budgets: list[float], folder: SweepFolder, report: Report) -> list[Cell]:
        # Only our own algorithms are stored: nothing shows that a user's is still the same.
        builtin = {entry.name: entry.builtin for entry in self.entries if entry.builtin}
        stored = {(cell.repeat, cell.budget, cell.algorithm): cell for cell in folder.cells}
        places = list(product(range(self.repeats), budgets))
        done = {
            (*place, name): replace(stored[(*place, algorithm)], algorithm=name)
            for place in places
            for name, algorithm in builtin.items()
            if (*place, algorithm) in stored
        }

        def keep(cells: list[Cell]) -> None:
            done.update({(cell.repeat, cell.budget, cell.algorithm): cell for cell in cells})
            ours = {(builtin[c.algorithm], c.budget): c for c in cells if c.algorithm in builtin}
            folder.cells += [replace(cell, algorithm=name) for (name, _), cell in ours.items()]
            folder.write()

        scenario, tasks = self.scenario, self._tasks(budgets, set(done))
        jobs = [(*place, tasks[place], self.options) for place in places if tasks[place]]
        last_budget, waiting = {job[0]: job[1] for job in jobs}, list[Unscored]()
        report(1 - len(jobs) / len(places))
        results = scenario.runner.sweep(_run_cells, (scenario,), jobs) if jobs else ()
        for number, (cells, unscored) in enumerate(results, 1):
            repeat, budget = jobs[number - 1][:2]
            keep(cells)
            waiting += unscored
            if waiting and budget == last_budget[repeat]:
                keep(_score_together(scenario.repeat(repeat), waiting))
                waiting.clear()
            report(1 - (len(jobs) - number) / len(places))
        return [done[(*place, entry.name)] for entry in self.entries for place in places]

    def _tasks(self, budgets: list[float], done: set[Any]) -> dict[Place, list[Task]]:
        """Users' functions run here: a refusal comes early, and no worker needs their code."""
        tasks: dict[Place, list[Task]] = defaultdict(list)
        for repeat, entry in product(range(self.repeats), self.entries):
            missing = [budget for budget in budgets if (repeat, budget, entry.name) not in done]
            ready: list[Any] = [None] * len(missing)
            if missing and not entry.builtin:
                ready = _policies(self.scenario.repeat(repeat), entry, missing)
            for budget, policy in zip(missing, ready, strict=True):
                tasks[repeat, budget].append((Entry(entry.name, entry.builtin), policy))
        return tasks


def _policies(scenario: Scenario, entry: Entry, budgets: list[float]) -> list[tuple[Policy, float]]:
    """Those of a user's own entry, each with the seconds that it took."""
    if entry.function:
        return [timed(_called, scenario, entry, budget) for budget in budgets]
    ticks = [scenario.costs.ticks(budget) for budget in budgets]
    order = entry.own_order(*seeding_directly(scenario), ticks[-1], _ACCESSIBLE)
    return [(down_the_order(scenario, order, each), 0.0) for each in ticks]


def _called(scenario: Scenario, entry: Entry, budget: float) -> Policy:
    network, users = scenario.network, scenario.neighbourhood.users
    chosen = entry.call(network, budget, scenario.labels, users)
    return own_policy(scenario, chosen, budget, f"invitations of {quoted(entry.name)}")


class Unscored(NamedTuple):
    """A cell that seeds `users` directly. It waits for the other budgets, which share its seeds."""

    cell: Cell
    users: tuple[int, ...]
    widening: float


def _run_cells(
    scenario: Scenario, job: tuple[int, float, list[Task], Options]
) -> tuple[list[Cell], list[Unscored]]:
    """The algorithms at one budget, on one X. They share the oracle and the scoring samples."""
    repeat, budget, tasks, options = job
    scenario = scenario.repeat(repeat)
    instance = scenario.instance(budget)
    solved = [ready or timed(solve, scenario, instance, e.builtin, options) for e, ready in tasks]
    bound, cells, unscored = scenario.upper_bound(instance, ROUGH).bound, [], []
    has_spreaders = len(scenario.problem.spreaders(scenario.problem.invited))
    scores: dict[object, Estimate] = {}
    for (entry, _), (policy, seconds) in zip(tasks, solved, strict=True):
        cell = Cell(repeat, budget, entry.name, 0, 0, 0, seconds, len(policy.first_stage), bound)
        widening = _WIDENING.get(entry.builtin or "", 1)
        if policy.rule == "none" and not (scenario.in_python or has_spreaders):
            unscored.append(Unscored(cell, policy.first_stage, widening))
            continue
        if (same := (_behaviour(policy), widening)) not in scores:
            scores[same] = score(scenario, instance, policy, widening=widening)
        cells.append(_scored(cell, scores[same]))
    return cells, unscored


def _scored(cell: Cell, estimate: Estimate) -> Cell:
    return replace(cell, influence=estimate.value, low=estimate.low, high=estimate.high)


def _score_together(scenario: Scenario, unscored: list[Unscored]) -> list[Cell]:
    """The figures that `score` gives one by one."""
    diffusion, key = (
        seeding_directly(scenario)[0],
        derive(derive(scenario.seed, "score"), "cascades"),
    )
    sets = [scenario.neighbourhood.users[list(each.users)] for each in unscored]
    precisions = [each.widening * diffusion.precision for each in unscored]
    found = spreads_together(diffusion.model, sets, key, precisions, scenario.runner)
    return [_scored(each.cell, estimate) for each, estimate in zip(unscored, found, strict=True)]


def _behaviour(policy: Policy) -> object:
    """Equal for policies that act alike, as several often do at a small budget."""
    return frozenset(policy.first_stage), *(
        value for name, value in vars(policy).items() if name not in ("first_stage", "guarantee")
    )
