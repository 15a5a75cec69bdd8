"""Whom the respondents of a survey name, without the codes for no answer."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from socialseed.base.wording import quoted, some
from socialseed.network.labels import Labels
from socialseed.network.numbering import Dictionary, number_integers, number_texts
from socialseed.network.ties import arc_keys
from socialseed.readers.parsing.source import Source
from socialseed.tables.numbers import is_missing
from socialseed.tables.roles.names import vocabulary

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


class Answers(NamedTuple):
    """One entry for each answer. A blank one keeps its respondent in the network."""

    respondents: Sequence[str]
    named: Sequence[str]
    groups: Sequence[str]  # within which ids are unique; all blank if they are so throughout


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
    answers: Answers, source: Source, is_sure: Callable[[str], bool] | None = None
) -> Nominations:
    """For a list of ties, which may be no survey, `is_sure` says which codes may be dropped."""
    everyone = Dictionary()
    respondents, named = (everyone.encode(texts) for texts in answers[:2])
    texts, groups = everyone.texts()[0], Dictionary()
    group_of = groups.encode(answers.groups)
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
