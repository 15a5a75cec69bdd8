"""The help of every command, whichever version of typer draws it."""

import pytest

from socialseed.cli.app import app

COMMANDS = [command.name or command.callback.__name__ for command in app.registered_commands]


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_switches_show_no_type(cli, command):
    outcome = cli(f"{command} --help")
    assert outcome.status == 0 and "--help" in outcome.out
    assert "<bool" not in outcome.out and "BOOLEAN" not in outcome.out
