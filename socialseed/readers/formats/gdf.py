"""GDF, from GUESS and Gephi: nodes under `nodedef>`, and ties under `edgedef>`."""

import csv

from socialseed.network.ties import Ties
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source
from socialseed.tables.directions import TRUTH


def read(source: Source) -> Ties:
    document, kind = Document(source), ""
    names: list[str] = []
    for number, line in enumerate(map(str.strip, source.lines()), 1):
        if line[:8].casefold() in ("nodedef>", "edgedef>"):
            kind = line[:4].casefold()
            names = [(column.split() or [""])[0] for column in line[8:].split(",")]
        elif line and kind:
            quote = "'" if line[0] == "'" or ",'" in line else '"'
            try:
                cells = next(csv.reader([line], quotechar=quote, skipinitialspace=True))
            except csv.Error:
                raise source.invalid("a cell is too long, or spans lines", number) from None
            values = dict(zip(names, cells, strict=False))
            if kind == "node":
                document.declare(values.pop(names[0]), values)
            else:
                directed = TRUTH.get(values.pop("directed", "").strip().casefold())
                first, second = (values.pop(end, None) for end in ("node1", "node2"))
                document.tie(first, second, directed, values)
    if not kind:
        raise source.invalid("it has no line 'nodedef>'")
    return document.finish(None)
