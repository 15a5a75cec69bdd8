"""Models that break the paper's assumptions are refused, with the cause."""

import math

import pytest
from truth import tiny_graph

import socialseed as ss


def threshold(**how):
    return {"model": ss.GeneralThreshold(**how)}


def triggering(**how):
    return {"model": ss.Triggering(**how)}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (threshold(curve=lambda x: x * x), "not concave"),
        (threshold(curve=lambda x: 0.5 * x + 1e-4 * x * x), "not concave"),
        (threshold(curve=lambda x: float(x > 0.5)), "not concave"),
        (threshold(curve=lambda x: 3 * x), r"outside \[0, 1\]"),
        (threshold(curve=lambda x: math.nan), r"outside \[0, 1\]"),
        (threshold(curve=lambda x: 0.2), "at x = 0"),
        (threshold(curve=lambda x: x * (1 - x)), "falls"),
        (threshold(curve=lambda x: None), "Return a number"),
        (threshold(activation=lambda v, active: len(active) ** 2 / 9), "Not submodular"),
        (threshold(activation=lambda v, active: 2.0 * len(active)), r"outside \[0, 1\]"),
        (triggering(table={"b": [({"d"}, 1)]}), "'d', which is not its in-neighbour"),
        (triggering(table={"b": [({"a"}, 0.7), ({"c"}, 0.7)]}), "sum to 1.4"),
        (triggering(table={"z": []}), "Unknown nodes"),
        (triggering(sample=lambda v, neighbours, rng: {v}), "not its in-neighbour"),
        (triggering(sample=lambda v, neighbours, rng: None), "returned None"),
        ({"model": "lt", "weights": 0.4}, "sum to 1.2 for 'd'"),
        ({"model": "decreasing", "weights": "weight"}, "order of attempts"),
        ({"model": "concave", "curve": "tanh", "estimator": "rr"}, "RR sets exist only"),
        ({"objective": lambda active: len(active) ** 2}, "Not submodular"),
        ({"values": {"a": 0}}, "all 0"),
        ({"decay": 0.3}, 'belongs to model="decreasing"'),
        ({"weights": 1.5}, r"outside \[0, 1\]"),
    ],
)
def test_refused(options, cause):
    with pytest.raises(ss.InputError, match=cause):
        ss.spread(tiny_graph(), ["a"], rng=0, **options)


@pytest.mark.parametrize("role", ["curve", "activation", "sample", "objective"])
def test_an_exception_in_a_users_function_arrives_intact(role):
    own = KeyError("mine")

    def fail(*_):
        raise own

    wrap = {"objective": dict, "sample": triggering}.get(role, threshold)
    with pytest.raises(KeyError) as caught:
        ss.Campaign(tiny_graph(), ["a"], rng=0, **wrap(**{role: fail})).plan(2)
    assert caught.value is own
