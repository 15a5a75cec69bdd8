"""What a result says of its aims: the target, the profit, and each group's share."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from influence_models.base.estimate import Estimate


class GroupShare(NamedTuple):
    """`share` is the `influence` over what the group could give, and `interval` is the share's."""

    group: str
    size: int
    influence: float
    share: float
    interval: tuple[float, float]


class Fairness(NamedTuple):
    """A fair choice beside the plain one, which goes for the total."""

    worst_share: float
    plain_worst_share: float
    plain_influence: float
    cost: float  # as a share of that


class Attained(NamedTuple):
    reach: float | None = None  # the target
    profit: Estimate | None = None
    spending: float | None = None  # in expectation
    groups: Sequence[GroupShare] | None = None
    fairness: Fairness | None = None
    merit: float | None = None  # by which two plans compare, if that is not their influence

    def to_dict(self, influence: float) -> dict[str, Any]:
        facts: dict[str, Any] = {}
        if self.reach is not None:
            facts |= {"reach": self.reach, "reach_met": meets(influence, self.reach)}
        if self.profit is not None:
            facts |= {"profit": self.profit.value, "profit_interval": list(self.profit.interval)}
            facts["expected_spending"] = self.spending
        if self.groups is not None:
            facts["groups"] = [{**g._asdict(), "interval": list(g.interval)} for g in self.groups]
        if self.fairness is not None:
            facts["fairness"] = self.fairness._asdict()
        return facts

    def stored(self) -> dict[str, Any]:
        return {**self._asdict(), "profit": self.profit and vars(self.profit)}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> "Attained":
        plain = cls(**stored)
        return plain._replace(
            profit=stored["profit"] and Estimate(**stored["profit"]),
            groups=plain.groups and [GroupShare._make((*g[:4], (*g[4],))) for g in plain.groups],
            fairness=plain.fairness and Fairness(*plain.fairness),
        )


def meets(influence: float, target: float) -> bool:
    return influence >= target * (1 - 1e-9)  # a sum of values may be rounded either way
