"""GML, the Graph Modelling Language."""

import html
import re
from collections.abc import Iterator
from functools import lru_cache

from socialseed.base.wording import quoted
from socialseed.network.labels import whole_number
from socialseed.network.ties import Ties
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source
from socialseed.tables.directions import TRUTH

# A key with its value or "[", a "]", a comment, or something that is out of place.
_PIECE = re.compile(
    r'\s*+(?:([^\W\d][^\s\[\]"]*+)(?:\s|#[^\n]*+)*+("[^"]*+"|\[|[^\s\[\]"]++)?|(\])|#[^\n]*+|(\S+))'
)
_INTEGER = re.compile(r"[+-]?[0-9]{1,99}")
_REFERENCE = re.compile(r"&(?:#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{2,8});")


def read(source: Source) -> Ties:
    graphs: list[tuple[dict[str, str], Document]] = []
    document = Document(source)
    numbered = False
    for path, values in _lists(source):
        if path == ["graph", "node"]:
            values["number"] = str(len(document.nodes) + 1)
            numbered |= "id" not in values  # a node without ties needs no id
            document.declare(values.pop("id", values.get("label", f"#{values['number']}")), values)
        elif path == ["graph", "edge"]:
            ends = values.pop("source", None), values.pop("target", None)
            document.tie(*ends, _direction(values.pop("directed", None), source), values)
        elif path == ["graph"]:
            graphs.append((values, document))
            document = Document(source)
    if not graphs:
        raise source.invalid("it has no 'graph ['")
    titles = [values.get("name") or values.get("label", "") for values, _ in graphs]
    values, document = graphs[source.choose_network(titles)]
    directed = _direction(values.get("directed", "0"), source)
    return document.finish(directed, ["label", "name", "number"][: 2 + numbered])


def _direction(word: str | None, source: Source) -> bool | None:
    if word is not None and word.casefold() not in TRUTH:
        raise source.invalid(f"'directed' is {quoted(word)}, not 0 or 1")
    return None if word is None else TRUTH[word.casefold()]


def _lists(source: Source) -> Iterator[tuple[list[str], dict[str, str]]]:
    """Each list in brackets as it closes: the keys that lead to it, and its plain values."""
    text = source.text.data.decode()
    path: list[str] = []
    open_lists: list[dict[str, str]] = [{}]
    for match in _PIECE.finditer(text.rstrip()):
        key, value, closing, stray = match.groups()
        fault = None
        if value == "[":
            path.append(key)
            open_lists.append({})
        elif value:
            if key in open_lists[-1] and key in ("id", "source", "target") and len(path) == 2:
                fault = f"{quoted(key)} is given twice"
            open_lists[-1][key] = _value(value)
        elif closing and path:
            yield path, open_lists.pop()
            path.pop()
        elif key:
            fault = f"{quoted(key)} has no complete value"
        elif closing or stray:
            fault = f"{quoted(closing or stray)} stands where a key should"
        if fault:
            raise source.invalid(fault, text.count("\n", 0, match.start(match.lastindex or 0)) + 1)
    if path:
        raise source.invalid("it is cut off before its last ']'")


@lru_cache(maxsize=1024)
def _value(token: str) -> str:
    if token.isdigit() and token[0] != "0":
        return token
    if token[0] == '"':
        return _REFERENCE.sub(lambda reference: html.unescape(reference[0]), token[1:-1])
    return str(int(token)) if _INTEGER.fullmatch(token) else whole_number(token) or token
