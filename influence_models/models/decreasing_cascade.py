"""The decreasing cascade (Kempe, Kleinberg and Tardos, 2005)."""

import numpy as np

from influence_models.base.graph import Weights
from influence_models.errors import InputError
from influence_models.models.model import (
    CompiledModel,
    Goal,
    ModelSettings,
)
from influence_models.sampling.rounds import ATTEMPTS, Forward, forward_rule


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


def build(settings: ModelSettings) -> DecreasingCascade:
    weights = settings.weights
    if not weights.by_node:
        ends, last = weights.graph.out.ends, np.zeros(weights.graph.nodes)
        last[ends] = weights.values
        node = ends[(last[ends] != weights.values).argmax()]
        raise InputError(
            "The decreasing cascade depends on the order of attempts unless all ties into a node "
            f"share one probability, and those into {settings.label(node)!r} differ. Use "
            "--weights wc or a constant."
        )
    decay = 0.5 if settings.decay is None else settings.decay
    return DecreasingCascade(weights, settings.goal, decay)
