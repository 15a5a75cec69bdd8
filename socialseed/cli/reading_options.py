"""The options that say how a network is read."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated

from influence_models.errors import InputError
from socialseed.cli.console import note
from socialseed.cli.options import panel

if TYPE_CHECKING:
    from socialseed.network.network import Network

_reading = panel("Reading the network")


@dataclass
class Reading:
    directed: Annotated[
        bool | None,
        _reading("By default as the file says, else undirected.", "--directed/--undirected"),
    ] = None
    reverse: Annotated[
        bool, _reading("Flip each tie, for lists of who follows whom.", "--reverse")
    ] = False
    format: Annotated[
        str | None,
        _reading("If the guess is wrong: edges, counts, matrix, adjlist, survey…", metavar="NAME"),
    ] = None
    separator: Annotated[
        str | None, _reading("Between fields: a character, tab or space.", metavar="TEXT")
    ] = None
    header: Annotated[
        bool | None, _reading("Whether the first row names the columns.", "--header/--no-header")
    ] = None
    encoding: Annotated[str | None, _reading("Such as utf-8 or cp1252.", metavar="NAME")] = None
    columns: Annotated[
        str | None, _reading("The columns of a tie's ends, by name or number.", metavar="A,B")
    ] = None
    sheet: Annotated[str | None, _reading("The sheet of a workbook.", metavar="NAME")] = None
    part: Annotated[
        str | None, _reading("One of a file's networks, relations or matrices.", metavar="NAME")
    ] = None
    labels: Annotated[
        str | None, _reading("The attribute that names a graph file's nodes.", metavar="NAME")
    ] = None

    def read(self, graph: str, *, announce: bool = True) -> "Network":
        from socialseed.base.files import printable
        from socialseed.readers.read import read_network

        options = asdict(self)
        if self.columns is not None:
            options["columns"] = tuple(name.strip() for name in self.columns.split(","))
            if len(options["columns"]) != 2:
                raise InputError("--columns takes the two ends of a tie, as in --columns from,to.")
        network = read_network(graph, **options)
        if announce:
            reading = network.reading
            text = f"Read {network.nodes:,} nodes and {network.edges:,} edges, "
            text += printable(reading.guesses["direction"])
            if reading.self_loops or reading.repeated:
                text += f"; self-loops dropped: {reading.self_loops:,}"
                text += f", repeats merged: {reading.repeated:,}"
            note(text + ".")
        return network
