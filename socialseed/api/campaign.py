"""The two ways to state an adaptive seeding problem: on a network, or outright."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from influence_models.errors import InputError, InputWarning
from influence_models.runtime.runner import Progress, Runner
from socialseed.api.comparison import Comparison
from socialseed.api.plan import Plan
from socialseed.base.checks import between, one_of, seed_of, whole_number
from socialseed.evaluation.planning import make_plan
from socialseed.evaluation.solving import checked_budget, checked_options
from socialseed.evaluation.sweep import sweep
from socialseed.network.network import Network
from socialseed.scenarios.accessible import choose_users
from socialseed.scenarios.diffusion import PRECISION, Diffusion, with_shared_keywords
from socialseed.scenarios.joining import JOIN_ON, Joining
from socialseed.scenarios.network_scenario import NetworkScenario
from socialseed.scenarios.own_models import GeneralThreshold, Triggering
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.block_offer import BlockFinder

_TWO_STAGES = ["auto", "locally-adaptive", "pairs", "random-friend"]
_ONE_STAGE = ["direct", "degree", "random"]


class _Planner:
    _scenario: Scenario

    @property
    def accessible(self) -> list[Any]:
        """X: the users whom the campaign can reach."""
        return self._scenario.user_labels(range(self._scenario.problem.user_count))

    @property
    def friends(self) -> list[Any]:
        """N(X): those who may join."""
        return self._scenario.friend_labels(range(self._scenario.problem.friend_count))

    def plan(
        self,
        budget: int,
        algorithm: str = "auto",
        *,
        epsilon: float | None = None,
        exhaustive: bool = False,
        second_stage: str = "greedy",
        block_finder: BlockFinder | None = None,
    ) -> Plan:
        """Whom to invite. docs/algorithms.md has the algorithms, and the options of each."""
        budget = checked_budget(budget, [algorithm])
        options = checked_options([algorithm], epsilon, exhaustive, second_stage, block_finder)
        record = make_plan(self._scenario, budget, algorithm, options)
        return Plan(**vars(record), _scenario=self._scenario)

    def compare(
        self,
        budgets: Iterable[int],
        algorithms: Iterable[str] | None = None,
        *,
        repeats: int = 1,
        checkpoint: str | os.PathLike[str] | None = None,
        overwrite: bool = False,
        epsilon: float | None = None,
        exhaustive: bool = False,
        second_stage: str = "greedy",
        block_finder: BlockFinder | None = None,
    ) -> Comparison:
        """Score algorithms at several budgets, averaged over `repeats` samples of X.

        Finished cells are kept in the folder `checkpoint`, from which a later call resumes.
        """
        scenario = self._scenario
        if algorithms is None:
            algorithms = _TWO_STAGES + ([] if scenario.problem.followers is None else _ONE_STAGE)
        names = [algorithms] if isinstance(algorithms, str) else list(dict.fromkeys(algorithms))
        if isinstance(budgets, str):
            raise InputError(f"The budgets are the text {budgets!r}. Give a list, as in [10, 20].")
        budgets = list(budgets) if isinstance(budgets, Iterable) else [budgets]
        if not names or not budgets:
            raise InputError("There is nothing to compare. Give at least one budget and algorithm.")
        budgets = sorted({checked_budget(budget, names) for budget in budgets})
        repeats = whole_number(repeats, "--repeats", 1)
        if repeats > 1 and getattr(scenario, "sample", None) is None:
            raise InputError(
                "Repeats average over random samples of X, and these users are fixed. "
                "Use --sample, or leave out --repeats."
            )
        options = checked_options(names, epsilon, exhaustive, second_stage, block_finder)
        folder = None if checkpoint is None else Path(checkpoint)
        cells = sweep(scenario, budgets, names, repeats, options, folder, overwrite)
        return Comparison(cells, scenario.seed, scenario, options)

    def __repr__(self) -> str:
        problem = self._scenario.problem
        return f"{type(self).__name__}({problem.user_count} users, {problem.friend_count} friends)"


@with_shared_keywords
class Campaign(_Planner):
    """A campaign on a network, which can reach the `accessible` users or a random `sample`.

    `join` is one probability, or one for each friend (a mapping, Series or file). With
    `join_on="ties"` each tie to an invited user is a chance of its own.

    >>> import networkx as nx
    >>> campaign = Campaign(nx.star_graph(9), accessible=[1, 2], join=1, rng=0)
    >>> campaign.plan(budget=2).seed(joined=[0]).second_stage
    [0]
    """

    _scenario: NetworkScenario

    def __init__(
        self,
        network: Any,
        accessible: Any = None,
        *,
        sample: int | str | None = None,
        join: Any = 0.5,
        join_on: str = "friends",
        join_default: float | None = None,
        friends: str = "any",
        invited_spread: bool = False,
        model: str | Triggering | GeneralThreshold = "ic",
        weights: Any = None,
        curve: str | None = None,
        decay: float | None = None,
        values: Any = None,
        rounds: int | None = None,
        objective: Callable[[frozenset], float] | None = None,
        estimator: str = "auto",
        precision: float | None = None,
        rng: Any = None,
        threads: int | None = None,
        memory: int | str | None = None,
        client: Any = None,
        progress: Progress | None = None,
    ) -> None:
        on_ties = one_of(join_on, "--join-on", JOIN_ON) == "ties"
        diffusion = Diffusion.from_arguments(network, locals())
        users = choose_users(diffusion, accessible, sample)
        joining = Joining(join, diffusion.network.labels, on_ties, join_default)
        if join_default is not None and joining.listed is None:
            warnings.warn("--join-default has no effect without a join file.", InputWarning, 2)
        self._scenario = NetworkScenario(diffusion, users, sample, joining, friends, invited_spread)
        self._scenario.files = {
            name: os.fspath(source)
            for name, source in (
                ("accessible", accessible),
                ("join", join),
                ("values", values),
            )
            if isinstance(source, str | os.PathLike)
        }

    @property
    def network(self) -> Network:
        return self._scenario.diffusion.network


class Problem(_Planner):
    """A problem of your own: each user's `friends`, and a monotone submodular `function`.

    The function takes a frozenset of friends. `join` is as for `Campaign`.

    >>> problem = Problem({"x": ["a", "b"], "y": ["c"]}, lambda seeds: min(len(seeds), 1), rng=0)
    >>> plan = problem.plan(budget=2, algorithm="exact")
    >>> plan.first_stage, plan.expected_influence
    (['x'], 0.75)
    """

    def __init__(
        self,
        friends: Mapping[Any, Iterable[Any]],
        function: Callable[[frozenset], float],
        *,
        join: Any = 0.5,
        join_on: str = "friends",
        precision: float = PRECISION,
        rng: Any = None,
        progress: Progress | None = None,
    ) -> None:
        from socialseed.scenarios.function_scenario import FunctionScenario

        on_ties = one_of(join_on, "join_on", JOIN_ON) == "ties"
        precision, runner = between(precision, "Precision", 0, 0.5), Runner(1, progress=progress)
        self._scenario = FunctionScenario(
            friends, function, join, on_ties, seed_of(rng), precision, runner
        )
