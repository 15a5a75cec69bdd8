"""`socialseed compare`."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import socialseed as ss
from influence_models.errors import InputError
from socialseed.cli.options import (
    ALGORITHM_NAMES,
    Graph,
    Joining,
    Json,
    Model,
    Report,
    Running,
    Tuning,
    Users,
    items,
    option,
    with_groups,
)
from socialseed.cli.outputs import check_inputs, check_outputs
from socialseed.cli.reading_options import Reading
from socialseed.cli.text import comparison, show, wrote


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
    algorithms: Annotated[str | None, option(f"Any of {ALGORITHM_NAMES}.", metavar="A,…")] = None,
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
    formats = checked_formats(dict.fromkeys(["png", *items(plot.lower())]))
    results = ["results.csv", *(f"influence.{kind}" for kind in formats)]
    own = [os.path.join(out, name) for name in (*results, "cells.json")]
    check_outputs([(name, True) for name in (*own, report)], inputs, out)
    try:
        amounts = [int(budget) for budget in items(budgets)]
    except ValueError:
        raise InputError(f"--budgets is {budgets!r}. Give whole numbers, as in 10,20,50.") from None
    names = None if algorithms is None else items(algorithms)
    with running.start() as machine:
        settings = asdict(users) | asdict(joining) | asdict(model) | machine
        result = ss.Campaign(reading.read(graph), **settings).compare(
            amounts, names, repeats=repeats, checkpoint=out, overwrite=overwrite, **asdict(tuning)
        )
        result.save(out, formats=formats)
        if report:
            result.save_report(report)
    show(result, as_json, comparison)
    wrote(*(Path(out, name) for name in results), report)
