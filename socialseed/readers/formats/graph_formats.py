"""GraphML, GML and Pajek files, which igraph parses."""

import html
import re
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from influence_models.errors import InputError
from socialseed.base.files import printable
from socialseed.network.ties import Ties
from socialseed.readers.objects import igraph_ties
from socialseed.tables import limits
from socialseed.tables.notes import Notes
from socialseed.tables.table import Text

GRAPH_FORMATS = {"graphml": "GraphML", "gml": "GML", "pajek": "Pajek"}
_SIGNATURES = {
    "graphml": rb"(?s)\s*<.*<graphml[\s>]|\s*<graphml[\s>]",
    "gml": rb"(?:\s*+(?:#|Creator\b|Version\b)[^\n]*+\n)*+\s*graph\s*\[",
    "pajek": rb"(?i)(?:\s*+(?:%|\*network\b)[^\n]*+\n)*+\s*\*vertices\s+\d",
}


def graph_format(text: Text) -> str | None:
    """The format that the start of the text shows, or None for a table."""
    head = text.data[:16384]
    for format, signature in _SIGNATURES.items():
        if re.match(signature, head):
            return format
    if re.match(rb"\s*(?:<\?xml|<gexf|(?:strict\s+)?(?:di)?graph\s*[\w\"]*\s*\{\s)", head):
        raise InputError(
            f"{text.name} is XML or DOT, in a format that cannot be read. "
            "Save it as GraphML, GML, Pajek or an edge list."
        )
    return None


def document_ties(text: Text, format: str, notes: Notes) -> Ties:
    notes.guesses["format"] = GRAPH_FORMATS[format]
    limits.check_document_size(len(text.data), text.name)
    data = text.data
    if format == "graphml":
        data = _plain_graphml(data, text.name)
    elif format == "pajek" and (size := re.search(rb"(?i)\*vertices\s+(\d{1,30})", data)):
        limits.check_network_size(int(size[1]), 0)
        limits.check_memory(400 * int(size[1]), f"Reading {text.name}")
    graph = _parse(data, format, text.name)
    if "id" in graph.es.attributes() and format == "graphml":
        del graph.es["id"]
    names, notes.guesses["labels"] = _names(graph, format, text.name, notes)
    ties = replace(igraph_ties(graph, names, text.name), why="as the file says")
    if format == "pajek" and (mutual := _pajek_mutual(data)).any() and not mutual.all():
        if len(mutual) != graph.ecount():
            raise InputError(f"{text.name} mixes arcs, edges and matrices. Save it as arcs only.")
        columns: Any = ties.columns
        return replace(ties, directed=True, mutual=mutual, columns=replace(columns, mutual=mutual))
    return ties


def _plain_graphml(data: bytes, name: str) -> bytes:
    if re.search(rb"<!ENTITY|<!DOCTYPE[^>]*\[", data):
        raise InputError(f"{name} defines XML entities, which are not read. Remove its DOCTYPE.")
    if len(re.findall(rb"<graph[\s>]", data)) > 1 or b"<hyperedge" in data:
        raise InputError(f"{name} has several graphs or hyperedges. Save it as one flat graph.")
    contrary = b"false" if re.search(rb"""edgedefault=["']directed""", data) else b"true"
    if re.search(rb"""<edge\s[^>]*\bdirected=["']""" + contrary, data):
        raise InputError(
            f"{name} has edges whose direction differs from its edgedefault. "
            "Save it with one kind of edge."
        )
    # The text is UTF-8 by now, whatever it declares; and no outside DTD is to be consulted.
    return re.sub(rb"^\s*<\?xml[^>]*\?>|<!DOCTYPE[^>]*>", b"", data)


def _parse(data: bytes, format: str, name: str) -> Any:
    import igraph

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about attributes that are not used here
        path = Path(folder, "network")  # igraph reads only real files
        path.write_bytes(data + b"\n")
        try:
            graph = igraph.Graph.Read(str(path), format=format)
        except (igraph.InternalError, ValueError, OverflowError, NotImplementedError) as error:
            cause = re.sub(r"^Error at \S+ |\s*--.*$", "", str(error).strip(), flags=re.DOTALL)
            raise InputError(
                f"{name} is not valid {GRAPH_FORMATS[format]}: {printable(cause).rstrip('.')}. "
                "Save it again, or give an edge list."
            ) from None
    return graph


def _names(graph: Any, format: str, name: str, notes: Notes) -> tuple[list[str], str]:
    """The label of each vertex, and where it came from."""
    attributes = {key: list(map(_text, graph.vs[key])) for key in graph.vs.attributes()}
    numbers = [str(i + 1) for i in range(graph.vcount())]
    keys = ["label", "name", "id"] if format == "gml" else ["name", "id"]
    if format == "graphml" and attributes.get("id") != [f"n{i}" for i in range(graph.vcount())]:
        keys = ["id"]  # these ids were chosen by someone, rather than made up by the writer
    for key in filter(attributes.__contains__, keys):
        names = attributes[key]
        if format == "gml" or key == "id":  # igraph leaves character references in these
            names = [re.sub(r"&#\w+;", lambda m: html.unescape(m[0]), text) for text in names]
        elif format == "pajek":
            names = [text or number for text, number in zip(names, numbers, strict=True)]
        if all(names) and len(set(names)) == len(names):
            return names, f"each node's {key}"
        notes.warnings.append(
            f"In {name}, not every node has a {key} of its own, so ids are the labels."
        )
    return numbers, "each node's number"


def _text(value: object) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else str(value).removesuffix(".0")
    return "" if value is None else str(value).strip()


def _pajek_mutual(data: bytes) -> np.ndarray:
    """Which ties stand under *Edges rather than *Arcs. igraph gives them all one direction."""
    mutual: list[bool] = []
    section = b""
    for line in data.lower().splitlines():
        words = line.split()
        if words and words[0].startswith(b"*"):
            section = words[0]
        elif words and words[0].isdigit() and section.startswith((b"*edges", b"*arcs")):
            count = len(words) - 1 if section.endswith(b"list") else 1
            mutual += [section.startswith(b"*edges")] * count
    return np.array(mutual, bool)
