"""What a report says."""

import math
import shlex
from functools import partial
from typing import Any

import numpy as np

from influence_models.base.estimate import Estimate
from influence_models.errors import InputError
from influence_models.runtime.runner import DEFAULT_MEMORY
from socialseed.api.overview import Overview
from socialseed.base.files import printable
from socialseed.base.version import VERSION
from socialseed.base.wording import counted
from socialseed.evaluation.planning import likely_seeds, make_plan
from socialseed.evaluation.sweep import sweep
from socialseed.network.friends import paradox_of
from socialseed.records.comparison_record import ComparisonRecord
from socialseed.records.plan_record import PlanRecord
from socialseed.records.sweep_folder import Cell
from socialseed.report.page import Page, Person, render_page
from socialseed.report.plots import draw_influence
from socialseed.report.summaries import verdict
from socialseed.report.words import figure
from socialseed.scenarios.network_scenario import NetworkScenario
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.options import Options
from socialseed.seeding.registry import ALGORITHMS

_DEFAULTS = {"memory": DEFAULT_MEMORY, "estimator": "auto", "friends": "any", "join_on": "friends"}


def _on_a_network(scenario: Scenario) -> NetworkScenario:
    if not isinstance(scenario, NetworkScenario):
        raise InputError("A report describes a campaign on a network. Use .plot() or .to_dict().")
    return scenario


def plan_page(scenario: Scenario, plan: PlanRecord) -> str:
    scenario, names = _on_a_network(scenario), list(dict.fromkeys([plan.algorithm, "direct"]))
    # Smaller budgets only: an exhaustive algorithm might refuse a larger one.
    others = {math.ceil(plan.budget * share) for share in (0.25, 0.5, 0.75)} - {1, plan.budget}
    cells = sweep(scenario, sorted(others), names, 1, plan._options, None, False) if others else []
    for name, estimate in zip(names, (plan.estimate, plan.direct), strict=False):
        if estimate:
            figures = estimate.value, estimate.low, estimate.high
            cells.append(Cell(0, plan.budget, name, *figures, 0.0, 0, plan.upper_bound))
    words = ["plan", "--budget", str(plan.budget), "--algorithm", plan.algorithm]
    return _page(scenario, plan, ComparisonRecord(cells, scenario.seed), words)


def comparison_page(scenario: Scenario, comparison: ComparisonRecord, options: Options) -> str:
    scenario, table = _on_a_network(scenario), comparison.to_frame()
    budgets, names = sorted(set(table["budget"])), list(dict.fromkeys(table["algorithm"]))
    # By a fixed order, since picking the highest score would flatter it.
    name = next(name for name in ALGORITHMS if name in names)
    plan = make_plan(scenario, int(budgets[-1]), name, options)
    words = ["compare", "--budgets", ",".join(map(str, budgets)), "--algorithms", ",".join(names)]
    words += ["--repeats", str(comparison.repeats), "--out", "results"]
    return _page(scenario, plan, comparison, words)


def _page(
    scenario: NetworkScenario, plan: PlanRecord, comparison: ComparisonRecord, words: list[str]
) -> str:
    network, degrees = scenario.diffusion.network, scenario.diffusion.graph.out.degrees

    def followers(labels: list[Any]) -> list[int]:
        return degrees[network.labels.find(labels)].tolist()

    invited = list(map(Person, map(printable, plan.first_stage), followers(plan.first_stage)))
    likely = likely_seeds(scenario, plan)
    names = likely["user"].tolist()
    parents = [tuple(map(printable, users)) for users in likely["invited_by"]]
    seeds = list(map(Person, map(printable, names), followers(names), likely["chance"], parents))

    overview = Overview(network, paradox_of(scenario.diffusion.graph, scenario.neighbourhood), True)
    users, friends = overview.to_dict()["degrees"].values()
    paradox = (
        f"The {counted(users['count'], 'user')} whom the campaign can reach have "
        f"{users['mean']:,.1f} followers on average, and at most {users['max']:,}. Their "
        f"{counted(friends['count'], 'friend')} have {friends['mean']:,.1f} on average, and up to "
        f"{friends['max']:,}."
    )
    if friends["mean"] > users["mean"]:
        paradox += " Inviting users is the way to reach these better-connected people."
    note = "Solid lines have two stages; dashed lines reward the accessible users themselves."
    if comparison.repeats > 1:
        note += (
            f" The lines average {comparison.repeats} random samples of accessible users. The rest "
            "of this page is about the first of them."
        )
    draw = partial(draw_influence, table=comparison.to_frame(), unit=scenario.unit)
    flags = _flags(scenario, plan._options)
    return render_page(
        Page(
            _recommendation(plan), _details(plan), _figures(plan, scenario.unit), plan.budget,
            plan._policy.rule != "none", invited, seeds, draw, note, _table(comparison),
            overview.plot, paradox,
            _settings(scenario, plan, flags), _command(scenario, words, flags),
        )
    )  # fmt: skip


