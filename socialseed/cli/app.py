"""The commands by name."""

from typing import Annotated

import typer

import socialseed as ss
from socialseed.cli.commands import (
    compare,
    datasets,
    demo,
    info,
    learn,
    maximize,
    plan,
    seed,
    simulate,
    spread,
)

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


app.command()(demo.demo)
app.command()(info.info)
app.command()(learn.learn)
app.command()(spread.spread)
app.command()(plan.plan)
app.command()(seed.seed)
app.command()(simulate.simulate)
app.command()(compare.compare)
app.command()(maximize.maximize)
app.command()(datasets.datasets)
