"""Which columns of a log hold the user, the item and the time."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from influence_models.errors import InputError
from socialseed.base.wording import some
from socialseed.network.labels import Labels
from socialseed.readers.logs.dates import TIME_OF_DAY
from socialseed.tables.headers import column_title, find_column, is_index_name, names_users, words
from socialseed.tables.notes import Notes

_USERS = "adopter buyer purchaser voter who subscriber visitor sharer retweeter reviewer shopper"
_ITEMS = """item product cascade action content post story article topic hashtag tag url link sku
    campaign movie film video song track artist book app game meme tweet message question thread
    offer object what asin business venue feature artikel produkt produit producto"""
_TIMES = """time timestamp date datetime ts t when day week month year round step period epoch
    unixtime hour second zeit zeitpunkt datum uhrzeit fecha hora heure"""
_FILLERS = {"id", "name", "no", "nr", "number", "key", "code", "title"}
REMEDY = "Name them with --log-columns USER,ITEM,TIME, or USER,TIME for one product."


class LogColumns(NamedTuple):
    user: int
    item: int | None
    time: tuple[int, ...]  # two if the date and the time of day stand apart


def role(name: str) -> str | None:
    """What a column of this name holds: "user", "item" or "time"."""
    parts = words(name)
    core = [word for word in parts if word not in _FILLERS] or parts
    if not core or any(word.isdigit() for word in parts):  # user12 is a label
        return None
    known = {form for word in core for form in (word, word.removesuffix("id"), word[:-1])}
    known = {word for word in known if word in core or {word + "id", word + "s"} & set(core)}
    if known & set(_TIMES.split()) or (len(core) > 1 and core[-1] in ("at", "on", "utc")):
        return "time"
    if len(core) == 1 and known & set(_ITEMS.split()):
        return "item"
    if names_users(name) or (len(core) == 1 and any(map(_is_user_word, known))):
        return "user"
    return None


def _is_user_word(word: str) -> bool:
    return word in _USERS.split() or names_users(word)


def asked_columns(asked: Any) -> list[str] | None:
    if asked is None:
        return None
    several = isinstance(asked, Sequence) and not isinstance(asked, str)
    names = [str(name).strip() for name in (asked if several else str(asked).split(","))]
    if len(names) not in (2, 3) or not all(names):
        raise InputError("--log-columns takes USER,ITEM,TIME, or USER,TIME for one product.")
    return names


def choose_columns(
    names: Sequence[str],
    sample: Sequence[Sequence[str]],
    asked: list[str] | None,
    labels: Labels,
    owner: str,
    notes: Notes,
) -> LogColumns:
    """`names` are empty without a header. `sample` holds the first cells of each column."""
    if asked is not None:
        found = [find_column(name, names, owner=owner) for name in asked]
        if len(set(found)) < len(found):
            raise InputError(f"One column is given twice. {REMEDY}")
        return LogColumns(found[0], found[1] if len(found) == 3 else None, (found[-1],))

    def titles(columns: Sequence[int]) -> str:
        return some([column_title(names, column) for column in columns])

    used = [column for column, cells in enumerate(sample) if any(cells)]
    if not any(names):
        if len(used) not in (2, 3):
            raise InputError(f"{owner} has no header, and not two or three columns. {REMEDY}")
        return LogColumns(used[0], used[1] if len(used) == 3 else None, (used[-1],))

    users, items, times = (
        [column for column, name in enumerate(names) if role(name) == kind]
        for kind in ("user", "item", "time")
    )
    # Of order_id, id and email, the user is the one that the network knows.
    known = {column: sum(cell in labels for cell in sample[column]) for column in users}
    users = [column for column in users if 2 * known[column] >= max(known.values())]
    users = [column for column in users if words(names[column]) != ["id"]] or users
    if len(items) > 1 and len({(*sorted(set(words(names[c])) - _FILLERS),) for c in items}) == 1:
        items = [max(items, key=lambda column: "id" in words(names[column]))]
    clocks = [c for c in times if any(map(TIME_OF_DAY.fullmatch, sample[c]))]
    days = [column for column in times if column not in clocks] if len(clocks) == 1 else times
    for kind, found, least in (("user", users, 1), ("time", days, 1), ("item", items, 0)):
        if not least <= len(found) <= 1:
            fault = f"several columns that may hold the {kind}" if found else f"no {kind} column"
            listed = titles(found or range(len(names)))
            raise InputError(f"{owner} has {fault}: {listed}. {REMEDY}")
    time = (days[0], *(column for column in clocks if column != days[0]))
    others = [c for c in used if c not in time and role(names[c]) != "user"]
    if not items and (others := [c for c in others if not is_index_name(names[c])]):
        notes.warnings.append(
            f"{owner} is read as one product, without its column {titles(others)}. If that names "
            "the items, give --log-columns USER,ITEM,TIME; if not, USER,TIME."
        )
    return LogColumns(users[0], items[0] if items else None, time)
