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
from socialseed.base.notebook import notebook_meter
from socialseed.evaluation.comparing.entries import (
    WHOLE,
    Lineup,
    Part,
    checked_budgets,
    places_among,
    read_entries,
)
from socialseed.evaluation.comparing.invitations import labels_of, own_policy, stages_of
from socialseed.evaluation.comparing.varying import checked_axis, sweep_axis, with_setting
from socialseed.evaluation.planning import make_plan, record_plan
from socialseed.evaluation.solving import checked_budget, checked_options, refusal
from socialseed.evaluation.sweep import sweep
from socialseed.network.network import Network
from socialseed.rankings.registry import RANKINGS
from socialseed.readers.lists.amounts import parse_amount
from socialseed.records.sweep_folder import Cell
from socialseed.scenarios.accessible import choose_users, read_invited
from socialseed.scenarios.diffusion import PRECISION, Diffusion, with_shared_keywords
from socialseed.scenarios.joining import JOIN_ON, Joining
from socialseed.scenarios.network_scenario import NetworkScenario
from socialseed.scenarios.own_models import GeneralThreshold, Triggering
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.block_offer import BlockFinder
from socialseed.seeding.options import Options
from socialseed.seeding.registry import ALGORITHMS

_TWO_STAGES = ["auto", "locally-adaptive", "pairs", "random-friend"]
_ONE_STAGE = ["direct", "degree", "random"]


def default_algorithms(scenario: Scenario) -> list[str]:
    names = _TWO_STAGES + (_ONE_STAGE if scenario.problem.followers is not None else [])
    return [name for name in names if not refusal(scenario, name)]


class _Planner:
    _scenario: Scenario
    _model: Any = None  # as it was given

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
        budget: float,
        algorithm: str = "auto",
        *,
        certify: bool = False,
        epsilon: float | None = None,
        exhaustive: bool = False,
        second_stage: str = "greedy",
        block_finder: BlockFinder | None = None,
    ) -> Plan:
        """Whom to invite. docs/algorithms.md has the algorithms, and the options of each.

        `certify` works longer for a tighter certificate.
        """
        budget = checked_budget(self._scenario, budget, [algorithm])
        options = checked_options([algorithm], epsilon, exhaustive, second_stage, block_finder)
        record = make_plan(self._scenario, budget, algorithm, options, certify)
        return Plan(**vars(record), _scenario=self._scenario)

    def score(self, first_stage: Any, budget: float, *, certify: bool = False) -> Plan:
        """The plan that invites your own `first_stage` (labels, or a file), and seeds greedily.

        It is scored and certified like any other.
        """
        budget, scenario = checked_budget(self._scenario, budget, ["auto"]), self._scenario
        policy = own_policy(scenario, first_stage, budget, "invitations")
        if not scenario.instance(budget).leaves_a_seed(policy.first_stage):
            message = "These invitations take the whole budget, and leave none for a seed."
            warnings.warn(message, InputWarning, stacklevel=2)
        record = record_plan(scenario, budget, "own", Options(), policy, certify)
        return Plan(**vars(record), _scenario=scenario)

    def compare(
        self,
        budgets: Iterable[float] | float,
        algorithms: Any = None,
        *,
        repeats: int = 1,
        vary: Mapping[str, Iterable[Any]] | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        overwrite: bool = False,
        epsilon: float | None = None,
        exhaustive: bool = False,
        second_stage: str = "greedy",
        block_finder: BlockFinder | None = None,
    ) -> Comparison:
        """Score algorithms at several budgets, averaged over `repeats` samples of X.

        `algorithms` lists names, and functions `(network, budget)` that return whom to invite. One
        with a parameter `accessible` is also given X. A mapping gives them names.

        `vary={"join": [0.1, 0.5, 1]}` sweeps that setting, `sample` or `weights` at one budget.
        Finished cells are kept in the folder `checkpoint`, from which a later call resumes.
        """
        scenario = self._scenario
        if algorithms is None:
            algorithms = default_algorithms(scenario)
        builtins = list(dict.fromkeys([*ALGORITHMS, *RANKINGS]))
        entries = read_entries(algorithms, builtins, labels_of(scenario))
        ours = [str(entry.builtin) for entry in entries if entry.builtin in ALGORITHMS]
        like = ours + ["auto" if stages_of(entry) == 2 else "direct" for entry in entries]
        amounts = checked_budgets(
            budgets, entries, lambda budget: checked_budget(scenario, budget, like)
        )
        repeats = whole_number(repeats, "--repeats", 1)
        if repeats > 1 and getattr(scenario, "sample", None) is None:
            raise InputError(
                "Repeats average over random samples of X, and these users are fixed. "
                "Use --sample, or leave out --repeats."
            )
        options = checked_options(ours, epsilon, exhaustive, second_stage, block_finder)
        folder = None if checkpoint is None else Path(checkpoint)
        lineup = Lineup(scenario, entries, options)

        def run(subject: Scenario, folder: Path | None, part: Part = WHOLE) -> list[Cell]:
            cells = sweep(subject, amounts, entries, repeats, options, folder, overwrite, part)
            if subject is not scenario:
                subject._last_instance = None  # the samples of all values might not fit in memory
            return cells

        if vary is None:
            return Comparison(run(scenario, folder), scenario.seed, lineup)
        if not isinstance(scenario, NetworkScenario):
            raise InputError("Only a campaign on a network has settings to vary. Leave out vary.")
        name, values = checked_axis(vary, amounts, scenario.diffusion.network.nodes)
        subjects = {value: with_setting(scenario, self._model, name, value) for value in values}
        cells, varied = sweep_axis(name, subjects, run, folder, overwrite)
        return Comparison(cells, scenario.seed, lineup, _varied=varied)

    def __repr__(self) -> str:
        problem = self._scenario.problem
        return f"{type(self).__name__}({problem.user_count} users, {problem.friend_count} friends)"


