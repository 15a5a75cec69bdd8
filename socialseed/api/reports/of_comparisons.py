"""The report of a comparison."""

from typing import Any, cast

from socialseed.api.reports.campaign_page import DASHES, Draw, campaign_page, on_a_network
from socialseed.base.files import printable
from socialseed.base.wording import money
from socialseed.evaluation.comparing.entries import Entry, Lineup
from socialseed.evaluation.planning import make_plan
from socialseed.records.comparison_record import ComparisonRecord
from socialseed.records.sweep_folder import PairedCell
from socialseed.report import standings
from socialseed.report.page import (
    Section,
    StandingsPage,
    render_standings,
)
from socialseed.report.settings import campaign_flags, command, flags_of, settings
from socialseed.report.words import cautions
from socialseed.scenarios.diffusion import Diffusion
from socialseed.seeding.registry import ALGORITHMS


def comparison_page(
    comparison: ComparisonRecord, lineup: Lineup, draw: Draw, draw_differences: Draw
) -> str:
    words, subject = _words(comparison, lineup.entries), lineup.subject
    if isinstance(subject, Diffusion):
        flags = flags_of(subject, lineup.files, {})
        return _standings_page(comparison, subject, flags, words, draw, draw_differences)
    scenario, ours = on_a_network(subject), [entry.builtin for entry in lineup.entries]
    # By a fixed order, since picking the highest score would flatter it.
    name = next((name for name in ALGORITHMS if name in ours), None)
    if name is None or comparison._varied:
        flags = campaign_flags(scenario, lineup.options)
        return _standings_page(comparison, scenario.diffusion, flags, words, draw, None)
    plan = make_plan(scenario, comparison._cells[-1].budget, name, lineup.options)
    return campaign_page(scenario, plan, comparison, draw, words)


def _words(comparison: ComparisonRecord, entries: list[Entry]) -> list[str] | None:
    """The start of the command, if the command line can name all entries."""
    if not all(entry.file or entry.builtin == entry.name for entry in entries):
        return None
    budgets = dict.fromkeys(str(cell.budget) for cell in comparison._cells)
    words = ["compare", "--budgets", ",".join(budgets)]
    words += ["--algorithms", ",".join(entry.name for entry in entries if entry.builtin)]
    for entry in entries:
        words += ["--ranking", f"{entry.name}={entry.file}"] if entry.file else []
    return [*words, "--repeats", str(comparison.repeats), "--out", "results"]


def _standings_page(
    comparison: ComparisonRecord,
    diffusion: Diffusion,
    flags: dict[str, Any],
    words: list[str] | None,
    draw: Draw,
    draw_differences: Draw | None,
) -> str:
    axis, last = comparison._axis, comparison._cells[-1]
    title, about, seeds, whose = f"Influence against {axis}", {}, [], ""
    if comparison._varied:
        flags.pop(axis, None)
        flags["vary"] = f"{axis}={','.join(map(str, dict.fromkeys(comparison._places())))}"
        about["Budget"] = money(last.budget)
    note = "Seeds come from the whole network, in one stage." if draw_differences else DASHES
    if comparison.repeats > 1:
        note += f" The lines average {comparison.repeats} random samples of accessible users."
    sections = [Section(title, draw, note, standings.influences(comparison))]
    if draw_differences and isinstance(last, PairedCell):
        note = (
            "All algorithms meet the same worlds, which chose no seeds. Where an interval leaves "
            "out 0, the difference is more than noise."
        )
        table = standings.differences(comparison)
        sections.append(Section("Difference from the best", draw_differences, note, table))
        best = [cell for cell in comparison._cells if cell.algorithm == last.best][-1]
        seeds = [*map(printable, cast(PairedCell, best).seeds)]
        place = standings.place(comparison._places()[-1], axis)
        whose = f"The seeds of {printable(last.best)} at {axis} {place}"
    notes = cautions(diffusion.approximation, diffusion.weights_are_a_guess and axis != "weights")
    return render_standings(
        StandingsPage(
            [*(standings.findings(comparison) or [title]), *notes], sections, whose, seeds,
            settings(diffusion, about, flags), command(diffusion, words, flags),
        )
    )  # fmt: skip
