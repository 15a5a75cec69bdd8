"""The settings behind a result, and the command that repeats it."""

import shlex
from typing import Any

import numpy as np

from influence_models.models.registry import model_kind
from socialseed.base.files import printable
from socialseed.base.version import VERSION
from socialseed.base.wording import counted
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.lists import OWN
from socialseed.scenarios.settings import flag_of
from socialseed.seeding.options import Options


def flags_of(diffusion: Diffusion, options: Options | None = None) -> dict[str, Any]:
    """The settings in use, by their flags. A campaign has `options`."""
    given = {**diffusion.network.read_options, **diffusion.settings.cited()}
    if options is not None:
        given.setdefault("join", diffusion.settings.access.join)
        chosen = vars(options) | {"block_finder": options.block_finder and OWN}
        given |= {name: value for name, value in chosen.items() if value != getattr(Options, name)}
    if "sample" in given:
        given.pop("accessible", None)
    for name, opposite in (("directed", "undirected"), ("header", "no_header")):
        if given.get(name) is False:
            given[opposite] = True
    return {
        flag_of(name): ",".join(map(str, value)) if isinstance(value, list | tuple) else value
        for name, value in given.items()
        if value is not False
    }


def command(diffusion: Diffusion, words: list[str] | None, flags: dict[str, Any]) -> str | None:
    source = diffusion.network.source
    if source is None or words is None or OWN in flags.values():
        return None
    words = ["socialseed", words[0], source, *words[1:]]
    for name, value in flags.items():
        words += [name] if value is True else [name, str(value)]
    return printable(shlex.join(words))


def settings(diffusion: Diffusion, about: dict[str, str], flags: dict[str, Any]) -> dict[str, str]:
    network = diffusion.network
    kind = "directed" if network.directed else "undirected"
    shown = {
        "Network": f"{network.source or 'given in Python'}: {counted(network.nodes, 'user')}, "
        f"{counted(network.edges, kind + ' tie')}",
        "Fingerprint": network.fingerprint()[:16],
        **about,
    }
    for name, value in flags.items():
        text = "given in Python" if value == OWN else "yes" if value is True else str(value)
        shown[name.replace("-", " ").strip().capitalize()] = text
    if isinstance(model := diffusion.settings.spreading.model, str):
        shown["Model"] = model_kind(model).title
    if diffusion.weights_name == "wc" and not flags.get("--vary", "").startswith("weights="):
        shown["Weights"] = "weighted cascade: 1 / in-degree"
    shown["Made with"] = f"socialseed {VERSION}, NumPy {np.__version__}"
    return {name: printable(value) for name, value in shown.items()}
