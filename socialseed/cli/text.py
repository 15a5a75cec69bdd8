"""Results as text for a terminal."""

import json
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from socialseed.base.files import printable
from socialseed.cli.console import note
from socialseed.report.words import figure

if TYPE_CHECKING:
    from socialseed import Comparison, Overview


def show(result: Any, as_json: bool, words: Callable[[Any], str]) -> None:
    print(json.dumps(result.to_dict(), indent=2) if as_json else words(result))


def wrote(*names: object) -> None:
    if written := [printable(name) for name in names if name]:
        note(f"Wrote {', '.join(written)}.")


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
