"""Graphs as JSON: node-link data of d3 and networkx, and its relatives in other libraries."""

import json
import re
from typing import Any

from influence_models.errors import InputError
from socialseed.network.ties import Ties
from socialseed.readers.parsing.document import Document
from socialseed.readers.parsing.source import Source
from socialseed.tables.directions import TRUTH, is_directed
from socialseed.tables.roles.names import named_ends

_NESTED = ("data", "attributes", "metadata")  # where Cytoscape, graphology and JGF keep values
_KINDS = {"directed": True, "mixed": True, "undirected": False}

Record = dict[str, Any]


def read(source: Source) -> Ties:
    graph = _graph(_parse(source), source)
    links = _links(graph, source)
    document = Document(source)
    nodes = _records(graph.get("nodes", []), source)
    key: str | None = next((key for key in ("id", "key") if nodes and key in nodes[0]), None)
    ends = _end_keys(links[0], source) if links else ("", "")
    pairs = [[_end(link.get(end)) for end in ends] for link in links]
    if key is None and nodes and not _are_positions(pairs, len(nodes)):
        key = next((key for key in ("name", "label") if key in nodes[0]), None)
    for position, node in enumerate(nodes):
        described = {name: text for name, value in node.items() if (text := _text(value))}
        document.declare(str(position) if key is None else described.get(key), described)

    ids = list(document.nodes)
    unknown = key is not None and not all(_text(end) in document.nodes for p in pairs for end in p)
    if unknown and _are_positions(pairs, len(ids)):  # as old versions of d3 and networkx wrote
        pairs = [[ids[end] for end in pair] for pair in pairs]
        source.notes.guesses["ends"] = "positions in the list of nodes"
        if any(id.isdigit() for id in ids):
            source.warn(
                f"The links of {source.name} name numbers that are no ids, so all were read as "
                "positions in the list of nodes. If they are ids, add the missing nodes."
            )
    for link, (first, second) in zip(links, pairs, strict=True):
        cells = {k: v for k, v in link.items() if k not in ends and isinstance(v, str | int)}
        document.tie(_text(first), _text(second), _own_direction(link), cells)
    return document.finish(_direction(graph, key), ["name", "label"] if key is None else [])


def _parse(source: Source) -> Any:
    # No string spans lines, so these are comments, or the fences of a page that it was pasted from.
    text = re.sub(r"(?m)^[ \t]*(?:```|//|#).*", "", source.text.data.decode())
    try:
        try:
            return json.loads(text, parse_float=str, parse_constant=str)  # all digits are kept
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            lines = filter(str.strip, text.split("\n"))
            try:
                return [json.loads(line, parse_float=str, parse_constant=str) for line in lines]
            except json.JSONDecodeError:
                raise error from None
    except json.JSONDecodeError as error:
        raise source.invalid(f"{error.msg.lower()} column {error.colno}", error.lineno) from None
    except (RecursionError, ValueError):
        raise source.invalid("it is nested too deeply, or a number is too long") from None


def _graph(whole: Any, source: Source) -> Record:
    """The object that has the nodes and links, out of whatever wraps it."""
    if not isinstance(whole, dict):
        is_flat = isinstance(whole, list) and all(
            isinstance(e, dict) and "data" in e for e in whole
        )
        return _elements(whole, source) if is_flat else {"links": whole}
    by_default = {"directed": True} if source.corrects else {}  # in JSON Graph Format
    if isinstance(graphs := whole.get("graphs"), list) and graphs:
        graphs = _records(graphs, source)
        return (
            by_default | graphs[source.choose_network([_text(g.get("id")) or "" for g in graphs])]
        )
    source.choose_network([""])
    if isinstance(whole.get("elements"), list):
        return whole | _elements(whole["elements"], source)
    for wrapper, defaults in (("elements", {}), ("graph", by_default)):
        if isinstance(inner := whole.get(wrapper), dict) and {"nodes", "edges"} & set(inner):
            return defaults | {"edges": []} | whole | inner
    return whole


