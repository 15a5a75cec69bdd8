"""What `help()` shows of the settings: their descriptions, and each model's own parameters."""

import inspect
import textwrap
from typing import Any, TypeVar

from influence_models.models.registry import all_parameters, models_with
from socialseed.scenarios.settings import DECLARED

Function = TypeVar("Function")

_MACHINE = {
    "threads": "By default all cores.",
    "client": "A dask.distributed.Client to run on.",
    "progress": "Called with the name of a stage, and the share done or None.",
}
_FORMS = "A list of people is a file or labels. Numbers for people are a file, mapping or Series."


def parameter_help(name: str) -> str:
    own = all_parameters()[name]
    choices = f" One of {', '.join(own.choices)}." if own.choices else ""
    return f"For {' and '.join(models_with(name))}. {own.help}{choices} By default {own.default}."


def shows_settings(public: Function) -> Function:
    """Spell out `**parameters` in a signature, and describe its settings in the docstring."""
    function: Any = vars(public)["__init__"] if inspect.isclass(public) else public
    signature = inspect.signature(function)
    shown = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
    texts = {name: declared.help for name, declared in DECLARED.items()} | _MACHINE
    if "parameters" in signature.parameters:
        for name in all_parameters():
            shown.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None))
            texts[name] = parameter_help(name)
    function.__signature__ = signature.replace(parameters=shown)
    optional = [p for p in shown if p.default is not p.empty]
    lines = "\n".join(f"{p.name}: {texts[p.name]}" for p in optional if p.name in texts)
    own = inspect.cleandoc(public.__doc__ or "")
    public.__doc__ = f"{own}\n\n{_FORMS}\n\nKeyword Args:\n{textwrap.indent(lines, '    ')}"
    return public
