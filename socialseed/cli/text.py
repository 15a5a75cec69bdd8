"""Results as text for a terminal."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from socialseed.base.files import printable
from socialseed.base.wording import counted
from socialseed.report.words import figure, guarantee, listed, with_interval

if TYPE_CHECKING:
    from socialseed import Comparison, Maximum, Overview, Rehearsal, Seeds, Spread


def table(rows: Sequence[Sequence[str]], left: int = 1) -> str:
    """Aligned columns: the first `left` to the left, and the rest to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join(
            cell.ljust(width) if at < left else cell.rjust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    )
    return "\n".join(line.rstrip() for line in lines)


def overview(result: "Overview") -> str:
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


def paradox(result: "Overview") -> str:
    facts = result.to_dict()
    users, friends = facts["degrees"].values()
    of_x = "accessible" in facts["degrees"]
    names = ("accessible users X", "their friends N(X)") if of_x else ("a user", "a friend")
    degrees = [["Degree (followers) of", "count", "mean", "median", "max"]] + [
        [name, f"{d['count']:,}", f"{d['mean']:,.1f}", f"{d['median']:,g}", f"{d['max']:,}"]
        for name, d in zip(names, (users, friends), strict=True)
    ]
    if not of_x:  # there a friend is counted once for each tie
        degrees = [[row[0], *row[2:]] for row in degrees]
    if not friends["count"]:
        finding = "These users have no friends outside their own group."
    elif friends["mean"] > users["mean"] > 0:
        ratio = friends["mean"] / users["mean"]
        finding = (
            f"The friendship paradox: on average, friends have {ratio:.1f} times the followers."
        )
    elif friends["mean"] > users["mean"]:
        finding = "The friendship paradox: only the friends have followers."
    else:
        finding = "No friendship paradox here: the friends have no more followers than the users."
    return f"{table(degrees)}\n{finding}"


def spread(result: "Spread") -> str:
    how = {"rr": "RR sets", "simulation": "simulated cascades"}.get(result.estimator)
    text = f"Expected influence of {counted(len(result.seeds), 'seed')}: "
    text += with_interval(result.estimate)
    return text + (f"\nFrom {result.estimate.samples:,} {how}." if how else "")


def maximum(result: "Maximum") -> str:
    return (
        f"Seed {counted(len(result.seeds), 'user')}, best first:\n{listed(result.seeds)}\n\n"
        f"Expected influence: {with_interval(result.estimate)}\n"
        f"{guarantee(result.guarantee)}\n"
        f"Solved in {result.solve_seconds:.3g} s."
    )


def seeds(result: "Seeds") -> str:
    text = "There is nobody to reward."
    if result.second_stage:
        gains = zip(result.second_stage, result.marginal_gains, strict=True)
        rows = [
            ["user", "marginal gain"],
            *([printable(user), figure(gain)] for user, gain in gains),
        ]
        text = f"Reward these {len(result)}, in this order:\n{table(rows)}"
    text += f"\n\nExpected influence: {with_interval(result.estimate)}"
    return text + (f"\nBudget left over: {result.unspent:,}" if result.unspent else "")


def rehearsals(results: "dict[str | None, Rehearsal]") -> str:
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


def comparison(result: "Comparison") -> str:
    cells = result.to_dict()["results"]
    budgets = sorted({cell["budget"] for cell in cells})
    rows: dict[str, list[str]] = {"budget": [f"{budget:,}" for budget in budgets]}
    for cell in cells:
        margin = (cell["high"] - cell["low"]) / 2 / (cell["influence"] or 1)
        rows.setdefault(cell["algorithm"], []).append(f"{figure(cell['influence'])} ±{margin:.0%}")
    bounds = {cell["budget"]: cell["upper_bound"] for cell in cells}
    if None not in bounds.values():
        rows["two-stage bound"] = [f"{figure(bounds[budget])}    " for budget in budgets]
    rows["budget"] = [f"{budget}    " for budget in rows["budget"]]
    text = "Expected influence, with the half-width of its 95% interval:\n"
    text += table([[name, *row] for name, row in rows.items()])
    value = {(cell["algorithm"], cell["budget"]): cell["influence"] for cell in cells}
    behind = [
        b for b in budgets if value.get(("direct", b), 0) > value.get(("auto", b), float("inf"))
    ]
    if behind:
        text += (
            f"\nDirect seeding is better than two stages at budget {', '.join(map(str, behind))}."
        )
    return text


def datasets(entries: list[dict[str, Any]]) -> str:
    rows = [["name", "what", "direction", "nodes", "edges", "cached"]] + [
        [
            f"snap:{entry['name']}",
            entry["description"],
            "directed" if entry["directed"] else "undirected",
            f"{entry['nodes']:,}",
            f"{entry['edges']:,}",
            "yes" if entry["cached"] else "no",
        ]
        for entry in entries
    ]
    return f"{table(rows, left=3)}\n\nCounts as published. --json adds addresses and citations."
