"""The examples in ../shared/tables, through the command line."""

import csv
import json

import pytest


@pytest.fixture(autouse=True)
def no_unexpected_doubts():
    """The command line shows them."""


def test_every_example_is_read_rightly(shared_folder, cli, monkeypatch):
    """Stopping with a message would do for some, but none of them needs to."""
    monkeypatch.chdir(shared_folder / "tables")
    clean = cli("learn line-ties.csv --log log-clean.csv --window 3d --json").json["constant"]
    with open("expected.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        outcome, wanted = cli(f"{row['command']} --json"), json.loads(row["wanted"])
        assert outcome.status == 0, (row, outcome.err)
        warned = [line for line in outcome.err.splitlines() if line.startswith("Warning")]
        for key, value in wanted.items():
            if key == "warning":
                assert value in "".join(warned), (row, outcome.err)
            elif key == "quiet":
                assert value not in outcome.err, (row, outcome.err)
            elif key == "expected_influence":
                assert outcome.json[key] == pytest.approx(value, rel=0.05), row
            else:
                assert outcome.json[key] == (clean if key == "constant" else value), row