def _elements(elements: list[Any], source: Source) -> Record:
    """Cytoscape's nodes and edges in one list."""
    groups: Record = {"nodes": [], "edges": []}
    for element in _records(elements, source):
        likely = "edges" if "source" in element and "target" in element else "nodes"
        group = element.get("group")
        groups[group if group in ("nodes", "edges") else likely].append(element)
    return groups


def _links(graph: Record, source: Source) -> list[Record]:
    for key in ("links", "edges"):
        if isinstance(graph.get(key), list):
            return _records(graph[key], source)
    nodes, lists = graph.get("nodes"), graph.get("adjacency")
    if isinstance(nodes, list) and isinstance(lists, list) and len(nodes) == len(lists):
        links = [
            {"source": node.get("id"), "target": link.pop("id", None)} | link
            for node, others in zip(_records(nodes, source), lists, strict=True)
            for link in _records(others, source)
        ]
        if graph.get("directed") is False:  # each is listed from both ends
            links = [link for link in links if str(link["source"]) <= str(link["target"])]
        return links
    if {"columns", "data"} <= set(graph) and isinstance(graph["columns"], list):  # pandas' "split"
        names, rows = list(map(str, graph["columns"])), graph["data"]
        if isinstance(rows, list) and all(isinstance(row, list) for row in rows):
            return [dict(zip(names, row, strict=False)) for row in rows]
    if named_ends(list(graph)) and all(isinstance(cells, dict) for cells in graph.values()):
        index = dict.fromkeys(row for cells in graph.values() for row in cells)  # its "columns"
        return [{name: cells.get(row) for name, cells in graph.items()} for row in index]
    raise InputError(
        f"{source.name} is JSON, but has no list of 'links' or 'edges'. Save it as node-link data, "
        "or as CSV with a tie on each line."
    )


def _records(items: Any, source: Source) -> list[Record]:
    """Nodes or links as flat objects."""
    if isinstance(items, dict) and all(isinstance(item, dict) for item in items.values()):
        items = [item | {"id": id} for id, item in items.items()]
    if not isinstance(items, list):
        raise source.invalid("its nodes and links must be lists")
    records = []
    for item in items:
        if isinstance(item, list):
            item = dict(zip(("source", "target", "weight"), item, strict=False))
        elif not isinstance(item, dict):
            item = {"id": item}
        for key in _NESTED:
            if isinstance(item.get(key), dict):
                item = item[key] | item
        records.append(item)
    return records


def _end_keys(link: Record, source: Source) -> tuple[str, str]:
    keys = list(link)
    if "source" in link and "target" in link:
        return "source", "target"
    if (ends := named_ends(keys)) is None:
        raise InputError(
            f"{source.name} is JSON, but its links have no 'source' and 'target'. Rename their "
            "ends so, or save it as CSV with a tie on each line."
        )
    return keys[ends[0]], keys[ends[1]]


def _end(value: Any) -> Any:
    """d3 puts the node itself in place of its id, once it has drawn the graph."""
    return value.get("id", value.get("index")) if isinstance(value, dict) else value


def _are_positions(pairs: list[list[Any]], count: int) -> bool:
    return all(type(end) is int and 0 <= end < count for pair in pairs for end in pair)


def _text(value: Any) -> str | None:
    if isinstance(value, list):  # networkx writes a tuple so
        return str(tuple(value))
    text = None if value is None or isinstance(value, dict) else str(value).strip()
    return text and text.encode("utf-8", "backslashreplace").decode()


def _own_direction(link: Record) -> bool | None:
    if isinstance(link.get("directed"), bool):
        return bool(link["directed"])
    if isinstance(link.get("undirected"), bool):
        return not link["undirected"]
    kind = link.get("type", link.get("Type"))
    if kind in ("arc", "edge") and "n1" in link:  # Pajek's words, in netsJSON
        return kind == "arc"
    return is_directed(kind) if isinstance(kind, str) else None


def _direction(graph: Record, key: str | None) -> bool | None:
    if (stated := str(graph.get("directed")).casefold()) in TRUTH:
        return TRUTH[stated]
    options = graph.get("options")
    if isinstance(options, dict) and str(options.get("type")) in _KINDS:
        return _KINDS[options["type"]]
    return True if key == "key" and "edges" in graph else None  # graphology's default
