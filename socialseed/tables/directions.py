"""The words that say whether ties have a direction."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from socialseed.base.wording import quoted, some
from socialseed.tables.notes import Notes
from socialseed.tables.roles.names import words

# "Directed" in the languages of Gephi, without accents or endings.
_DIRECTED = (
    r"directed|dirig(?:e|ee|id[oa]|it)|direcionad[oa]|orient(?:e|ee|at[oa]?|ovan[ya])|dirett[oa]"
    r"|gericht(?:et)?|skierowan[ya]|ukierunkowan[ya]|smerovan[ya]|iranyitott|yonlu"
    r"|(?:ориентированн|направленн)\w{2}|有向[的性]?|방향성"
)
_UNDIRECTED = (
    rf"(?:un|non?|not|nao|on|nie|ne|не|무|비)[ _-]?(?:{_DIRECTED})|[无無]向[的性]?"
    r"|iranyitatlan|yonsuz|mutual|mutuel(?:le)?"
)
TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_TYPE = {"type", "typ", "tipo", "tip", "tipus", "tur", "тип", "类型", "類型", "タイプ", "유형"}
# Not "directed at staff", nor a part of a file's name or of an option.
_IN_COMMENT = (
    r"(?i)(?<![\w/\\-])(un-?|non[- ]?|not (?:an? )?)?directed(?![\w/]|\.\w)"
    r"(?! +(?:at|to|by|towards?|against|from)\b)(?:\s*[:=?]\s*(true|yes|1|false|no|0)\b)?"
)


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.strip().casefold())
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def is_directed(word: str) -> bool | None:
    """What a cell of a Type column says, or None if it is about something else."""
    word = _plain(word)
    if re.fullmatch(_DIRECTED, word):
        return True
    return False if re.fullmatch(_UNDIRECTED, word) else None


def direction_column(
    names: Sequence[str], ends: Sequence[int], rows: Sequence[Sequence[str]]
) -> int | None:
    """The column that says of each tie whether it is directed, going by the first rows."""
    for column, name in enumerate(names):
        if column in ends:
            continue
        cells = {row[column] for row in rows if column < len(row)} - {""}
        if words(name) in (["directed"], ["is", "directed"]):
            if cells and all(cell.casefold() in TRUTH for cell in cells):
                return column
        elif len(cells) < 9 and not any(map(str.isdigit, cells)):
            said = [is_directed(cell) is not None for cell in cells if _plain(cell) != "mutual"]
            titled = not _TYPE.isdisjoint(words(_plain(name)))
            if any(said) and (titled or len(cells) == sum(said)):
                return column
    return None


def mutual_ties(kinds: Sequence[str], owner: str, notes: Notes) -> np.ndarray:
    """Which ties such a column calls undirected."""
    directed = {kind: TRUTH.get(kind.casefold(), is_directed(kind)) for kind in set(kinds)}
    if unknown := sorted(kind for kind, meaning in directed.items() if kind and meaning is None):
        notes.warnings.append(
            f"In {owner}, ties of the type {some(list(map(quoted, unknown)), limit=3)} were read "
            "as directed. Call each tie Directed or Undirected."
        )
    return np.fromiter((directed[kind] is False for kind in kinds), bool, len(kinds))


def directions_in(comment: str) -> set[bool]:
    """What a comment says: True for directed, and False for undirected."""
    if "directed" not in comment.casefold():
        return set()
    found = re.findall(_IN_COMMENT, comment.lstrip("#%/"))
    return {bool(negation) != TRUTH.get(value.casefold(), True) for negation, value in found}
