"""The DIMACS challenges' files: `e` lines are edges, and `a` lines are arcs."""

from socialseed.base.wording import quoted
from socialseed.network.ties import Ties
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source, count_in


def read(source: Source) -> Ties:
    document, promised = Document(source), None
    for number, line in enumerate(source.lines(), 1):
        kind, *words = line.split() or ["c"]
        if kind == "p" and len(words) == 3 and not document.nodes:
            document.number_nodes(count_in(words[1]) or 0)
            promised = count_in(words[2])
        elif kind in ("a", "e") and words[1:] and all(end in document.nodes for end in words[:2]):
            document.tie(words[0], words[1], kind == "a", {"weight": words[2]} if words[2:] else {})
        elif kind not in ("c", "n"):
            fault = f"{quoted(line.strip())} is no tie among the nodes of the line 'p'"
            raise source.invalid(fault, number)
    if promised != 2 * len(document):  # some count an edge from both ends
        source.check_count(promised, len(document))
    return document.finish(None)
