"""A two-stage problem on a network."""

import copy
import hashlib
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.base.estimate import Estimate
from influence_models.base.random_streams import derive
from influence_models.errors import InputError
from influence_models.estimation.spread import fewest_cascades, simulate
from influence_models.models.degree import Degree
from influence_models.oracles.coverage import CoverageOracle
from influence_models.oracles.oracle import Oracle, greedy, nobody
from influence_models.oracles.simulation import gains_in_order
from socialseed.network.friends import Neighbourhood, find_neighbourhood
from socialseed.readers.lists.user_lists import read_users
from socialseed.scenarios.accessible import choose_users
from socialseed.scenarios.diffusion import Diffusion
from socialseed.scenarios.joining import Joining
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.bounds.chernoff import upper_mean
from socialseed.seeding.bounds.relaxation import relax
from socialseed.seeding.instance import Instance
from socialseed.seeding.policy import UpperBound
from socialseed.seeding.problem import TwoStageProblem
from socialseed.seeding.realizations import Realizations

BOUND_RISK = 0.001


def digest(*arrays: np.ndarray) -> str:
    hashed = hashlib.sha256()
    for array in arrays:
        hashed.update(np.ascontiguousarray(array, "<f8").data)
    return hashed.hexdigest()


class NetworkScenario(Scenario):
    def __init__(
        self,
        diffusion: Diffusion,
        users: Ints,
        sample: int | str | None,
        joining: Joining,
        direction: str,
        invited_spread: bool,
    ) -> None:
        self.diffusion, self.sample, self.joining = diffusion, sample, joining
        self.direction, self.invited_spread = direction, bool(invited_spread)
        self.seed, self.runner = diffusion.seed, diffusion.runner
        self.source = diffusion.network.source
        self.precision, self.unit = diffusion.plan_precision, diffusion.unit
        self.random_cascades = not isinstance(diffusion.model, Degree)
        self.in_python = self.random_cascades and not diffusion.model.compiled
        self.files: dict[str, str] = {}
        """Where lists came from, for a report to cite."""
        self._place(users)

    def _place(self, users: Ints) -> None:
        graph = self.diffusion.graph
        self.neighbourhood: Neighbourhood = find_neighbourhood(graph, users, self.direction)
        users, friends, starts, ties = self.neighbourhood
        if not len(friends):
            hint = ", or another --friends direction" if self.direction != "any" else ""
            raise InputError(
                "The accessible users have no friends outside their own group, so nobody can join. "
                f"Choose other users{hint}, or seed them directly with `socialseed maximize`."
            )
        self.nodes = np.concatenate((friends, users))
        self.problem = TwoStageProblem(
            starts, ties, len(friends), self.joining.chances(self.neighbourhood),
            self.joining.on_ties, graph.out.starts[users + 1] - graph.out.starts[users],
            self.invited_spread,
        )  # fmt: skip

    def repeat(self, number: int) -> "NetworkScenario":
        if number == 0:
            return self
        other = copy.copy(self)
        other._place(choose_users(self.diffusion, None, self.sample, number))
        other.seed = derive(self.seed, "repeat", number)
        return other

    def _make_instance(self, budget: int) -> Instance:
        return self._instance(budget, self.diffusion.uses_rr_sets)

    def _instance(self, budget: int, by_rr_sets: bool) -> Instance:
        key, seeds = derive(self.seed, "plan"), min(budget, len(self.nodes))
        if by_rr_sets:
            typical = partial(self._typical_value, budget)
            oracle = self.diffusion.rr_oracle(self.nodes, seeds, derive(key, "sets"), typical)
        else:
            oracle = self.diffusion.simulation_oracle(self.nodes, seeds, derive(key, "worlds"))
        return Instance(self.problem, oracle, budget, key, self.runner.report)

    def _typical_value(self, budget: int, oracle: Oracle) -> float:
        """Roughly what a good plan is worth: direct seeding, or half the budget on friends."""
        problem, everyone = self.problem, range(self.problem.user_count)
        realizations = Realizations(problem, 4, derive(self.seed, "pilot"))
        offer = realizations.offer(oracle, problem.events_of(everyone), max(1, budget // 2))
        gains = oracle.extend(nobody(realizations.count), [offer], realizations.joined)[0].gains
        direct = greedy(oracle, budget, problem.elements_of(everyone)).gains
        return float(max(realizations.mean(gains).sum(), direct.sum()))

    def fewest_cascades(self, instance: Instance) -> int:
        best = np.argsort(-instance.oracle.singles, kind="stable")[: instance.budget // 2]
        return fewest_cascades(self.diffusion.model, self.nodes[best], instance.key)

    def upper_bound(self, instance: Instance) -> UpperBound:
        model = self.diffusion.model
        if not model.has_rr_sets:
            return UpperBound(None, "the bound needs RR sets, and this model has none")
        if not isinstance(instance.oracle, CoverageOracle):
            instance = self._instance(instance.budget, by_rr_sets=True)
        oracle, relaxation = instance.oracle, relax(instance)
        assert isinstance(oracle, CoverageOracle) and relaxation is not None
        if oracle.exact or not (self.invited_spread or self.problem.chances.any()):
            return UpperBound(relaxation.bound)
        # Each RR set is an independent draw, in [0, 1], of the optimal policy's chance to cover it.
        bound = upper_mean(relaxation.bound / oracle.unit, BOUND_RISK) * oracle.unit
        return UpperBound(min(bound, model.total))

    def _nodes_of(self, elements: Ints) -> Ints:
        return np.where(elements >= 0, self.nodes[elements], -1)

    def worth(self, elements: Ints, key: int, runs: range) -> Floats:
        return simulate(self.diffusion.model, self._nodes_of(elements), key, runs, self.runner)

    def spread(self, elements: Ints, key: int, leeway: float = 1) -> Estimate:
        return self.diffusion.simulated(self.nodes[elements], key, leeway)

    def gains(self, base: Ints, elements: Ints, key: int, runs: int) -> Floats:
        model, nodes = self.diffusion.model, self.nodes
        return gains_in_order(model, nodes[base], nodes[elements], key, runs, self.runner)

    def labels(self, elements: Ints) -> list[Any]:
        return self.diffusion.network.labels.take(self.nodes[elements])

    def elements(self, labels: list[Any]) -> Ints:
        """The element of each label, or -1."""
        slots = np.full(self.diffusion.network.nodes + 1, -1)
        slots[self.nodes] = np.arange(len(self.nodes))
        return slots[self.diffusion.network.labels.lookup(labels)]

    def read_joined(self, source: Any) -> list[tuple[Any, int, str]]:
        labels = self.diffusion.network.labels
        items = read_users(source, labels, what="people who joined", allow_empty=True)
        people: list[tuple[Any, int, str]] = []
        for item, node, element in zip(
            items, labels.lookup(items), self.elements(items), strict=True
        ):
            reason = "not a friend of an invited user"
            if element >= self.problem.friend_count:
                element, reason = -1, "an accessible user, not a friend"
            elif node < 0:
                near = labels.suggest(item) if len(people) < 1000 else None
                reason = "not in the network" + ("" if near is None else f" (did you mean {near}?)")
            people.append((item, int(element), reason))
        return people

    def with_join(self, join: Any, default: float | None) -> TwoStageProblem:
        labels, own = self.diffusion.network.labels, self.joining
        if default is None:
            default = own.for_unlisted
        joining = Joining(join, labels, own.on_ties, default)
        return replace(self.problem, chances=joining.chances(self.neighbourhood))

    def settings(self) -> dict[str, Any]:
        return {
            **self.diffusion.settings,
            "friends": self.direction,
            "join_on": "ties" if self.joining.on_ties else "friends",
            "invited_spread": self.invited_spread,
            "sample": None if self.sample is None else str(self.sample),
        }

    def identity(self) -> dict[str, Any]:
        diffusion, joining = self.diffusion, self.joining
        settings = self.settings()
        join = joining.default if joining.listed is None else digest(*joining.listed)
        return {
            "network": diffusion.network.fingerprint(),
            **settings,
            "tie probabilities": digest(diffusion.weights.values),
            "accessible users": digest(self.neighbourhood.users),
            "join": join,
            "join default": joining.for_unlisted,
            "values": None if diffusion.values is None else digest(diffusion.values),
        }
