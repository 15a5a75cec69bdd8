"""LGL, as igraph writes it: a line `# user`, then a line for each neighbour, with any weight."""

import re

from influence_models.errors import InputError
from socialseed.base.wording import quoted
from socialseed.network.ties import Ties
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source
from socialseed.tables.numbers import is_number


def recognise(source: Source) -> bool:
    if not re.match(rb"\s*#[ \t]+\S+[ \t\r]*\n", source.text.data[:1000]):
        return False
    lines = [row.text.split() for row in source.head]
    owners = [words for words in lines if words[0] == "#"]
    others = [words for words in lines if words[0] != "#"]
    if not others or any(len(words) != 2 for words in owners):
        return False
    if any(re.search("[,;|]", words[0]) for words in others):
        return False
    if all(len(words) == 1 for words in others):
        return True
    if not all(len(words) == 2 and is_number(words[1]) for words in others):
        return False
    # With weights, its lines look like ties under comments of one word.
    neighbours = {words[0] for words in others}
    recur = any(words[1] in neighbours for words in owners)
    alike = len({words[1].isdigit() for words in owners} | set(map(str.isdigit, neighbours))) == 1
    whole = all(words[0].isdigit() and words[1].isdigit() for words in others)
    if alike and whole and recur and len(owners) > 1:
        readings = (
            "LGL with weights (--format lgl)",
            "a list of ties with comments (--format edges)",
        )
        raise InputError(source.unclear(*readings))
    return alike and not whole and (recur or not any(words[1].isdigit() for words in others))


def read(source: Source) -> Ties:
    document, owner = Document(source), None
    for number, line in enumerate(source.lines(), 1):
        words = line.split()
        if len(words) == 2 and words[0] == "#":
            document.node(owner := words[1])
        elif words and (owner is None or len(words) > 2 or not all(map(is_number, words[1:]))):
            fault = f"{quoted(line.strip())} is no neighbour under a line '# user'"
            raise source.invalid(fault, number)
        elif words:
            document.tie(owner, words[0], cells={"weight": words[1]} if words[1:] else None)
    return document.finish(None)
