"""A two-stage problem given outright: who knows whom, and a Python function."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NoReturn

import numpy as np

from influence_models.base.arrays import Floats, Ints, as_ints, starts_of
from influence_models.base.estimate import Estimate, exactly
from influence_models.base.random_streams import derive
from influence_models.errors import InputError, InputWarning
from influence_models.oracles.cursor_oracle import FunctionOracle
from socialseed.base.checks import non_negative
from socialseed.base.wording import quoted
from socialseed.functions.rank_sums import RankSumFunction, in_order
from socialseed.network.friends import Neighbourhood
from socialseed.network.labels import Labels
from socialseed.scenarios.machine import Machine
from socialseed.scenarios.scenario import Scenario, two_stage_problem
from socialseed.scenarios.settings import Settings
from socialseed.scenarios.setup import Setup
from socialseed.seeding.bounds.relaxation import relax
from socialseed.seeding.instance import Instance
from socialseed.seeding.policy import USUAL, Rigour, UpperBound


def build_problem(
    friends: Mapping[Any, Iterable[Any]],
    function: Callable[[frozenset], float],
    given: Settings,
    machine: Machine,
) -> "FunctionScenario":
    if not isinstance(friends, Mapping) or not callable(function):
        raise InputError("A problem takes a mapping {user: friends}, and then a function.")
    for user, row in friends.items():
        if isinstance(row, str | bytes) or not isinstance(row, Iterable):
            raise InputError(f"The friends of {quoted(user)} are {quoted(row)}. Give a list.")
    numbers: dict[Any, int] = {}
    rows = [
        sorted({numbers.setdefault(friend, len(numbers)) for friend in in_order(row)})
        for row in friends.values()
    ]
    if not numbers:
        raise InputError("No user has a friend, so nobody can join. Give {user: friends}.")
    names, labels = list(numbers), Labels(dict.fromkeys([*numbers, *friends]))
    neighbourhood = Neighbourhood(
        labels.find(friends),
        np.arange(len(names)),
        starts_of([len(row) for row in rows]),
        as_ints([friend for row in rows for friend in row]),
    )

    setup = Setup(labels, given.checked(labels), machine)
    form = function._on(names) if isinstance(function, RankSumFunction) else None
    oracle = FunctionOracle(partial(_value, function, names), len(names), setup.runner, form)
    problem = two_stage_problem(setup, neighbourhood)
    return FunctionScenario(setup, neighbourhood, problem, setup.seed, oracle)


def _value(function: Callable[..., float], names: list[Any], elements: frozenset[int]) -> float:
    chosen = frozenset(names[element] for element in elements)
    return non_negative(function(chosen), f"The function's value on {len(chosen)} friends")


@dataclass(frozen=True, eq=False)
class FunctionScenario(Scenario):
    _oracle: FunctionOracle

    random_cascades = False
    in_python = True

    def on_a_network(self, need: str, remedy: str) -> NoReturn:
        raise InputError(f"{need} needs a campaign on a network, and a Problem has none. {remedy}.")

    @property
    def network(self) -> dict[Any, list[Any]]:
        users, friends = enumerate(self.accessible), self.problem.friends_of
        return {user: self.friend_labels(friends([at])) for at, user in users}

    def _of(self, row: Ints) -> float:
        return self._oracle.function(frozenset(row[row >= 0].tolist()))

    def _make_instance(self, budget: int) -> Instance:
        return Instance(
            self.problem, self._oracle, budget, derive(self.seed, "plan"), self.runner.report
        )

    def worth(self, elements: Ints, key: int, runs: range) -> Floats:
        return np.repeat([self._of(row) for row in elements], len(runs) // len(elements))

    def spread(self, elements: Ints, key: int, widening: float = 1) -> Estimate:
        return exactly(self._of(elements))

    def gains(self, base: Ints, elements: Ints, key: int, runs: int) -> Floats:
        return np.diff([self._of(elements[:count]) for count in range(len(elements) + 1)])

    def upper_bound(self, instance: Instance, rigour: Rigour = USUAL) -> UpperBound:
        # Checked after solving: an exhaustive mode must refuse before the function is called.
        if not self._oracle.singles.any():
            warnings.warn(
                f"The function gives no value to any friend, such as {quoted(self.labels[0])}. "
                "Check that it knows them by the same labels.",
                InputWarning,
                stacklevel=2,
            )
        if (relaxation := relax(instance)) is None:
            return UpperBound(None, "the bound needs an Additive or Coverage function")
        return UpperBound(relaxation.bound)
