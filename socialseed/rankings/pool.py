"""What a ranking is given."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from influence_models.base.arrays import Floats, Ints, row_of_each, starts_of
from influence_models.base.graph import Graph, Weights
from influence_models.base.random_streams import derive, shuffled


@dataclass(frozen=True, eq=False)
class Pool:
    """The `candidates`, which ascend, within the whole network. `key` is the source of chance."""

    weights: Weights
    candidates: Ints
    key: int

    @property
    def graph(self) -> Graph:
        return self.weights.graph

    def highest(self, scores: Floats | Ints, count: int) -> Ints:
        """The candidates by score. Of equals, the one with more followers comes first."""
        nodes = self.candidates
        return nodes[np.lexsort((-self.graph.out.degrees[nodes], -scores[nodes]))[:count]]

    def barred(self) -> Floats:
        """To add to scores: 0 for a candidate, and minus infinity for the others."""
        bar = np.full(self.graph.nodes, -np.inf)
        bar[self.candidates] = 0
        return bar

    @cached_property
    def renumbered(self) -> tuple["Pool", Ints]:
        """The same in a random order, and which of these nodes each of its own is."""
        graph, nodes = self.graph, shuffled(derive(self.key, "numbers"), self.graph.nodes)
        numbers = np.argsort(nodes)
        ends = numbers[graph.out.ends]
        arcs = np.argsort(numbers[row_of_each(graph.out.starts)] * graph.nodes + ends)
        graph = Graph(starts_of(graph.out.degrees[nodes]), ends[arcs], graph.symmetric)
        weights = Weights(graph, self.weights.outgoing()[arcs], by_node=False)
        return Pool(weights, np.sort(numbers[self.candidates]), self.key), nodes
