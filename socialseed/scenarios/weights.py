"""From the name or number that a user gives to a weight on each arc."""

from typing import Any

import numpy as np

from influence_models.base.graph import Graph, Weights
from influence_models.base.random_streams import keys_at
from influence_models.errors import InputError
from socialseed.base.checks import is_number, probability
from socialseed.network.network import Network
from socialseed.readers.read import read_network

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


def network_and_weights(network: Any, weights: Any) -> tuple[Network, str | float]:
    """What the arguments of these names stand for. Without weights, it is weighted cascade."""
    weights = parse_weights("wc" if weights is None else weights)
    return network if isinstance(network, Network) else read_network(network), weights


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
