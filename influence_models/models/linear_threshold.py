"""Linear threshold (Kempe, Kleinberg and Tardos, 2003)."""

import warnings
from dataclasses import replace
from decimal import Decimal

import numpy as np

from influence_models.base.arrays import Floats, sums_by
from influence_models.base.graph import Weights
from influence_models.errors import InputError, InputWarning
from influence_models.models.concave_threshold import CurveThreshold
from influence_models.models.curves import CURVES
from influence_models.models.kind import Inputs, ModelKind
from influence_models.models.model import Goal

_FLOAT_ERROR = 1e-6  # weights may have been written as 32-bit floats
_WORTH_A_WARNING = 0.01  # less would change results by less than the default precision


class LinearThreshold(CurveThreshold):
    """f_v is the sum of active in-weights, at most 1. In reverse, each node picks one arc."""

    def __init__(self, weights: Weights, goal: Goal) -> None:
        super().__init__(weights, goal, CURVES["linear"])
        self.inverse = self.inverse[[0, -1]]


def build(inputs: Inputs) -> LinearThreshold:
    weights = inputs.weights
    sums = weights.sums()
    over = sums > 1 + _FLOAT_ERROR
    if not over.any():
        return LinearThreshold(weights, inputs.goal)
    if (beyond := sums > 1 + _FLOAT_ERROR + _rounding(weights)).any():
        worst = int(np.where(beyond, sums, 0).argmax())
        raise InputError(
            f"Under linear threshold the weights into a node may sum to at most 1, but they sum to "
            f"{sums[worst]:.7g} for {inputs.label(worst)!r} (nodes past 1: {beyond.sum():,}). "
            "Use --weights wc or smaller weights, or --model concave, which takes any."
        )
    if sums.max() > 1 + _WORTH_A_WARNING:
        warnings.warn(
            f"The weights into {inputs.label(int(sums.argmax()))!r} sum to {sums.max():.4g}, "
            f"which their few digits can explain. Sums past 1 (nodes: {over.sum():,}) were scaled "
            "to 1. Give more digits to avoid that.",
            InputWarning,
            stacklevel=2,
        )
    scale = np.where(over, sums, 1)
    scaled = weights.values / (scale if weights.by_node else scale[weights.graph.out.ends])
    return LinearThreshold(replace(weights, values=scaled), inputs.goal)


KIND = ModelKind("linear threshold", build, weights_sum_to_one=True)


def _rounding(weights: Weights) -> Floats:
    """How much the sum into each node may have grown, when the weights were written down.

    A column is written with so many decimals or so many significant digits, and its longest
    values show how many. Values of one digit, such as 0.1 and 0.01, were chosen and not rounded.
    """
    values = weights.outgoing()
    distinct = [Decimal(repr(value)).normalize().as_tuple() for value in np.unique(values).tolist()]
    decimals = max(-int(number.exponent) for number in distinct)
    digits = max(len(number.digits) for number in distinct)
    if digits == 1:
        return np.zeros(weights.graph.nodes)
    magnitude = np.ceil(np.log10(values.clip(1e-300, 1)))
    unit = 10.0 ** np.maximum(-decimals, magnitude - digits)
    return sums_by(weights.graph.out.ends, (values > 0) * unit / 2, weights.graph.nodes)
