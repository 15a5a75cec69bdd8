"""A survey: a row for each respondent, and several columns for the friends whom they name."""

import re
from collections import Counter, defaultdict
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
_FILLERS = headers.vocabulary("id name best close closest other my your of s no male female")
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
    friends = [i for i, name in enumerate(names) if _names_friends(name)]
    # A friend who has both an id and a name is one friend.
    if {"name" in words(names[i]) for i in friends} == {True, False}:
        friends = [i for i in friends if "name" not in words(names[i])]
    cells = [[row.cell(i) for row in body] for i in range(len(names))]
    others = [i for i in range(len(names)) if i not in friends and not any(map(is_time, cells[i]))]
    if not others:
        return None
    named = {cell for i in friends for cell in cells[i]} - {""}

    def merit(column: int) -> tuple[bool, float, bool]:
        name = names[column]
        titled = names_users(name) or not _RESPONDENT.isdisjoint(words(name))
        return titled, len(named.intersection(cells[column])), not is_index_name(name)

    respondent = max(others, key=merit)
    if friends:
        return _Survey(header, respondent, friends, True, _mark(names, friends, cells, respondent))
    # Under questions for names, the friends show by being respondents themselves.
    people = {cell for cell in cells[respondent] if cell and not is_number(cell)}
    if len(people) == len(body) > 2:
        for column in others:
            filled = [cell for cell in cells[column] if not is_missing(cell)]
            if column != respondent and 2 * sum(cell in people for cell in filled) > len(filled):
                friends.append(column)
    return _Survey(header, respondent, friends, False)


def _mark(names: list[str], friends: list[int], cells: list[list[str]], own: int) -> str | None:
    if len(friends) > 1 or not names[friends[0]].casefold().endswith("s"):
        return None
    theirs, owns = "".join(cells[friends[0]]), "".join(cells[own])
    return next((mark for mark in ";|, " if mark in theirs and mark not in owns), None)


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
        return (survey.mark or " ") != " " or (plural and longer)
    own = [row.cell(survey.respondent) for row in body]
    if not survey.by_name:
        is_header = not {cell for row in body for cell in row.cells}.intersection(names)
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
    friends = survey.friends or _numbered_columns(names, own)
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


def _numbered_columns(names: list[str], own: int) -> list[int]:
    """The largest set of columns such as Q1, Q2, Q3; or else all after the respondent."""
    groups = defaultdict(list)
    for column, name in enumerate(names):
        if column != own:
            groups[_stem(name)].append(column)
    largest = max(groups.values(), key=len)
    return largest if len(largest) > 1 else list(range(own + 1, len(names)))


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
