"""The commands as typer knows them."""

from collections.abc import Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

import socialseed as ss
from socialseed.cli.commands import COMMANDS, load_command
from socialseed.cli.setting_options import add_setting_options


def _bare_switches(parameters: list[Any]) -> list[Any]:
    """Newer versions of typer would show a type after each, even after --help."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _bare_switches(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _bare_switches(super().get_params(ctx))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"socialseed {ss.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version)
    ] = False,
) -> None:
    """Adaptive seeding and influence maximization in social networks."""


def build_app(commands: Sequence[str] = COMMANDS, options: bool = True) -> typer.Typer:
    app = typer.Typer(
        cls=_Group,
        callback=_root,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in commands:
        command = load_command(name)
        app.command(cls=_Command)(add_setting_options(command) if options else command)
    return app
