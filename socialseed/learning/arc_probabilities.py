"""A probability for every arc of a network, and the CSV file that holds them."""

import os
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from influence_models.base.arrays import Floats, Ints, spans, starts_of
from influence_models.errors import InputError
from influence_models.runtime.runner import Runner, pieces
from socialseed.base.files import csv_text, guard, printable
from socialseed.base.wording import quoted
from socialseed.network.labels import Labels
from socialseed.network.network import Network
from socialseed.network.ties import arc_keys
from socialseed.readers.read import read_network

HEADER = ("source", "target", "probability")
_DIGITS, _SMALLEST = 4, 1e-12  # more than any log can tell, and short in a file
_ROWS_AT_ONCE = 1 << 15  # about a megabyte of text


@dataclass(frozen=True, eq=False, repr=False)
class ArcProbabilities:
    network: Network
    probabilities: np.ndarray
    """One for each arc, aligned with `network.targets`."""


def read_probabilities(path: str | os.PathLike[str]) -> ArcProbabilities:
    listed = read_network(path, directed=True)
    titles = listed.columns.titles()
    named = [title for title in titles if title.casefold() == HEADER[2]] or titles
    if len(named) != 1:
        raise InputError(
            f"{printable(os.fspath(path))} has no column of probabilities that is plainly meant. "
            f"Give it the header {','.join(HEADER)}."
        )
    return ArcProbabilities(listed, listed.probabilities(named[0]))


def aligned(given: ArcProbabilities, network: Network) -> Floats:
    """The probabilities in the order of another network's arcs, which must be the same ones.

    An undirected tie that is given one way only has that probability both ways.
    """
    own = given.network
    if own is network:
        return given.probabilities
    if not len(own.targets):
        raise InputError("The weights list no ties. Give a probability for each.")
    nodes = network.labels.find(own.labels, "users in the weights")
    keys = arc_keys(nodes[own.arc_sources()], nodes[own.targets])
    order = np.argsort(keys, kind="stable")
    keys, sources = keys[order], network.arc_sources()

    def positions(wanted: Ints) -> Ints:
        at = keys.searchsorted(wanted).clip(max=len(keys) - 1)
        return np.where(keys[at] == wanted, order[at], -1)

    found = positions(arc_keys(sources, network.targets))
    unused = np.flatnonzero(np.bincount(found[found >= 0], minlength=len(keys)) == 0)
    if not network.directed:
        back = np.flatnonzero(found < 0)
        found[back] = positions(arc_keys(network.targets[back], sources[back]))
    for arcs, owner, fault in (
        (np.flatnonzero(found < 0), network, "leave out arcs of the network"),
        (unused, own, "have arcs that the network lacks"),
    ):
        if len(arcs):
            source, target = owner.labels.take(
                [owner.arc_sources()[arcs[0]], owner.targets[arcs[0]]]
            )
            raise InputError(
                f"The weights {fault} ({len(arcs):,}), such as {quoted(source)} to "
                f"{quoted(target)}. Learn them on this network, read with the same --directed "
                "and --reverse."
            )
    return given.probabilities[found]


def _as_texts(probabilities: Floats) -> tuple[list[str], Ints]:
    """The distinct values to a few significant digits, and which of them each one is."""
    positive = np.maximum(probabilities, _SMALLEST)
    places = _DIGITS - 1 - np.floor(np.log10(positive)).astype(np.int64)
    width = 10**_DIGITS + 1
    codes = places * width + np.rint(positive * (10.0 ** np.arange(20))[places]).astype(np.int64)
    present = np.bincount(codes) > 0
    texts = [
        f"{digits / 10**place:.{place}f}".rstrip("0").rstrip(".")
        for place, digits in (divmod(code, width) for code in np.flatnonzero(present).tolist())
    ]
    return texts, (np.cumsum(present, dtype=np.int32) - 1)[codes]


def as_written(probabilities: Floats) -> Floats:
    """Rounded as the file holds them, so that a plan is the same from the file as from memory."""
    texts, which = _as_texts(probabilities)
    return np.array(texts, np.float64)[which]


def _label_cells(labels: Labels) -> list[str]:
    texts = [*map(str, labels)]
    integers, others = labels.split_by_kind()
    # A million ids need no check each, if the least and the greatest are safe in a spreadsheet.
    if not others and all(guard(str(x)) == str(x) for x in (integers.min(), integers.max())):
        return texts
    return [csv_text([text], ())[:-1] for text in texts]


def write_probabilities(given: ArcProbabilities, file: BinaryIO, runner: Runner) -> None:
    """Each label and number is spelt once, and the rows are put together from those bytes."""
    network = given.network
    texts, which = _as_texts(given.probabilities)
    cells = [text + "," for text in _label_cells(network.labels)]
    cells += [text + "\n" for text in texts]
    encoded = [cell.encode("utf-8", "backslashreplace") for cell in cells]
    pool, starts = np.frombuffer(b"".join(encoded), np.uint8), starts_of([*map(len, encoded)])
    columns = network.arc_sources(), network.targets, which + network.nodes

    def rows(arcs: range) -> bytes:
        row_by_row = np.column_stack([column[arcs.start : arcs.stop] for column in columns])
        return pool[spans(starts, row_by_row.ravel())].tobytes()

    file.write(csv_text(HEADER, ()).encode())
    batches = pieces(len(which), 1, _ROWS_AT_ONCE)
    for done, text in enumerate(runner.local(rows, batches), 1):
        file.write(text)
        runner.report("Writing the probabilities", done / len(batches))
