"""The graph files of the LEDA library."""

import re

from socialseed.base.wording import quoted
from socialseed.network.ties import Ties
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source, count_in

_VALUE = re.compile(r"\|\{(.*)\}\|")


def read(source: Source) -> Ties:
    numbered = enumerate(map(str.strip, source.lines()), 1)
    lines = [(number, line) for number, line in numbered if line and line[0] != "#"][3:]
    directed = not lines or lines[0][1] != "-2"
    if lines and lines[0][1] in ("-1", "-2"):  # old files leave the direction out
        del lines[0]
    size = count_in(lines[0][1]) if lines else None
    if size is None or len(lines) < size + 2 or count_in(lines[size + 1][1]) is None:
        raise source.invalid("its counts of nodes and edges are not where they should be")
    document = Document(source)
    document.number_nodes(size)
    for node, (_, line) in enumerate(lines[1 : size + 1]):
        if name := _value(line):
            document.describe(node, "name", name)
    for number, line in lines[size + 2 :]:
        ends = line.split()[:2]
        if len(ends) < 2 or not all(end in document.nodes for end in ends):
            raise source.invalid(f"{quoted(line)} is no tie among {size:,} nodes", number)
        document.tie(ends[0], ends[1], cells={"weight": value} if (value := _value(line)) else None)
    source.check_count(count_in(lines[size + 1][1]), len(document))
    return document.finish(directed, ["name"])


def _value(line: str) -> str:
    match = _VALUE.search(line[:10_000])
    return match[1] if match else ""
