"""From the names and numbers that users give to a model on integer nodes."""

from typing import Any

import numpy as np

from influence_models.base.graph import Graph, Weights
from influence_models.base.random_streams import keys_at
from influence_models.errors import InputError
from influence_models.models.concave_threshold import (
    CurveThreshold,
    DecreasingCascade,
    LinearThreshold,
)
from influence_models.models.curves import CURVES
from influence_models.models.degree import Degree
from influence_models.models.independent_cascade import IndependentCascade
from influence_models.models.model import Goal, Model
from socialseed.base.checks import is_number, one_of, probability
from socialseed.network.labels import Labels
from socialseed.network.network import Network
from socialseed.scenarios.own_models import GeneralThreshold, Triggering

MODELS = {
    "ic": "independent cascade",
    "lt": "linear threshold",
    "concave": "concave threshold",
    "decreasing": "decreasing cascade",
    "degree": "degree",
}
TRIVALENCY = np.array([0.1, 0.01, 0.001])


def is_column(weights: str | float) -> bool:
    return isinstance(weights, str) and weights not in ("wc", "trivalency")


def parse_weights(weights: Any) -> str | float:
    """A constant, or a name. A whole number from 3 up is a column: 1 and 2 are a tie's ends."""
    if isinstance(weights, str):
        text = weights.strip()
        if text.isdecimal() and int(text) >= 3:
            return text
        try:
            number = float(text.removesuffix("%").replace(",", "."))
        except ValueError:
            return text
        weights = number / 100 if text.endswith("%") else number
    if not is_number(weights):
        raise InputError("The weights must be wc, trivalency, a probability or a column's name.")
    return probability(weights, "The weight of every tie")


def make_weights(network: Network, graph: Graph, weights: str | float, key: int) -> Weights:
    if not isinstance(weights, str):
        return Weights.constant(graph, weights)
    if weights == "wc":
        return Weights.weighted_cascade(graph)
    if weights == "trivalency":
        return Weights.of_arcs(
            graph, TRIVALENCY[keys_at(key, 0, len(network.targets)) % np.uint64(3)]
        )
    return Weights.of_arcs(graph, network.probabilities(weights))


def make_model(
    model: Any, labels: Labels, weights: Weights, goal: Goal, curve: str | None, decay: float | None
) -> Model:
    for option, value, owner in (("curve", curve, "concave"), ("decay", decay, "decreasing")):
        if value is not None and model != owner:
            raise InputError(f"--{option} belongs to --model {owner}. Add that, or leave it out.")
    if isinstance(model, Triggering | GeneralThreshold):
        return model._bind(labels, weights, goal)
    one_of(model, "model", MODELS)
    if model == "ic":
        return IndependentCascade(weights, goal)
    if model == "lt":
        _check_sums(weights, labels)
        return LinearThreshold(weights, goal)
    if model == "concave":
        return CurveThreshold(weights, goal, CURVES[one_of(curve or "saturating", "curve", CURVES)])
    if model == "decreasing":
        _check_shared(weights, labels)
        return DecreasingCascade(
            weights, goal, probability(0.5 if decay is None else decay, "Decay")
        )
    if goal.objective:
        raise InputError("In the degree model nobody turns active. Leave out the objective.")
    values = np.zeros(weights.graph.nodes) if goal.rounds == 0 else goal.values
    return Degree(weights.graph, values)


def _check_sums(weights: Weights, labels: Labels) -> None:
    sums = weights.sums()
    if over := np.count_nonzero(sums > 1 + 1e-6):
        worst = int(sums.argmax())
        raise InputError(
            f"Under linear threshold the weights into a node may sum to at most 1, but they sum to "
            f"{sums[worst]:.6g} for {labels[worst]!r} (nodes past 1: {over:,}). Use --weights wc "
            "or smaller weights, or --model concave, which takes any."
        )


def _check_shared(weights: Weights, labels: Labels) -> None:
    if not weights.by_node:
        ends, last = weights.graph.out.ends, np.zeros(weights.graph.nodes)
        last[ends] = weights.values
        node = ends[(last[ends] != weights.values).argmax()]
        raise InputError(
            "The decreasing cascade depends on the order of attempts unless all ties into a node "
            f"share one probability, and those into {labels[node]!r} differ. Use --weights wc or "
            "a constant."
        )
