"""The algorithms by name. Listing them imports none, so that `--help` stays quick."""

from pkgutil import resolve_name
from typing import Any, NamedTuple


class Algorithm(NamedTuple):
    function: str  # `module:name` in this package, from an Instance and Options to a Policy
    stages: int = 2
    reads: tuple[str, ...] = ()  # of the options
    baseline: bool = False
    priced: bool = False  # whether it takes unequal costs
    resumes: bool = False  # and invitations that have gone out
    aims: bool = False  # and a cap on groups, fairness or profit

    def load(self) -> Any:
        return resolve_name(f"socialseed.seeding.{self.function}")


_BLOCKS = ("epsilon", "exhaustive")
_ANY: dict[str, Any] = {"priced": True, "resumes": True}
ALGORITHMS = {
    "auto": Algorithm("two_stage.auto:auto", aims=True, **_ANY),
    "locally-adaptive": Algorithm(
        "paper.locally_adaptive:locally_adaptive", reads=_BLOCKS, resumes=True
    ),
    "non-adaptive": Algorithm(
        "paper.non_adaptive:non_adaptive", reads=(*_BLOCKS, "second_stage", "block_finder")
    ),
    "concave": Algorithm("paper.concave:concave", reads=(*_BLOCKS, "second_stage")),
    "blocks": Algorithm("paper.non_adaptive:blocks", reads=_BLOCKS),
    "exact": Algorithm("paper.exact:exact", reads=("exhaustive",), aims=True, **_ANY),
    "pairs": Algorithm("two_stage.baselines:pairs", baseline=True),
    "random-friend": Algorithm("two_stage.baselines:random_friend", baseline=True, **_ANY),
    "direct": Algorithm("two_stage.baselines:direct", stages=1, baseline=True, aims=True, **_ANY),
}
