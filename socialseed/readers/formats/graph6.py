"""nauty's graph6 and sparse6, which networkx decodes."""

import re

from socialseed.network.ties import Ties
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source


def read(source: Source) -> Ties:
    import networkx as nx

    graphs = re.sub(rb">>(?:graph|sparse)6<<", b"", source.text.data).split() or [b""]
    code = graphs[source.choose_network([""] * len(graphs))]
    if not (match := re.fullmatch(rb":?(~~[?-~]{6}|~[?-~]{3}|[?-}])[?-~]*", code)):
        raise source.invalid("it has characters other than ? to ~")
    size = 0
    for letter in match[1][{1: 0, 4: 1, 8: 2}[len(match[1])] :]:
        size = size * 64 + letter - 63
    document = Document(source)
    document.number_nodes(size, 0)  # checks the limits, before networkx makes that many
    try:
        graph = nx.from_sparse6_bytes(code) if code[:1] == b":" else nx.from_graph6_bytes(code)
    except (nx.NetworkXError, ValueError, IndexError):
        raise source.invalid(f"its length does not fit {size:,} nodes") from None
    for first, second in graph.edges():
        document.link(first, second)
    return document.finish(False)
