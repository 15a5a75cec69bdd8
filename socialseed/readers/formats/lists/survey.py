"""A survey: a row for each respondent, and columns for the friends whom they name."""

import itertools
import re
from collections import defaultdict
from dataclasses import dataclass

from influence_models.errors import InputError
from socialseed.network.labels import whole_number
from socialseed.network.ties import HeldColumns, Ties
from socialseed.readers.edge_lists.declarations import stated_direction
from socialseed.readers.edge_lists.suspects import check_labels, refuse_rounded
from socialseed.readers.parsing.nominations import (
    Answers,
    group_names,
    is_gap,
    may_be_code,
    nominations,
    reusing_ids,
)
from socialseed.readers.parsing.source import Source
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
# Columns by which one person has several rows.
_OCCASIONS = names.TIMES | vocabulary("""
    wave semester term session visit question relation network type welle vague ola onda
""")
_SAMPLE_ROWS = 3000  # most of those who are named should have their own row among these
_FEW_ROWS = 20  # with fewer, the share of names that are respondents is mostly chance
_NEARLY = 0.85  # of the share in a question that is surely about people
_LEAST_SHARE_REPEATED = 0.1  # of the rows; fewer are people who answered twice
_MOST_REPEATS_LEFT = 0.05  # of those, once the groups are told apart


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
    return tuple(word for word in words(name) if not word.isdigit() and word not in _RANKS)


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
        lambda c: not mentions(c.name, names.GROUPS | _OCCASIONS),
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
    numbered = own.holds_only(is_number)
    by_stem = defaultdict(list)
    for column in resolver.free:
        answers = [value for value in column.values if not may_be_code(value)]
        if not answers or numbered == any(map(_has_ids, answers)):
            stem = [w for w in _stem(column.name) if w in ("id", "name") or w not in _FILLERS]
            by_stem[tuple(stem)].append(column)
    named, others = [], []
    for columns in by_stem.values():
        if all(column.is_yes_or_no and all(column.cells) for column in columns) and own.cells[2:]:
            continue
        if _names_friends(columns[0].name):
            named.append(columns)
        elif not (mentions(columns[0].name, _NO_FRIENDS) or columns[0].holds_dates):
            others += [columns] if _stem(columns[0].name) else [[column] for column in columns]
    series, singles = ([q for q in named if (len(q) > 1) == long] for long in (True, False))
    people = own.values.union(*(c.values for q in series or singles[:1] for c in q if not numbered))
    is_asked = source.options.get("format") == "survey"
    context = [c.cells for c in resolver.free if mentions(c.name, names.GROUPS | _OCCASIONS)]
    if not (is_asked or series or 1 < len(own.cells) == len({*zip(own.cells, *context)})):  # noqa: B905
        others = []  # a list of ties, with a row for each
    if numbered or named:
        others = [question for question in others if question[1:]]

    def holds_people(question: list[Column]) -> bool:
        if not numbered:
            return _share_of_people(question, own, people) > (0 if question[1:] else 0.5)
        cells = set().union(*(column.values for column in question))
        alike = is_asked and question[1:] and {*map(len, cells)} <= {*map(len, own.values)}
        least = 0 if alike and len(own.cells) < _FEW_ROWS else 0.5
        if series and len(own.cells) >= _FEW_ROWS:
            least = _NEARLY * _share_of_people([series[0][0]], own, people)
        return _share_of_people(question, own, people) > least

    others = [q for q in others if (q[1:] or len(people) > 2) and holds_people(q)]
    if not source.corrects:
        others = [] if named else sorted(others, key=len)[-1:] if numbered else others
    if series or (others and numbered):
        singles = singles if source.corrects and not numbered else []
        return [*series, *others, *filter(holds_people, singles)]
    singles.sort(key=lambda question: _mark(question[0], own) is None)
    further = singles[1:] if not numbered or (is_asked and source.corrects) else []
    return [*singles[:1], *filter(holds_people, further), *others]


def _has_ids(cell: str) -> bool:
    return re.fullmatch(r"[\W\d]*\d[\W\d]*", cell) is not None


