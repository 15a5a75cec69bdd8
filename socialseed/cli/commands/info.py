"""`socialseed info`."""

from dataclasses import asdict
from typing import Annotated

import socialseed as ss
from socialseed.base.files import printable
from socialseed.cli.console import watching
from socialseed.cli.options import Friends, Graph, Json, Seed, Users, option, with_groups
from socialseed.cli.outputs import check_inputs
from socialseed.cli.reading_options import Reading
from socialseed.cli.text import paradox, show, table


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
    show(result, as_json, _in_words)


def _in_words(result: "ss.Overview") -> str:
    facts = result.to_dict()
    rows = [
        ["nodes", f"{facts['nodes']:,}"],
        ["edges", f"{facts['edges']:,}"],
        ["self-loops dropped", f"{facts['self_loops']:,}"],
        ["repeated ties merged", f"{facts['repeated']:,}"],
        *([name, printable(guess)] for name, guess in facts["read_as"].items()),
    ]
    if weights := facts["weights"]:
        span = "from {min:.4g} to {max:.4g}, mean {mean:.4g}".format(**weights)
        rows.append(["tie probabilities", span])
    return f"{table(rows, left=2)}\n\n{paradox(result)}"
