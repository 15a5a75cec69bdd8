"""A network under an influence model, with the settings for estimating it."""

import re
import warnings
from collections.abc import Callable
from typing import Any, TypedDict

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.estimate import Estimate
from influence_models.base.graph import Graph
from influence_models.base.random_streams import derive
from influence_models.errors import InputError, PrecisionWarning
from influence_models.estimation.spread import rr_oracle, simulation_oracle, spread_by_simulation
from influence_models.models.model import Goal
from influence_models.oracles.oracle import Oracle
from influence_models.runtime.runner import DEFAULT_MEMORY, Progress, Runner
from socialseed.base.checks import between, is_number, one_of, seed_of, whole_number
from socialseed.network.network import Network
from socialseed.readers.lists.user_lists import read_numbers
from socialseed.readers.read import read_network
from socialseed.scenarios.own_models import GeneralThreshold, LabelledObjective, Triggering
from socialseed.scenarios.weights import MODELS, make_model, make_weights, parse_weights

ESTIMATORS = ("auto", "rr", "simulation")
PRECISION = 0.01


class DiffusionOptions(TypedDict, total=False):
    """The keywords that `Campaign`, `spread` and `maximize` share. See docs/library.md."""

    model: str | Triggering | GeneralThreshold
    weights: str | float
    curve: str | None
    decay: float | None
    values: Any
    rounds: int | None
    objective: Callable[[frozenset], float] | None
    estimator: str
    precision: float | None
    rng: Any
    threads: int | None
    memory: int | str | None
    client: Any
    progress: Progress | None


class Diffusion:
    def __init__(
        self,
        network: Any,
        *,
        model: str | Triggering | GeneralThreshold = "ic",
        weights: str | float = "wc",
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
    ) -> None:
        self.runner = make_runner(threads, memory, client, progress)
        self.seed = seed_of(rng)
        self.precision = PRECISION if precision is None else between(precision, "Precision", 0, 0.5)
        self.estimator = one_of(estimator, "estimator", ESTIMATORS)
        rounds = None if rounds is None else min(whole_number(rounds, "--rounds", 0), 2**31)
        weights = parse_weights(weights)
        self.network = network if isinstance(network, Network) else read_network(network)
        labels = self.network.labels
        self.graph = Graph(self.network.starts, self.network.targets, not self.network.directed)

        if objective is not None and values is not None:
            raise InputError("An objective replaces the users' values. Give one of the two.")
        self.values = None if values is None else self._read_values(values)
        own = None if objective is None else LabelledObjective(objective, list(labels))
        self.weights = make_weights(self.network, self.graph, weights, derive(self.seed, "weights"))
        goal = Goal(self.values, rounds, own)
        self.model = make_model(model, labels, self.weights, goal, curve, decay)
        if estimator == "rr" and not self.model.has_rr_sets:
            raise InputError(
                "RR sets exist only for triggering models, such as ic and lt, whose objective adds "
                "up over users. Use --estimator simulation."
            )
        self.uses_rr_sets = self.model.has_rr_sets and estimator != "simulation"
        # Every realization needs a second stage of its own, which simulated in Python is slow.
        slow = precision is None and not self.uses_rr_sets and not self.model.compiled
        self.plan_precision = 2 * PRECISION if slow else self.precision
        self.settings: dict[str, Any] = {
            "model": model if isinstance(model, str) else "own",
            "weights": weights,
            "curve": curve,
            "decay": None if decay is None else float(decay),
            "rounds": rounds,
            "objective": None if objective is None else "own",
            "estimator": estimator,
            "precision": None if precision is None else self.precision,
            "memory": self.runner.memory,
            "seed": self.seed,
        }

    def _read_values(self, source: Any) -> np.ndarray:
        nodes, numbers = read_numbers(source, self.network.labels, what="values", probability=False)
        values = np.zeros(self.network.nodes)
        values[nodes] = numbers
        if not 0 < values.sum() < 1e150:
            raise InputError("The values are all 0, or too large to add up. Give usable ones.")
        return values

    @property
    def model_name(self) -> str:
        return MODELS.get(self.settings["model"], "your own")

    @property
    def unit(self) -> str:
        """What influence is counted in."""
        if self.values is not None or self.settings["objective"]:
            return "value"
        return "followers" if self.settings["model"] == "degree" else "users"

    def simulated(self, nodes: Ints, key: int, leeway: float = 1) -> Estimate:
        return spread_by_simulation(self.model, nodes, key, leeway * self.precision, self.runner)

    def rr_oracle(
        self, nodes: Ints, seeds: int, key: int, typical: Callable[[Oracle], float]
    ) -> Oracle:
        oracle, reached = rr_oracle(
            self.model, nodes, seeds, key, self.precision, typical, self.runner
        )
        if _falls_short(reached, self.precision):
            warnings.warn(
                f"Sampling stopped at the limit on memory ({self.runner.memory / 1e6:,.0f} MB) or "
                f"on work: the RR sets for planning reach a precision of {min(reached, 1):.1%}, "
                f"not {self.precision:.1%}. Reported intervals still hold. Raise --memory, or use "
                "--estimator simulation.",
                PrecisionWarning,
                stacklevel=2,
            )
        return oracle

    def simulation_oracle(self, nodes: Ints, seeds: int, key: int) -> Oracle:
        oracle, reached = simulation_oracle(
            self.model, nodes, seeds, key, self.precision, self.runner
        )
        if _falls_short(reached, self.precision):
            warnings.warn(
                f"Sampling stopped at the limit on memory ({self.runner.memory / 1e6:,.0f} MB): "
                f"the cascades for choosing reach a precision of {min(reached, 1):.1%}, not "
                f"{self.precision:.1%}. Reported intervals still hold. Raise --memory.",
                PrecisionWarning,
                stacklevel=2,
            )
        return oracle


def _falls_short(reached: float, wanted: float) -> bool:
    return reached > 1.05 * wanted


def warn_if_imprecise(estimate: Estimate, wanted: float) -> None:
    if _falls_short(estimate.precision, wanted):
        warnings.warn(
            f"Sampling stopped at its limit, after {estimate.samples:,} samples: the estimate "
            f"reaches a precision of {estimate.precision:.1%}, not {wanted:.1%}.",
            PrecisionWarning,
            stacklevel=3,
        )


def parse_memory(memory: Any) -> int:
    """Bytes, from a number or from text such as "500MB" and "4 GiB"."""
    if memory is None:
        return DEFAULT_MEMORY
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?(?:([kmgt])(i)?)?b?", str(memory).strip().lower())
    size = memory if is_number(memory) else 0
    if match and not size:
        size = float(match[1]) * (1024 if match[3] else 1000) ** (" kmgt".index(match[2] or " "))
    if not 1e6 <= size <= 1e18:
        raise InputError(f"The memory limit is {memory!r}. Give 1MB or more, as 500MB or 4GB.")
    return int(size)


def make_runner(threads: Any, memory: Any, client: Any, progress: Progress | None) -> Runner:
    threads = None if threads is None else min(whole_number(threads, "--threads", 1), 1024)
    if client is None:
        return Runner(threads, parse_memory(memory), progress)
    if not hasattr(client, "register_plugin"):
        raise InputError("client= takes a dask.distributed.Client. Make one from the address.")
    from influence_models.runtime.cluster import ClusterRunner

    return ClusterRunner(client, threads, parse_memory(memory), progress)
