"""What all surveys need: codes for no answer, and ids that restart in each village or class."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from influence_models.errors import InputError
from socialseed.base.wording import quoted, some
from socialseed.network.labels import Labels
from socialseed.network.numbering import Dictionary, number_integers, number_texts
from socialseed.network.ties import arc_keys
from socialseed.readers.parsing.source import Source
from socialseed.tables.numbers import is_missing
from socialseed.tables.roles.column import Column, titles
from socialseed.tables.roles.names import GROUPS, OCCASIONS, mentions, vocabulary

_CODE = re.compile(r"0|[-−]\d+|9+|9+[5-8]|88+|77+|66+|555+")
_PLAIN_CODE = re.compile(r"0|9{3,}")  # hardly anyone's id, in a survey in which they have no row
# Without their spaces and punctuation.
_NO_ANSWER = vocabulary("""
    none didnotanswer
    nobody noone nooneelse nofriend nofriends noanswer noresponse refused refusedtoanswer refusal
    declined declinedtoanswer dontknow idontknow donotknow doesnotknow dk dkrf unknown missing
    skipped blank notapplicable notasked notsure prefernottosay prefernottoanswer niemand niemanden
    keine keiner keineangabe keineantwort ka weißnicht weissnicht verweigert personne aucun aucune
    refus nesaitpas jenesaispas nsp sansréponse nadie ninguno ninguna nosabe nosé nocontesta nsnc
    ninguém nenhum nãosabe nãosei nessuno nonso geen weetniet
