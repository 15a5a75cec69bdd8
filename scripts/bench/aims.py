"""How much to spend, and for which groups. Times are CPU seconds of whole commands."""

import csv
import os
from pathlib import Path
from typing import Any

from bench.harness import Setup, heading, row, socialseed

LASTFM = "lastfm_asia_edges.csv"
_TARGETS = [
    (LASTFM, "wc", 1850),
    (LASTFM, "0.1", 1900),
    ("NetHEPT.txt", "wc", 1500),
    ("facebook_combined.txt.gz", "0.01", 500),
    ("soc-Slashdot0902.txt.gz", "wc", 20_000),
]
_MOST_SETS, _MOST_VISITS, _CASCADES = 10**7, 10**8, 4000  # of the reference


def _timed(*arguments: object) -> tuple[Any, float]:
    before = sum(os.times()[2:4])
    run = socialseed(*arguments)
    return run, sum(os.times()[2:4]) - before


def _fewest_by_greedy(graph: Path, weights: str, target: float, most: int) -> int:
    """Greedy on a very large sample, with its prefixes valued by cascades."""
    import numpy as np

    from influence_models.estimation.prefixes import PrefixTree, worth_of_sets
    from influence_models.estimation.rr_sample import RRSample
    from influence_models.oracles.oracle import greedy
    from socialseed.scenarios.diffusion import build
    from socialseed.scenarios.machine import Machine
    from socialseed.scenarios.settings import Settings

    diffusion = build(graph, Settings.of(weights=weights, rng=1), Machine())
    sample = RRSample(diffusion.model, None, 1, diffusion.runner)
    sample.grow(10_000)
    sample.grow(min(_MOST_SETS, _MOST_VISITS * sample.count // sample.visited))
    seeds, steps = greedy(sample.oracle(), most).picks, np.arange(most)
    tree = PrefixTree(steps - 1, np.arange(most + 1), seeds, steps)
    curve = worth_of_sets(diffusion.model, tree, 2, range(_CASCADES), diffusion.runner).mean(axis=0)
    return int(curve.searchsorted(target)) + 1


def reach(setup: Setup) -> None:
    """maximize --reach, beside greedy on a very large sample, and --budget for as many seeds"""
    heading("Network", "Weights", "Target", "Reached", "Seeds", "Greedy's", "s", "--budget, s")
    for file, weights, target in _TARGETS:
        given = "maximize", setup.file("data", file), "--weights", weights
        found, seconds = _timed(*given, "--reach", target)
        count = len(found.seeds)
        fewest = _fewest_by_greedy(given[1], weights, target, 2 * count)
        times = seconds, _timed(*given, "--budget", count)[1]
        row(file, weights, target, found.expected_influence, count, fewest, *times)


def _villages(setup: Setup) -> Path:
    with setup.file("data", "villages-households.csv").open(newline="") as file:
        users = [int(cells[0]) for cells in list(csv.reader(file))[1:]]
    path = setup.work / "villages.csv"
    path.write_text("user,village\n" + "".join(f"{user},{user // 1000}\n" for user in users))
    return path


def fair(setup: Setup) -> None:
    """maximize --fair, beside the same command without it"""
    countries = setup.file("data", "lastfm_asia_countries.csv")
    cases = [(LASTFM, countries, "wc", 50), (LASTFM, countries, "0.02", 100)]
    cases.append(("villages-ties.csv", _villages(setup), "wc", 100))
    heading("Network", "Weights", "k", "Worst, plain", "Worst, fair", "Cost", "s", "Plain, s")
    for file, groups, weights, budget in cases:
        given = setup.file("data", file), "--groups", groups, "--weights", weights
        found, seconds = _timed("maximize", *given, "--budget", budget, "--fair")
        shares = (found.fairness[key] for key in ("plain_worst_share", "worst_share", "cost"))
        plain = _timed("maximize", *given, "--budget", budget)[1]
        row(file, weights, budget, *(f"{share:.2%}" for share in shares), seconds, plain)


def aimed_plans(setup: Setup) -> None:
    """plan with each aim, on LastFM with --sample 300"""
    given = "plan", setup.file("data", LASTFM), "--sample", 300
    groups = "--budget", 50, "--groups", setup.file("data", "lastfm_asia_countries.csv")
    heading("Aim", "Budget", "Influence", "Profit", "Worst share", "s")
    for name, flags in {
        "--budget 50": ("--budget", 50),
        "--reach 1240": ("--reach", 1240),
        "--profit, at a cost of 12": ("--profit", "--invite-cost", 12, "--reward-cost", 12),
        "--groups": groups,
        "--per-group 2": (*groups, "--per-group", 2),
        "--fair": (*groups, "--fair"),
    }.items():
        plan, seconds = _timed(*given, *flags)
        worst = f"{min(group['share'] for group in plan.groups):.1%}" if "--groups" in flags else ""
        profit = plan.profit if "--profit" in flags else ""
        row(name, plan.budget, plan.expected_influence, profit, worst, seconds)
