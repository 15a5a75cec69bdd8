"""Reading a network from a file, the catalogue or another library's object."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from influence_models.errors import InputError
from socialseed.network.build import build_network
from socialseed.network.network import Network
from socialseed.network.ties import Ties
from socialseed.readers.catalogue import PREFIX, check_published_counts, find_dataset, obtain
from socialseed.readers.formats.registry import file_ties, refuse_options
from socialseed.readers.objects import object_ties
from socialseed.readers.parsing.source import Source
from socialseed.tables.notes import Notes, warn
from socialseed.tables.sources import Content, read_source, with_columns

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
    columns: Any = None,
    sheet: str | None = None,
    part: str | int | None = None,
    labels: str | None = None,
    no_answer: Any = None,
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
        columns: the two ends of a tie, each by name or by number from 1; or roles, as in
            "user=id,friend=net*,group=village". They may also follow the path, after "::".
        sheet: the sheet of a workbook, by name or by number from 1.
        part: one of the networks, relations or matrices in a file, by name or by number from 1.
        labels: the attribute of a graph file's nodes that names them, or "id".
        no_answer: the codes that stand for nobody in a survey, such as [99, "refused"].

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
        "columns": columns,
        "sheet": sheet,
        "part": None if part is None else str(part),
        "labels": labels,
        "no_answer": None if no_answer is None else [*filter(None, _texts(no_answer))],
    }
    return _read(source, {name: value for name, value in given.items() if value is not None})


def read_uncorrected(source: str | os.PathLike[str], options: dict[str, Any]) -> Network:
    """A file as the plans of formats 1 and 2 may have seen it, under their `read_options`.

    Codes for no answer, restarting ids, further questions, columns that belie their names and
    KONECT's isolated nodes are then overlooked.
    """
    return _read(source, dict(options), corrects=False)


def _read(source: Any, options: dict[str, Any], *, corrects: bool = True) -> Network:
    notes, origin, reverse = Notes(), None, options.get("reverse", False)
    columns = options.get("columns")
    if isinstance(source, str | os.PathLike):
        origin, columns = with_columns(source, columns, "--columns")
    if columns is not None:
        options["columns"] = _texts(columns)
        if len(options["columns"]) != 2 and "=" not in "".join(options["columns"]):
            raise InputError(
                "--columns takes the two ends of a tie, as in --columns source,target."
            )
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
            ties = file_ties(Source(read_source(origin), options, notes, corrects))
        if not len(ties.labels):
            raise InputError("The network is empty. Give one that has at least one tie.")
        first = {key: notes.guesses[key] for key in _GUESS_ORDER if key in notes.guesses}
        notes.guesses = first | notes.guesses
        network = build_network(ties, notes, directed=options.get("directed"), reverse=reverse)
    except MemoryError:
        raise InputError(
            "There is not enough memory for this network. Use a part of it, or a larger machine."
        ) from None
    warn(*network.reading.warnings)
    return replace(network, source=origin, read_options=options)


def _texts(given: Any) -> list[str]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return [str(item).strip() for item in (given if several else str(given).split(","))]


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
