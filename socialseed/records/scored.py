"""What all results share."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from influence_models.base.estimate import Estimate
from socialseed.base.display import Displayed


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

    def _facts(self) -> dict[str, Any]:
        return {"influence": self.estimate}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "expected_influence": self.expected_influence,
            "interval": list(self.interval),
            "precision": self.estimate.precision if self.estimate.value else None,
            "samples": self.estimate.samples,
        }


def certified_share(estimate: Estimate, bound: float | None) -> float | None:
    if bound is None:
        return None
    return min(estimate.low / bound, 1.0) if bound > 0 else 1.0
