"""The general threshold model (Mossel and Roch, 2007), with a Python function for each node.

Node v draws a uniform threshold, and turns active once f_v(active in-neighbours) reaches it.
"""

from collections.abc import Callable, Set
from functools import cached_property

from influence_models.base.graph import Graph
from influence_models.base.random_streams import keys_at, unit
from influence_models.models.model import Goal, Model, World, in_rounds


class FunctionThreshold(Model):
    """f_v is a Python function of the node and its active in-neighbours."""

    triggering = False
    submodular_worlds = False

    def __init__(
        self, graph: Graph, goal: Goal, activation: Callable[[int, Set[int]], float]
    ) -> None:
        super().__init__(graph, goal)
        self.activation = activation

    @cached_property
    def _neighbours(self) -> tuple[list[list[int]], list[frozenset[int]]]:
        nodes, graph = range(self.graph.nodes), self.graph
        followers = [graph.out.of(node).tolist() for node in nodes]
        return followers, [frozenset(graph.into.of(node).tolist()) for node in nodes]

    def world(self, key: int, stepwise: bool = False) -> World:
        followers, sources = self._neighbours
        thresholds = unit(keys_at(key, 0, self.graph.nodes))

        def step(earlier: Set[int], added: set[int], latest: set[int]) -> set[int]:
            reached = {node for source in latest for node in followers[source]}
            return {
                node
                for node in reached.difference(earlier, added, self.goal.adopters)
                if self.activation(node, (sources[node] & earlier) | (sources[node] & added))
                >= thresholds[node]
            }

        return in_rounds(step, 1 if stepwise else self.goal.rounds)
