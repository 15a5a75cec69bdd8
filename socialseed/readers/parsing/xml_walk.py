"""Going through an XML document as data: no entity is expanded, and nothing is fetched."""

import re
from collections.abc import Callable
from xml.parsers import expat

from influence_models.errors import InputError
from socialseed.readers.parsing.source import Source


def walk_xml(
    source: Source,
    opened: Callable[[str, dict[str, str]], None],
    closed: Callable[[str, str], None],
) -> None:
    """Call `opened(tag, attributes)` and `closed(tag, text)`. Tags come without their prefix."""
    data = source.text.data
    if b"<!ENTITY" in data or re.search(rb"<!DOCTYPE[^><]*\[", data):
        raise InputError(
            f"{source.name} defines XML entities, which are not read. Remove its DOCTYPE."
        )
    # The text is UTF-8 by now, whatever it declares. With a DTD, unknown entities would vanish.
    data = re.sub(rb"\A\s*<\?xml[^>]*>|<!DOCTYPE[^><]*>", b"", data[:65536]) + data[65536:]
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    pieces: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        pieces.clear()
        opened(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        closed(tag.rpartition(":")[2], "".join(pieces))
        pieces.clear()

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = pieces.append
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        unfinished = re.match("no element|unclosed", fault := expat.ErrorString(error.code))
        raise source.invalid("it is cut off" if unfinished else fault, error.lineno) from None
