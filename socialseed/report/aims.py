"""A target, a profit and the groups' shares, in words."""

from collections.abc import Sequence

from socialseed.base.files import printable
from socialseed.base.wording import counted, figure, money, with_interval
from socialseed.records.attained import Attained, GroupShare, meets
from socialseed.report.standings import aligned

MOST_GROUPS = 30  # that fit a screen or a plot. The worst-off are shown


def percent(share: float) -> str:
    return f"{share:.2%}" if 0 < share < 0.0995 else f"{share:.1%}"


def aim_sentences(attained: Attained, influence: float) -> list[str]:
    sentences = []
    if attained.reach is not None:
        target = f"{round(attained.reach, 4):,.12g}"
        sentences.append(
            f"This is the least budget found to reach {target}, confirmed on fresh samples."
            if meets(influence, attained.reach)
            else f"{target} is out of reach. This is the most that can be reached."
        )
    if attained.profit is not None:
        spending = money(round(attained.spending or 0, 2))
        sentences.append(
            f"Expected profit: {with_interval(attained.profit)}, after {spending} spent."
        )
    if (fairness := attained.fairness) is not None:
        price = f"costs {fairness.cost:.1%}" if fairness.cost > 0 else "costs nothing"
        sentences.append(
            f"The worst-off group gets {percent(fairness.worst_share)}, against "
            f"{percent(fairness.plain_worst_share)} without fairness. That {price} of the "
            f"influence, which would be {figure(fairness.plain_influence)}."
        )
    return sentences


def worst_first(groups: Sequence[GroupShare]) -> list[GroupShare]:
    return sorted(groups, key=lambda group: group.share)[:MOST_GROUPS]


def group_table(groups: Sequence[GroupShare]) -> list[list[str]]:
    return [["group", "size", "influence", "share", "95% interval"]] + [
        [
            printable(name),
            f"{size:,}",
            figure(influence),
            percent(share),
            " to ".join(map(percent, ends)),
        ]
        for name, size, influence, share, ends in worst_first(groups)
    ]


def groups_left_out(groups: Sequence[GroupShare]) -> str:
    more = len(groups) - MOST_GROUPS
    return f"Not shown: {counted(more, 'better-off group')}. The JSON has all." * (more > 0)


def aim_lines(attained: Attained, influence: float) -> list[str]:
    """For a terminal, to follow the influence."""
    lines = aim_sentences(attained, influence)
    if groups := attained.groups:
        lines += ["", aligned(group_table(groups)), *filter(None, [groups_left_out(groups)])]
    return lines
