"""`socialseed simulate`."""

import json
import os
from typing import Annotated

import socialseed as ss
from socialseed.base.files import printable
from socialseed.cli.options import (
    Json,
    Moved,
    PlanFile,
    Running,
    items,
    option,
    with_groups,
)
from socialseed.cli.text import table
from socialseed.report.words import figure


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

    joins = [join] if join is None or os.path.exists(join) else items(join) or [join]
    with running.start() as machine:
        loaded = ss.load_plan(plan, graph, **machine)
        results = {
            p: loaded.simulate(runs, join=p, join_default=join_default, rng=rng) for p in joins
        }
    scenarios = [{"join": as_number(p), **result.to_dict()} for p, result in results.items()]
    facts = {**scenarios[0], "planned_influence": loaded.expected_influence, "scenarios": scenarios}
    print(json.dumps(facts, indent=2) if as_json else _in_words(results))


def _in_words(results: "dict[str | None, ss.Rehearsal]") -> str:
    rows = [["join", "mean", "95% interval", "5%", "median", "95%", "budget left", "direct wins"]]
    for name, result in results.items():
        low, high = result.interval
        rows.append(
            [
                printable(name or "as planned"),
                figure(result.expected_influence),
                f"{figure(low)} to {figure(high)}",
                *map(figure, result.quantiles.values()),
                f"{result.budget_left_over:.0%}",
                f"{result.direct_wins or 0:.0%}",
            ]
        )
    return (
        f"Influence over {len(result.influence):,} runs of the whole campaign:\n{table(rows)}\n\n"
        "The last two columns are the share of runs that left some budget unspent,\n"
        "and the share in which direct seeding would have reached more."
    )
