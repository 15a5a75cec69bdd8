"""The paper's three constructions, against their closed forms."""

import pytest
from paper import constructions


def test_adaptivity_gap():
    assert constructions.adaptivity_gap(3) == pytest.approx((1 - (2 / 3) ** 3, 1 - (2 / 3) ** 9))
    fixed, adaptive = constructions.adaptivity_gap(24)
    assert fixed / adaptive == pytest.approx(0.632, abs=0.01)


def test_planted_clique():
    sparse, clique = constructions.planted_clique(200, precision=0.01)
    assert sparse / clique == pytest.approx(0.865, abs=0.015)


def test_separation():
    small, large = (local / adaptive for local, adaptive in map(constructions.separation, (3, 8)))
    assert abs(large - 0.853) < min(abs(small - 0.853), 0.02)
