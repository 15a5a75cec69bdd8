"""What was released stays."""

from pathlib import Path

from surface import surface


def test_no_released_name_argument_flag_or_key_is_missing():
    """Lines are only ever added to the list: see docs/development.md."""
    released = (Path(__file__).parent / "fixtures" / "surface.txt").read_text().splitlines()
    assert len(released) > 500
    assert sorted(set(released) - set(surface())) == []
