"""`socialseed spread`."""

from dataclasses import asdict
from typing import Annotated

import socialseed as ss
from socialseed.base.wording import counted
from socialseed.cli.options import Graph, Json, Model, Running, option, with_groups
from socialseed.cli.outputs import check_inputs
from socialseed.cli.reading_options import Reading
from socialseed.cli.text import show
from socialseed.report.words import with_interval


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
    show(result, as_json, _in_words)


def _in_words(result: "ss.Spread") -> str:
    how = {"rr": "RR sets", "simulation": "simulated cascades"}.get(result.estimator)
    text = f"Expected influence of {counted(len(result.seeds), 'seed')}: "
    text += with_interval(result.estimate)
    return text + (f"\nFrom {result.estimate.samples:,} {how}." if how else "")
