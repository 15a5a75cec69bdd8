"""A command line means the same whether typer reads it or we do."""

import random

import pytest
import typer

from socialseed.cli.app import app
from socialseed.cli.commands import COMMANDS, load_command
from socialseed.cli.parameters import read_plain

VALUES = [
    "3",
    "3",
    "3",
    "07",
    "0.5",
    ".5",
    "a b",
    "a=b",
    "-",
    "-1",
    "",
    "1e3",
    "1_0",
    "٣",
    "--json",
]


@pytest.fixture(scope="module")
def commands():
    return typer.main.get_command(app).commands


def some_line(command, draw):
    groups = []
    for parameter in command.params:
        flag, value = draw.choice(parameter.opts + parameter.secondary_opts), draw.choice(VALUES)
        if parameter.required:
            value = draw.choice(["3", "4", "5", value])
        elif draw.random() > 3 / len(command.params):
            continue
        if not flag.startswith("-"):
            groups.append([value])
        elif parameter.is_flag:
            groups.append([flag])
        else:
            groups.append(draw.choice([[flag, value], [f"{flag}={value}"]]))
    if groups and draw.random() < 0.3:
        groups.append(draw.choice([draw.choice(groups), ["--"], ["--help"], ["--json=1"], ["x"]]))
    draw.shuffle(groups)
    return [word for group in groups for word in group][draw.random() < 0.1 :]


@pytest.mark.parametrize("name", COMMANDS)
def test_plain_lines_are_read_as_typer_reads_them(commands, name):
    draw, read = random.Random(name), 0
    for _ in range(300):
        words = some_line(commands[name], draw)
        if (ours := read_plain(load_command(name), words)) is not None:
            theirs = commands[name].make_context(name, list(words)).params
            theirs = {key: None if value == () else value for key, value in theirs.items()}
            assert repr(sorted(ours.items())) == repr(sorted(theirs.items())), words
            read += 1
    assert read > 30


def test_other_lines_still_reach_the_command(example, cli):
    plain = cli("spread friendships.csv --seeds customers.csv --precision 0.1 --json")
    other = cli("spread --seeds customers.csv --precision 1e-1 --json -- friendships.csv")
    assert other.json == plain.json


@pytest.mark.parametrize("line", ["info", "info a b", "info a --seed x", "info a --sed 1", "inf a"])
def test_mistakes_get_the_usage(cli, line):
    outcome = cli(line)
    assert outcome.status == 2 and "Usage" in outcome.err
