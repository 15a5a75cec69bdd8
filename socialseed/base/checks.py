"""Checks of arguments, each with a message that names the remedy."""

import math
import numbers
import os
from collections.abc import Collection
from typing import Any

import numpy as np

from influence_models.errors import InputError


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def as_number(given: Any) -> Any:
    """Text that spells a number, such as "0.3" or "30%", as that number. Anything else as it is."""
    if not isinstance(given, str) or os.path.exists(given):
        return given
    try:
        number = float(given.strip().removesuffix("%").replace(",", "."))
    except ValueError:
        return given
    return number / 100 if given.strip().endswith("%") else number


def whole_number(value: Any, what: str, least: int, most: float = 1e300) -> int:
    if not is_number(value) or not least <= value <= most or value != int(value):
        reach = "up" if most == 1e300 else f"to {most:,}"
        raise InputError(f"{what} is {value!r}. Give a whole number from {least} {reach}.")
    return int(value)


def probability(value: Any, what: str) -> float:
    if not is_number(value) or not 0 <= value <= 1:
        raise InputError(f"{what} is {value!r}, outside [0, 1]. Give a probability, such as 0.5.")
    return float(value)


def between(value: Any, what: str, low: float, high: float) -> float:
    """A number above `low` and up to `high`."""
    if not is_number(value) or not low < value <= high:
        raise InputError(f"{what} is {value!r}. Give a number above {low:g} and up to {high:g}.")
    return float(value)


def non_negative(value: Any, what: str) -> float:
    if not isinstance(value, numbers.Real | np.bool_) or not 0 <= float(value) < math.inf:
        raise InputError(f"{what} is {value!r}. It must be a finite number, 0 or more.")
    return float(value)


def one_of(value: Any, what: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        fault = f"{what} is {value!r}" if what.startswith("--") else f"There is no {what} {value!r}"
        raise InputError(f"{fault}. Choose from {', '.join(choices)}.")
    return value


def seed_of(rng: Any) -> int:
    """One integer from whatever SPEC 7 allows, so that a plan file can hold it."""
    if is_number(rng):
        return whole_number(rng, "--seed", 0)
    try:
        return int(np.random.default_rng(rng).integers(2**53))
    except (TypeError, ValueError):
        raise InputError(f"--seed is {rng!r}. Give a whole number or a NumPy generator.") from None
