"""The public surface as a list of lines. `python tests/surface.py` prints today's."""

import contextlib
import dataclasses
import inspect
import io
import json
import shutil
import tempfile
from pathlib import Path

import typer

import socialseed as ss
from socialseed.cli.app import build_app
from socialseed.cli.main import run

EXAMPLE = Path(__file__).parents[1] / "datasets" / "example"
CAMPAIGN = "friendships.csv --accessible customers.csv --precision 0.1"
COMMANDS = [
    "info friendships.csv --accessible customers.csv --weights wc",
    "spread friendships.csv --seeds customers.csv",
    "maximize friendships.csv --budget 2",
    f"plan {CAMPAIGN} --budget 4 --algorithm locally-adaptive --out plan.json",
    "seed plan.json --joined joined.csv",
    "simulate plan.json --runs 5",
    f"compare {CAMPAIGN} --budgets 3 --out results",
    "datasets",
    "ask crawl.csv --asked customers.csv --count 2",
    "rank friendships.csv --rankings degree --precision 0.3",
]
# Users get these from functions, and never construct them.
RESULTS = """Comparison Counterexample Estimate Guarantee Maximum Network Overview Plan Rehearsal
Ranking Seeds Selection Spread ToAsk BlockOffer InputError InputWarning PrecisionWarning""".split()  # noqa: SIM905


def arguments(name, function):
    """A call by position must keep its meaning, and an optional argument must stay optional."""
    for place, (word, argument) in enumerate(inspect.signature(function).parameters.items()):
        if word != "self":
            yield f"{name}({word}=)"
            if argument.kind is argument.POSITIONAL_OR_KEYWORD:
                yield f"{name}({word} at {place})"
            if argument.default is not argument.empty:
                yield f"{name}({word} optional)"


def library():
    for name in ss.__all__:
        yield name
        thing = getattr(ss, name)
        if name not in RESULTS:
            yield from arguments(name, thing)
        if inspect.isclass(thing) and not issubclass(thing, Exception):
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            for member in {*dir(thing), *(field.name for field in fields)}:
                if not member.startswith("_"):
                    yield f"{name}.{member}"
                    if inspect.isfunction(method := getattr(thing, member, None)):
                        yield from arguments(f"{name}.{member}", method)


def flags():
    for name, command in typer.main.get_command(build_app()).commands.items():
        for option in command.params:
            yield from (f"socialseed {name} {flag}" for flag in option.opts + option.secondary_opts)


def keys(prefix, value):
    if isinstance(value, list) and value:
        yield from keys(prefix, value[0])
    elif isinstance(value, dict) and not prefix.endswith("ineligible"):
        for key, inner in value.items():
            yield f"{prefix}.{key}"
            yield from keys(f"{prefix}.{key}", inner)


def json_keys():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(EXAMPLE, folder, dirs_exist_ok=True)
        for command in map(str.split, COMMANDS):
            with contextlib.redirect_stdout(io.StringIO()) as out:
                run([*command, "--json"])
            yield from keys(f"{command[0]} --json ", json.loads(out.getvalue()))


def surface():
    return sorted({*library(), *flags(), *json_keys()})


if __name__ == "__main__":
    print("\n".join(surface()))
