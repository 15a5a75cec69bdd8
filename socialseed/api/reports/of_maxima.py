"""The report of the best seeds in one stage."""

import pandas as pd
from matplotlib.axes import Axes

from influence_models.base.random_streams import derive
from socialseed.api.reports.campaign_page import AGAINST_BUDGET
from socialseed.base.files import printable
from socialseed.base.wording import figure, money
from socialseed.evaluation.aimed_seeds import prefix_curve
from socialseed.records.maximum import MaximumRecord
from socialseed.report.aim_plots import group_sections, mark_answer
from socialseed.report.aims import aim_sentences
from socialseed.report.curves import draw_influence
from socialseed.report.page import Section, render_standings
from socialseed.report.settings import command, flags_of, settings
from socialseed.report.summaries import seeding_advice
from socialseed.report.words import cautions, guarantee, influence_of, influence_title
from socialseed.scenarios.diffusion import Diffusion

_EVERY = 4  # points of the curve, one is in the table


def curve_of(diffusion: Diffusion, best: MaximumRecord) -> Section:
    nodes, costs = diffusion.labels.lookup([*best.seeds, *best._further]), diffusion.costs
    key = derive(diffusion.seed, "curve")
    counts, estimates = prefix_curve(diffusion, nodes, key, diffusion.precision)
    points = [
        (costs.amount(costs.rewards(nodes[:count]).sum()), estimate.value, *estimate.interval)
        for count, estimate in zip(counts, estimates, strict=True)
    ]
    table = pd.DataFrame(points, columns=["budget", "influence", "low", "high"])
    table = table.assign(algorithm="the seeds in order", upper_bound=float("nan"), difference=0)

    def draw(ax: Axes) -> Axes:
        draw_influence(ax, table, diffusion.unit, money=costs.given)
        return mark_answer(ax, best._attained, best.spent, best.expected_influence)

    shown = points[:0:-_EVERY][::-1]
    rows = [
        ["budget", *(money(p[0]) for p in shown)],
        ["influence", *(figure(p[1]) for p in shown)],
    ]
    return Section(AGAINST_BUDGET, draw, "Each point adds the next seeds to those before.", rows)


def maximum_page(diffusion: Diffusion, best: MaximumRecord) -> str:
    flags = flags_of(diffusion) | best._flags
    findings = [f"{seeding_advice(best)}.", f"{influence_title(best)} {influence_of(best)}."]
    findings += aim_sentences(best._attained, best.expected_influence)
    return render_standings(
        title="Seeding report",
        findings=[*findings, guarantee(best.guarantee), *cautions(best)],
        sections=[curve_of(diffusion, best), *group_sections(best._attained)],
        seeds_title="The seeds",
        seeds=[*map(printable, best.seeds)],
        settings=settings(diffusion, {}, flags),
        command=command(diffusion, ["maximize"], flags),
    )
