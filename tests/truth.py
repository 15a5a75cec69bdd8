"""Exact answers by plain enumeration, which share no code with the library."""

import math
from itertools import combinations, pairwise, product

import networkx as nx


def powerset(items, largest=None):
    items = list(items)
    sizes = range(len(items) + 1 if largest is None else min(largest, len(items)) + 1)
    return [frozenset(chosen) for size in sizes for chosen in combinations(items, size)]


def outcomes(chances):
    """Each subset of the keys, with the probability that exactly it comes up."""
    for chosen in powerset(chances):
        weight = math.prod(p if key in chosen else 1 - p for key, p in chances.items())
        if weight:
            yield chosen, weight


def tiny_graph():
    """Cycles, a shared target, and in-weights that sum to at most 1."""
    graph = nx.DiGraph()
    arcs = "ab .6, ac .3, bc .5, cb .3, cd .4, bd .2, ad .25, de 1, ea .5"
    graph.add_weighted_edges_from((arc[0], arc[1], float(arc[3:])) for arc in arcs.split(", "))
    return graph


def cascade_function(graph):
    """Independent cascade, from every set of live arcs."""
    worlds = []
    for live, weight in outcomes({(u, v): p for u, v, p in graph.edges(data="weight")}):
        world = nx.DiGraph(list(live))
        world.add_nodes_from(graph)
        worlds.append((weight, {node: nx.descendants(world, node) | {node} for node in graph}))
    return lambda seeds: sum(w * len(set().union(*map(reach.get, seeds))) for w, reach in worlds)


def threshold_spread(graph, activation, seeds, rounds=None, worth=len):
    """The general threshold model, from every distinct choice of thresholds."""
    steps = []
    for node in graph:
        levels = {activation(node, active) for active in powerset(graph.predecessors(node))}
        steps.append([(high, high - low) for low, high in pairwise(sorted(levels | {0, 1}))])
    total = 0
    for choice in product(*steps):
        active = frozenset(seeds)
        for _ in range(len(graph) if rounds is None else rounds):
            active |= {
                node
                for node, (threshold, _) in zip(graph, choice, strict=True)
                if activation(node, active.intersection(graph.predecessors(node))) >= threshold
            }
        total += math.prod(weight for _, weight in choice) * worth(active)
    return total


def joining(friends, join, invited):
    """Each friend's chance of joining. `join` is by friend, or by (user, friend)."""
    absent = {}
    for user in invited:
        for friend in friends[user]:
            if (user, friend) in join:
                absent[friend] = absent.get(friend, 1) * (1 - join[user, friend])
            else:
                absent[friend] = 1 - join[friend]
    return {friend: 1 - chance for friend, chance in absent.items()}


def adaptive_optimum(friends, join, function, budget, invited_spread=False, prices=None, gone=()):
    """`gone` are invited already."""

    def cost(people):
        return len(people) if prices is None else sum(map(prices.get, people))

    def value(invited):
        own, room = invited if invited_spread else frozenset(), budget - cost(invited)
        return sum(
            weight * max(function(seeds | own) for seeds in powerset(joined) if cost(seeds) <= room)
            for joined, weight in outcomes(joining(friends, join, invited))
        )

    return max(value(s) for s in powerset(friends) if cost(s) <= budget and s.issuperset(gone))


def fixed_value(function, join, targets):
    return sum(w * function(there) for there, w in outcomes({j: join[j] for j in targets}))


def non_adaptive_optimum(friends, join, function, budget):
    best = 0
    for targets in powerset(join):
        room = math.floor(budget - sum(join[j] for j in targets) + 1e-9)
        if any(targets <= set(joining(friends, join, users)) for users in powerset(friends, room)):
            best = max(best, fixed_value(function, join, targets))
    return best
