"""A survey: a row for each respondent, and columns for the friends whom they name."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from influence_models.errors import InputError
from socialseed.network.labels import whole_number
from socialseed.network.network import SAMPLED
from socialseed.network.ties import HeldColumns, Ties
from socialseed.readers.edge_lists.declarations import stated_direction
from socialseed.readers.edge_lists.suspects import check_labels, refuse_rounded
from socialseed.readers.parsing import surveys
from socialseed.readers.parsing.source import Source
from socialseed.readers.parsing.surveys import is_gap, may_be_code
from socialseed.tables.numbers import is_number
from socialseed.tables.roles import names
from socialseed.tables.roles.column import Column, titles
from socialseed.tables.roles.names import is_among, mentions, named_ends, vocabulary, words
from socialseed.tables.roles.resolver import Resolver, Role
from socialseed.tables.rows import Row
from socialseed.tables.table import unprotected

_RANKS = vocabulary("""
    first second third fourth fifth sixth st nd rd th a b c d e one two three four five
""")
_FILLERS = vocabulary("id ids name names list best close closest other my your of s male female")
_NO_FRIENDS = names.TRAITS | vocabulary("enemy dislike avoid bully conflict least")
_CONTEXT = names.GROUPS | names.OCCASIONS
_SAMPLE_ROWS = 3000  # most of those who are named should have their own row among these
_FEW_ROWS = 20  # with fewer, the share of names that are respondents is mostly chance
_NEARLY = 0.85  # of the share in a question that is surely about people


@dataclass
class _Survey:
    header: Row
    resolver: Resolver
    respondent: Column
    questions: list[list[Column]]
    by_name: bool  # whether the columns' names say that they hold friends

    @property
    def friends(self) -> list[Column]:
        return sorted(itertools.chain(*self.questions), key=lambda column: column.position)


def _stem(name: str) -> tuple[str, ...]:
    parts = words(name)
    stem = tuple(word for word in parts if not word.isdigit() and word not in _RANKS)
    return stem or tuple(parts[:-1])  # the a of a1 is no rank


def _names_friends(name: str) -> bool:
    core = [word for word in _stem(name) if word not in _FILLERS]
    return bool(core) and all(is_among(word, names.FRIENDS) for word in core)


def _names_respondent(name: str) -> bool:
    return names.names_users(name) or mentions(name, names.RESPONDENTS)


def _find(source: Source, rows: list[Row]) -> _Survey | None:
    top = next((i for i, row in enumerate(rows[:10]) if row.filled > 1), None)
    if top is None or source.options.get("header") is False:
        return None
    titled = (i for i, row in enumerate(rows[:5]) if sum(map(_names_friends, row.cells)) > 1)
    header, *body = rows[next(titled, top) :]
    if not body or any(map(is_number, header.cells)):
        return None
    resolver = Resolver(source.name, header.cells, [row.cells for row in body], source.asked)
    friends = resolver.taken.get("friend") or [c for c in resolver.free if _names_friends(c.name)]
    named = set().union(*(column.values for column in friends))
    signs = [
        lambda c: _names_respondent(c.name),
        lambda c: not mentions(c.name, _CONTEXT),
        lambda c: len(c.values & named),
        lambda c: not names.is_index_name(c.name),
    ]
    role = Role("user", signs, needs=lambda c: c not in friends and not c.holds_dates)
    if not (fitting := resolver.candidates(role)):
        return None
    own = max(fitting, key=lambda column: len(column.values & named))
    resolver.taken["user"] = [own]
    if "friend" in source.asked:
        return _Survey(header, resolver, own, [friends], True)
    return _Survey(header, resolver, own, _questions(resolver, own, source), bool(friends))


def _questions(resolver: Resolver, own: Column, source: Source) -> list[list[Column]]:
    """The sets of columns, such as friend1 and friend2, that hold people.

    In "user, friend id, friend name" one column does, and in "id, friends, net1, net2" two do.
    """
    numbered, is_asked = own.holds_only(is_number), source.options.get("format") == "survey"
    candidates = _by_stem(resolver.free, numbered)
    named = [question for question in candidates if _names_friends(question[0].name)]
    series = [question for question in named if question[1:]]
    singles = sorted((q for q in named if not q[1:]), key=lambda q: _mark(q[0], own) is None)
    sure = series or singles[:1]
    people = own.values.union(*(c.values for question in sure for c in question if not numbered))

    def holds_people(question: list[Column]) -> bool:
        lengths = {len(value) for column in question for value in column.values}
        if numbered and series and len(own.cells) >= _FEW_ROWS:
            least = _NEARLY * _share_of_people(series[0][:1], own, people)
        elif question[1:] and (not numbered or (is_asked and lengths <= {*map(len, own.values)})):
            least = -1 if numbered and not series and len(own.cells) < _FEW_ROWS else 0
        else:
            least = 0.5
        return _share_of_people(question, own, people) > least

    # Under other headings, friends show by being respondents, each of whom has one row.
    context = [column.cells for column in resolver.free if mentions(column.name, _CONTEXT)]
    one_row_each = 1 < len(own.cells) == len(set(zip(own.cells, *context, strict=True)))
    others = [q for q in candidates if q not in named and (is_asked or series or one_row_each)]
    others = [q for q in others if q[1:] or not (numbered or named or len(people) < 3)]
    others = [*filter(holds_people, others)]
    if not source.corrects:
        others = [] if named else sorted(others, key=len)[-1:] if numbered else others
    if numbered and others and not series:
        return others  # a lone column of numbers beside them counts the friends
    may_add = not numbered or (is_asked and not series)
    further = [q for q in singles if q not in sure and may_add and holds_people(q)]
    return [*sure, *others, *(further if source.corrects or not (series or numbered) else ())]


def _by_stem(columns: list[Column], numbered: bool) -> list[list[Column]]:
    """Columns whose names differ only in a rank, and whose cells are of the respondents' kind."""
    by_stem = defaultdict(list)
    for column in columns:
        answers = [value for value in column.values if not (is_gap(value) or may_be_code(value))]
        is_alike = not answers or numbered == any(map(_has_ids, answers))
        is_switch = column.is_yes_or_no and all(column.cells) and len(column.cells) > 2
        if is_alike and not (is_switch or column.holds_dates or mentions(column.name, _NO_FRIENDS)):
            stem = [w for w in _stem(column.name) if w in ("id", "name") or w not in _FILLERS]
            by_stem[tuple(stem) or column.position].append(column)
    return list(by_stem.values())


