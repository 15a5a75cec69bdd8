"""Results as text for a terminal."""

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from socialseed.base.files import printable
from socialseed.cli.console import note
from socialseed.report import standings
from socialseed.report.standings import aligned as table

if TYPE_CHECKING:
    from socialseed import Comparison, Overview


def show(result: Any, as_json: bool, words: Callable[[Any], str]) -> None:
    print(json.dumps(result.to_dict(), indent=2) if as_json else words(result))


def wrote(*names: object) -> None:
    if written := [printable(name) for name in names if name]:
        note(f"Wrote {', '.join(written)}.")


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
    header, *rows = standings.influences(result)
    if bounds := standings.bounds(result):
        rows.append(["two-stage bound", *(f"{bound}      " for bound in bounds)])
    header[1:] = [f"{place}      " for place in header[1:]]
    parts = [standings.heading(result)]
    parts.append(_folded([header, *rows]))
    if result._paired and len(rows) > 1:
        parts.append("\nDifference from the best in the same worlds, with its 95% interval:")
        parts.append(_folded(standings.differences(result)))
    return "\n".join([*parts, *standings.findings(result), *result._cautions])


def _folded(rows: list[list[str]], width: int = 100) -> str:
    """A wide table in equal parts, each of which repeats the first column."""
    columns = len(rows[0]) - 1
    for count in range(1, columns + 1):
        size = -(-columns // count)
        starts = range(1, columns + 1, size)
        text = "\n\n".join(table([[r[0], *r[at : at + size]] for r in rows]) for at in starts)
        if max(map(len, text.splitlines())) <= width:
            break
    return text
