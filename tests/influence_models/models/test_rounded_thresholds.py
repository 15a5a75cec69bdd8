"""Linear-threshold weights may pass 1 by what their digits explain, and no more."""

import networkx as nx
import pytest

import socialseed as ss


def reach(weights):
    """The influence of all the leaves of a star, whose centre has these weights."""
    star = nx.DiGraph([(leaf, "hub", {"w": weight}) for leaf, weight in enumerate(weights)])
    return ss.spread(star, range(len(weights)), model="lt", weights="w", rng=0).expected_influence


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("weights", [[0.166667] * 6, [0.167] * 6, [0.0416667] * 20 + [0.166667]])
def test_rounded_weights_sum_to_one(weights):
    assert reach(weights) == pytest.approx(len(weights) + 1)


def test_coarse_rounding_is_told():
    with pytest.warns(ss.InputWarning, match=r"1\.02.*scaled"):
        assert reach([0.17] * 6) == pytest.approx(7)


@pytest.mark.parametrize("weights", [[0.166669] * 6, [0.18] * 6, [0.6, 0.5], [0.01] * 101])
def test_more_than_rounding_is_refused(weights):
    with pytest.raises(ss.InputError, match="sum to at most 1"):
        reach(weights)
