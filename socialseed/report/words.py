"""Figures, lists and guarantees in words."""

import math
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from socialseed.base.files import printable
from socialseed.seeding.policy import Guarantee

if TYPE_CHECKING:
    from influence_models.base.estimate import Estimate


def figure(value: float) -> str:
    """Four significant digits, but never fewer than the whole number."""
    digits = 3 - math.floor(math.log10(abs(value))) if value else 0
    return f"{value:,.{min(max(digits, 0), 10)}f}"


def with_interval(estimate: "Estimate") -> str:
    if not estimate.samples:
        return f"{figure(estimate.value)} (exact)"
    return (
        f"{figure(estimate.value)} (95% interval {figure(estimate.low)} to {figure(estimate.high)})"
    )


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
