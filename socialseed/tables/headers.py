"""What the names of columns mean."""

import re
import unicodedata
from collections.abc import Collection, Sequence

from influence_models.errors import InputError
from socialseed.base.wording import quoted, some
from socialseed.tables.notes import Notes


def vocabulary(text: str) -> set[str]:
    return set(text.split())


def _pairs(text: str) -> list[tuple[set[str], set[str]]]:
    halves = (line.split(":") for line in text.strip().splitlines())
    return [(vocabulary(first), vocabulary(second)) for first, second in halves]


# Names that say which end is which, wherever their columns stand. Earlier lines win.
_ORDERED_ENDS = _pairs("""
    source src from : target tgt trg dst dest destination to
    quelle von origen fuente source : ziel nach destino cible
    sender origin : receiver recipient destination
    influencer : influenced influencee
    ego : alter
    inviter referrer : invitee referee referred
    start : end
""")
# Names that mark the two ends, which then keep the order of their columns.
_UNORDERED_ENDS = _pairs("""
    follower : followed followee following follows leader user
    user person member customer : friend contact neighbor neighbour follows following
    u : v
    i : j
    head : tail
    parent : child
""")
_USER_WORDS = vocabulary("""
    user username node vertex id uid userid nodeid name label person people member customer
    account handle screenname email seed friend contact actor author profile login client
    invited invitee joined joiner accessible participant student employee player signup
    benutzer nutzer kunde knoten utilisateur usuario nom nombre
""")
_NUMBER_WORDS = vocabulary("""
    weight probability prob p value chance join rate rating score strength count influence
    wahrscheinlichkeit gewicht wert
""")
COST_WORDS = vocabulary("""
    cost costs price prices fee amount payment payout reward incentive
    kosten preis betrag prix coût montant precio coste costo prezzo preço
""")
_OTHER_WORDS = vocabulary("type time timestamp date index unnamed gain marginal note comment")
_TIME_WORDS = vocabulary("""
    time timestamp date datetime ts epoch when year month week day hour created updated since
    datum zeit fecha
""")
_FILLERS = vocabulary("id ids node nodeid user userid name vertex label account idx number no")
_END_WORDS = {word for pair in _ORDERED_ENDS + _UNORDERED_ENDS for end in pair for word in end}
_NUMBERED = re.compile(r"(.+?) ?([0-9]+|[abc]|one|two|three)")
_INDEX = re.compile(r"|unnamed \d+|index|idx|row|no|nr|x|(?:edge|tie|row) (?:id|no|number)")


def words(name: str) -> list[str]:
    """'FromNodeId', 'from_node_id' and 'FROM NODE ID' all give from, node, id."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name))
    return re.findall(r"[^\W\d_]+|\d+", spaced.casefold())


def _role(name: str) -> str:
    """A name without its fillers: 'from' for FromNodeId, and for FROMNODEID too."""
    parts = words(name)
    core = "".join(word for word in parts if word not in _FILLERS) or "".join(parts[:1])
    return core if core in _END_WORDS else re.sub(r"(?<=.)(?:node|user)?(?:id)?$", "", core)


def _made_of(name: str, known: set[str]) -> bool:
    parts = [word for word in words(name) if len(word) > 1 or word in known]
    parts = [word for word in parts if not word.isdigit()]
    return bool(parts) and all(w in known or w.removesuffix("s") in known for w in parts)


def names_users(name: str) -> bool:
    return "@" not in name and _made_of(name, _USER_WORDS)


def names_numbers(name: str) -> bool:
    return bool(_NUMBER_WORDS.intersection(words(name)))


def names_costs(name: str) -> bool:
    return "@" not in name and _made_of(name, COST_WORDS)


def names_time(name: str) -> bool:
    parts = words(name)
    if parts == ["t"] or (len(parts) > 1 and parts[-1] == "at" and parts[0].endswith("ed")):
        return True
    return not (_TIME_WORDS.isdisjoint(parts) or "by" in parts or not _USER_WORDS.isdisjoint(parts))


def is_column_name(name: str) -> bool:
    """Whether this is a usual name for a column, and so an unusual label for a user."""
    if name.isdigit():
        return False
    known = _USER_WORDS | _NUMBER_WORDS | _OTHER_WORDS | _END_WORDS
    return "@" not in name and (_made_of(name, known) or _role(name) in _END_WORDS)


def is_index_name(name: str) -> bool:
    return _INDEX.fullmatch(" ".join(words(name))) is not None


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The two columns whose names mark them as the ends of a tie."""
    if not any(map(str.isalpha, "".join(names))):  # as in most rows that are asked about
        return None
    roles = [_role(name) for name in names]
    for pair in _ORDERED_ENDS + _UNORDERED_ENDS:
        found = [[i for i, role in enumerate(roles) if role in end] for end in pair]
        if all(found):
            # With both source_name and source_id, the ids are the ones that are unique.
            first, second = (max(f, key=lambda i: "id" in words(names[i])) for f in found)
            if pair in _ORDERED_ENDS:
                return first, second
            return min(first, second), max(first, second)
    stems: dict[str, list[tuple[str, int]]] = {}
    for position, name in enumerate(names):
        parts = words(name)
        match = _NUMBERED.fullmatch(" ".join(parts[:-1] if parts[-1:] == ["id"] else parts))
        if match and (names_users(match[1]) or match[1] in ("v", "n", "u")):
            stems.setdefault(match[1], []).append((match[2], position))
    for columns in stems.values():
        if len(columns) == 2 and all(re.fullmatch("[012ab]|one|two", n) for n, _ in columns):
            return min(columns)[1], max(columns)[1]
    return None


