"""A two-stage problem given outright: who knows whom, and a Python function."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from influence_models.base.arrays import Floats, Ints, as_ints, starts_of
from influence_models.base.estimate import Estimate, exactly
from influence_models.base.random_streams import derive
from influence_models.errors import InputError, InputWarning
from influence_models.oracles.cursor_oracle import FunctionOracle
from influence_models.runtime.runner import Runner
from socialseed.base.checks import non_negative
from socialseed.base.wording import quoted
from socialseed.functions.rank_sums import RankSumFunction, in_order
from socialseed.network.friends import Neighbourhood
from socialseed.network.labels import Labels
from socialseed.readers.lists.user_lists import read_users
from socialseed.scenarios.accessible import read_invited
from socialseed.scenarios.costs import Costs
from socialseed.scenarios.joining import Joining
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.bounds.relaxation import relax
from socialseed.seeding.instance import Instance
from socialseed.seeding.policy import USUAL, Rigour, UpperBound
from socialseed.seeding.problem import TwoStageProblem


class FunctionScenario(Scenario):
    unit = "value"
    random_cascades = False
    in_python = True

    def __init__(
        self,
        friends: Mapping[Any, Iterable[Any]],
        function: Callable[[frozenset], float],
        join: Any,
        on_ties: bool,
        seed: int,
        precision: float,
        runner: Runner,
        costs: tuple[Any, Any, Any],
        invited: Any,
    ) -> None:
        if not isinstance(friends, Mapping) or not callable(function):
            raise InputError("A problem takes a mapping {user: friends}, and then a function.")
        for user, row in friends.items():
            if isinstance(row, str | bytes) or not isinstance(row, Iterable):
                raise InputError(f"The friends of {quoted(user)} are {quoted(row)}. Give a list.")
        self.seed, self.precision, self.runner, self._function = seed, precision, runner, function
        numbers: dict[Any, int] = {}
        rows = [
            sorted({numbers.setdefault(friend, len(numbers)) for friend in in_order(row)})
            for row in friends.values()
        ]
        if not numbers:
            raise InputError("No user has a friend, so nobody can join. Give {user: friends}.")
        self._friends, self._users = list(numbers), list(friends)
        everyone = Labels(dict.fromkeys(self._friends + self._users))
        starts = starts_of([len(row) for row in rows])
        ties = as_ints([friend for row in rows for friend in row])
        self._neighbourhood = Neighbourhood(
            everyone.find(self._users), np.arange(len(numbers)), starts, ties
        )
        self._everyone = everyone
        chances = Joining(join, everyone, on_ties).chances(self._neighbourhood)
        users, self.costs = self._neighbourhood.users, Costs(everyone, *costs)
        gone = read_invited(invited, Labels(self._users))
        problem = TwoStageProblem(
            starts, ties, len(numbers), chances, on_ties, invited=tuple(gone.tolist())
        )
        self.problem = self.priced(problem, np.arange(len(numbers)), users)
        form = function._on(self._friends) if isinstance(function, RankSumFunction) else None
        self._oracle = FunctionOracle(self._value, len(numbers), runner, form)

    def _value(self, elements: frozenset[int]) -> float:
        chosen = frozenset(self._friends[element] for element in elements)
        return non_negative(
            self._function(chosen), f"The function's value on {len(chosen)} friends"
        )

    def _of(self, row: Ints) -> float:
        return self._oracle.function(frozenset(row[row >= 0].tolist()))

    def _make_instance(self, budget: int) -> Instance:
        return Instance(
            self.problem, self._oracle, budget, derive(self.seed, "plan"), self.runner.report
        )

    def worth(self, elements: Ints, key: int, runs: range) -> Floats:
        return np.repeat([self._of(row) for row in elements], len(runs) // len(elements))

    def spread(self, elements: Ints, key: int, leeway: float = 1) -> Estimate:
        return exactly(self._of(elements))

    def gains(self, base: Ints, elements: Ints, key: int, runs: int) -> Floats:
        return np.diff([self._of(elements[:count]) for count in range(len(elements) + 1)])

    def upper_bound(self, instance: Instance, rigour: Rigour = USUAL) -> UpperBound:
        # Checked after solving: an exhaustive mode must refuse before the function is called.
        if not self._oracle.singles.any():
            warnings.warn(
                f"The function gives no value to any friend, such as {quoted(self._friends[0])}. "
                "Check that it knows them by the same labels.",
                InputWarning,
                stacklevel=2,
            )
        if (relaxation := relax(instance)) is None:
            return UpperBound(None, "the bound needs an Additive or Coverage function")
        return UpperBound(relaxation.bound)

    def labels(self, elements: Ints) -> list[Any]:
        names = self._friends + self._users
        return [names[element] for element in elements.tolist()]

    def read_joined(self, source: Any) -> list[tuple[Any, int, str]]:
        friends = Labels(self._friends)
        items = read_users(source, friends, what="people who joined", allow_empty=True)
        found = zip(items, friends.lookup(items).tolist(), strict=True)
        return [(item, friend, "not a friend of an invited user") for item, friend in found]

    def with_join(self, join: Any, default: float | None) -> TwoStageProblem:
        chances = Joining(join, self._everyone, self.problem.on_ties, default).chances(
            self._neighbourhood
        )
        return replace(self.problem, chances=chances)

    def identity(self) -> dict[str, Any]:
        raise InputError(
            "A sweep over a Python function cannot be resumed, since nothing shows that it "
            "is still the same. Leave out `checkpoint`, and call .save() on the result."
        )
