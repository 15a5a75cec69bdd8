"""What takes part in a comparison: algorithms by name, and users' own functions and rankings."""

import inspect
import os
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.errors import InputError, InputWarning
from socialseed.base.wording import counted, money, quoted, some
from socialseed.network.labels import Labels
from socialseed.readers.lists.user_lists import read_users
from socialseed.scenarios.costs import Costs
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.scenario import places_among
from socialseed.tables.sources import file_of


@dataclass(frozen=True, eq=False)
class Entry:
    """One line of a comparison. It has one of `builtin`, `function` and `ranking`."""

    name: str
    builtin: str | None = None
    function: Callable[..., Any] | None = None
    ranking: Ints | None = None
    file: str | None = None
    """Where the ranking came from, for a report to cite."""

    def call(self, network: Any, budget: float, labels: Labels, candidates: Ints) -> Ints:
        """The nodes that the function chooses. It is told who is `accessible` if it asks."""
        assert self.function is not None
        asks = "accessible" in _parameters(self.function)
        told = {"accessible": labels.take(candidates)} if asks else {}
        chosen = self.function(network, budget, **told)
        if isinstance(chosen, str | bytes) or not isinstance(chosen, Iterable):
            raise InputError(
                f"{quoted(self.name)} returned {quoted(repr(chosen))}. Return a list of labels."
            )
        return distinct_users(chosen, labels, f"seeds of {quoted(self.name)}")

    def own_order(self, diffusion: Diffusion, candidates: Ints, ticks: int, kind: str) -> Ints:
        """The user's ranking, less those who may not be rewarded. `kind` names the candidates."""
        assert self.ranking is not None
        order, name = self.ranking[diffusion.may_reward(self.ranking)], quoted(self.name)
        what, prices = f"users in the ranking {name}", diffusion.costs.rewards(candidates)
        places = places_among(candidates, order, diffusion.labels, what, kind)
        if (np.delete(prices, places) <= ticks - prices[places].sum()).any():
            warnings.warn(
                f"The ranking {name} lists {counted(len(order), 'user')}"
                f"{' who may be rewarded' * (len(order) < len(self.ranking))}, "
                "so it leaves larger budgets partly unspent.",
                InputWarning,
                stacklevel=2,
            )
        return order


def _parameters(function: Callable[..., Any]) -> Collection[str]:
    try:
        return inspect.signature(function).parameters
    except (TypeError, ValueError):  # a compiled function may not tell
        return ()


def distinct_users(source: Any, labels: Labels, what: str) -> Ints:
    """The nodes of the labels in a list or file, of which none is unknown or repeated."""
    nodes = labels.find(read_users(source, labels, what=what, keep_repeats=True), what)
    distinct, counts = np.unique(nodes, return_counts=True)
    if len(twice := distinct[counts > 1]):
        names = some([*map(quoted, labels.take(twice[:5]))], len(twice))
        raise InputError(f"The {what} repeat {names}. Give each user once.")
    return nodes


def check_spending(costs: Costs, prices: Ints, budget: float, what: str) -> None:
    if prices.sum() > costs.ticks(budget):
        users, spent = counted(len(prices), "user"), money(costs.amount(prices.sum()))
        excess = f"{users} cost {spent}, with" if costs.given else f"{users} for"
        remedy = "Give fewer, or cheaper ones" if costs.given else f"Give at most {int(budget):,}"
        raise InputError(f"Too many {what}: {excess} a budget of {money(budget)}. {remedy}.")


def read_entries(
    algorithms: Any,
    builtins: Collection[str],
    labels: Labels,
    elsewhere: Mapping[str, str] | None = None,
) -> list[Entry]:
    """From a name, a function, a mapping of names to these or to rankings, or a list of all.

    `elsewhere` says of algorithms that cannot run here what they need.
    """
    entries: dict[str, Entry] = {}
    for name, given in _named(algorithms):
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"An algorithm has the name {quoted(repr(name))}. Give it some text.")
        if elsewhere and isinstance(given, str) and given in elsewhere and given not in builtins:
            raise InputError(f"{given} {elsewhere[given]}, or choose from {', '.join(builtins)}.")
        entry = _entry(name, given, builtins, labels)
        earlier = entries.setdefault(name, entry)
        if earlier is not entry and not (entry.builtin and entry.builtin == earlier.builtin):
            raise InputError(
                f"Two algorithms are called {quoted(name)}. Give each a name of its own, as in "
                '{"first": …, "second": …} or `--ranking NAME=FILE`.'
            )
    return list(entries.values())


def _named(algorithms: Any) -> Iterator[tuple[Any, Any]]:
    alone = isinstance(algorithms, str | Mapping) or not isinstance(algorithms, Iterable)
    for item in [algorithms] if alone else algorithms:
        if isinstance(item, Mapping):
            yield from item.items()
        elif isinstance(item, str):
            yield item, item
        elif callable(item):
            name = getattr(getattr(item, "func", item), "__name__", type(item).__name__)
            yield "own" if name == "<lambda>" else name, item
        else:
            raise InputError(
                f"There is no algorithm {quoted(item)}. Give names or functions. A ranking needs "
                'a name, as in {"mine": labels}.'
            )


def _entry(name: str, given: Any, builtins: Collection[str], labels: Labels) -> Entry:
    if callable(given):
        return Entry(name, function=given)
    if isinstance(given, str) and given in builtins:
        return Entry(name, builtin=given)
    if isinstance(given, str) and (given == name or not os.path.exists(file_of(given))):
        missing = "algorithm" if given == name else "algorithm or file"
        raise InputError(f"There is no {missing} {given!r}. Choose from {', '.join(builtins)}.")
    file = os.fspath(given) if isinstance(given, str | os.PathLike) else None
    ranking = distinct_users(file or given, labels, f"users in the ranking {quoted(name)}")
    return Entry(name, ranking=ranking, file=file)
