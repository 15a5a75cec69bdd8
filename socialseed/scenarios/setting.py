"""How a setting is declared, and the checks that take what a user gave to its plain value."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import field
from typing import Any, NamedTuple

import numpy as np

from influence_models.errors import InputError
from influence_models.models.registry import MODELS
from socialseed.base.checks import as_number, between, is_number, one_of, probability, whole_number
from socialseed.network.friends import sample_size
from socialseed.network.labels import Labels
from socialseed.readers.lists.amounts import parse_amount, read_costs
from socialseed.readers.lists.user_lists import read_numbers, read_tie_numbers
from socialseed.scenarios.costs import whole_if_possible
from socialseed.scenarios.groups import Groups
from socialseed.scenarios.lists import Numbers, Users, any_users, known_users
from socialseed.scenarios.own_models import GeneralThreshold, Triggering


class Given(NamedTuple):
    """A value as a user gave it, with the `others` that came along."""

    value: Any
    flag: str
    labels: Labels
    others: Mapping[str, Any]


Check = Callable[[Given], Any]


class Setting(NamedTuple):
    check: Check
    help: str
    metavar: str | None = None  # with FILE in it if it may name an input
    kind: type = str  # on the command line


def setting(default: Any, check: Check, help: str, *shown: Any) -> Any:
    return field(default=default, metadata={"setting": Setting(check, help, *shown)})


def as_given(given: Given) -> Any:
    return given.value


def switch(given: Given) -> bool:
    return bool(given.value)


def choice(choices: Collection[str]) -> Check:
    return lambda given: one_of(given.value, given.flag, choices)


def chance(given: Given) -> float:
    return probability(given.value, given.flag)


def amount(given: Given) -> float:
    return whole_if_possible(parse_amount(given.value, given.flag))


def count(least: int) -> Check:
    """Any count beyond 32 bits is as good as none."""
    return lambda given: min(whole_number(given.value, given.flag, least), 2**31)


def users(what: str, allow_empty: bool = False) -> Callable[[Given], Users]:
    return lambda given: known_users(given.value, given.labels, what, allow_empty)


def people(what: str, loosely: bool = False) -> Callable[[Given], Users]:
    return lambda given: any_users(given.value, given.labels, what, loosely)


def model(given: Given) -> Any:
    own = isinstance(given.value, Triggering | GeneralThreshold)
    return given.value if own else one_of(given.value, given.flag, MODELS)


def sample(given: Given) -> str:
    """As text, since it may be a share."""
    sample_size(given.value, len(given.labels))
    return str(int(given.value) if is_number(given.value) else given.value)


def precision(given: Given) -> float:
    return between(given.value, given.flag, 0, 0.5)


def values(given: Given) -> Numbers:
    nodes, numbers = read_numbers(given.value, given.labels, what="values", probability=False)
    if not 0 < numbers.sum() < np.sqrt(np.finfo(float).max):  # variances square them
        raise InputError("The values are all 0, or too large to add up. Give usable ones.")
    return Numbers.sorted(nodes[numbers > 0], numbers[numbers > 0], given.value)


def costs(given: Given) -> Numbers:
    return Numbers.sorted(*read_costs(given.value, given.labels), given.value)


def groups(given: Given) -> Groups:
    return Groups.read(given.value, given.labels)


def reach(given: Given) -> float | str:
    """A share stays text, since it is one of a total that other settings decide."""
    is_share = isinstance(given.value, str) and given.value.strip().endswith("%")
    number = as_number(given.value) if is_share else amount(given)
    if not is_number(number) or not 0 < number <= (1 if is_share else np.inf):
        raise InputError(
            f"--reach is {given.value!r}. Give an influence above 0, such as 500, or a share up to "
            "100%."
        )
    return f"{100 * number:.12g}%" if is_share else number


def join(given: Given) -> float | Numbers:
    source, labels, what = as_number(given.value), given.labels, "join probabilities"
    if is_number(source):
        return probability(source, given.flag)
    if given.others["join_on"] == "ties":
        users, friends, chances = read_tie_numbers(source, labels, what=what)
        return Numbers.sorted(users * len(labels) + friends, chances, source, stride=len(labels))
    return Numbers.sorted(*read_numbers(source, labels, what=what, probability=True), source)
