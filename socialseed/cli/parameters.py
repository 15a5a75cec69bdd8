"""What commands take, and the reading of plain command lines.

Importing typer and building its commands takes a quarter of a short run. So a line that can mean
only one thing is read here. Help, mistakes and every unusual spelling are left to typer.
"""

import inspect
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import NoneType
from typing import Any, get_args

_PLAIN_VALUES = {str: r"(?s)-|[^-].*", int: r"[0-9]{1,20}", float: r"[0-9]*\.?[0-9]+"}


@dataclass(frozen=True)
class Argument:
    help: str
    metavar: str


@dataclass(frozen=True)
class Option:
    help: str
    names: tuple[str, ...] = ()  # by default, after the parameter
    metavar: str | None = None
    panel: str | None = None


def read_plain(command: Callable[..., None], words: Sequence[str]) -> dict[str, Any] | None:
    """The keywords to call a command with, or None if the words are typer's to read."""
    if os.name == "nt" and re.search(r"[*?\[~$%]", "".join(words)):  # typer expands these there
        return None
    parameters = inspect.signature(command).parameters
    positions, switches, options = _spellings(command)
    given: dict[str, Any] = {}
    rest = iter(words)
    for word in rest:
        value: Any
        flag, equals, attached = word.partition("=")
        if word in switches:
            name, value = switches[word]
        elif flag in options:
            name, kind = options[flag]
            value = _value(attached if equals else next(rest, ""), kind)
        elif positions:
            name, kind = positions.pop(0)
            value = _value(word, kind)
        else:
            return None
        if value is None or name in given:
            return None
        given[name] = value
    defaults = {name: p.default for name, p in parameters.items() if p.default is not p.empty}
    keywords = defaults | given
    return keywords if len(keywords) == len(parameters) else None


def _spellings(
    command: Callable[..., None],
) -> tuple[list[tuple[str, Any]], dict[str, tuple[str, bool]], dict[str, tuple[str, Any]]]:
    """The arguments in order, the switches by flag, and the options that take a value by flag."""
    positions, switches, options = [], {}, {}
    for name, parameter in inspect.signature(command).parameters.items():
        kind, declared = get_args(parameter.annotation)
        kinds = set(get_args(kind)) - {NoneType}
        if NoneType in get_args(kind) and len(kinds) == 1:
            (kind,) = kinds
        if isinstance(declared, Argument):
            positions.append((name, kind))
            continue
        for flag in declared.names or ["--" + name.replace("_", "-")]:
            if kind is bool:
                for spelling, state in zip(flag.split("/"), (True, False), strict=False):
                    switches[spelling] = name, state
            else:
                options[flag] = name, kind
    return positions, switches, options


def _value(word: str, kind: Any) -> Any:
    return kind(word) if kind in _PLAIN_VALUES and re.fullmatch(_PLAIN_VALUES[kind], word) else None
