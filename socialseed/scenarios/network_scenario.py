"""A two-stage problem on a network."""

import copy
from dataclasses import replace
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from influence_models.base.arrays import Floats, Ints
from influence_models.base.estimate import Estimate
from influence_models.base.random_streams import derive
from influence_models.errors import InputError
from influence_models.estimation.oracle_sizes import Pilot, run_pilot
from influence_models.estimation.spread import fewest_cascades, simulate
from influence_models.models.degree import Degree
from influence_models.models.model import Model
from influence_models.oracles.budgeted import best_within
from influence_models.oracles.oracle import Oracle
from influence_models.oracles.simulation import gains_in_order
from socialseed.network.friends import Neighbourhood, find_neighbourhood
from socialseed.readers.lists.user_lists import read_users
from socialseed.scenarios.accessible import choose_users
from socialseed.scenarios.certificate import certified_bound
from socialseed.scenarios.diffusion import PRECISION, Diffusion, digest
from socialseed.scenarios.joining import Joining
from socialseed.scenarios.scenario import ABSENT, Scenario
from socialseed.seeding.bounds.branching import bound_on_sample
from socialseed.seeding.instance import Instance
from socialseed.seeding.policy import ROUGH, USUAL, Rigour, UpperBound
from socialseed.seeding.problem import TwoStageProblem
from socialseed.seeding.realizations import Realizations

# What the pilot of an instance's oracle showed, which its certificate can use again.
_pilots: WeakKeyDictionary[Instance, Pilot] = WeakKeyDictionary()


