"""The commands as typer knows them, for help and for all but plain command lines."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, get_args

import typer

import socialseed as ss
from socialseed.cli.commands import COMMANDS, load_command
from socialseed.cli.help_text import tidy_help
from socialseed.cli.parameters import Argument, Option

app = typer.Typer(
    help="Adaptive seeding and influence maximization in social networks.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"socialseed {ss.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version)
    ] = False,
) -> None:
    """Typer hangs options that need no command on a callback."""


def _for_typer(command: Callable[..., None]) -> Callable[..., None]:
    """The same command, with its parameters declared in typer's terms."""

    @functools.wraps(command)
    def wrapper(**given: Any) -> None:
        command(**given)

    own = inspect.signature(command).parameters.values()
    parameters = [p.replace(annotation=_annotation(*get_args(p.annotation))) for p in own]
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {p.name: p.annotation for p in parameters}
    return wrapper


def _annotation(kind: Any, declared: Argument | Option) -> Any:
    shown: dict[str, Any] = {"help": declared.help, "metavar": declared.metavar}
    if isinstance(declared, Argument):
        return Annotated[kind, typer.Argument(**shown)]
    return Annotated[kind, typer.Option(*declared.names, rich_help_panel=declared.panel, **shown)]


for _name in COMMANDS:
    app.command()(_for_typer(load_command(_name)))
tidy_help(app)
