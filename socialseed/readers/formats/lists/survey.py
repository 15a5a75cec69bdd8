"""A survey: a row for each respondent, and several columns for the friends whom they name."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from influence_models.errors import InputError
from socialseed.base.wording import quoted, some
from socialseed.network.labels import whole_number
from socialseed.network.ties import Ties
from socialseed.readers.edge_lists.declarations import stated_direction
from socialseed.readers.edge_lists.suspects import check_labels
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source
from socialseed.tables import headers
from socialseed.tables.headers import column_title, is_index_name, named_ends, names_users, words
from socialseed.tables.numbers import is_missing, is_number, is_time
from socialseed.tables.rows import Row
from socialseed.tables.table import unprotected

_FRIEND = headers.vocabulary("""
    friend bestfriend nomination nominee nom alter contact choice pick advice advisor adviser
    neighbor neighbour colleague peer partner buddy connection referral named freund freundin
    kontakt ami amie amigo amiga amico vriend
""")
_RANKS = headers.vocabulary("""
    first second third fourth fifth sixth st nd rd th a b c d e one two three four five
""")
_FILLERS = headers.vocabulary("id name best close closest other my your of s male female")
_RESPONDENT = headers.vocabulary("ego egoid respondent pupil child subject pid aid sid your")


@dataclass
class _Survey:
    header: Row
    respondent: int
    friends: list[int]
    by_name: bool  # whether the columns' names say that they hold friends
    mark: str | None = None  # between several names in one cell


def _stem(name: str) -> tuple[str, ...]:
    return tuple(word for word in words(name) if not word.isdigit() and word not in _RANKS)


def _names_friends(name: str) -> bool:
    core = [word for word in _stem(name) if word not in _FILLERS]
    return bool(core) and all(word in _FRIEND or word.removesuffix("s") in _FRIEND for word in core)


def _find(source: Source) -> _Survey | None:
    rows = source.first_rows
    top = next((i for i, row in enumerate(rows[:10]) if row.filled > 1), None)
    if top is None or source.options.get("header") is False:
        return None
    titled = (i for i, row in enumerate(rows[:5]) if sum(map(_names_friends, row.cells)) > 1)
    top = next(titled, top)
    header, body = rows[top], rows[top + 1 :]
    names = header.cells
    if not body or any(map(is_number, names)):
        return None
    cells = [[row.cell(i) for row in body] for i in range(len(names))]
    friends = [i for i, name in enumerate(names) if _names_friends(name)]
    others = [i for i in range(len(names)) if i not in friends and not any(map(is_time, cells[i]))]
    if not others:
        return None
    named = {cell for i in friends for cell in cells[i]} - {""}

    def merit(column: int) -> tuple[bool, float, bool]:
        name = names[column]
        titled = names_users(name) or not _RESPONDENT.isdisjoint(words(name))
        return titled, len(named.intersection(cells[column])), not is_index_name(name)

    respondent = max(others, key=merit)
    own = cells[respondent]
    answers = [[cell for cell in column if not is_missing(cell)] for column in cells]
    if friends:
        friends = _true_friends(names, friends, answers, own)
        return _Survey(header, respondent, friends, True, _mark(names, friends, answers, own))
    # Under other headings, friends show by being respondents themselves.
    people, others = set(own), [column for column in others if column != respondent]
    if len(people) == len(own) > 1:
        series = _series(names, others)
        pooled = [cell for column in series for cell in answers[column]]
        if all(map(is_number, own)):
            friends = series if _mostly(pooled, people) else []
        elif not people.isdisjoint(pooled):
            friends = series
        elif len(people) > 2:
            friends = [column for column in others if _mostly(answers[column], people)]
    return _Survey(header, respondent, friends, False)


def _mostly(cells: list[str], people: set[str]) -> bool:
    return 2 * sum((whole_number(cell) or cell) in people for cell in cells) > len(cells)


def _series(names: list[str], columns: Iterable[int]) -> list[int]:
    """The largest set of columns such as Q1, Q2 and Q3, if there is one."""
    groups = defaultdict(list)
    for column in columns:
        groups[_stem(names[column])].append(column)
    groups.pop((), None)  # names such as a and b
    largest = max(groups.values(), key=len, default=[])
    return largest if len(largest) > 1 else []


def _true_friends(
    names: list[str], friends: list[int], answers: list[list[str]], own: list[str]
) -> list[int]:
    """In "user, friend, choice" and "user, friend id, friend name" one column holds friends."""
    numbered = all(map(is_number, own))
    groups = defaultdict(list)
    for column in friends:
        given, stem = answers[column], _stem(names[column])
        unlike = given and numbered != any(map(is_number, given))
        is_switch = len(given) == len(own) > 2 and set(given) <= {"0", "1"}
        if not (unlike or is_switch):
            groups[tuple(w for w in stem if w in ("id", "name") or w not in _FILLERS)].append(
                column
            )
    series = [column for group in groups.values() if len(group) > 1 for column in group]
    if series or numbered:
        return sorted(series) or friends[:1]
    people = {*own, *answers[friends[0]]}
    alike = [column for group in groups.values() for column in group if column != friends[0]]
    return friends[:1] + [column for column in alike if _mostly(answers[column], people)]


def _mark(
    names: list[str], friends: list[int], answers: list[list[str]], own: list[str]
) -> str | None:
    if len(friends) > 1 or not names[friends[0]].casefold().endswith("s"):
        return None
    theirs, owns = answers[friends[0]], "".join(own)
    mark = next((mark for mark in ";|, " if mark in "".join(theirs) and mark not in owns), None)
    parts = " ".join(theirs).split()
    return mark if mark != " " or all(map(str.isdigit, parts)) or _mostly(parts, set(own)) else None


def recognise(source: Source) -> bool:
    if all(is_number(cell) for row in source.first_rows[:5] for cell in row.cells):
        return False
    if (survey := _find(source)) is None or not survey.friends:
        return False
    names = survey.header.cells
    body = [row for row in source.first_rows if row.line > survey.header.line]
    ends = named_ends(names)
    if ends and set(ends).isdisjoint(survey.friends):
        return False
    if len(survey.friends) == 1:
        plural = survey.by_name and names[-1].casefold().endswith("s") and _names_friends(names[-1])
        longer = any(row.filled > len(names) for row in body)
        return survey.mark is not None or (plural and longer)
    own = [row.cell(survey.respondent) for row in body]
    if not survey.by_name:
        is_header = not {cell for row in body for cell in row.cells}.intersection(names)
        if ends is None and is_header and all(map(is_number, own)):
            ties = "ties with further columns (--columns 1,2)"
            raise InputError(source.unclear("a survey of friends (--format survey)", ties))
        return ends is None and is_header
    if len(survey.friends) > 2 or not all(row.cell(i) for row in body for i in survey.friends):
        return True
    # "id, friend 1, friend 2" may also number the ties between pairs of friends.
    title = names[survey.respondent]
    if words(title) != ["id"] and (names_users(title) or _RESPONDENT.intersection(words(title))):
        return True
    if {row.cell(i) for row in body for i in survey.friends}.isdisjoint(own):
        return False
    if all(map(is_number, own)):
        if words(title) != ["id"] or len(set(own)) < len(own):
            return False
        first, second = (i + 1 for i in survey.friends)
        pairs = f"ties between two of its columns (--columns {first},{second})"
        raise InputError(
            source.unclear("a survey with two friend columns (--format survey)", pairs)
        )
    return True


def read(source: Source) -> Ties:
    if (survey := _find(source)) is None:
        raise source.invalid(
            "it needs a header, with the respondent first; or try --format adjlist"
        )
    names, own = survey.header.cells, survey.respondent
    later = range(own + 1, len(names))
    friends = survey.friends or _series(names, later) or list(later)
    answers = []
    for row in source.table.rows(survey.header.offset, survey.header.line):
        if row.plain_comment or row.cells == names:
            continue
        if not row.cell(own):
            raise InputError(
                f"{source.table.place(row.line)} has no respondent in column {own + 1}. "
                "Complete or remove it."
            )
        if any(row.cells[len(names) :]) and len(names) - 1 not in friends:
            raise source.invalid("it has more cells than the header", row.line)
        cells = [row.cell(i) for i in friends] + row.cells[len(names) :]
        if survey.mark:
            cells = [part.strip(" []'\"") for cell in cells for part in cell.split(survey.mark)]
        answers.append([row.cell(own), *filter(None, cells)])
    ties = _gather(answers, source).finish(stated_direction(source.comments), why="as it says")
    listed = some([column_title(names, i) for i in friends])
    source.notes.guesses["labels"] = "as typed"
    source.notes.guesses["end columns"] = f"from {column_title(names, own)} to each of {listed}"
    check_labels(ties.labels, source.name, source.notes)
    return ties


def _gather(answers: list[list[str]], source: Source) -> Document:
    texts = list(dict.fromkeys(cell for cells in answers for cell in cells))
    plain = dict(zip(texts, unprotected(texts), strict=True))
    respondents = {plain[cells[0]] for cells in answers}
    numbered = all(map(str.isdigit, respondents))
    for text, label in plain.items():  # pandas writes a column with gaps as 12.0
        if numbered:
            plain[text] = whole_number(label) or label
    answers = [[plain[cell] for cell in cells] for cells in answers]
    twice = {cell for cells in answers for cell, count in Counter(cells).items() if count > 1}
    strangers = set(plain.values()) - respondents
    gaps = {cell for cell in strangers if is_missing(cell) or cell in ("-", ".", "?")}
    codes = {cell for cell in strangers if re.fullmatch(r"0|-\d+|9{3,}", cell)}
    codes |= {cell for cell in strangers & twice if re.fullmatch("9+|88+|77+", cell)}
    if codes:
        source.warn(
            f"In {source.name}, {some(list(map(quoted, sorted(codes))))} was read as no answer, "
            "since no respondent has that id. If it is a person, give them a row."
        )
    document = Document(source)
    for respondent, *named in answers:
        node = document.node(respondent)
        for friend in named:
            if friend not in gaps and friend not in codes:
                document.link(node, document.node(friend))
    return document
