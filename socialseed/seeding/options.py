"""The options of the algorithms."""

from dataclasses import dataclass

from socialseed.seeding.block_offer import BlockFinder

SECOND_STAGES = ("greedy", "contention", "reduction")


@dataclass(frozen=True)
class Options:
    """Settings that only some algorithms read."""

    epsilon: float | None = None
    exhaustive: bool = False
    second_stage: str = "greedy"
    block_finder: BlockFinder | None = None
