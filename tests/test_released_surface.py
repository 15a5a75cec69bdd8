"""What was released stays."""

import inspect
from pathlib import Path

import pytest
from surface import surface

import socialseed as ss
from socialseed.scenarios.diffusion import SHARED_KEYWORDS, Diffusion


def test_no_released_name_argument_flag_or_key_is_missing():
    """Lines are only ever added to the list: see docs/development.md."""
    released = (Path(__file__).parent / "fixtures" / "surface.txt").read_text().splitlines()
    assert len(released) > 500
    assert sorted(set(released) - set(surface())) == []


@pytest.mark.parametrize("function", [ss.Campaign, ss.spread, ss.maximize])
def test_help_shows_the_shared_keywords_with_their_defaults(function):
    shown, true = (inspect.signature(each).parameters for each in (function, Diffusion))
    for name in SHARED_KEYWORDS:
        assert shown[name].default == true[name].default
        assert f"\n    {name}: " in function.__doc__
