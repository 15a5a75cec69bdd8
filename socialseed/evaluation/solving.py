"""Running an algorithm by name, with its options checked."""

import warnings
from dataclasses import fields
from typing import Any

from influence_models.errors import InputError, InputWarning
from socialseed.base.checks import between, is_number, one_of, whole_number
from socialseed.evaluation.scoring import score
from socialseed.scenarios.scenario import Scenario
from socialseed.seeding.instance import Instance
from socialseed.seeding.options import SECOND_STAGES, Options
from socialseed.seeding.policy import Policy, no_guarantee
from socialseed.seeding.registry import find_algorithm
from socialseed.seeding.two_stage.baselines import direct


def checked_budget(budget: Any, algorithms: list[str]) -> int:
    least = max(find_algorithm(name).stages for name in algorithms)
    if least == 2 and is_number(budget) and budget < 2:
        raise InputError(
            f"A budget of {budget} is too small: two stages need one invitation and one seed. "
            "Give 2 or more."
        )
    return whole_number(budget, "The budget", least)


def checked_options(
    algorithms: list[str], epsilon: Any, exhaustive: bool, second_stage: str, block_finder: Any
) -> Options:
    options = Options(
        None if epsilon is None else max(between(epsilon, "Epsilon", 0, 1), 1e-6),
        bool(exhaustive),
        one_of(second_stage, "second stage", SECOND_STAGES),
        block_finder,
    )
    read = {option for name in algorithms for option in find_algorithm(name).reads}
    if not exhaustive and set(algorithms) <= {"locally-adaptive", "auto"}:
        read.discard("epsilon")
    for option in fields(Options):
        if option.name not in read and getattr(options, option.name) != option.default:
            warnings.warn(
                f"--{option.name.replace('_', '-')} has no effect here ({', '.join(algorithms)}).",
                InputWarning,
                stacklevel=3,
            )
    return options


def solve(scenario: Scenario, instance: Instance, name: str, options: Options) -> Policy:
    algorithm = find_algorithm(name)
    policy = algorithm.load()(instance, options)
    if not instance.problem.invited_spread or algorithm.baseline:
        return policy
    # Direct seeding is now a two-stage plan too. Samples of their own decide between the two.
    users = direct(instance, options).first_stage
    fallback = Policy(users, "greedy", no_guarantee("it fell back on direct seeding"))
    if set(users) == set(policy.first_stage) and policy.rule == "greedy":
        return policy
    ours, theirs = (score(scenario, instance, rival, "decide") for rival in (policy, fallback))
    return policy if ours.low > theirs.high else fallback
