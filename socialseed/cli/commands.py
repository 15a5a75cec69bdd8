"""The commands. Each imports the library only once it runs, so that --help is quick."""

import json
import os
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

import socialseed as ss
from influence_models.errors import InputError
from socialseed.base.files import printable
from socialseed.cli import text
from socialseed.cli.console import note, watching
from socialseed.cli.options import (
    Friends,
    Graph,
    Joining,
    Json,
    Model,
    Overwrite,
    Reading,
    Report,
    Running,
    Seed,
    Tuning,
    Users,
    option,
    with_groups,
)
from socialseed.cli.outputs import check_inputs, check_outputs

app = typer.Typer(
    help="Adaptive seeding and influence maximization in social networks.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_ALGORITHMS = (
    "auto, locally-adaptive, non-adaptive, concave, blocks, exact, pairs, random-friend, direct, "
    "degree or random"
)
Budget = Annotated[
    int, option("How many users and friends can be rewarded.", "--budget", metavar="K")
]
PlanFile = Annotated[str, typer.Argument(metavar="PLAN", help="The file that `plan --out` wrote.")]
Moved = Annotated[str | None, option("The plan's network, if it has moved.", metavar="FILE")]


def _show(result: Any, as_json: bool, words: Callable[[Any], str]) -> None:
    print(json.dumps(result.to_dict(), indent=2) if as_json else words(result))


def _wrote(*names: object) -> None:
    if written := [printable(name) for name in names if name]:
        note(f"Wrote {', '.join(written)}.")


def _items(listing: str) -> list[str]:
    return [item.strip() for item in listing.split(",") if item.strip()]


def _print_version(asked: bool) -> None:
    if asked:
        print(f"socialseed {ss.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version)
    ] = False,
) -> None:
    """Typer hangs options that need no command on a callback."""


@app.command()
@with_groups
def demo(
    running: Running,
    out: Annotated[str, option("The folder for the results.", metavar="DIR")] = "demo-results",
    rng: Seed = 0,
    as_json: Json = False,
) -> None:
    """Compare the algorithms on a built-in network."""
    from socialseed.cli import demo

    with running.start() as machine:
        path = demo.write_network(Path(out))
        campaign = ss.Campaign(path, sample=demo.SAMPLE, rng=rng, **machine)
        result = campaign.compare(demo.BUDGETS)
        result.save(out)
        result.save_report(Path(out, "report.html"))
    if not as_json:
        print(
            f"A generated network of {demo.NODES:,} users, of whom {demo.SAMPLE} can be reached.\n"
        )
        print(text.paradox(ss.info(campaign.network, campaign.accessible)) + "\n")
    _show(result, as_json, text.comparison)
    _wrote(*(Path(out, name) for name in ("influence.png", "results.csv", "report.html")), path)


@app.command()
@with_groups
def info(
    graph: Graph,
    reading: Reading,
    users: Users,
    friends: Friends = "any",
    weights: Annotated[
        str | None, option("Check these tie probabilities too.", metavar="W")
    ] = None,
    rng: Seed = 0,
    as_json: Json = False,
) -> None:
    """Say what a network file holds and how it was read, and show the friendship paradox."""
    check_inputs(graph, users.accessible)
    with watching():
        network = reading.read(graph, announce=False)
        result = ss.info(network, **asdict(users), friends=friends, weights=weights, rng=rng)
    _show(result, as_json, text.overview)


@app.command()
@with_groups
def spread(
    graph: Graph,
    seeds: Annotated[str, option("The seeds, one to a line.", metavar="FILE")],
    reading: Reading,
    model: Model,
    running: Running,
    as_json: Json = False,
) -> None:
    """Estimate the influence of given seeds."""
    check_inputs(graph, seeds, model.values)
    with running.start() as machine:
        result = ss.spread(reading.read(graph), seeds, **asdict(model), **machine)
    _show(result, as_json, text.spread)


