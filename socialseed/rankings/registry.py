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
"""The module here that has a function `scores` of a Pool, with a number for each node.

Or, where there is only an order, `rank`, which takes a Pool and a count, and gives so many nodes.
"""


def load_scores(name: str) -> Any:
    """None for a ranking that has only an order."""
    return getattr(_module(name), "scores", None)


def load_ranking(name: str) -> Any:
    if scores := load_scores(name):
        return lambda pool, count: pool.highest(scores(pool), count)
    return _module(name).rank


def _module(name: str) -> Any:
    return import_module(f"socialseed.rankings.{RANKINGS[name]}")