def _has_ids(cell: str) -> bool:
    return re.fullmatch(r"[\W\d]*\d[\W\d]*", cell) is not None


def _share_of_people(question: list[Column], own: Column, people: set[str]) -> float:
    """−1 for ratings and counts: small numbers too, but few, and they repeat within a row."""
    answers, repeats = [], 0
    for respondent, *cells in zip(own.cells, *(c.cells for c in question), strict=True):
        given = [cell.removesuffix(".0") for cell in cells if cell]
        given = [
            cell for cell in given if cell in people or not (is_gap(cell) or may_be_code(cell))
        ]
        answers += given
        repeats += len(given) - len(set(given) - {respondent})
    is_centred = len(own.cells) < _FEW_ROWS or _is_amid(answers, own.cells)
    by_chance = len(people) * -math.expm1(-len(answers) / max(len(people), 1))  # distinct ones
    varied = 2 * len(set(answers)) >= by_chance
    if own.has_numbers and not (answers and varied and is_centred and 3 * repeats <= len(answers)):
        return -1
    return sum(answer in people for answer in answers) / max(len(answers), 1)


def _is_amid(answers: Sequence[str], ids: Sequence[str]) -> bool:
    """Whether the typical answer is a typical id. Ages and durations crowd at one end."""
    theirs, own = ([float(t[:18]) for t in texts if t.isdecimal()] for texts in (answers, ids))
    return bool(theirs and own and 0.2 < np.mean(np.array(own) < np.median(theirs)) < 0.8)


