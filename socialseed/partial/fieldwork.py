"""Fieldwork rehearsed on a network that is known in full, by our strategy and by the field's.

`count` people are asked, and each gives at most `names` friends, or all of them if that is None.
"""

from collections.abc import Callable
from typing import Literal

import numpy as np

from influence_models.base.arrays import Ints, row_of_each, spans, starts_of
from influence_models.base.graph import Graph
from influence_models.base.random_streams import bits_at, derive, shuffled
from socialseed.partial.arcs import arcs_of, codes_of, graph_of, undirected
from socialseed.partial.asking import by_score, whom_to_ask
from socialseed.partial.seen import Seen

Counts = Literal["nobody", "asked", "seen"]


def _answers(ties: Graph, asked: Ints, names: int | None, key: int) -> tuple[Ints, Ints]:
    """Who named whom, in the order said. An answer does not depend on who else is asked."""
    places, starts = spans(ties.out.starts, asked), starts_of(ties.out.degrees[asked])
    rows = row_of_each(starts)
    draws = bits_at(np.uint64(derive(key, "names")), places.astype(np.uint64))
    places = places[np.lexsort((draws, rows))]
    kept = np.arange(len(rows)) - starts[rows] < (np.inf if names is None else names)
    return asked[rows[kept]], ties.out.ends[places[kept]].astype(np.int64)


def collect(truth: Graph, asked: Ints, names: int | None, counts: Counts, key: int) -> Seen:
    """What the `asked` tell, with the counts of nobody, of themselves, or of everyone seen.

    A name shows the arcs in both directions. Nodes keep their numbers, as with a roster.
    """
    nodes = truth.nodes
    namers, named = _answers(undirected(truth), asked, names, key)
    graph = graph_of(namers, named, nodes, symmetric=True)
    if not truth.symmetric:
        sources, targets = arcs_of(graph)
        real = np.isin(codes_of(graph, nodes), codes_of(truth, nodes), assume_unique=True)
        graph = graph_of(sources[real], targets[real], nodes, symmetric=False)
    counted = {"nobody": asked[:0], "asked": asked, "seen": np.append(asked, named)}[counts]
    followers = np.full(nodes, -1)
    followers[counted] = truth.out.degrees[counted]
    return Seen(graph, asked, followers, everyone=True)


def in_two_rounds(
    truth: Graph,
    count: int,
    names: int | None,
    counts: Counts,
    key: int,
    accessible: Ints | None = None,
) -> Seen:
    """Our strategy: ask the `accessible`, or half at random, and then `whom_to_ask`.

    A popular user who gives neither a count nor a full list tells less than a random one. Such a
    survey stays random.
    """
    if accessible is None:
        telling = names is None or counts != "nobody"
        first = at_random(truth, count, names, key)[: (count + 1) // 2 if telling else count]
    else:
        first = accessible[shuffled(derive(key, "asked"), len(accessible))[:count]]
    seen = collect(truth, first, names, counts, key)
    second = whom_to_ask(seen, count - len(first), accessible, key)
    return collect(truth, np.append(first, second), names, counts, key)


def at_random(truth: Graph, count: int, names: int | None, key: int) -> Ints:
    """All users by lot. The other strategies ask from the front of the same order."""
    return shuffled(derive(key, "asked"), truth.nodes)


def random_friend(truth: Graph, count: int, names: int | None, key: int) -> Ints:
    """All users: first one friend of each random person, and then the others by lot."""
    named = _answers(undirected(truth), at_random(truth, count, names, key)[:count], 1, key)[1]
    order = np.append(named, shuffled(derive(key, "others"), truth.nodes))
    return order[np.sort(np.unique(order, return_index=True)[1])]


def most_named(truth: Graph, count: int, names: int | None, key: int) -> Ints:
    """All users, by how often random people name them."""
    named = _answers(undirected(truth), at_random(truth, count, names, key)[:count], names, key)[1]
    return by_score(np.bincount(named, minlength=truth.nodes), key)


def change(truth: Graph, count: int, names: int | None, key: int) -> Seen:
    """The sampling of CHANGE (Wilder and others, 2018): a random person, then one of their friends.

    That method chooses its seeds on the seen graph as it is.
    """
    ties, asked = undirected(truth), dict[int, None]()
    for user in at_random(truth, count, names, key).tolist():
        if len(asked) >= count:
            break
        if user not in asked:
            friends = _answers(ties, np.array([user]), names, key)[1].tolist()
            new = [friend for friend in friends if friend not in asked]
            asked.update(dict.fromkeys([user, *new[:1]]))
    return collect(truth, np.array(list(asked)[:count], np.int64), names, "nobody", key)


STRATEGIES: dict[str, Callable[[Graph, int, int | None, int], Ints | Seen]] = {
    "random": at_random,
    "random-friend": random_friend,
    "most-named": most_named,
    "change": change,
}
