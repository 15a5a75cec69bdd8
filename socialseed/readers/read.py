"""Reading a network from a file, the catalogue or another library's object."""

import os
import warnings
from dataclasses import replace
from typing import Any

from influence_models.errors import InputError, InputWarning
from socialseed.base.wording import quoted
from socialseed.network.build import build_network
from socialseed.network.network import Network
from socialseed.network.ties import Ties
from socialseed.readers.catalogue import PREFIX, check_published_counts, find_dataset, obtain
from socialseed.readers.edge_lists.edge_list import table_ties
from socialseed.readers.formats.graph_formats import GRAPH_FORMATS, document_ties, graph_format
from socialseed.readers.objects import object_ties
from socialseed.tables.notes import Notes
from socialseed.tables.sources import Content, read_source
from socialseed.tables.table import Dialect, open_table, open_text

FORMATS = ("edges", "counts", "mtx", *GRAPH_FORMATS)
# These are known by their content, so naming them changes nothing.
_SELF_EVIDENT = ("auto", "csv", "tsv", "snap", "konect", "gephi", "networkx", "xlsx")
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
) -> Network:
    """Read a network. An option that is left out is guessed, as `network.reading` then tells.

    Args:
        source: a path, "-" for standard input, "snap:NAME", a networkx or igraph graph, a pandas
            frame of ties, a scipy sparse matrix, or a Network.
        directed: whether a tie u, v means only that u influences v. By default the source
            decides, and one that does not say is undirected.
        reverse: turn every tie round, as a list of who follows whom needs.
        format: one of `FORMATS`. "edges" has no line of counts, and "counts" has one.
        separator: a character, or "tab", "space", "comma", "semicolon" or "pipe".
        header: whether the first row names the columns.
        encoding: the name of the text's encoding.
        columns: the two ends of a tie, each by name or by number from 1.
        sheet: the sheet of a workbook, by name or by number from 1.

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
    }
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    notes = Notes()
    origin = os.fsdecode(source) if isinstance(source, str | os.PathLike) else None
    try:
        if origin is None:
            _refuse_options(options, ("columns",), "an object in memory")
            if isinstance(source, Network) and not options:
                return source
            ties = object_ties(source, notes, options.get("columns"))
        elif isinstance(source, str) and source.casefold().startswith(PREFIX):
            _refuse_options(options, (), "a network of the catalogue")
            ties = _catalogue_ties(source, notes)
        else:
            ties = _file_ties(read_source(source), options, notes)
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


def _refuse_options(options: dict[str, Any], allowed: tuple[str, ...], what: str) -> None:
    for name in options:
        if name not in ("directed", "reverse", *allowed):
            raise InputError(f"--{name} does not apply to {what}. Leave it out.")


def _file_ties(stored: Content, options: dict[str, Any], notes: Notes) -> Ties:
    format = options.get("format", "auto").casefold()
    if format not in FORMATS + _SELF_EVIDENT:
        raise InputError(f"Unknown format {quoted(format)}. Give one of {', '.join(FORMATS)}.")
    dialect = Dialect(options.get("encoding"), options.get("separator"), options.get("sheet"))
    text = open_text(stored, dialect, notes)
    if format in _SELF_EVIDENT:
        format = graph_format(text)
    if format in GRAPH_FORMATS:
        _refuse_options(options, ("format", "encoding"), f"a {GRAPH_FORMATS[format]} file")
        return document_ties(text, format, notes)
    table = open_table(text, dialect, notes)
    header, columns = options.get("header"), options.get("columns")
    return table_ties(table, stored, dialect, format, header, columns, notes)


def _catalogue_ties(source: str, notes: Notes) -> Ties:
    dataset = find_dataset(source)

    def read_and_check(stored: Content) -> Ties:
        ties = _file_ties(stored, {"format": "edges"}, notes)
        check_published_counts(dataset, ties, stored.name)
        return ties

    ties = obtain(dataset, read_and_check)
    notes.warnings.clear()  # the published counts hold, whatever the file's own header says
    notes.guesses["dataset"] = f"{dataset.name}; cite {dataset.citation}"
    return replace(ties, directed=dataset.directed, why="as the catalogue says")
