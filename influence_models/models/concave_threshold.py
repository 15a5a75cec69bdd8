"""The concave threshold model (Mossel and Roch, 2007).

Node v draws a uniform threshold, and turns active once f_v(active in-neighbours) reaches it.
"""

from influence_models.base.graph import Weights
from influence_models.models.curves import CURVES, Curve, invert
from influence_models.models.model import (
    CompiledModel,
    Goal,
    ModelSettings,
)
from influence_models.sampling.rounds import CURVE, Forward, forward_rule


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


def build(settings: ModelSettings) -> CurveThreshold:
    return CurveThreshold(settings.weights, settings.goal, CURVES[settings.curve or "saturating"])
