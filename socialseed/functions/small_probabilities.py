"""Submodular optimization with small probabilities (Definition 2.6)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from influence_models.errors import InputError
from socialseed.base.checks import non_negative, probability
from socialseed.base.display import Displayed
from socialseed.functions.rank_sums import RankSumFunction
from socialseed.seeding.paper.block_finders import SLACK
from socialseed.seeding.paper.concave_program import (
    not_a_rank_sum,
    pipage_round,
    roundings,
    solve_concave_program,
)
from socialseed.seeding.policy import Guarantee, no_guarantee, proved_percent

_TOLERANCE = 1e-7  # one program is cheap, so it may be solved far beyond the digits stated


@dataclass(frozen=True)
class Selection(Displayed):
    """The set `chosen`, and the rounded solution `chances` from which it comes.

    In `chances` at most one element is neither 0 nor its full probability.
    """

    chosen: list[Any]
    value: float
    expected_size: float
    chances: dict[Any, float]
    fractional_value: float
    upper_bound: float | None
    guarantee: Guarantee

    def _facts(self) -> dict[str, Any]:
        return {"chosen": self.chosen, "value": self.value, "expected_size": self.expected_size}


def optimize_small_probabilities(
    function: Callable[[frozenset], float], probabilities: Mapping[Any, float], budget: float
) -> Selection:
    """Choose a set of expected size at most `budget`, for the highest expected value.

    Each chosen element appears independently with its probability. If none is above δ, the
    fractional solution reaches 1 − δ/2 of the optimum (Theorem 2.7).

    >>> from socialseed import Additive
    >>> optimize_small_probabilities(Additive({"a": 1, "b": 2}), {"a": 0.1, "b": 0.1}, 0.1).chosen
    ['b']
    """
    if not isinstance(function, RankSumFunction):
        remedy = "Write it with Additive, Coverage or MatroidRankSum."
        raise not_a_rank_sum("a plain function is not known to be one", remedy)
    if not hasattr(probabilities, "keys"):
        raise InputError("The probabilities must name their elements. Give {element: probability}.")
    labels, budget = list(probabilities.keys()), non_negative(budget, "The budget")
    if not labels:
        raise InputError("There are no elements. Give a probability for each.")
    caps = np.array([probability(probabilities[j], f"The probability of {j!r}") for j in labels])
    form = function._on(labels)
    rates, reached, gap = solve_concave_program(form, caps, budget, _TOLERANCE)
    chances = pipage_round(form, rates, caps)

    taken = np.zeros(len(caps))
    whole = roundings(chances, caps)[0]
    taken[whole] = caps[whole]
    # The budget of the dropped fraction may still buy elements with smaller probabilities.
    while (fits := (taken < caps) & (caps <= budget - taken.sum() + SLACK)).any():
        best = np.where(fits, form.expected(taken)[1], -1).argmax()
        taken[best] = caps[best]

    value, delta = form.expected(taken)[0], float(caps.max())
    bound, guarantee = None, no_guarantee("a matroid is so large that its rank was sampled")
    if form.exact:
        bound = (reached + gap) * (delta / -np.expm1(-delta) if delta else 1.0)
        ratio = min(value / bound, 1.0) if bound > 0 else 1.0
        statement = (
            f"The set reaches at least {proved_percent(ratio)} of the best one (Theorem 2.7)."
        )
        guarantee = Guarantee(statement, float(ratio), "non-adaptive")
    return Selection(
        [labels[at] for at in np.flatnonzero(taken)],
        value,
        float(taken.sum()),
        dict(zip(labels, chances.tolist(), strict=True)),
        form.expected(chances)[0],
        None if bound is None else float(bound),
        guarantee,
    )
