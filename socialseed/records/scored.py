"""What all results share."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from influence_models.base.estimate import Estimate
from socialseed.base.display import Displayed
from socialseed.base.wording import SCORE, SCORES_ONLY_RANK


@dataclass(frozen=True)
class Scored(Displayed):
    """A result with an `estimate` of its influence, from samples that chose nothing."""

    estimate: Estimate
    _cautions: Sequence[str] = field(default=(), kw_only=True, compare=False)

    @property
    def expected_influence(self) -> float:
        return self.estimate.value

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% confidence interval of the expected influence."""
        return self.estimate.interval

    @property
    def scores_only_rank(self) -> bool:
        """Whether the network was seen in part, so that its figures are no forecast."""
        return SCORES_ONLY_RANK in self._cautions

    def _facts(self) -> dict[str, Any]:
        return (
            {SCORE: self.estimate.value} if self.scores_only_rank else {"influence": self.estimate}
        )

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "expected_influence": self.expected_influence,
            "interval": list(self.interval),
            "precision": self.estimate.precision if self.estimate.value else None,
            "samples": self.estimate.samples,
            "scores_only_rank": self.scores_only_rank,
            "cautions": list(self._cautions),
        }


def certified_share(estimate: Estimate, bound: float | None) -> float | None:
    if bound is None:
        return None
    return min(estimate.low / bound, 1.0) if bound > 0 else 1.0
