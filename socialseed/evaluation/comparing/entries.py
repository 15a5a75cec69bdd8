"""What takes part in a comparison: algorithms by name, and users' own functions and rankings."""

import inspect
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.errors import InputError
from influence_models.runtime.runner import Runner
from socialseed.base.notebook import OVERALL
from socialseed.base.wording import counted, money, quoted, some
from socialseed.network.labels import Labels
from socialseed.readers.lists.user_lists import read_users
from socialseed.scenarios.costs import Costs
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.options import Options


@dataclass(frozen=True, eq=False)
class Entry:
    """One line of a comparison. It has one of `builtin`, `function` and `ranking`."""

    name: str
    builtin: str | None = None
    function: Callable[..., Any] | None = None
    ranking: list[Any] | None = None
    file: str | None = None
    """Where the ranking came from, for a report to cite."""

    def call(
        self, network: Any, budget: float, labels: Labels, accessible: Callable[[], Any]
    ) -> Any:
        """The labels that the function chooses. It is told who is `accessible` if it asks."""
        assert self.function is not None
        asks = "accessible" in _parameters(self.function)
        chosen = self.function(network, budget, **({"accessible": accessible()} if asks else {}))
        if isinstance(chosen, str | bytes) or not isinstance(chosen, Iterable):
            raise InputError(
                f"{quoted(self.name)} returned {quoted(repr(chosen))}. Return a list of labels."
            )
        return distinct_users(chosen, labels, f"seeds of {quoted(self.name)}")


@dataclass(frozen=True, eq=False)
class Lineup:
    """What a comparison ran, for its plots and its report."""

    subject: Scenario | Diffusion
    entries: list[Entry]
    options: Options = field(default_factory=Options)
    files: dict[str, str] = field(default_factory=dict)


class Part(NamedTuple):
    """Which of a comparison's sweeps is running, so that progress covers them all."""

    number: int
    of: int

    def report(self, runner: Runner, done: float) -> None:
        runner.report(OVERALL, (self.number + done) / self.of)


WHOLE = Part(0, 1)


def _parameters(function: Callable[..., Any]) -> Collection[str]:
    try:
        return inspect.signature(function).parameters
    except (TypeError, ValueError):  # a compiled function may not tell
        return ()


def distinct_users(source: Any, labels: Labels, what: str) -> list[Any]:
    """The labels in a list or file, of which none is unknown or repeated."""
    nodes = labels.find(read_users(source, labels, what=what, keep_repeats=True), what)
    distinct, counts = np.unique(nodes, return_counts=True)
    if len(twice := distinct[counts > 1]):
        names = some([*map(quoted, labels.take(twice[:5]))], len(twice))
        raise InputError(f"The {what} repeat {names}. Give each user once.")
    return labels.take(nodes)


def check_spending(costs: Costs, prices: Ints, budget: float, what: str) -> None:
    if prices.sum() > costs.ticks(budget):
        users, spent = counted(len(prices), "user"), money(costs.amount(prices.sum()))
        excess = f"{users} cost {spent}, with" if costs.given else f"{users} for"
        remedy = "Give fewer, or cheaper ones" if costs.given else f"Give at most {int(budget):,}"
        raise InputError(f"Too many {what}: {excess} a budget of {money(budget)}. {remedy}.")


def places_among(candidates: Ints, users: list[Any], labels: Labels, what: str, kind: str) -> Ints:
    """Where each user stands among the candidates, which ascend. `kind` says what those are."""
    nodes = labels.find(users, what)
    if len(outside := nodes[~np.isin(nodes, candidates)]):
        names = some([*map(quoted, labels.take(outside[:5]))], len(outside))
        raise InputError(f"Of the {what}, these are not {kind}: {names}. Leave them out.")
    return candidates.searchsorted(nodes)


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
                '{"first": …, "second": …} or --ranking NAME=FILE.'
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
    if isinstance(given, str) and (given == name or not os.path.exists(given)):
        missing = "algorithm" if given == name else "algorithm or file"
        raise InputError(f"There is no {missing} {given!r}. Choose from {', '.join(builtins)}.")
    file = os.fspath(given) if isinstance(given, str | os.PathLike) else None
    ranking = distinct_users(file or given, labels, f"users in the ranking {quoted(name)}")
    return Entry(name, ranking=ranking, file=file)


def checked_budgets(
    budgets: Any, entries: list[Entry], check: Callable[[Any], float]
) -> list[float]:
    if isinstance(budgets, str):
        raise InputError(f"The budgets are the text {budgets!r}. Give a list, as in [10, 20].")
    budgets = list(budgets) if isinstance(budgets, Iterable) else [budgets]
    if not entries or not budgets:
        raise InputError("There is nothing to compare. Give at least one budget and algorithm.")
    return sorted(set(map(check, budgets)))
