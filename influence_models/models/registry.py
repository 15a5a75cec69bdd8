"""The models by name."""

from functools import cache
from importlib import import_module

from influence_models.models.kind import ModelKind, Parameter

MODELS = {
    "ic": "independent_cascade",
    "lt": "linear_threshold",
    "concave": "concave_threshold",
    "decreasing": "decreasing_cascade",
    "sir": "sir",
    "degree": "degree",
}
"""The module here whose `KIND` describes the model."""


def model_kind(name: str) -> ModelKind:
    return import_module(f"influence_models.models.{MODELS[name]}").KIND


@cache
def all_parameters() -> dict[str, Parameter]:
    return {own.name: own for name in MODELS for own in model_kind(name).parameters}


def models_with(parameter: str) -> list[str]:
    return [name for name in MODELS if all_parameters()[parameter] in model_kind(name).parameters]
