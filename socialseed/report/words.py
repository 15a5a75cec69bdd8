"""Figures, lists and guarantees in words."""

import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from socialseed.base.files import printable
from socialseed.base.wording import figure as figure
from socialseed.base.wording import with_interval as with_interval
from socialseed.seeding.policy import Guarantee

if TYPE_CHECKING:  # the command line starts without NumPy
    from influence_models.base.estimate import Estimate


def listed(labels: Iterable[Any]) -> str:
    """Labels on indented lines, none of them split."""
    lines = [""]
    for label in map(printable, labels):
        shown = f'"{label}"' if "," in label else label
        if lines[-1] and len(lines[-1]) + len(shown) > 84:
            lines.append("")
        lines[-1] += f"{shown}, "
    return textwrap.indent("\n".join(line.rstrip() for line in lines).removesuffix(","), "  ")


def guarantee(proved: Guarantee) -> str:
    if proved.ratio is None:
        return str(proved)
    return f"Worst-case guarantee: {proved.statement[0].lower()}{proved.statement[1:]}"


def influence_of(result: Any, estimate: "Estimate | None" = None) -> str:
    """Its figure, or another one of its own. An interval would pass a score off as a forecast."""
    estimate = estimate or result.estimate
    return figure(estimate.value) if result.scores_only_rank else with_interval(estimate)


def influence_title(result: Any) -> str:
    return "Score:" if result.scores_only_rank else "Expected influence:"


def cautions(result: Any) -> list[str]:
    """What a plan or a maximum must say of a fitted model and of its figures."""
    return [*filter(None, [result.approximation, *result._cautions])]
