"""The same campaign in a world that differs from the one it was planned for."""

import copy
from typing import Any

from influence_models.base.random_streams import derive
from influence_models.errors import InputError
from influence_models.models.degree import Degree
from socialseed.scenarios.diffusion import Diffusion, make_model
from socialseed.scenarios.network_scenario import NetworkScenario
from socialseed.scenarios.scenario import Scenario
from socialseed.scenarios.weights import make_weights, network_and_weights


def other_truth(
    planned: Scenario, join: Any, join_default: float | None, **cascades: Any
) -> Scenario:
    """`cascades` are model, weights, curve and decay. Whatever is None stays as planned."""
    other_cascades = any(value is not None for value in cascades.values())
    if join is None and not other_cascades:
        return planned
    truth = copy.copy(planned)  # which leaves the planned oracle behind
    if join is not None:
        truth.problem = planned.with_join(join, join_default)
    if other_cascades:
        if not isinstance(truth, NetworkScenario):
            raise InputError("Only a plan on a network has a model and weights. Leave them out.")
        truth.diffusion = _other_diffusion(truth.diffusion, **cascades)
        truth.unit = truth.diffusion.unit
        truth.random_cascades = not isinstance(truth.diffusion.model, Degree)
        truth.in_python = truth.random_cascades and not truth.diffusion.model.compiled
    return truth


def _other_diffusion(
    planned: Diffusion, model: Any, weights: Any, curve: str | None, decay: float | None
) -> Diffusion:
    truth, settings, network = copy.copy(planned), planned.settings, planned.network
    if model is None and settings["model"] == "own":
        raise InputError("This plan has a model of your own. Pass it again, as model=.")
    if model is None or model == settings["model"]:
        model = settings["model"]
        curve = settings["curve"] if curve is None else curve
        decay = settings["decay"] if decay is None else decay
    name = model if isinstance(model, str) else "own"
    truth.settings = settings | {"model": name, "curve": curve, "decay": decay}
    if weights is not None:
        truth.settings["weights"] = weights = network_and_weights(network, weights)[1]
        key = derive(planned.seed, "weights")
        truth.weights = make_weights(network, planned.graph, weights, key)
    truth._recipe = model, curve, decay
    truth.model = make_model(model, network.labels, truth.weights, planned.model.goal, curve, decay)
    return truth
