"""A network under an influence model, with the settings for estimating it."""

import copy
import hashlib
import inspect
import os
import textwrap
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from importlib import import_module
from typing import Any, TypeVar

import numpy as np

from influence_models.base.arrays import Ints
from influence_models.base.estimate import Estimate
from influence_models.base.graph import Graph, Weights
from influence_models.base.random_streams import derive
from influence_models.errors import InputError, PrecisionWarning
from influence_models.estimation.oracle_sizes import Pilot, rr_oracle, simulation_oracle
from influence_models.estimation.spread import spread_by_simulation
from influence_models.models.curves import CURVES
from influence_models.models.model import Goal, Model, ModelSettings
from influence_models.models.registry import MODELS
from influence_models.oracles.oracle import Oracle
from influence_models.runtime.runner import Progress
from socialseed.base.checks import between, one_of, probability, seed_of, whole_number
from socialseed.network.labels import Labels
from socialseed.readers.lists.user_lists import read_numbers
from socialseed.scenarios.costs import Costs
from socialseed.scenarios.machine import make_runner
from socialseed.scenarios.own_models import GeneralThreshold, LabelledObjective, Triggering
from socialseed.scenarios.standing_aside import StandingAside
from socialseed.scenarios.weights import make_weights, network_and_weights

ESTIMATORS = ("auto", "rr", "simulation")
PRECISION = 0.01


SHARED_KEYWORDS = {
    "model": f"{', '.join(MODELS)}, or a Triggering or GeneralThreshold of your own.",
    "weights": '"wc" (1 / in-degree, the default), a probability, "trivalency", or a column.',
    "curve": f"for the concave model: {', '.join(CURVES)}. The first is the default.",
    "decay": "for the decreasing cascade: the factor after each failed attempt (0.5).",
    "values": "what each user is worth: a mapping, Series or file. Those left out count 0.",
    "exclude": "people who opted out, as labels or a file. They are never invited or rewarded.",
    "adopters": "people who have the product. They count nothing and pass nothing on.",
    "rounds": "a deadline: cascades stop after so many rounds.",
    "objective": "a monotone submodular function of the frozenset of active users.",
    "estimator": '"rr", "simulation", or "auto": RR sets where the model has them.',
    "precision": "the half-width of a 95% interval, as a share of the value (0.01).",
    "rng": "a whole number or a NumPy generator. The same seed gives the same result.",
    "threads": "by default, all cores.",
    "memory": 'the limit for stored samples, in bytes or as text ("2GB").',
    "client": "a dask.distributed.Client to run on.",
    "progress": "called with the name of a stage, and the share done or None.",
}
Documented = TypeVar("Documented")


def with_shared_keywords(function: Documented) -> Documented:
    """Add their description to a docstring."""
    lines = "\n".join(f"{name}: {text}" for name, text in SHARED_KEYWORDS.items())
    own = inspect.cleandoc(function.__doc__ or "")
    function.__doc__ = f"{own}\n\nKeyword Args:\n{textwrap.indent(lines, '    ')}"
    return function


def cited(source: Any) -> str:
    """A list's file, or "own" if it was given in Python."""
    return os.fspath(source) if isinstance(source, str | os.PathLike) else "own"


def digest(*arrays: np.ndarray) -> str:
    hashed = hashlib.sha256()
    for array in arrays:
        hashed.update(np.ascontiguousarray(array, "<f8").data)
    return hashed.hexdigest()


