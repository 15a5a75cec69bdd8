"""The settings behind a result, and the command that repeats it."""

import shlex
from typing import Any

import numpy as np

from influence_models.runtime.runner import DEFAULT_MEMORY
from socialseed.base.files import printable
from socialseed.base.version import VERSION
from socialseed.base.wording import counted
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.network_scenario import NetworkScenario
from socialseed.seeding.options import Options

_DEFAULTS = {"memory": DEFAULT_MEMORY, "estimator": "auto", "friends": "any", "join_on": "friends"}


def campaign_flags(scenario: NetworkScenario, options: Options) -> dict[str, Any]:
    joining, files = scenario.joining, scenario.files
    flags = {**scenario.settings(), **vars(options)}
    if scenario.sample is None:
        flags["accessible"] = files.get("accessible", "own")
    if joining.listed is None:
        flags["join"] = joining.default
    else:
        flags |= {"join": files.get("join", "own"), "join_default": joining.default}
    if len(scenario.invited):
        flags["invited"] = files.get("invited", "own")
    flags["block_finder"] = options.block_finder and "own"
    return flags_of(scenario.diffusion, files, flags)


def flags_of(diffusion: Diffusion, files: dict[str, str], more: dict[str, Any]) -> dict[str, Any]:
    """The settings by their names on the command line. "own" is what was given in Python."""
    flags = {**diffusion.network.read_options, **diffusion.settings, **more}
    if diffusion.values is not None:
        flags["values"] = files.get("values", "own")
    costs, aside = diffusion.costs, diffusion.aside
    flags |= {"invite_cost": costs.invite, "reward_cost": costs.reward}
    used = {"costs": costs.nodes, "exclude": aside.excluded, "adopters": aside.adopters}
    flags |= {name: diffusion.files.get(name, "own") for name, nodes in used.items() if len(nodes)}
    for name, opposite in (("directed", "undirected"), ("header", "no_header")):
        if flags.get(name) is False:
            flags[opposite] = True
    defaults = {**_DEFAULTS, "second_stage": "greedy", "invite_cost": 1, "reward_cost": 1}
    return {
        name.replace("_", "-"): ",".join(value) if isinstance(value, list | tuple) else value
        for name, value in flags.items()
        if value is not None and value is not False and value != defaults.get(name)
    }


def command(diffusion: Diffusion, words: list[str] | None, flags: dict[str, Any]) -> str | None:
    source = diffusion.network.source
    if source is None or words is None or "own" in flags.values():
        return None
    words = ["socialseed", words[0], source, *words[1:]]
    for name, value in flags.items():
        words += [f"--{name}"] if value is True else [f"--{name}", str(value)]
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
        text = "given in Python" if value == "own" else "yes" if value is True else str(value)
        shown[name.replace("-", " ").capitalize()] = text
    shown["Model"] = diffusion.model_name
    if flags.get("weights") == "wc":
        shown["Weights"] = "weighted cascade: 1 / in-degree"
    shown["Made with"] = f"socialseed {VERSION}, NumPy {np.__version__}"
    return {name: printable(value) for name, value in shown.items()}