""")
_FAR_BEYOND = 1.5  # times the largest id: those who missed the survey have ids near the others'
_LEAST_SHARE_REUSED = 0.3  # of the ids; fewer in several groups are people who belong to several
_LEAST_SHARE_REPEATED = 0.1  # of the rows; fewer are people who answered twice
_MOST_REPEATS_LEFT = 0.05  # of those, once the groups are told apart


class Nominations(NamedTuple):
    labels: Labels
    sources: np.ndarray
    targets: np.ndarray
    kept: np.ndarray  # which of the answers are these ties


def is_gap(answer: str) -> bool:
    return is_missing(answer) or answer in ("-", ".", "?")


def may_be_code(answer: str) -> bool:
    if answer[-1:].isdigit():
        return _CODE.fullmatch(answer) is not None
    return re.sub(r"[\W_]", "", answer.lower()) in _NO_ANSWER


def nominations(
    ends: Sequence[Sequence[str]],
    within: Sequence[str],
    source: Source,
    is_sure: Callable[[str], bool] | None = None,
) -> Nominations:
    """From who gave each answer and whom it names, and the group `within` which those are ids.

    A blank answer keeps its respondent in the network. For a list of ties, which may be no survey,
    `is_sure` says which codes may be dropped.
    """
    everyone = Dictionary()
    respondents, named = (everyone.encode(texts) for texts in ends)
    texts, groups = everyone.texts()[0], Dictionary()
    group_of = groups.encode(within)
    order = np.argsort(group_of, kind="stable")
    kept = np.ones(len(named), bool)
    dropped: set[str] = set()
    doubtful: set[str] = set()
    for rows in np.split(order, np.flatnonzero(np.diff(group_of[order])) + 1):
        given = {texts[code]: code for code in np.unique(named[rows]).tolist()}
        own, theirs = ([texts[code] for code in end[rows].tolist()] for end in (respondents, named))
        gaps, codes, suspects = _find_codes(own, theirs, wide=is_sure is None, source=source)
        gaps, sure = ({*filter(is_sure, found)} for found in (gaps, codes))
        if "no_answer" in source.options:
            sure = _among(source.options["no_answer"], given)
        skipped = [given[answer] for answer in gaps | sure | {""} if answer in given]
        kept[rows] = ~np.isin(named[rows], skipped)
        dropped |= sure
        doubtful |= (codes | suspects) - sure - {"0"}  # which is a user in many lists of ties
    _report_codes(dropped, doubtful, source)

    # A user is an id within a group.
    keys = arc_keys(group_of, respondents), arc_keys(group_of, named)[kept]
    users, (sources, targets) = number_integers(keys)
    prefixes = [group and f"{group}_" for group in groups.texts()[0]]
    labels, nodes = number_texts(
        [prefixes[u >> 32] + texts[u & 0xFFFFFFFF] for u in users.tolist()]
    )
    return Nominations(labels, nodes[sources[kept]], nodes[targets], kept)


def _among(codes: Collection[str], answers: Collection[str]) -> set[str]:
    def spelling(text: str) -> str:
        return text.casefold().replace("−", "-").replace("’", "'")

    wanted = {*map(spelling, codes)}
    return {answer for answer in answers if spelling(answer) in wanted}


def _find_codes(
    own: list[str], theirs: list[str], *, wide: bool, source: Source
) -> tuple[set[str], set[str], set[str]]:
    """Gaps, codes, and answers that may be either codes or people. A respondent is none."""
    respondents, times_named = set(own), Counter(theirs)
    strangers = times_named.keys() - respondents
    gaps, suspects = {*filter(is_gap, strangers)}, {*filter(may_be_code, strangers)}
    suspects -= gaps if wide else set()
    # Someone without a row whom far more people name than any respondent may be a code too.
    usual = max(max(map(times_named.__getitem__, respondents), default=0), 1)
    hubs = {
        s
        for s in strangers - gaps
        if wide and times_named[s] > max(2 * usual, len(respondents) / 4)
    }
    if not suspects:
        return gaps, set(), hubs
    people = (respondents | strangers) - gaps - suspects
    ids = [int(id) for id in people if id.isdecimal() and len(id) < 19] or [0]
    smallest, largest = min(ids), max(ids)
    busiest = max((times_named[person] for person in people), default=0)
    pairs = Counter(pair for pair in zip(own, theirs, strict=True) if pair[1] in suspects)
    twice = {named for (_, named), count in pairs.items() if count > 1}

    def is_code(answer: str) -> bool:
        is_beyond = not source.corrects or (answer.isdecimal() and int(answer[:19]) > largest)
        repeats = answer in twice and len(set(answer)) == 1 and is_beyond
        if wide and (repeats or _PLAIN_CODE.fullmatch(answer) or answer[0] == "-"):
            return True
        if not source.corrects or not answer.isdecimal():
            return source.corrects and not any(person[0] == "-" for person in people)
        value, hub = int(answer[:19]), times_named[answer] > busiest
        if value < smallest:
            return hub and times_named[answer] > 2
        return value > max(largest, 9) and (hub or value > _FAR_BEYOND * largest)

    return gaps, {*filter(is_code, suspects)}, hubs


def _report_codes(dropped: set[str], doubtful: set[str], source: Source) -> None:
    skipped, kept = (some([*map(quoted, sorted(codes))]) for codes in (dropped, doubtful))
    if dropped:
        source.notes.guesses["no answer"] = skipped
    if dropped and "no_answer" not in source.options:
        source.warn(
            f"In {source.name}, {skipped} was read as no answer, since no respondent has that id. "
            "If it is a person, give them a row, or name the true codes with --no-answer A,B."
        )
    if doubtful and "no_answer" not in source.options:
        source.warn(
            f"In {source.name}, {kept} may be a code for no answer, but became a user. Name "
            "such codes with --no-answer A,B, or say that there are none with --no-answer ''."
        )


def _distinct(ids: Sequence[object], columns: Sequence[Column]) -> int:
    return len(set(zip(ids, *(column.cells for column in columns), strict=True)))


def groups_of_nominations(ids: Sequence[object], columns: Sequence[Column]) -> list[Column]:
    """With a row for each nomination: the columns that tell apart many who share an id."""
    found: list[Column] = []
    for column in columns:
        before, after = _distinct(ids, found), _distinct(ids, [*found, column])
        if after >= (1 + _LEAST_SHARE_REUSED) * before:
            found.append(column)
    return found


def groups_of_respondents(
    ids: Sequence[str], columns: Sequence[Column], source: Source
) -> list[Column]:
    """With a row for each respondent: the fewest columns that make their ids unique."""
    places = [column for column in columns if mentions(column.name, GROUPS)]
    categories = [column for column in columns if 2 * len(column.values) <= len(ids)]
    occasions = [column for column in categories if mentions(column.name, OCCASIONS)]
    for context in ([], occasions):
        repeats = len(ids) - _distinct(ids, context)
        if repeats < max(_LEAST_SHARE_REPEATED * len(ids), 1):
            return []
        for size in range(1, min(len(places), 3) + 1):
            best = max(itertools.combinations(places, size), key=lambda some: _distinct(ids, some))
            if len(ids) - _distinct(ids, [*best, *context]) <= _MOST_REPEATS_LEFT * repeats:
                return list(best)
    for column in categories:
        if _distinct(ids, [column, *occasions]) == len(ids):
            raise InputError(
                f"The ids in {source.name} repeat, once for each value of column {column.title}. "
                f"If they restart in each, give --columns 'group={column.position + 1}'; if they "
                "are the same people asked again, --columns 'group='."
            )
    source.warn(
        f"In {source.name}, {repeats:,} rows repeat an earlier row's id, and were read as one "
        "person. If ids restart in each village or class, give --columns 'group=COLUMN'."
    )
    return []


def groups_of_a_sample(
    ids: Sequence[str], named: Sequence[Column], columns: Sequence[Column], source: Source
) -> list[Column]:
    """Where few were asked, their own ids seldom repeat, but those whom they name do."""
    lists = ids, *(column.cells for column in named)
    answers = [(row, cell) for cells in lists for row, cell in enumerate(cells) if cell.isdecimal()]
    everyone = len({cell for _, cell in answers})
    for place in (column for column in columns if mentions(column.name, GROUPS)):
        apart = len({(place.cells[row], cell) for row, cell in answers})
        if 3 * len(set(ids)) > 2 * everyone or apart < (1 + _LEAST_SHARE_REPEATED) * everyone:
            continue
        if _distinct(ids, [place]) > len(set(ids)):
            return [place]
        source.warn(
            f"In {source.name}, the same ids occur with several values of column {place.title}, "
            "and were read as the same users. If they restart in each, give --columns "
            f"'group={place.position + 1}'; if not, --columns 'group='."
        )
    return []


def group_names(columns: Sequence[Column], rows: int, source: Source) -> list[str]:
    """What stands before the ids of each row, given the columns within which they restart."""
    if not (columns and rows):
        return [""] * rows
    cells = ([cell.removesuffix(".0") or "NA" for cell in column.cells] for column in columns)
    names = ["_".join(parts) for parts in zip(*cells, strict=True)]
    example = quoted(f"{names[0]}_ID")
    source.notes.guesses["labels"] = f"{titles(columns)} and the id, as in {example}"
    if "group" not in source.asked:
        source.warn(
            f"The ids in {source.name} restart in each value of column {titles(columns)}, so users "
            f"are called {example} and so on. If one id is one person throughout, give "
            "--columns 'group='."
        )
    return names