def _share_of_people(question: list[Column], own: Column, people: set[str]) -> float:
    """Ratings and counts are small numbers too, but few, and they repeat within a row."""
    answers, repeats = [], 0
    for respondent, *cells in zip(own.cells, *(c.cells for c in question), strict=True):
        given = [cell.removesuffix(".0") for cell in cells if cell]
        given = [
            cell for cell in given if cell in people or not (is_gap(cell) or may_be_code(cell))
        ]
        answers += given
        repeats += len(given) - len(set(given) - {respondent})
    varied = 3 * len(set(answers)) >= min(len(answers), len(people))
    if own.has_numbers and not (varied and 4 * repeats <= len(answers)):
        return 0
    return sum(answer in people for answer in answers) / max(len(answers), 1)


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
        return any(mentions(name, names.GROUPS) for name in header)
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
    groups = group_names(_restarting(survey, body, source), len(body), source)
    listed: list[tuple[str, str, str]] = []
    for row, group in zip(body, groups, strict=True):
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
        listed += [(respondent, cell, group) for cell in [*filter(None, cells)] or [""]]
    labels, sources, targets, _ = nominations(_as_labels(listed, source), source)
    source.notes.guesses.setdefault("labels", "as typed")
    source.notes.guesses["end columns"] = f"from {own.title} to each of {titles(friends)}"
    if len(survey.questions) > 1 and any(question[1:] for question in survey.questions):
        starts = titles([question[0] for question in survey.questions])
        source.warn(
            f"{source.name} has several questions, which start in columns {starts}, and all "
            "answers were read as one network. Choose with --columns friend=A+B, or friend=PREFIX*."
        )
    check_labels(labels, source.name, source.notes)
    directed = stated_direction(source.comments)
    held = HeldColumns(source.name, ["", ""], [None, None], labels, sources, targets)
    why = "" if directed is None else "as it says"
    return Ties(labels, sources, targets, held, directed, why, directed is False)


def _later_columns(survey: _Survey) -> list[Column]:
    """With nothing else to go by: the longest series after the respondent, or all that follows."""
    later = [c for c in survey.resolver.free if c.position > survey.respondent.position]
    series = [[c for c in later if _stem(c.name) == _stem(first.name) != ()] for first in later]
    longest = max(series, key=len, default=[])
    return longest if longest[1:] else later


def _as_labels(listed: list[tuple[str, str, str]], source: Source) -> Answers:
    respondents, named, groups = zip(*listed, strict=True) if listed else ((), (), ())
    texts = list(dict.fromkeys(respondents + named))
    refuse_rounded(texts, source.name)
    plain = dict(zip(texts, unprotected(texts), strict=True))
    if all(plain[respondent].isdigit() for respondent in set(respondents)):
        # pandas writes a column with gaps as 12.0
        plain = {text: whole_number(label) or label for text, label in plain.items()}
    return Answers([plain[t] for t in respondents], [plain[t] for t in named], groups)


def _restarting(survey: _Survey, body: list[Row], source: Source) -> list[Column]:
    """The columns, such as a village, within each value of which the ids start again."""
    ids = [row.cell(survey.respondent.position) for row in body]
    if not source.asked.get("group") and (len(set(ids)) == len(ids) or not source.corrects):
        return []
    whole = Resolver(source.name, survey.header.cells, [row.cells for row in body], source.asked)
    if "group" in source.asked:
        return whole.taken["group"]
    used = {column.position for column in (survey.respondent, *survey.friends)}
    free = [column for column in whole.free if column.position not in used]
    occasions = [c.cells for c in free if mentions(c.name, _OCCASIONS) and _has_few_values(c)]
    places = [column for column in free if mentions(column.name, names.GROUPS)]
    if len(survey.friends) == 1 and not _mark(survey.friends[0], survey.respondent):
        return reusing_ids(ids, places)

    def repeats(columns: tuple[Column, ...], *more: object) -> int:
        return len(ids) - len({*zip(ids, *(c.cells for c in columns), *more)})  # noqa: B905

    for context in ([], occasions):
        repeated = repeats((), *context)
        for size in (1, 2, 3) if repeated >= max(_LEAST_SHARE_REPEATED * len(ids), 1) else ():
            best = min(itertools.combinations(places, size), key=repeats, default=())
            if best and repeats(best, *context) <= _MOST_REPEATS_LEFT * repeated:
                return list(best)
    if repeated < max(_LEAST_SHARE_REPEATED * len(ids), 1):
        return []
    for column in filter(_has_few_values, free):
        if not repeats((column,), *occasions):
            raise InputError(
                f"The ids in {source.name} repeat, once for each value of column {column.title}. "
                f"If they restart in each, give --columns group={column.position + 1}; if they "
                "are the same people asked again, --columns group=."
            )
    source.warn(
        f"In {source.name}, {repeated:,} rows repeat an earlier row's id, and were read as one "
        "person. If ids restart in each village or class, give --columns group=COLUMN."
    )
    return []


def _has_few_values(column: Column) -> bool:
    return 2 * len(column.values) <= len(column.cells)
