"""Linear threshold (Kempe, Kleinberg and Tardos, 2003)."""

import numpy as np

from influence_models.base.graph import Weights
from influence_models.errors import InputError
from influence_models.models.concave_threshold import CurveThreshold
from influence_models.models.curves import CURVES
from influence_models.models.independent_cascade import incoming_arcs
from influence_models.models.model import Goal, ModelSettings
from influence_models.sampling.rr_sets import Backward


class LinearThreshold(CurveThreshold):
    """f_v is the sum of active in-weights, at most 1. In reverse, each node picks one arc."""

    triggering = True

    def __init__(self, weights: Weights, goal: Goal) -> None:
        super().__init__(weights, goal, CURVES["linear"])
        self.inverse = self.inverse[[0, -1]]

    def backward(self) -> Backward:
        return incoming_arcs(self.weights, at_most_one=True)


def build(settings: ModelSettings) -> LinearThreshold:
    sums = settings.weights.sums()
    if over := np.count_nonzero(sums > 1 + 1e-6):
        worst = int(sums.argmax())
        raise InputError(
            f"Under linear threshold the weights into a node may sum to at most 1, but they sum to "
            f"{sums[worst]:.6g} for {settings.label(worst)!r} (nodes past 1: {over:,}). Use "
            "--weights wc or smaller weights, or --model concave, which takes any."
        )
    return LinearThreshold(settings.weights, settings.goal)
