"""A researcher's own scores: functions, files and mappings, by name."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.errors import InputError, InputWarning
from socialseed.base.wording import counted, quoted, some
from socialseed.network.network import Network
from socialseed.rankings.registry import RANKINGS
from socialseed.readers.lists.entries import distinct_entries, read_entries
from socialseed.tables.numbers import to_number, to_numbers, without_thousands_marks
from socialseed.tables.roles.signs import VALUE

_SCORE = VALUE._replace(name="score", signs=[lambda c: c.name.casefold() == "score", *VALUE.signs])


def read_scores(given: Any, network: Network, candidates: Ints) -> dict[str, Floats]:
    """Each score of the candidates. Whoever has none gets minus infinity."""
    found: dict[str, Floats] = {}
    for name, source in _named(given):
        if not isinstance(name, str) or not name.strip() or name in found or name in RANKINGS:
            raise InputError(
                f"The name {quoted(name)} is taken, or is no text. Give each score a name of its "
                'own, as in {"mine": …} or `--score mine=FILE`.'
            )
        found[name] = _read(source, network, name)[candidates]
        if len(missing := candidates[np.isinf(found[name])]):
            names = some([*map(quoted, network.labels.take(missing[:5]))], len(missing))
            message = f"The score {quoted(name)} leaves out {counted(len(missing), 'user')}"
            warnings.warn(f"{message}, who tie for last place: {names}.", InputWarning, 3)
    return found


def _named(given: Any) -> Iterator[tuple[Any, Any]]:
    for item in given if isinstance(given, list | tuple) else [given]:
        if isinstance(item, Mapping) and all(map(_is_named_source, item.items())):
            yield from item.items()
        elif isinstance(item, str | os.PathLike):
            yield Path(item).stem, item
        else:
            name = getattr(getattr(item, "func", item), "__name__", "own")
            yield "own" if name == "<lambda>" else name, item


def _is_named_source(pair: tuple[Any, Any]) -> bool:
    """Rather than a user and their score."""
    name, value = pair
    if isinstance(value, str):
        return isinstance(name, str) and bool(np.isnan(to_number(value)))
    return callable(value) or isinstance(value, os.PathLike | Iterable)


def _read(source: Any, network: Network, name: str) -> Floats:
    if callable(source) and not isinstance(source, Iterable):
        source = source(network)
    if callable(source) and isinstance(source, Iterable):  # a degree view of networkx
        source = dict(source)
    what = f"scores {quoted(name)}"
    users, cells, where, comma = read_entries(source, network.labels, what, _SCORE)
    if isinstance(source, str | os.PathLike):
        cells = without_thousands_marks(cells, where, decimal_comma_likely=comma)
    values = to_numbers(cells)
    if len(faults := np.flatnonzero(~np.isfinite(values))):
        at = int(faults[0])
        raise InputError(f"{where(at)}: {quoted(cells[at])} is no score. Give a finite number.")
    nodes = network.labels.find(users, f"users in the {what}")
    kept = distinct_entries(nodes, values, where, clash="One user has two scores")
    scores = np.full(network.nodes, -np.inf)
    scores[nodes[kept]] = values[kept]
    return scores
