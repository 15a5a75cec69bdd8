"""A comparison as tables of text, and its findings in words."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from socialseed.base.files import printable
from socialseed.base.wording import SCORES_ONLY_RANK, counted, figure, money, some

if TYPE_CHECKING:  # the command line starts without NumPy
    from socialseed.records.comparison_record import ComparisonRecord

Row = dict[str, Any]
Table = list[list[str]]  # the first row is the header


def place(value: Any, axis: str = "") -> str:
    """A budget, or the value of a setting."""
    if axis == "budget":
        return money(value)
    return printable(value) if isinstance(value, str) else f"{value:,.10g}"


def aligned(rows: Sequence[Sequence[str]], left: int = 1) -> str:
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


def _table(result: "ComparisonRecord", cell: Callable[[Row], str]) -> Table:
    rows: dict[str, dict[Any, str]] = {}
    for row in result._rows():
        rows.setdefault(row["algorithm"], {})[row[result._axis]] = cell(row)
    places = dict.fromkeys(result._places())
    body = [[printable(name), *(rows[name].get(at, "") for at in places)] for name in rows]
    return [[result._axis, *(place(at, result._axis) for at in places)], *body]


def influences(result: "ComparisonRecord", margins: bool = True) -> Table:
    def cell(row: Row) -> str:
        margin = (row["high"] - row["low"]) / 2 / (row["influence"] or 1)
        shown = f" ±{margin:.1%}" if margin < 0.0995 else f" ±{margin:.0%}".rjust(6)
        return figure(row["influence"]) + (shown if margins else "")

    return _table(result, cell)


def heading(result: "ComparisonRecord") -> str:
    if SCORES_ONLY_RANK in result._cautions:
        return "Scores, with their sampling noise:"
    return "Expected influence, with the half-width of its 95% interval:"


def bounds(result: "ComparisonRecord") -> list[str] | None:
    found = {row[result._axis]: row["upper_bound"] for row in result._rows()}.values()
    return None if None in found else [*map(figure, found)]


def _behind(row: Row) -> tuple[float, float]:
    """How far behind the best, and the half-width of that, as shares of the best."""
    best = (row["influence"] - row["difference"]) or 1
    return -row["difference"] / best, (row["difference_high"] - row["difference"]) / best


def differences(result: "ComparisonRecord") -> Table:
    def cell(row: Row) -> str:
        behind, margin = _behind(row)
        if not behind and not margin:
            return "best"
        return f"−{behind:.1%} ±{100 * margin:.1f}"

    return _table(result, cell)


def findings(result: "ComparisonRecord") -> list[str]:
    if result._paired:
        return _leader(result)
    if result._axis == "asked":
        return _worth_of_asking(result)
    names = {builtin: name for name, builtin in result._builtins.items()}
    if "auto" in names and "direct" in names:
        return _when_two_stages_pay(result, names["auto"], names["direct"])
    return _highest(result)


def _worth_of_asking(result: "ComparisonRecord") -> list[str]:
    """About the first entry, since picking the highest would flatter it."""
    rows, found = result._rows(), []
    for row in (row for row in rows if row["algorithm"] == rows[0]["algorithm"]):
        text = f"With {place(row['asked'])} asked, {printable(row['algorithm'])} reaches "
        text += f"{row['share_of_full_knowledge']:.0%} of what full knowledge does."
        if (extra := row["extra_random_seeds"]) is not None:
            more = counted(max(round(extra), 0), "more seed")
            text += f" With {more}, all drawn at random, you would do as well without asking."
        found.append(text)
    return found


def _highest(result: "ComparisonRecord") -> list[str]:
    """Without paired differences, only intervals that do not meet tell two entries apart."""
    last = result._places()[-1]
    rows = [row for row in result._rows() if row[result._axis] == last]
    best, *others = sorted(rows, key=lambda row: -row["influence"])
    level = [printable(row["algorithm"]) for row in others if row["high"] >= best["low"]]
    verdict = f"cannot be told from {some(level)}" if level else "is ahead of all others"
    where = f"At {result._axis} {place(last, result._axis)}"
    return [f"{where}, {printable(best['algorithm'])} {verdict}."] * bool(others)


def _leader(result: "ComparisonRecord") -> list[str]:
    last = result._places()[-1]
    rows = [row for row in result._rows() if row[result._axis] == last]
    best, where = printable(rows[0]["best"]), f"At {result._axis} {place(last, result._axis)}"
    others = [row for row in rows if row["algorithm"] != row["best"]]
    others.sort(key=lambda row: -row["influence"])
    level = [printable(row["algorithm"]) for row in others if row["difference_high"] >= 0]
    if not others:
        return [f"{where}, {best} reaches {figure(rows[0]['influence'])}."]
    first = f"{where}, {best} is ahead of all others."
    if level:
        first = f"{where}, {best} cannot be told from {some(level)}."
    if not (beaten := [row for row in others if row["difference_high"] < 0]):
        return [first]
    (behind, margin), name = _behind(beaten[0]), printable(beaten[0]["algorithm"])
    interval = f"95% interval {behind - margin:.2%} to {behind + margin:.2%}"
    return [first, f"Next is {name}, {behind:.2%} behind ({interval})."]


def _when_two_stages_pay(result: "ComparisonRecord", auto: str, direct: str) -> list[str]:
    rows = {(row["algorithm"], row[result._axis]): row for row in result._rows()}
    ahead, behind, level = list[str](), list[str](), list[str]()
    for at in dict.fromkeys(result._places()):
        ours, theirs = rows.get((auto, at)), rows.get((direct, at))
        if ours and theirs and not result._varied:
            behind += [money(at)] * (theirs["influence"] > ours["influence"])
        elif ours and theirs:
            lost, won = theirs["low"] > ours["high"], ours["low"] > theirs["high"]
            (behind if lost else ahead if won else level).append(place(at))
    said = {
        "Two stages are better than direct seeding": ahead,
        "Direct seeding is better than two stages": behind,
        "Two stages and direct seeding are too close to call": level,
    }
    return [f"{words} at {result._axis} {', '.join(at)}." for words, at in said.items() if at]