@app.command()
@with_groups
def plan(
    graph: Graph,
    budget: Budget,
    users: Users,
    joining: Joining,
    model: Model,
    reading: Reading,
    tuning: Tuning,
    running: Running,
    algorithm: Annotated[str, option(f"{_ALGORITHMS}.", metavar="NAME")] = "auto",
    out: Annotated[
        str | None, option("Store the plan, for `seed` and `simulate`.", metavar="FILE")
    ] = None,
    invitations: Annotated[
        str | None, option("Write whom to invite, as CSV.", metavar="FILE")
    ] = None,
    report: Report = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Choose whom to invite, and how much budget to keep for their friends."""
    inputs = [graph, users.accessible, joining.join, model.values]
    check_inputs(*inputs)
    check_outputs([(out, overwrite), (invitations, overwrite), (report, True)], inputs)
    with running.start() as machine:
        settings = asdict(users) | asdict(joining) | asdict(model) | machine
        result = ss.Campaign(reading.read(graph), **settings).plan(
            budget, algorithm, **asdict(tuning)
        )
        if out:
            result.save(out, overwrite=overwrite)
        if invitations:
            result.save_invitations(invitations, overwrite=overwrite)
        if report:
            result.save_report(report)
    _show(result, as_json, str)
    _wrote(out, invitations, report)


@app.command()
@with_groups
def seed(
    plan: PlanFile,
    joined: Annotated[str, option("Those who joined, one to a line.", metavar="FILE")],
    running: Running,
    graph: Moved = None,
    out: Annotated[str | None, option("Write whom to reward, as CSV.", metavar="FILE")] = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """The second stage: choose whom to reward among the people who joined."""
    check_inputs(graph, joined)
    check_outputs([(out, overwrite)], [plan, joined, graph])
    with running.start() as machine:
        loaded = ss.load_plan(plan, graph, **machine)
        check_outputs([(out, overwrite)], [loaded._scenario.source])
        result = loaded.seed(joined)
        if out:
            result.save(out, overwrite=overwrite)
    _show(result, as_json, text.seeds)
    _wrote(out)


@app.command()
@with_groups
def simulate(
    plan: PlanFile,
    running: Running,
    runs: Annotated[
        int | None, option("2,000, or 300 if planned by simulation.", metavar="N")
    ] = None,
    join: Annotated[
        str | None, option("Other join probabilities: 0.1,0.3 or a file.", metavar="P,…")
    ] = None,
    join_default: Annotated[
        float | None, option("For those whom that file leaves out.", metavar="P")
    ] = None,
    graph: Moved = None,
    rng: Annotated[int | None, option("By default the plan's own.", "--seed", metavar="N")] = None,
    as_json: Json = False,
) -> None:
    """Rehearse a plan: who joins, who is seeded, and the cascade, many times over."""
    from socialseed.scenarios.joining import as_number

    joins = [join] if join is None or os.path.exists(join) else _items(join) or [join]
    with running.start() as machine:
        loaded = ss.load_plan(plan, graph, **machine)
        results = {
            p: loaded.simulate(runs, join=p, join_default=join_default, rng=rng) for p in joins
        }
    scenarios = [{"join": as_number(p), **result.to_dict()} for p, result in results.items()]
    facts = {**scenarios[0], "planned_influence": loaded.expected_influence, "scenarios": scenarios}
    print(json.dumps(facts, indent=2) if as_json else text.rehearsals(results))


@app.command()
@with_groups
def compare(
    graph: Graph,
    budgets: Annotated[str, option("Such as 10,20,50.", metavar="K,…")],
    out: Annotated[
        str, option("The folder for the results. A sweep in it resumes.", metavar="DIR")
    ],
    users: Users,
    joining: Joining,
    model: Model,
    reading: Reading,
    tuning: Tuning,
    running: Running,
    algorithms: Annotated[str | None, option(f"Any of {_ALGORITHMS}.", metavar="A,…")] = None,
    repeats: Annotated[int, option("Average over so many samples of X.", metavar="N")] = 1,
    plot: Annotated[str, option("Formats beside PNG: svg, pdf.", metavar="KIND,…")] = "png",
    report: Report = None,
    overwrite: Annotated[
        bool, option("Discard the folder's earlier sweep.", "--overwrite", "--force")
    ] = False,
    as_json: Json = False,
) -> None:
    """Score algorithms at several budgets, and plot influence against budget."""
    from socialseed.api.comparison import checked_formats

    inputs = [graph, users.accessible, joining.join, model.values]
    check_inputs(*inputs)
    formats = checked_formats(dict.fromkeys(["png", *_items(plot.lower())]))
    results = ["results.csv", *(f"influence.{kind}" for kind in formats)]
    own = [os.path.join(out, name) for name in (*results, "cells.json")]
    check_outputs([(name, True) for name in (*own, report)], inputs, out)
    try:
        amounts = [int(budget) for budget in _items(budgets)]
    except ValueError:
        raise InputError(f"--budgets is {budgets!r}. Give whole numbers, as in 10,20,50.") from None
    names = None if algorithms is None else _items(algorithms)
    with running.start() as machine:
        settings = asdict(users) | asdict(joining) | asdict(model) | machine
        result = ss.Campaign(reading.read(graph), **settings).compare(
            amounts, names, repeats=repeats, checkpoint=out, overwrite=overwrite, **asdict(tuning)
        )
        result.save(out, formats=formats)
        if report:
            result.save_report(report)
    _show(result, as_json, text.comparison)
    _wrote(*(Path(out, name) for name in results), report)


@app.command()
@with_groups
def maximize(
    graph: Graph,
    budget: Annotated[int, option("How many seeds.", "--budget", metavar="K")],
    users: Users,
    model: Model,
    reading: Reading,
    running: Running,
    epsilon: Annotated[float, option("The guarantee is 1 − 1/e − ε.", metavar="E")] = 0.01,
    delta: Annotated[
        float | None, option("Its risk of failing: 1/n, at most 0.01.", metavar="D")
    ] = None,
    out: Annotated[str | None, option("Write the seeds, as CSV.", metavar="FILE")] = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Classical influence maximization: the best seeds, in one stage."""
    inputs = [graph, users.accessible, model.values]
    check_inputs(*inputs)
    check_outputs([(out, overwrite)], inputs)
    with running.start() as machine:
        settings = asdict(users) | asdict(model) | machine
        result = ss.maximize(reading.read(graph), budget, epsilon=epsilon, delta=delta, **settings)
    if out:
        result.save(out, overwrite=overwrite)
    _show(result, as_json, text.maximum)
    _wrote(out)


@app.command()
def datasets(as_json: Json = False) -> None:
    """List the SNAP networks that snap:NAME fetches."""
    from socialseed.readers.catalogue import cached_path, catalogue

    entries = [
        {**asdict(entry), "cached": cached_path(entry.name).exists()} for entry in catalogue()
    ]
    print(json.dumps({"datasets": entries}, indent=2) if as_json else text.datasets(entries))