def choose_ends(
    names: Sequence[str],
    asked: Sequence[str] | None,
    notes: Notes,
    *,
    owner: str,
    times: Collection[int] = (),
) -> tuple[int, int]:
    """The columns that hold the two ends of each tie. `names` are empty without a header.

    `times` are the columns that hold dates or times, which are no users unless asked for.
    """
    if asked is not None:
        first, second = (find_column(name, names, owner=owner) for name in asked)
        if first == second:
            raise InputError("--columns names one column twice. Name the two ends of a tie.")
        ends, why = (first, second), "as asked"
    elif found := named_ends(["" if i in times else n for i, n in enumerate(names)]):
        ends, why = found, "by their names"
    else:
        ends, why = _unnamed_ends(names, times, notes, owner), "by position"
    titles = [column_title(names, i) for i in range(len(names))]
    notes.guesses["end columns"] = f"{titles[ends[0]]} and {titles[ends[1]]}, {why}"
    others = [title for i, title in enumerate(titles) if i not in ends]
    notes.guesses["other columns"] = f"{some(others)}; used only on request" if others else "none"
    return ends


def _unnamed_ends(
    names: Sequence[str], times: Collection[int], notes: Notes, owner: str
) -> tuple[int, int]:
    others = [position for position in range(len(names)) if position not in times]
    if len(others) < 2:
        raise InputError(
            f"Column {column_title(names, min(times))} of {owner} holds times, and a tie needs two "
            "columns of users. If the times are your nodes, say so with --columns A,B."
        )
    if not any(names) or (len(names) == 2 and not _made_of(names[1], _NUMBER_WORDS)):
        return others[0], others[1]
    likely = [
        position
        for position, name in enumerate(names)
        if position in others and not (is_index_name(name) or names_numbers(name))
        if not (_made_of(name, _OTHER_WORDS) or names_time(name))
    ]
    if len(likely) > 2 and words(names[likely[0]]) == ["id"]:
        del likely[0]
    first, second = likely[:2] if len(likely) >= 2 else others[:2]
    if len(likely) != 2:
        notes.warnings.append(
            f"{owner} does not say which columns hold the ends of a tie, so "
            f"{column_title(names, first)} and {column_title(names, second)} were taken. "
            "Name them with --columns A,B"
            + ("; or, if several hold friends, give --format survey." if likely[2:] else ".")
        )
    return first, second


def find_column(wanted: str, names: Sequence[str], *, owner: str) -> int:
    """The position of a column, given by name in any letter case or by number from 1."""
    wanted = str(wanted).strip()
    for spell in (str, str.casefold):
        found = [i for i, name in enumerate(names) if name and spell(name) == spell(wanted)]
        if len(found) > 1:
            raise InputError(
                f"{owner} has several columns named {quoted(wanted)}. "
                f"Give one by number: {' or '.join(str(i + 1) for i in found)}."
            )
        if found:
            return found[0]
    if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    raise InputError(
        f"{owner} has no column {quoted(wanted)}. Its columns are "
        f"{some([column_title(names, i) for i in range(len(names))], limit=30)}. "
        "Give one by name or by number."
    )


def column_title(names: Sequence[str], position: int) -> str:
    return f"{position + 1}" + (f" ({quoted(names[position])})" if names[position] else "")
