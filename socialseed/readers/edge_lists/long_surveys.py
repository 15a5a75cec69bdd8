"""Lists of ties that are surveys, with a row for each nomination."""

import itertools

import numpy as np

from socialseed.readers.edge_lists.layout import Layout
from socialseed.readers.edge_lists.scan import Scan, scan_ties
from socialseed.readers.parsing import surveys
from socialseed.readers.parsing.source import Source
from socialseed.readers.parsing.surveys import Nominations, is_gap, may_be_code
from socialseed.tables.notes import Notes
from socialseed.tables.roles import names
from socialseed.tables.roles.column import Column, titles
from socialseed.tables.roles.names import is_made_of, mentions

_NOMINEES = {"alter", "nominee", "nominated", "nomination", "nom", "named"}
_MOST_NAMED = 200  # a code that is in use is among so many of those who name nobody
_LARGEST_SURVEY = 200_000  # rows; longer lists are not searched, unless an option asks for it


def as_survey(scan: Scan, layout: Layout, source: Source) -> Nominations | None:
    """The ties without codes for no answer, and with ids made unique; None if nothing changes."""
    asked = "no_answer" in source.options or source.asked.get("group")
    if not (asked or (source.corrects and len(scan.sources) <= _LARGEST_SURVEY)):
        return None
    first, second = (layout.names[end] for end in layout.ends)
    is_survey = mentions(first, names.RESPONDENTS | {"student"}) or mentions(second, _NOMINEES)
    of_friends = is_survey or mentions(second, names.FRIENDS)
    is_survey |= of_friends and first.casefold() == "id"
    times_named = np.bincount(scan.targets, minlength=len(scan.labels))
    times_named[scan.sources] = 0
    silent = np.flatnonzero(times_named > (0 if of_friends else 2))
    strangers = scan.labels.take(silent[np.argsort(-times_named[silent])[:_MOST_NAMED]])
    groups = _restarting(scan, layout, source, is_survey)
    if not (asked or groups or any(may_be_code(s) or (is_survey and is_gap(s)) for s in strangers)):
        return None

    def is_sure(code: str) -> bool:
        """Elsewhere 99 may be a hub who names nobody, and NA a name."""
        if is_survey or not may_be_code(code):
            return is_survey
        if of_friends:
            return len(code) > 2 or not code.isdecimal()
        return len(code) > 3 and bool(first) and len(layout.names) == 2 and code in strangers

    ends = scan.labels.take(scan.sources), scan.labels.take(scan.targets)
    found = surveys.nominations(
        ends, surveys.group_names(groups, len(scan.sources), source), source, is_sure
    )
    return found if groups or not found.kept.all() else None


def _restarting(scan: Scan, layout: Layout, source: Source, is_survey: bool) -> list[Column]:
    """The columns, such as a village, within each value of which the ids start again."""
    named = [i for i, name in enumerate(layout.names) if is_made_of(name, names.GROUPS)]
    unknown = [i for i in range(min(layout.ends)) if not mentions(layout.names[i], names.OCCASIONS)]
    columns = [
        Column(i, layout.names[i], scan_ties(source.table, layout, i, Notes()).extra)
        for i in (layout.groups if "group" in source.asked else named or unknown * is_survey)
        if i not in layout.ends
    ]
    if "group" in source.asked or not columns:
        return columns
    numbered = not scan.labels.split_by_kind()[1]
    columns = surveys.groups_of_nominations(scan.sources.tolist(), columns) if numbered else []
    if not columns:
        return []
    # Villages come one by one, each from the first id. A trait of the ties changes row by row.
    sizes = [len([*rows]) for _, rows in itertools.groupby(columns[0].cells)]
    lowest = np.minimum.reduceat(
        np.minimum(scan.sources, scan.targets), np.cumsum([0, *sizes[:-1]])
    )
    in_blocks = len(sizes) == len(columns[0].values)
    leads = columns[0].position < min(layout.ends)
    restart = (in_blocks or leads) if is_survey else in_blocks and leads and lowest.max() <= 1
    if named and restart:
        return columns
    if not (in_blocks or (named and is_survey)):
        return []
    source.warn(
        f"In {source.name}, the same ids occur with several values of column {titles(columns)}, "
        "and were read as the same users. If they restart in each, give --columns "
        f"'group={columns[0].position + 1}'; if not, --columns 'group='."
    )
    return []