class Diffusion:
    """Its keywords are those that `Campaign`, `spread` and `maximize` share."""

    def __init__(
        self,
        network: Any,
        *,
        model: str | Triggering | GeneralThreshold = "ic",
        weights: Any = None,
        curve: str | None = None,
        decay: float | None = None,
        values: Any = None,
        exclude: Any = None,
        adopters: Any = None,
        invite_cost: Any = None,
        reward_cost: Any = 1,
        costs: Any = None,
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
        given = weights
        self.network, weights = network_and_weights(network, weights)
        self.weights_are_a_guess = given is None and weights == "wc" and model != "degree"
        labels = self.network.labels
        self.graph = Graph(self.network.starts, self.network.targets, not self.network.directed)

        if objective is not None and values is not None:
            raise InputError("An objective replaces the users' values. Give one of the two.")
        self.values = None if values is None else self._read_values(values)
        own = None if objective is None else LabelledObjective(objective, list(labels))
        self.weights = make_weights(self.network, self.graph, weights, derive(self.seed, "weights"))
        self.aside = StandingAside().joined_by(labels, exclude, adopters)
        self.costs = Costs(labels, invite_cost, reward_cost, costs)
        lists = {"exclude": exclude, "adopters": adopters, "costs": costs}
        self.files = {name: cited(source) for name, source in lists.items() if source is not None}
        """Where lists came from, for a report to cite."""
        goal = Goal(self.values, rounds, own, frozenset(self.aside.adopters.tolist()))
        self._recipe = model, curve, decay
        self.model = make_model(model, labels, self.weights, goal, curve, decay)
        if estimator == "rr" and not self.model.has_rr_sets:
            raise InputError(
                "Exact RR sets exist only for triggering models, whose objective adds up over "
                "users. Leave out --estimator, or give --estimator simulation."
            )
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

    @classmethod
    def from_arguments(cls, network: Any, arguments: Mapping[str, Any]) -> "Diffusion":
        """Take the shared keywords from the `locals()` of a public function."""
        names = [*SHARED_KEYWORDS, "invite_cost", "reward_cost", "costs"]
        return cls(network, **{name: arguments[name] for name in names if name in arguments})

    def with_lists(self, exclude: Any, adopters: Any) -> "Diffusion":
        """The same, with more people who opted out or have the product."""
        other, labels = copy.copy(self), self.network.labels
        other.aside = self.aside.joined_by(labels, exclude, adopters)
        if len(other.aside.adopters) > len(self.aside.adopters):
            goal = replace(self.model.goal, adopters=frozenset(other.aside.adopters.tolist()))
            other.model = make_model(self._recipe[0], labels, self.weights, goal, *self._recipe[1:])
        return other

    def identity(self) -> dict[str, Any]:
        """All that results depend on, in JSON's types. What is not in use is None."""
        costs, lists = self.costs, self.aside[:2]
        excluded, adopters = (digest(nodes) if len(nodes) else None for nodes in lists)
        usual = np.array([costs.reward, -1 if costs.invite is None else costs.invite])
        return {
            "network": self.network.fingerprint(),
            **self.settings,
            "tie probabilities": digest(self.weights.values),
            "values": None if self.values is None else digest(self.values),
            "costs": digest(usual, costs.nodes, costs.amounts) if costs.given else None,
            "excluded people": excluded,
            "adopters": adopters,
        }

    def _read_values(self, source: Any) -> np.ndarray:
        nodes, numbers = read_numbers(source, self.network.labels, what="values", probability=False)
        values = np.zeros(self.network.nodes)
        values[nodes] = numbers
        if not 0 < values.sum() < 1e150:
            raise InputError("The values are all 0, or too large to add up. Give usable ones.")
        return values

    @property
    def uses_rr_sets(self) -> bool:
        """Whether given seeds may be valued by RR sets."""
        return self.model.has_rr_sets and self.estimator != "simulation"

    @property
    def rr_model(self) -> Model | None:
        """The model on whose RR sets seeds are chosen, unless that is done by simulation."""
        return None if self.estimator == "simulation" else self.model.for_choosing

    @property
    def approximation(self) -> str | None:
        """What a result must say of a fitted model."""
        if self.model.has_rr_sets or self.model.for_choosing is None:
            return None
        chosen = "Chosen on a fitted triggering model, and scored" if self.rr_model else "Scored"
        return (
            f"{chosen} on the true model. Any upper bound comes from a fitted triggering model "
            "that spreads at least as far."
        )

    @property
    def model_name(self) -> str:
        name = self.settings["model"]
        return MODELS[name].title if name in MODELS else "your own"

    @property
    def unit(self) -> str:
        """What influence is counted in."""
        if self.values is not None or self.settings["objective"]:
            return "value"
        return "followers" if self.settings["model"] == "degree" else "users"

    def simulated(self, nodes: Ints, key: int, leeway: float = 1) -> Estimate:
        nodes = nodes[nodes >= 0]
        return spread_by_simulation(self.model, nodes, key, leeway * self.precision, self.runner)

    def rr_oracle(self, pilot: Pilot, key: int) -> Oracle:
        oracle, reached = rr_oracle(pilot, key, self.precision, self.runner)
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


def make_model(
    model: Any, labels: Labels, weights: Weights, goal: Goal, curve: str | None, decay: float | None
) -> Model:
    for option, value, owner in (("curve", curve, "concave"), ("decay", decay, "decreasing")):
        if value is not None and model != owner:
            raise InputError(f"--{option} belongs to --model {owner}. Add that, or leave it out.")
    if goal.adopters:
        weights = weights.closed_to(np.array(list(goal.adopters)))
    if isinstance(model, Triggering | GeneralThreshold):
        return model._bind(labels, weights, goal)
    module = import_module(
        f"influence_models.models.{MODELS[one_of(model, 'model', MODELS)].module}"
    )
    curve = one_of(curve, "curve", CURVES) if curve else None
    decay = None if decay is None else probability(decay, "Decay")
    return module.build(ModelSettings(weights, goal, labels.__getitem__, curve, decay))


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