def _mark(column: Column, own: Column) -> str | None:
    """What stands between several names in one cell."""
    if not column.name.casefold().endswith(("s", "list")):
        return None
    theirs, owns = "".join(column.values), "".join(own.values)
    mark = next((mark for mark in ";|, " if mark in theirs and mark not in owns), None)
    parts = " ".join(column.values).split()
    known = 2 * sum(part in own.values for part in parts) > len(parts)
    return mark if mark != " " or known or all(map(str.isdigit, parts)) else None


def recognise(source: Source) -> bool:
    if all(is_number(cell) for row in source.first_rows[:5] for cell in row.cells):
        return False
    if (survey := _find(source, source.first_rows)) is None or not (friends := survey.friends):
        return False
    if "friend" in source.asked:
        return len(friends) > 1
    header, own = survey.header.cells, survey.respondent
    body = [row for row in source.first_rows if row.line > survey.header.line]
    ends = named_ends(header)
    if ends and set(ends).isdisjoint(column.position for column in friends):
        # Among a survey's hundreds of columns, two may be called source and target by chance.
        is_own = _names_respondent(own.name) and own.position not in ends
        return is_own and len(friends) > 2 and _share_of_people(friends[:1], own, own.values) > 0.5
    has_blanks = not all(all(column.cells) for column in friends)
    if len(friends) == 1:
        plural = header[-1].casefold().endswith("s") and _names_friends(header[-1])
        longer = plural and any(row.filled > len(header) for row in body)
        unanswered = has_blanks and survey.by_name and mentions(own.name, names.RESPONDENTS)
        return longer or unanswered or _mark(friends[0], own) is not None
    if not survey.by_name:
        is_header = not {cell for row in body for cell in row.cells}.intersection(header)
        if ends is None and is_header and own.holds_only(is_number):
            ties = "ties with further columns (--columns 1,2)"
            raise InputError(source.unclear("a survey of friends (--format survey)", ties))
        return ends is None and is_header
    # "id, friend 1, friend 2" may also number the ties between pairs of friends.
    is_bare_id = words(own.name) == ["id"]
    has_blanks |= "no_answer" in source.options
    if len(friends) > 2 or has_blanks or (_names_respondent(own.name) and not is_bare_id):
        return True
    if not any(map(own.shared_with, friends)):
        return False
    strangers = [cell for column in friends for cell in column.cells if cell not in own.values]
    if not own.holds_only(is_number) or sum(len(s) > 1 and may_be_code(s) for s in strangers) > 1:
        return True
    if len(own.values) < len(body):
        return is_bare_id or any(mentions(name, names.GROUPS) for name in header)
    if not is_bare_id:
        return False
    first, second = (column.position + 1 for column in friends)
    pairs = f"ties between two of its columns (--columns {first},{second})"
    raise InputError(source.unclear("a survey with two friend columns (--format survey)", pairs))


