"""The report of a comparison."""

from typing import cast

from socialseed.api.reports.campaign_page import AGAINST_BUDGET, DASHES, campaign_page, network_of
from socialseed.base.files import printable
from socialseed.base.wording import money
from socialseed.evaluation.comparing.contest import Contest
from socialseed.evaluation.comparing.entries import Entry
from socialseed.evaluation.comparing.fieldwork import FULL_KNOWLEDGE, Fieldwork
from socialseed.evaluation.comparing.two_stages import TwoStages
from socialseed.evaluation.planning import make_plan
from socialseed.evaluation.solving import NAMES
from socialseed.records.comparison_record import ComparisonRecord
from socialseed.records.sweep_folder import PairedCell
from socialseed.report import standings
from socialseed.report.page import Draw, Section, render_standings
from socialseed.report.settings import command, flags_of, settings
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.settings import flag_of


def comparison_page(
    comparison: ComparisonRecord, contest: Contest, draw: Draw, draw_differences: Draw
) -> str:
    axis, last, words = comparison._axis, comparison._cells[-1], _words(comparison, contest.entries)
    findings, options = standings.findings(comparison), None
    note = "Seeds come from the whole network, in one stage." if comparison._paired else DASHES
    if isinstance(contest, Fieldwork):
        note = "Each line chooses on what the asked users tell, and is scored on the whole network."
        options = None if contest.truth.reaches_everyone else contest.options
        names, counts = contest.interview
        words = words and [
            *words,
            *["--names", str(names)] * bool(names),
            *["--no-counts"] * (not counts),
        ]
    elif comparison.repeats > 1:
        note += f" The lines average {comparison.repeats} random samples of accessible users."
    if isinstance(contest, TwoStages):
        network_of(contest.scenario)
        # By a fixed order, since picking the highest score would flatter it.
        name = next((name for name in NAMES if name in comparison._builtins.values()), None)
        options = contest.options
        if name and not comparison._varied:
            note += " The rest of this page is about the first of them." * (comparison.repeats > 1)
            table = standings.influences(comparison, margins=False)
            curves = Section(AGAINST_BUDGET, draw, " ".join([*findings, note]), table)
            plan = make_plan(contest.scenario, last.budget, name, options)
            return campaign_page(contest.scenario, plan, curves, words)
    diffusion = cast(Diffusion, contest.setup)
    flags, about, seeds, whose = flags_of(diffusion, options), {}, [], ""
    if comparison._varied:
        flags.pop(flag_of(axis), None)
        flags["--vary"] = f"{axis}={','.join(map(str, dict.fromkeys(comparison._places())))}"
        about["Budget"] = money(last.budget)
    sections = [Section(f"Influence against {axis}", draw, note, standings.influences(comparison))]
    if isinstance(last, PairedCell):
        note = (
            "All algorithms meet the same worlds, which chose no seeds. Where an interval leaves "
            "out 0, the difference is more than noise."
        )
        table = standings.differences(comparison)
        sections.append(Section("Difference from the best", draw_differences, note, table))
        best = [c for c in comparison._cells if isinstance(c, PairedCell) and c.algorithm == c.best]
        seeds = [*map(printable, [c for c in best if c.algorithm == last.best][-1].seeds)]
        place = standings.place(comparison._places()[-1], axis)
        whose = f"The seeds of {printable(last.best)} at {axis} {place}"
    return render_standings(
        findings=[*(findings or [sections[0].title]), *comparison._cautions],
        sections=sections,
        seeds_title=whose,
        seeds=seeds,
        settings=settings(diffusion, about, flags),
        command=command(diffusion, words, flags),
    )


def _words(comparison: ComparisonRecord, entries: list[Entry]) -> list[str] | None:
    """The start of the command, if the command line can name all entries."""
    entries = [entry for entry in entries if entry.name != FULL_KNOWLEDGE]
    if not all(entry.file or entry.builtin == entry.name for entry in entries):
        return None
    budgets = dict.fromkeys(str(cell.budget) for cell in comparison._cells)
    words = ["compare", "--budgets", ",".join(budgets)]
    words += ["--algorithms", ",".join(entry.name for entry in entries if entry.builtin)]
    for entry in entries:
        words += ["--ranking", f"{entry.name}={entry.file}"] if entry.file else []
    return [*words, "--repeats", str(comparison.repeats), "--out", "results"]
