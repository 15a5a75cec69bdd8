"""The whole network as models and planners get it: what was seen, and what was imputed."""

from dataclasses import dataclass, replace

import numpy as np

from influence_models.base.arrays import Floats, sums_by
from influence_models.base.graph import Graph, Weights
from socialseed.partial.arcs import codes_of

# A crowd passes nothing on, so its members count for those whom they would reach. Counted once,
# they make popular friends look half as good as they are beside direct seeds.
_ONWARD = 3


@dataclass(frozen=True, eq=False)
class StandIn:
    """The first nodes of `graph` are those of `seen`, with all its arcs. The rest are phantoms."""

    graph: Graph
    seen: Graph
    followed: Floats
    """Each node's in-degree in the whole network: no less than it has here."""
    crowds: Floats
    """How many people each of the last nodes stands for. One arc leads to each."""

    def weights_and_values(
        self,
        weights: float | Floats | None,
        values: Floats | None = None,
        *,
        threshold: bool = False,
        onward: bool = True,
    ) -> tuple[Weights, Floats | None]:
        """What a model is built from, given those of the seen graph.

        `weights` is None for weighted cascade, a constant, or one for each seen arc; imputed arcs
        then get the mean. For linear `threshold`, they give way where a sum would pass 1.
        Turn `onward` off where influence ends with a seed's own followers.
        """
        if weights is None:
            whole = Weights(self.graph, 1 / np.maximum(self.followed, 1), by_node=True)
        elif isinstance(weights, np.ndarray) or threshold:
            whole = self._extended(weights, threshold)
        else:
            whole = Weights.constant(self.graph, weights)
        worths = np.ones(self.graph.nodes) if values is None else self._with_phantoms(values)
        if not len(self.crowds):
            return whole, None if values is None else worths

        # A crowd is reached for sure and counts the members expected: the same mean, and no noise.
        first = self.graph.nodes - len(self.crowds)
        worths[first:] *= self.crowds * whole.sums()[first:] * (_ONWARD if onward else 1)
        heads = np.arange(self.graph.nodes) if whole.by_node else self.graph.out.ends
        return replace(whole, values=np.where(heads >= first, 1.0, whole.values)), worths

    def _with_phantoms(self, values: Floats) -> Floats:
        """They stand for the known users without ties. Those whom no list holds count 0."""
        untied = values[self.seen.out.degrees + self.seen.into.degrees == 0]
        mean = untied.mean() if len(untied) else 0.0
        return np.append(values, np.full(self.graph.nodes - len(values), mean))

    def _extended(self, of_seen: float | Floats, threshold: bool) -> Weights:
        nodes, heads = self.graph.nodes, self.graph.out.ends
        places = codes_of(self.graph, nodes).searchsorted(codes_of(self.seen, nodes))
        weights = np.full(len(heads), np.sum(of_seen) / max(np.size(of_seen), 1))
        if threshold:
            taken = sums_by(heads[places], np.broadcast_to(of_seen, len(places)), nodes)
            imputed = self.graph.into.degrees - np.bincount(heads[places], minlength=nodes)
            weights = np.minimum(weights, ((1 - taken).clip(0) / imputed.clip(1))[heads])
        weights[places] = of_seen
        return Weights.of_arcs(self.graph, weights)
