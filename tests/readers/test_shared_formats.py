"""The examples in ../shared/formats, through the command line."""

import csv

import pytest


@pytest.fixture(autouse=True)
def no_unexpected_doubts():
    """The command line shows them."""


def test_every_example_has_its_outcome(shared_folder, cli, tmp_path):
    folder = shared_folder / "formats"
    doubts = {"one-way": "both directions", "repeated": "counts once"}
    for row in csv.DictReader((folder / "expected.csv").read_text("utf-8").splitlines()):
        (seeds := tmp_path / "seed.txt").write_text(f"user\n{row['seed']}\n")
        outcome = cli(f"spread {folder / row['file']} --seeds {seeds} {row['options']} --json")
        assert outcome.status == 0, (row, outcome.err)
        assert f"Read {row['nodes']} nodes" in outcome.err, row
        if row["reach"]:
            reach = outcome.json["expected_influence"]
            assert reach == pytest.approx(int(row["reach"]), rel=0.03), row
            assert "Warning" not in outcome.err, (row, outcome.err)
        else:
            assert doubts[row["file"].removesuffix("-probabilities.txt")] in outcome.err
