"""Whom the respondents of a survey name: codes for no answer, and ids that restart."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from socialseed.base.wording import quoted, some
from socialseed.network.labels import Labels
from socialseed.network.numbering import number_texts
from socialseed.readers.parsing.source import Source
from socialseed.tables.numbers import is_missing
from socialseed.tables.roles.column import Column, titles
from socialseed.tables.roles.names import vocabulary

_CODE = re.compile(r"0|[-−]\d+|9+|9+[5-8]|88+|77+|666+")
_PLAIN_CODE = re.compile(r"0|9{3,}")  # hardly anyone's id, in a survey in which they have no row
# Without their spaces and punctuation.
_NO_ANSWER = vocabulary("""
    nobody noone nofriend nofriends noanswer noresponse refused refusal declined dontknow donotknow
    dk dkrf unknown missing skipped blank notapplicable notsure prefernottosay prefernottoanswer
    niemand keine keiner keineangabe ka weißnicht weissnicht verweigert personne aucun aucune refus
    nesaitpas jenesaispas nsp nadie ninguno ninguna nosabe nosé nocontesta nsnc ninguém nenhum
    nãosabe nãosei nessuno nonso geen weetniet
""")
_LEAST_SHARE_REUSED = 0.3  # of the ids; fewer in several groups are people who belong to several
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


@lru_cache(maxsize=4096)
def may_be_code(answer: str) -> bool:
    return bool(_CODE.fullmatch(answer)) or _letters(answer) in _NO_ANSWER


def _letters(answer: str) -> str:
    return re.sub(r"[\W_]", "", answer.lower())


def nominations(
    answers: Answers, source: Source, is_sure: Callable[[str], bool] | None = None
) -> Nominations:
    """For a list of ties, which may be no survey, `is_sure` says which codes may be dropped."""
    by_group: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for respondent, named, group in zip(*answers, strict=True):
        by_group[group].append((respondent, named))
    asked = source.options.get("no_answer")
    skipped: dict[str, set[str]] = {}
    dropped: set[str] = set()
    doubtful: set[str] = set()
    for group, pairs in by_group.items():
        gaps, codes, suspects = _find_codes(pairs, wide=is_sure is None, source=source)
        gaps, sure = ({*filter(is_sure, found)} for found in (gaps, codes))
        if asked is not None:
            sure = _among(asked, {named for _, named in pairs})
        skipped[group] = gaps | sure | {""}
        dropped |= sure
        doubtful |= (codes | suspects) - sure
    _report_codes(sorted(dropped), sorted(doubtful), source)

    kept = np.array([n not in skipped[g] for _, n, g in zip(*answers, strict=True)], bool)
    ids: dict[str, int] = defaultdict(lambda: len(ids))

    def numbered(users: Sequence[str], rows: Sequence[int]) -> np.ndarray:
        texts = (f"{g}_{users[row]}" if (g := answers.groups[row]) else users[row] for row in rows)
        return np.fromiter(map(ids.__getitem__, texts), np.int32)

    sources = numbered(answers.respondents, range(len(kept)))[kept]
    targets = numbered(answers.named, np.flatnonzero(kept).tolist())
    labels, nodes = number_texts(list(ids))
    return Nominations(labels, nodes[sources], nodes[targets], kept)


def _among(codes: Collection[str], answers: set[str]) -> set[str]:
    def spelling(text: str) -> str:
        return text.casefold().replace("−", "-").replace("’", "'")

    wanted = {*map(spelling, codes)}
    return {answer for answer in answers if spelling(answer) in wanted}


def _find_codes(
    pairs: list[tuple[str, str]], *, wide: bool, source: Source
) -> tuple[set[str], set[str], set[str]]:
    """Gaps, codes, and answers that may be either codes or people. A respondent is none."""
    respondents = {respondent for respondent, _ in pairs}
    times_named = Counter(named for _, named in pairs)
    strangers = times_named.keys() - respondents
    gaps, suspects = {*filter(is_gap, strangers)}, {*filter(may_be_code, strangers)}
    people = (respondents | strangers) - gaps - suspects
    largest = max((int(id) for id in people if id.isdecimal() and len(id) < 19), default=0)
    busiest = max((times_named[person] for person in people), default=0)
    twice = {named for (_, named), count in Counter(pairs).items() if count > 1}

    def is_code(answer: str) -> bool:
        is_beyond = not source.corrects or (answer.isdecimal() and int(answer[:19]) > largest)
        repeats = answer in twice and len(set(answer)) == 1 and is_beyond
        if wide and (repeats or _PLAIN_CODE.fullmatch(answer) or answer[0] == "-"):
            return True
        if not source.corrects or not answer.isdecimal():
            return source.corrects and not any(person[0] == "-" for person in people)
        value, hub = int(answer[:19]), times_named[answer] > busiest
        return value > max(largest, 9) and (hub or value > _FAR_BEYOND * largest)

    codes = {*filter(is_code, suspects)}
    hubs = {s for s in suspects - codes if times_named[s] > max(busiest, 2) and len(s) > 1}
    return gaps, codes, hubs if wide else set()


def _report_codes(dropped: list[str], doubtful: list[str], source: Source) -> None:
    asked = source.options.get("no_answer")
    if dropped:
        source.notes.guesses["no answer"] = some([*map(quoted, dropped)])
    if dropped and asked is None:
        source.warn(
            f"In {source.name}, {some([*map(quoted, dropped)])} was read as no answer, since no "
            "respondent has that id. If it is a person, give them a row, or name the true codes "
            "with --no-answer A,B."
        )
    if doubtful and asked is None:
        source.warn(
            f"In {source.name}, {some([*map(quoted, doubtful)])} names nobody and looks like a "
            "code for no answer, but became a user. Name such codes with --no-answer A,B, or say "
            "that there are none with --no-answer ''."
        )


def reusing_ids(ids: Sequence[object], columns: Sequence[Column]) -> list[Column]:
    """With a row for each nomination: the columns that tell apart many who share an id."""
    found = []
    for column in columns:
        within = list(zip(ids, column.cells, strict=True))
        if len(set(within)) >= (1 + _LEAST_SHARE_REUSED) * len(set(ids)):
            found.append(column)
            ids = within
    return found


def group_names(columns: Sequence[Column], rows: int, source: Source) -> list[str]:
    """What stands before the ids of each row, given the columns within which they restart."""
    if not columns:
        return [""] * rows
    cells = ([cell.removesuffix(".0") or "NA" for cell in column.cells] for column in columns)
    names = ["_".join(parts) for parts in zip(*cells, strict=True)]
    source.notes.guesses["labels"] = f"{titles(columns)} and the id, as in {names[0]}_ID"
    if "group" not in source.asked:
        source.warn(
            f"The ids in {source.name} restart in each value of column {titles(columns)}, so users "
            f"are called {names[0]}_ID and so on. If one id is one person throughout, give "
            "--columns group=."
        )
    return names
