"""Independent cascade (Kempe, Kleinberg and Tardos, 2003)."""

import numpy as np

from influence_models.base.graph import Weights
from influence_models.models.kind import Inputs, ModelKind
from influence_models.models.model import CompiledModel, Goal
from influence_models.sampling.live_arcs import make_odds
from influence_models.sampling.rounds import LIVE_ARCS, Forward, forward_rule
from influence_models.sampling.rr_sets import NO_GROUPS, Backward


def incoming_arcs(weights: Weights, at_most_one: bool = False) -> Backward:
    into = weights.graph.into
    chances = weights.values if weights.by_node else weights.incoming()
    odds = make_odds(into.starts, chances, weights.by_node, at_most_one)
    return Backward(odds, NO_GROUPS, into.ends)


class IndependentCascade(CompiledModel):
    """A newly active node has one chance, the arc's weight, to activate each follower."""

    def __init__(self, weights: Weights, goal: Goal) -> None:
        super().__init__(weights.graph, goal)
        self.weights = weights

    def forward(self) -> Forward:
        out, weights = self.graph.out, self.weights
        if weights.by_node and weights.values.min() == weights.values.max():
            odds = make_odds(out.starts, weights.values, by_node=True)
            return forward_rule(LIVE_ARCS, out, Backward(odds, NO_GROUPS, out.ends))
        # A sure arc has no finite rate. One of them would cost a hub a draw for every arc.
        chances = weights.outgoing()
        sure = np.flatnonzero(chances == 1)
        if len(sure):
            chances = np.where(chances == 1, 0.0, chances)
        odds = make_odds(out.starts, chances, by_node=False)
        starts = sure.searchsorted(out.starts) if len(sure) else NO_GROUPS
        return forward_rule(LIVE_ARCS, out, Backward(odds, starts, sure.astype(np.uint32)))

    def backward(self) -> Backward:
        return incoming_arcs(self.weights)


def build(inputs: Inputs) -> IndependentCascade:
    return IndependentCascade(inputs.weights, inputs.goal)


KIND = ModelKind("independent cascade", build)
