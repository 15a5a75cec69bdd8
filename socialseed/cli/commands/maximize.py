"""`socialseed maximize`."""

from dataclasses import asdict
from typing import Annotated

import socialseed as ss
from socialseed.base.wording import counted
from socialseed.cli.options import (
    Graph,
    Json,
    Model,
    Overwrite,
    Running,
    Users,
    option,
    with_groups,
)
from socialseed.cli.outputs import check_inputs, check_outputs
from socialseed.cli.reading_options import Reading
from socialseed.cli.text import show, wrote
from socialseed.report.words import guarantee, listed, with_interval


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
    show(result, as_json, _in_words)
    wrote(out)


def _in_words(result: "ss.Maximum") -> str:
    return (
        f"Seed {counted(len(result.seeds), 'user')}, best first:\n{listed(result.seeds)}\n\n"
        f"Expected influence: {with_interval(result.estimate)}\n"
        f"{guarantee(result.guarantee)}\n"
        f"Solved in {result.solve_seconds:.3g} s."
    )
