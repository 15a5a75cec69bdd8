"""The help of every command, whichever version of typer draws it."""

import pytest

from socialseed.cli.commands import COMMANDS


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_switches_show_no_type(cli, command):
    outcome = cli(f"{command} --help")
    assert outcome.status == 0 and "--help" in outcome.out
    assert "<bool" not in outcome.out and "BOOLEAN" not in outcome.out


@pytest.mark.parametrize("line", ["info", "info a b", "info a --seed x", "info a --sed 1", "inf a"])
def test_mistakes_get_the_usage(cli, line):
    outcome = cli(line)
    assert outcome.status == 2 and "Usage" in outcome.err
