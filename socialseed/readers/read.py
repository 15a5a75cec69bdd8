"""Reading a network from a file, the catalogue or another library's object."""

import os
import warnings
from dataclasses import replace
from typing import Any

from influence_models.errors import InputError, InputWarning
from socialseed.network.build import build_network
from socialseed.network.network import Network
from socialseed.network.ties import Ties
from socialseed.readers.catalogue import PREFIX, check_published_counts, find_dataset, obtain
from socialseed.readers.formats.registry import file_ties, refuse_options
from socialseed.readers.objects import object_ties
from socialseed.readers.parsing.source import Source
from socialseed.tables.notes import Notes
from socialseed.tables.sources import Content, read_source

_GUESS_ORDER = ("dataset", "format", "compression", "sheet", "encoding", "separator", "title")


def read_network(
    source: Any,
    *,
    directed: bool | None = None,
    reverse: bool = False,
    format: str | None = None,
    separator: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    columns: tuple[str, str] | None = None,
    sheet: str | None = None,
    part: str | int | None = None,
    labels: str | None = None,
) -> Network:
    """Read a network. An option that is left out is guessed, as `network.reading` then tells.

    Args:
        source: a path, "-" for standard input, "snap:NAME", a networkx or igraph graph, a pandas
            frame of ties, a scipy sparse matrix, or a Network.
        directed: whether a tie u, v means only that u influences v. By default the source
            decides, and one that does not say is undirected.
        reverse: turn every tie round, as a list of who follows whom needs.
        format: such as "edges", "counts" (edges under a line of counts), "matrix" or "adjlist".
        separator: a character, or "tab", "space", "comma", "semicolon" or "pipe".
        header: whether the first row names the columns.
        encoding: the name of the text's encoding.
        columns: the two ends of a tie, each by name or by number from 1.
        sheet: the sheet of a workbook, by name or by number from 1.
        part: one of the networks, relations or matrices in a file, by name or by number from 1.
        labels: the attribute of a graph file's nodes that names them, or "id".

    Raises:
        InputError: with the cause and a remedy. Doubts are reported as InputWarning.
    """
    given = {
        "directed": None if directed is None else bool(directed),
        "reverse": True if reverse else None,
        "format": format,
        "separator": separator,
        "header": None if header is None else bool(header),
        "encoding": encoding,
        "columns": _two_columns(columns),
        "sheet": sheet,
        "part": None if part is None else str(part),
        "labels": labels,
    }
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    notes = Notes()
    origin = os.fsdecode(source) if isinstance(source, str | os.PathLike) else None
    try:
        if origin is None:
            refuse_options(options, ("columns",), "an object in memory")
            if isinstance(source, Network) and not options:
                return source
            ties = object_ties(source, notes, options.get("columns"))
        elif isinstance(source, str) and source.casefold().startswith(PREFIX):
            refuse_options(options, (), "a network of the catalogue")
            ties = _catalogue_ties(source, notes, reverse)
        else:
            ties = file_ties(Source(read_source(source), options, notes))
        if not len(ties.labels):
            raise InputError("The network is empty. Give one that has at least one tie.")
        first = {key: notes.guesses[key] for key in _GUESS_ORDER if key in notes.guesses}
        notes.guesses = first | notes.guesses
        network = build_network(ties, notes, directed=options.get("directed"), reverse=reverse)
    except MemoryError:
        raise InputError(
            "There is not enough memory for this network. Use a part of it, or a larger machine."
        ) from None
    for warning in network.reading.warnings:
        warnings.warn(warning, InputWarning, stacklevel=2)
    return replace(network, source=origin, read_options=options)


def _two_columns(columns: Any) -> list[str] | None:
    if columns is None:
        return None
    names = columns.split(",") if isinstance(columns, str) else list(map(str, columns))
    if len(names) != 2:
        raise InputError("--columns takes the two ends of a tie, as in --columns source,target.")
    return names


def _catalogue_ties(source: str, notes: Notes, reverse: bool) -> Ties:
    dataset = find_dataset(source)

    def read_and_check(stored: Content) -> Ties:
        ties = file_ties(Source(stored, {"format": "edges"}, notes))
        check_published_counts(dataset, ties, stored.name)
        return ties

    ties = obtain(dataset, read_and_check)
    notes.warnings.clear()  # the published counts hold, whatever the file's own header says
    notes.guesses["dataset"] = f"{dataset.name}; cite {dataset.citation}"
    notes.guesses["a line u v"] = dataset.meaning + dataset.advice(reverse)
    return replace(ties, directed=dataset.directed, why="as the catalogue says")
