"""The additive model of Seeman and Singer (2013)."""

from collections.abc import Iterable, Set

import numpy as np

from influence_models.base.arrays import Floats, Ints, Keys, row_of_each, sums_by
from influence_models.base.graph import Graph
from influence_models.errors import InputError
from influence_models.models.kind import Inputs, ModelKind
from influence_models.models.model import Goal, Model, World


class Degree(Model):
    """A seed is worth its followers, by number or by value. Nothing is random or spreads."""

    unit = "followers"

    def __init__(self, graph: Graph, values: Floats | None) -> None:
        out = graph.out
        self.worths: Floats = (
            out.degrees.astype(np.float64)
            if values is None
            else sums_by(row_of_each(out.starts), values[out.ends], graph.nodes)
        )
        super().__init__(graph, Goal(values=self.worths))

    def world(self, key: int, stepwise: bool = False) -> World:
        def spread(active: Set[int], seeds: Iterable[int]) -> set[int]:
            return set(seeds).difference(active)

        return spread

    def simulate(self, seeds: Ints, worlds: Keys) -> Floats:
        totals = np.where(seeds >= 0, self.worths[seeds], 0.0).sum(axis=1)
        return totals[np.arange(len(worlds)) * len(seeds) // len(worlds)]


def build(inputs: Inputs) -> Degree:
    goal, graph = inputs.goal, inputs.weights.graph
    if goal.objective:
        raise InputError("In the degree model nobody turns active. Leave out the objective.")
    values = np.zeros(graph.nodes) if goal.rounds == 0 else goal.values
    if goal.adopters:
        values = np.ones(graph.nodes) if values is None else values.copy()
        values[list(goal.adopters)] = 0
    return Degree(graph, values)


KIND = ModelKind("degree", build, spreads=False)
