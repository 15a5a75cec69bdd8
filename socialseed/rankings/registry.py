"""The rankings by name. Listing them imports none, so that `--help` stays quick."""

from importlib import import_module
from typing import Any

RANKINGS = {
    "degree": "degree",
    "degree-discount": "degree_discount",
    "pagerank": "pagerank",
    "k-core": "k_core",
    "voterank": "voterank",
    "random": "random_order",
}
"""The module here whose function `rank` takes a Pool and a count, and gives so many nodes."""


def load_ranking(name: str) -> Any:
    return import_module(f"socialseed.rankings.{RANKINGS[name]}").rank