def read(source: Source) -> Ties:
    sample = [row for row in source.table.head(_SAMPLE_ROWS) if not row.marked]
    if (survey := _find(source, sample)) is None:
        raise source.invalid(
            "it needs a header, with the respondent first; or try --format adjlist"
        )
    header, own = survey.header.cells, survey.respondent
    friends = survey.friends or _later_columns(survey)
    mark = _mark(friends[0], own) if len(friends) == 1 else None
    positions = [column.position for column in friends]
    rows = source.table.rows(survey.header.offset, survey.header.line)
    body = [row for row in rows if not row.plain_comment and row.cells != header]
    groups = surveys.group_names(_restarting(survey, body, source), len(body), source)
    respondents, named, counts = list[str](), list[str](), list[int]()
    for row in body:
        if not (respondent := row.cell(own.position)):
            raise InputError(
                f"{source.table.place(row.line)} has no respondent in column {own.position + 1}. "
                "Complete or remove it."
            )
        if any(row.cells[len(header) :]) and len(header) - 1 not in positions:
            raise source.invalid("it has more cells than the header", row.line)
        cells = [*map(row.cell, positions), *row.cells[len(header) :]]
        if mark:
            cells = [part.strip(" []'\"") for cell in cells for part in cell.split(mark)]
        cells = [*filter(None, cells)] or [""]
        named += cells
        respondents += [respondent] * len(cells)
        counts.append(len(cells))
    of_answers = np.repeat(np.array(groups, object), counts).tolist()
    ends = _as_labels(respondents, named, source)
    labels, sources, targets, _ = surveys.nominations(ends, of_answers, source)
    source.notes.guesses.setdefault("labels", "as typed")
    if 2 * len(body) < len(labels):
        source.notes.guesses[SAMPLED] = f"{len(body):,} rows for {len(labels):,} users"
    source.notes.guesses["end columns"] = f"from {own.title} to each of {titles(friends)}"
    if len(survey.questions) > 1 and any(question[1:] for question in survey.questions):
        starts = titles([question[0] for question in survey.questions])
        source.warn(
            f"{source.name} has several questions, which start in columns {starts}, and all "
            "answers were read as one network. Choose with --columns 'friend=PREFIX*'."
        )
    check_labels(labels, source.name, source.notes)
    directed = stated_direction(source.comments)
    held = HeldColumns(source.name, ["", ""], [None, None], labels, sources, targets)
    return Ties(labels, sources, targets, held, directed, "as it says", directed is False)


def _later_columns(survey: _Survey) -> list[Column]:
    """With nothing else to go by: the longest series after the respondent, or all that follows."""
    later = [c for c in survey.resolver.free if c.position > survey.respondent.position]
    series = [[c for c in later if _stem(c.name) == _stem(first.name) != ()] for first in later]
    longest = max(series, key=len, default=[])
    return longest if longest[1:] else later


def _as_labels(
    respondents: list[str], named: list[str], source: Source
) -> tuple[list[str], list[str]]:
    texts = list(dict.fromkeys(respondents + named))
    refuse_rounded(texts, source.name)
    plain = dict(zip(texts, unprotected(texts), strict=True))
    if all(plain[respondent].isdigit() for respondent in set(respondents)):
        # pandas writes a column with gaps as 12.0
        plain |= {t: whole_number(label) or label for t, label in plain.items() if not t.isdigit()}
    return [*map(plain.__getitem__, respondents)], [*map(plain.__getitem__, named)]


def _restarting(survey: _Survey, body: list[Row], source: Source) -> list[Column]:
    """The columns, such as a village, within each value of which the ids start again."""
    ids = [row.cell(survey.respondent.position) for row in body]
    if not source.asked.get("group") and not source.corrects:
        return []
    places = [c for c in survey.resolver.free if mentions(c.name, names.GROUPS)]
    if not source.asked.get("group") and len(set(ids)) == len(ids) and not places:
        return []
    whole = Resolver(source.name, survey.header.cells, [row.cells for row in body], source.asked)
    if "group" in source.asked:
        return whole.taken["group"]
    used = {column.position for column in (survey.respondent, *survey.friends)}
    free = [column for column in whole.free if column.position not in used]
    if len(survey.friends) == 1 and not _mark(survey.friends[0], survey.respondent):
        return surveys.groups_of_nominations(
            ids, [c for c in free if mentions(c.name, names.GROUPS)]
        )
    named = [whole.columns[column.position] for column in survey.friends]
    found = surveys.groups_of_respondents(ids, free, source)
    return found or surveys.groups_of_a_sample(ids, named, free, source)
