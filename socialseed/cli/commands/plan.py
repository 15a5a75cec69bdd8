"""`socialseed plan`."""

from dataclasses import asdict
from typing import Annotated

import socialseed as ss
from socialseed.cli.options import (
    ALGORITHM_NAMES,
    Budget,
    Graph,
    Joining,
    Json,
    Model,
    Overwrite,
    Report,
    Running,
    Tuning,
    Users,
    option,
    with_groups,
)
from socialseed.cli.outputs import check_inputs, check_outputs
from socialseed.cli.reading_options import Reading
from socialseed.cli.text import show, wrote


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
    algorithm: Annotated[str, option(f"{ALGORITHM_NAMES}.", metavar="NAME")] = "auto",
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
    show(result, as_json, str)
    wrote(out, invitations, report)