@with_shared_keywords
class Campaign(_Planner):
    """A campaign on a network, which can reach the `accessible` users or a random `sample`.

    `join` is one probability, or one for each friend (a mapping, Series or file). With
    `join_on="ties"` each tie to an invited user is a chance of its own.

    An invitation costs `invite_cost`, and a seed `reward_cost`. `costs` gives single people their
    own price. Users who are `invited` already are paid from the budget, and are in every plan.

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
        invite_cost: Any = 1,
        reward_cost: Any = 1,
        costs: Any = None,
        invited: Any = None,
        model: str | Triggering | GeneralThreshold = "ic",
        weights: Any = None,
        curve: str | None = None,
        decay: float | None = None,
        values: Any = None,
        exclude: Any = None,
        adopters: Any = None,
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
        invite_cost = parse_amount(invite_cost, "--invite-cost")
        diffusion = Diffusion.from_arguments(network, locals())
        users = choose_users(diffusion, accessible, sample)
        joining = Joining(join, diffusion.network.labels, on_ties, join_default)
        if join_default is not None and joining.listed is None:
            warnings.warn("--join-default has no effect without a join file.", InputWarning, 2)
        gone, labels = read_invited(invited, diffusion.network.labels), diffusion.network.labels
        if sample is None:
            places_among(users, labels.take(gone), labels, "invited users", "accessible users")
        self._scenario = NetworkScenario(
            diffusion, users, sample, joining, friends, invited_spread, gone
        )
        self._model = model
        self._scenario.files = {
            name: os.fspath(source)
            for name, source in (
                ("accessible", accessible),
                ("join", join),
                ("values", values),
                ("invited", invited),
            )
            if isinstance(source, str | os.PathLike)
        }

    @property
    def network(self) -> Network:
        return self._scenario.diffusion.network


class Problem(_Planner):
    """A problem of your own: each user's `friends`, and a monotone submodular `function`.

    The function takes a frozenset of friends. `join`, the costs and `invited` are as for
    `Campaign`.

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
        invite_cost: Any = 1,
        reward_cost: Any = 1,
        costs: Any = None,
        invited: Any = None,
        precision: float = PRECISION,
        rng: Any = None,
        progress: Progress | None = None,
    ) -> None:
        from socialseed.scenarios.function_scenario import FunctionScenario

        on_ties = one_of(join_on, "join_on", JOIN_ON) == "ties"
        progress = notebook_meter() if progress is None else progress
        precision, runner = between(precision, "Precision", 0, 0.5), Runner(1, progress=progress)
        self._scenario = FunctionScenario(
            friends,
            function,
            join,
            on_ties,
            seed_of(rng),
            precision,
            runner,
            (invite_cost, reward_cost, costs),
            invited,
        )
