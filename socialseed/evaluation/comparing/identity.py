"""The settings as a sweep folder holds them, so that runs under different ones are never mixed."""

from typing import Any

import numpy as np

from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.lists import Numbers, digest, texts
from socialseed.scenarios.settings import Settings
from socialseed.seeding.options import Options

_STORED_AS = {
    "exclude": "excluded people",
    "invited": "invited users",
    "accessible": "accessible users",
    "join_default": "join default",
    "rng": "seed",
}


def _digests(settings: Settings) -> dict[str, Any]:
    named = settings.digests().items()
    return {_STORED_AS.get(name, name): value for name, value in named if "_cost" not in name}


DEFAULTS = _digests(Settings())
"""What a folder means by leaving a setting out: it is older than the setting."""


def identity_of(diffusion: Diffusion) -> dict[str, Any]:
    costs, values, access = diffusion.costs, diffusion.values, diffusion.settings.access
    untied = np.arange(diffusion.network.nodes, len(diffusion.labels))
    usual = np.array([costs.reward, -1 if costs.invite is None else costs.invite])
    return _digests(diffusion.settings) | {
        "users without ties": texts(diffusion.labels, untied) or None,
        "network": diffusion.network.fingerprint(),
        "weights": diffusion.weights_name,
        "tie probabilities": digest(diffusion.weights.values),
        "values": None if values is None else digest(values),
        "costs": digest(usual, costs.nodes, costs.amounts) if costs.given else None,
        "join default": access.join_default if isinstance(access.join, Numbers) else None,
    }


def identity_of_options(options: Options) -> dict[str, Any]:
    return {**vars(options), "block_finder": options.block_finder is not None}
