"""`socialseed maximize`."""

import math
from typing import Annotated, Any

import socialseed as ss
from socialseed.base.wording import counted, money
from socialseed.cli.options import (
    Budget,
    Graph,
    Json,
    Overwrite,
    Running,
    option,
    with_groups,
)
from socialseed.cli.outputs import check_files
from socialseed.cli.reading_options import Reading
from socialseed.cli.setting_options import files_in, with_settings
from socialseed.cli.text import show, wrote
from socialseed.report.words import (
    cautions,
    figure,
    guarantee,
    influence_of,
    influence_title,
    listed,
)


@with_settings("maximize")
@with_groups
def maximize(
    graph: Graph,
    budget: Budget,
    reading: Reading,
    running: Running,
    quick: Annotated[
        bool, option("Stop at the guarantee, before the seeds are best.", "--quick")
    ] = False,
    certify: Annotated[
        bool, option("Also prove how close to the best they are.", "--certify")
    ] = False,
    epsilon: Annotated[
        float, option("With equal costs, the guarantee is 1 − 1/e − ε.", metavar="E")
    ] = 0.01,
    delta: Annotated[
        float | None, option("Its risk of failing: 1/n, at most 0.01.", metavar="D")
    ] = None,
    out: Annotated[str | None, option("Write the seeds, as CSV.", metavar="FILE")] = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
    **settings: Any,
) -> None:
    """Classical influence maximization: the best seeds, in one stage."""
    from socialseed.scenarios.costs import read_budget

    amount = read_budget(budget)
    check_files([graph, *files_in(settings)], [(out, overwrite)])
    with running.start() as machine:
        settings |= {"epsilon": epsilon, "delta": delta, "quick": quick, "certify": certify}
        result = ss.maximize(reading.read(graph), amount, **settings, **machine)
    if out:
        result.save(out, overwrite=overwrite)
    show(result, as_json, _in_words)
    wrote(out)


def _in_words(result: "ss.Maximum") -> str:
    cost = "" if result.spent == len(result.seeds) else f" for {money(result.spent)}"
    lines = [f"Seed {counted(len(result.seeds), 'user')}{cost}, best first:", listed(result.seeds)]
    lines += ["", f"{influence_title(result)} {influence_of(result)}"]
    if result.certified_share is not None and result.upper_bound is not None:
        lines.append(
            f"Certificate: at least {math.floor(1000 * result.certified_share) / 10:g}% of what "
            f"any seeds{result._among} can reach, with 95% confidence "
            f"(upper bound {figure(result.upper_bound)})."
        )
    lines += [guarantee(result.guarantee), f"Solved in {result.solve_seconds:.3g} s."]
    return "\n".join(lines + cautions(result))