class NetworkScenario(Scenario):
    def __init__(
        self,
        diffusion: Diffusion,
        users: Ints,
        sample: int | str | None,
        joining: Joining,
        direction: str,
        invited_spread: bool,
        invited: Ints,
    ) -> None:
        self.diffusion, self.sample, self.joining = diffusion, sample, joining
        self.direction, self.invited_spread = direction, bool(invited_spread)
        self.seed, self.runner, self.costs = diffusion.seed, diffusion.runner, diffusion.costs
        self.source, self.invited = diffusion.network.source, invited
        self.precision, self.unit = diffusion.plan_precision, diffusion.unit
        self.random_cascades = not isinstance(diffusion.model, Degree)
        self.in_python = self.random_cascades and not diffusion.model.compiled
        self.approximation = diffusion.approximation
        self.weights_are_a_guess = diffusion.weights_are_a_guess
        self.files: dict[str, str] = {}
        """Where lists came from, for a report to cite."""
        self._place(users)

    def _place(self, users: Ints) -> None:
        graph, aside = self.diffusion.graph, self.diffusion.aside
        users = np.union1d(np.setdiff1d(users, aside.excluded), self.invited)
        if not len(users):
            raise InputError("All accessible users are excluded. Give others, or a shorter list.")
        barred = np.concatenate(aside[:2])
        self.neighbourhood: Neighbourhood = find_neighbourhood(graph, users, self.direction, barred)
        users, friends, starts, ties = self.neighbourhood
        if not len(friends):
            hint = ", or another --friends direction" if self.direction != "any" else ""
            but = " and the lists of excluded people and adopters" if len(barred) else ""
            raise InputError(
                f"The accessible users have no friends outside their own group{but}, so nobody can "
                f"join. Choose other users{hint}, or seed them directly with `socialseed maximize`."
            )
        self.nodes = np.concatenate((friends, users))
        problem = TwoStageProblem(
            starts, ties, len(friends), self.joining.chances(self.neighbourhood),
            self.joining.on_ties, graph.out.starts[users + 1] - graph.out.starts[users],
            self.invited_spread, invited=tuple(users.searchsorted(self.invited).tolist()),
            unrewarded=tuple(np.flatnonzero(~aside.may_reward(users)).tolist()),
        )  # fmt: skip
        self.problem = self.priced(problem, friends, users)

    @property
    def spreading(self) -> Ints:
        """The node of each element, or -1 for an adopter, who starts no cascade."""
        adopters = self.diffusion.aside.adopters
        return (
            np.where(np.isin(self.nodes, adopters), -1, self.nodes) if len(adopters) else self.nodes
        )

    def with_lists(self, exclude: Any, adopters: Any) -> "NetworkScenario":
        """For the second stage: the same friends, of whom more now stand aside."""
        other = copy.copy(self)
        other.diffusion = self.diffusion.with_lists(exclude, adopters)
        return other

    def repeat(self, number: int) -> "NetworkScenario":
        if number == 0:
            return self
        other = copy.copy(self)
        other._place(choose_users(self.diffusion, None, self.sample, number))
        other.seed = derive(self.seed, "repeat", number)
        return other

    def _make_instance(self, budget: int) -> Instance:
        diffusion, key, pilot = self.diffusion, derive(self.seed, "plan"), None
        if diffusion.rr_model and self.random_cascades:
            pilot = self._pilot(diffusion.rr_model, budget)
            oracle = diffusion.rr_oracle(pilot, derive(key, "sets"))
        else:
            seeds = self.problem.seeds_for(budget)
            oracle = diffusion.simulation_oracle(self.spreading, seeds, derive(key, "worlds"))
        instance = Instance(self.problem, oracle, budget, key, self.runner.report)
        if pilot:
            _pilots[instance] = pilot
        return instance

    def _pilot(self, model: Model, budget: int) -> Pilot:
        seeds, typical = self.problem.seeds_for(budget), partial(self._typical, budget)
        problem, nodes = self.problem, self.spreading
        if problem.rewards is not None:  # hubs that the budget cannot buy would fill the sets
            prices = problem.rewards.copy()
            if self.invited_spread:
                prices[problem.friend_count :] = 0
            nodes = np.where(prices <= budget, nodes, -1)
        return run_pilot(model, nodes, seeds, derive(self.seed, "pilot"), typical, self.runner)

    def _typical(self, budget: int, oracle: Oracle) -> tuple[float, Ints]:
        """Roughly a good plan's value and seeds: direct seeding, or half the budget on friends."""
        problem, everyone = self.problem, range(self.problem.user_count)
        realizations = Realizations(problem, 4, derive(self.seed, "pilot"))
        room = min(max(problem.cheapest_reward, budget // 2), budget)
        picks, gains = realizations.play(oracle, problem.events_of(everyone), room)
        prices = problem.rewards
        if prices is not None and problem.fees is not None and self.invited_spread:
            prices = np.minimum(prices, np.pad(problem.fees, (problem.friend_count, 0)))
        direct = best_within(oracle, budget, prices, problem.elements_of(everyone))
        if (value := float(realizations.mean(gains).sum())) >= 0.9 * direct.gains.sum():
            return max(value, float(direct.gains.sum())), picks
        return float(direct.gains.sum()), direct.picks[None, :]

    def fewest_cascades(self, instance: Instance) -> int:
        best = np.argsort(-instance.oracle.singles, kind="stable")[: max(instance.seeds // 2, 1)]
        return fewest_cascades(self.diffusion.model, self.spreading[best], instance.key)

    def upper_bound(self, instance: Instance, rigour: Rigour = USUAL) -> UpperBound:
        if (model := self.diffusion.model.for_bounding) is None:
            return UpperBound(None, "the bound needs RR sets, and this model has none")
        if not self.random_cascades:
            return UpperBound(bound_on_sample(instance, rigour, self.runner))
        if not (self.invited_spread or self.problem.chances.any()):
            return UpperBound(0.0)
        # The margin keeps step with the precision of the plan's own figure.
        scale = min((PRECISION / self.precision) ** 2, 4)
        rigour = rigour._replace(covered=int(max(rigour.covered * scale, 5000)))
        rigour = rigour._replace(work=max(rigour.work * min(max(scale, 0.2), 1), ROUGH.work))
        pilot = _pilots.get(instance)
        if pilot is None or pilot.model is not model:
            pilot = self._pilot(model, instance.budget)
        return UpperBound(certified_bound(pilot, instance, rigour, self.runner))

    def _nodes_of(self, elements: Ints) -> Ints:
        return np.where(elements >= 0, self.spreading[elements], -1)

    def worth(self, elements: Ints, key: int, runs: range) -> Floats:
        return simulate(self.diffusion.model, self._nodes_of(elements), key, runs, self.runner)

    def spread(self, elements: Ints, key: int, leeway: float = 1) -> Estimate:
        return self.diffusion.simulated(self._nodes_of(elements), key, leeway)

    def gains(self, base: Ints, elements: Ints, key: int, runs: int) -> Floats:
        model, nodes = self.diffusion.model, self.spreading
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
            if why := self.diffusion.aside.reason(node):
                element, reason = -1, why
            elif element >= self.problem.friend_count:
                element, reason = -1, "an accessible user, not a friend"
            elif node < 0:
                near = labels.suggest(item) if len(people) < 1000 else None
                reason = ABSENT + ("" if near is None else f" (did you mean {near}?)")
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
        joining = self.joining
        return {
            **self.diffusion.identity(),
            **self.settings(),
            "accessible users": digest(self.neighbourhood.users),
            "join": joining.default if joining.listed is None else digest(*joining.listed),
            "join default": joining.for_unlisted,
            "invited users": digest(self.invited) if len(self.invited) else None,
        }
