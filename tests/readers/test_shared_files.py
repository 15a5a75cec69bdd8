"""Real networks and messy files from ../shared."""

import csv

import pytest

from influence_models.errors import InputError
from socialseed.readers.read import read_network

pytestmark = pytest.mark.filterwarnings("ignore::influence_models.errors.InputWarning")


@pytest.fixture(autouse=True)
def no_unexpected_doubts():
    """These files do raise doubts; the tests look at them in `reading`."""


@pytest.mark.parametrize(
    ("file", "options", "expected"),
    [
        ("facebook_combined.txt.gz", {}, (4039, 88234, False)),
        ("soc-Slashdot0902.txt.gz", {}, (82168, 870161, True)),
        ("lastfm_asia_edges.csv", {}, (7624, 27806, False)),
        ("ca-GrQc.txt", {}, (5242, 28968, True)),
        ("ca-GrQc.txt", {"directed": False}, (5242, 14484, False)),
        ("email-Eu-core.txt", {"directed": True}, (1005, 24929, True)),
        ("soc-sign-bitcoinotc.csv", {"directed": True}, (5881, 35592, True)),
        ("NetHEPT.txt", {}, (15233, 31376, False)),
    ],
)
def test_real_networks(shared_folder, file, options, expected):
    network = read_network(shared_folder / "data" / file, **options)
    assert (network.nodes, network.edges, network.directed) == expected


def test_messy_files(shared_folder):
    folder = shared_folder / "messy"
    causes = {
        "cut-off.txt.gz": "incomplete",
        "lfs-pointer.txt.gz": "Git LFS pointer",
        "saved-page.txt": "web page",
        "lone-field.txt": "line 5 has one field",
        "rounded-ids.csv": "spreadsheet has rounded",
    }
    read = {}
    for row in csv.DictReader((folder / "expected.csv").read_text("utf-8").splitlines()):
        if row["nodes"]:
            network = read[row["file"]] = read_network(folder / row["file"])
            assert (network.nodes, network.edges) == (int(row["nodes"]), int(row["edges"])), row
        else:
            with pytest.raises(InputError, match=causes[row["file"]]):
                read_network(folder / row["file"])
    assert "Müller" in read["excel-semicolon.csv"].labels
    assert "Søren" in read["excel-unicode.txt"].labels
    assert set(read["excel-semicolon.csv"].probabilities("Probability")) == {0.25}
    assert set(read["networkx-default.edgelist"].probabilities("weight")) == {0.25}
    assert {len(label) for label in read["long-ids.tsv"].labels} == {19}
    assert {"NA", "null", "007", "7", "Oak, Jr."} < set(read["awkward-labels.csv"].labels)
    assert read["gephi.csv"].directed and not read["konect.out"].directed
    assert "promises 9 edges, but 7" in read["short-of-header.txt"].reading.warnings[0]
