"""The algorithms by name."""

from collections.abc import Callable
from typing import NamedTuple

from influence_models.errors import InputError
from socialseed.seeding.instance import Instance, Options
from socialseed.seeding.paper.concave import concave
from socialseed.seeding.paper.epsilon_blocks import blocks
from socialseed.seeding.paper.exact import exact
from socialseed.seeding.paper.locally_adaptive import locally_adaptive
from socialseed.seeding.paper.non_adaptive import non_adaptive
from socialseed.seeding.policy import Policy
from socialseed.seeding.two_stage import baselines
from socialseed.seeding.two_stage.auto import auto


class Algorithm(NamedTuple):
    run: Callable[[Instance, Options], Policy]
    stages: int = 2
    reads: tuple[str, ...] = ()  # of the options
    baseline: bool = False
    by_lot: bool = False


_BLOCKS = ("epsilon", "exhaustive")
ALGORITHMS = {
    "auto": Algorithm(auto),
    "locally-adaptive": Algorithm(locally_adaptive, reads=_BLOCKS),
    "non-adaptive": Algorithm(non_adaptive, reads=(*_BLOCKS, "second_stage", "block_finder")),
    "concave": Algorithm(concave, reads=(*_BLOCKS, "second_stage")),
    "blocks": Algorithm(blocks, reads=_BLOCKS),
    "exact": Algorithm(exact, reads=("exhaustive",)),
    "pairs": Algorithm(baselines.pairs, baseline=True),
    "random-friend": Algorithm(baselines.random_friend, baseline=True, by_lot=True),
    "direct": Algorithm(baselines.direct, stages=1, baseline=True),
    "degree": Algorithm(baselines.degree, stages=1, baseline=True),
    "random": Algorithm(baselines.random, stages=1, baseline=True, by_lot=True),
}


def find_algorithm(name: str) -> Algorithm:
    if not isinstance(name, str) or name not in ALGORITHMS:
        raise InputError(f"There is no algorithm {name!r}. Choose from {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]
