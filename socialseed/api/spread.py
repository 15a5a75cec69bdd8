"""What given seeds are worth."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from influence_models.base.random_streams import derive
from influence_models.estimation.rr_sample import RRSample
from influence_models.estimation.spread import spread_by_rr_sets
from influence_models.models.degree import Degree
from influence_models.runtime.runner import Progress
from socialseed.readers.lists.user_lists import read_users
from socialseed.records.scored import Scored
from socialseed.scenarios.diffusion import Diffusion, warn_if_imprecise, with_shared_keywords
from socialseed.scenarios.own_models import GeneralThreshold, Triggering

_PILOT_SETS, _PILOT_HITS = 4096, 8


@dataclass(frozen=True)
class Spread(Scored):
    seeds: list[Any]
    estimator: str

    def to_dict(self) -> dict[str, Any]:
        return {"seeds": [*map(str, self.seeds)], **super().to_dict(), "estimator": self.estimator}


@with_shared_keywords
def spread(
    network: Any,
    seeds: Any,
    *,
    model: str | Triggering | GeneralThreshold = "ic",
    weights: Any = None,
    curve: str | None = None,
    decay: float | None = None,
    values: Any = None,
    rounds: int | None = None,
    objective: Callable[[frozenset], float] | None = None,
    estimator: str = "auto",
    precision: float | None = None,
    rng: Any = None,
    threads: int | None = None,
    memory: int | str | None = None,
    client: Any = None,
    progress: Progress | None = None,
) -> Spread:
    """The expected influence of `seeds`: labels, or a file of them.

    >>> import networkx as nx
    >>> spread(nx.path_graph(4), [0], weights=1, rng=0).expected_influence
    4.0
    """
    diffusion = Diffusion.from_arguments(network, locals())
    labels, runner = diffusion.network.labels, diffusion.runner
    nodes = labels.find(read_users(seeds, labels, what="seeds"), "seeds")
    key, by_rr_sets = derive(diffusion.seed, "spread"), diffusion.uses_rr_sets
    if isinstance(diffusion.model, Degree):
        return Spread(diffusion.simulated(nodes, key), labels.take(nodes), "exact")
    if by_rr_sets and diffusion.estimator == "auto":
        # RR sets rarely meet seeds that reach next to nobody, but their cascades are short.
        pilot = RRSample(diffusion.model, nodes, derive(key, "pilot"), runner, keep=False)
        pilot.grow(_PILOT_SETS)
        by_rr_sets = pilot.touched >= _PILOT_HITS
    if by_rr_sets:
        estimate = spread_by_rr_sets(diffusion.model, nodes, key, diffusion.precision, runner)
    else:
        estimate = diffusion.simulated(nodes, key)
    warn_if_imprecise(estimate, diffusion.precision)
    return Spread(estimate, labels.take(nodes), "rr" if by_rr_sets else "simulation")