def _recommendation(plan: PlanRecord) -> str:
    users, budget = counted(len(plan.first_stage), "user"), f"With a budget of {plan.budget:,}"
    if plan.direct and plan.direct_is_better:
        how = "beats" if plan.direct.low > plan.estimate.high else "is about as good as"
        return f"{budget}, reward the accessible users directly: that {how} the plan below."
    if plan._policy.rule == "none" or not plan.kept_back:
        return f"{budget}, reward {users} directly."
    return (
        f"{budget}, invite {users} now, and keep {plan.kept_back:,} back to reward the best of "
        "their friends who join."
    )


def _details(plan: PlanRecord) -> list[str]:
    caution = "The figures are expectations under the model below; a single campaign will vary."
    return [f"{verdict(plan)} {caution}".strip()]


def _figures(plan: PlanRecord, unit: str) -> list[tuple[str, str, str]]:
    def card(name: str, estimate: Estimate) -> tuple[str, str, str]:
        interval = f"95% interval {figure(estimate.low)} to {figure(estimate.high)}"
        return f"{name} ({unit})", figure(estimate.value), interval

    cards = [card("This plan", plan.estimate)]
    if plan.direct:
        cards.append(card("Direct seeding", plan.direct))
    if plan.certified_share is None:
        return [*cards, ("Certificate", "none", plan._bound.reason)]
    share = f"at least {math.floor(100 * plan.certified_share)}%"
    return [*cards, ("Certificate", share, "of what any two-stage campaign can reach")]


def _table(comparison: ComparisonRecord) -> tuple[list[str], list[list[str]]]:
    frame = comparison.to_frame()
    table = frame.pivot(index="algorithm", columns="budget", values="influence")
    rows = [[name, *map(figure, table.loc[name])] for name in dict.fromkeys(frame["algorithm"])]
    return ["Budget", *(f"{budget:,}" for budget in table.columns)], rows


def _flags(scenario: NetworkScenario, options: Options) -> dict[str, Any]:
    """The settings by their names on the command line. "own" is what was given in Python."""
    joining, files = scenario.joining, scenario.files
    flags = {**scenario.diffusion.network.read_options, **scenario.settings(), **vars(options)}
    if scenario.sample is None:
        flags["accessible"] = files.get("accessible", "own")
    if joining.listed is None:
        flags["join"] = joining.default
    else:
        flags |= {"join": files.get("join", "own"), "join_default": joining.default}
    if scenario.diffusion.values is not None:
        flags["values"] = files.get("values", "own")
    flags["block_finder"] = options.block_finder and "own"
    for name, opposite in (("directed", "undirected"), ("header", "no_header")):
        if flags.get(name) is False:
            flags[opposite] = True
    defaults = {**_DEFAULTS, "second_stage": "greedy"}
    return {
        name.replace("_", "-"): ",".join(value) if isinstance(value, list | tuple) else value
        for name, value in flags.items()
        if value is not None and value is not False and value != defaults.get(name)
    }


def _command(scenario: NetworkScenario, words: list[str], flags: dict[str, Any]) -> str | None:
    source = scenario.diffusion.network.source
    if source is None or "own" in flags.values():
        return None
    words = ["socialseed", words[0], source, *words[1:]]
    for name, value in flags.items():
        words += [f"--{name}"] if value is True else [f"--{name}", str(value)]
    return printable(shlex.join(words))


def _settings(scenario: NetworkScenario, plan: PlanRecord, flags: dict[str, Any]) -> dict[str, str]:
    diffusion, network = scenario.diffusion, scenario.diffusion.network
    kind = "directed" if network.directed else "undirected"
    shown = {
        "Network": f"{network.source or 'given in Python'}: {counted(network.nodes, 'user')}, "
        f"{counted(network.edges, kind + ' tie')}",
        "Fingerprint": network.fingerprint()[:16],
        "Algorithm": plan.algorithm,
    }
    for name, value in flags.items():
        text = "given in Python" if value == "own" else "yes" if value is True else str(value)
        shown[name.replace("-", " ").capitalize()] = text
    shown["Model"] = diffusion.model_name
    if flags["weights"] == "wc":
        shown["Weights"] = "weighted cascade: 1 / in-degree"
    shown["Made with"] = f"socialseed {VERSION}, NumPy {np.__version__}"
    return {name: printable(value) for name, value in shown.items()}
