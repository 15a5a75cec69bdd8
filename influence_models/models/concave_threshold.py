"""General threshold models (Mossel and Roch, 2007).

Node v draws a uniform threshold, and turns active once f_v(active in-neighbours) reaches it.
"""

from collections.abc import Callable, Set
from functools import cached_property

import numpy as np

from influence_models.base.graph import Graph, Weights
from influence_models.base.random_streams import keys_at, unit
from influence_models.models.curves import CURVES, Curve, invert
from influence_models.models.independent_cascade import incoming_arcs
from influence_models.models.model import CompiledModel, Goal, Model, World, in_rounds
from influence_models.sampling.rounds import ATTEMPTS, CURVE, Forward, forward_rule
from influence_models.sampling.rr_sets import Backward


class CurveThreshold(CompiledModel):
    """f_v is a concave curve of the sum of active in-weights."""

    triggering = False
    submodular_worlds = False

    def __init__(self, weights: Weights, goal: Goal, curve: Curve) -> None:
        super().__init__(weights.graph, goal)
        self.weights = weights
        self.inverse, self.highest = invert(curve, float(weights.sums().max()))

    def forward(self) -> Forward:
        pushes = self.weights.outgoing()
        return forward_rule(CURVE, self.graph.out, None, pushes, self.inverse, self.highest)


class LinearThreshold(CurveThreshold):
    """f_v is the sum of active in-weights, at most 1. In reverse, each node picks one arc."""

    triggering = True

    def __init__(self, weights: Weights, goal: Goal) -> None:
        super().__init__(weights, goal, CURVES["linear"])
        self.inverse = self.inverse[[0, -1]]

    def backward(self) -> Backward:
        return incoming_arcs(self.weights, at_most_one=True)


class DecreasingCascade(CompiledModel):
    """After i failed attempts on v, the next succeeds with p_v · decay^i.

    So f_v of a active neighbours is 1 − Π_{i<a} (1 − p_v · decay^i). Weights must be by node.
    """

    triggering = False
    submodular_worlds = False

    def __init__(self, weights: Weights, goal: Goal, decay: float) -> None:
        super().__init__(weights.graph, goal)
        self.chances, self.decay = weights.values, decay

    def forward(self) -> Forward:
        out = self.graph.out
        ones = np.ones(len(out.ends), np.float32)
        return forward_rule(ATTEMPTS, out, None, ones, self.chances, self.decay)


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

    def world(self, key: int) -> World:
        followers, sources = self._neighbours
        thresholds = unit(keys_at(key, 0, self.graph.nodes))

        def step(earlier: Set[int], added: set[int], latest: set[int]) -> set[int]:
            reached = {node for source in latest for node in followers[source]}
            return {
                node
                for node in reached.difference(earlier, added)
                if self.activation(node, (sources[node] & earlier) | (sources[node] & added))
                >= thresholds[node]
            }

        return in_rounds(step, self.goal.rounds)
