"""Safe output."""

import csv
import io
import os
import stat

import pytest

from influence_models.errors import InputError
from socialseed.base.files import (
    atomic_file,
    csv_text,
    discard_unfinished,
    printable,
    write_atomically,
)


def test_a_write_replaces_the_file_and_keeps_ordinary_permissions(tmp_path):
    path, ordinary = tmp_path / "out", tmp_path / "ordinary"
    ordinary.touch()
    write_atomically(path, "é\n")
    assert (path.read_bytes(), path.stat().st_mode) == ("é\n".encode(), ordinary.stat().st_mode)
    path.chmod(0o600)
    write_atomically(path, b"new")
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"new", 0o600)
    assert sorted(os.listdir(tmp_path)) == ["ordinary", "out"]


@pytest.mark.parametrize("hard_links", [True, False])
def test_a_file_that_appears_meanwhile_is_not_replaced(tmp_path, monkeypatch, hard_links):
    def unsupported(*paths):
        raise OSError("no hard links here")

    if not hard_links:
        monkeypatch.setattr(os, "link", unsupported)
    path = tmp_path / "out"
    with pytest.raises(InputError, match="exists"), atomic_file(path, overwrite=False) as file:
        file.write(b"slower")
        write_atomically(path, "faster", overwrite=False)
    assert (path.read_text(), os.listdir(tmp_path)) == ("faster", ["out"])


def test_an_interrupted_write_leaves_nothing(tmp_path):
    with pytest.raises(KeyboardInterrupt), atomic_file(tmp_path / "out") as file:
        file.write(b"half")
        assert len(os.listdir(tmp_path)) == 1
        discard_unfinished()
        assert os.listdir(tmp_path) == []
        raise KeyboardInterrupt
    assert os.listdir(tmp_path) == []


def test_unwritable_places(tmp_path):
    for path in (tmp_path, tmp_path / "missing" / "out"):
        with pytest.raises(InputError, match="Cannot write"):
            write_atomically(path, "x")


def test_cells_stay_text_in_spreadsheets():
    risky = ["=1+1", "+49", "-x", "@a", "007", "1234567890123456789", "1e5", "3/4", "Mar1", "TRUE"]
    ordinary = ["12", "Oak, Jr.", 'a "b"', "#tag", "'t Hart", "Zoë", "Mary", "x=1"]
    text = csv_text(["user", "n", "m"], [(label, -1.5, None) for label in risky + ordinary])
    expected = ["'" + label for label in risky] + ordinary
    assert list(csv.reader(io.StringIO(text)))[1:] == [[cell, "-1.5", ""] for cell in expected]


def test_printable():
    assert printable("Zoë\x1b[2J\n\u202e\x9b") == r"Zoë\x1b[2J\n\u202e\x9b"
