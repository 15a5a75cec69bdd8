"""The real networks, against values from other software. scripts/benchmark runs every row."""

import math
from functools import cache

import pytest

import socialseed as ss

read = cache(ss.read_network)


def network_of(shared, case):
    return read(shared / "data" / case["graph"], directed=case["directed"] == "True")


@pytest.mark.parametrize("estimator", ["rr", "simulation"])
@pytest.mark.parametrize("number", range(9))
def test_spread(shared, cases, number, estimator):
    case = cases("spread.csv")[number]
    options = {"model": case["model"], "weights": case["weights"], "estimator": estimator, "rng": 0}
    result = ss.spread(network_of(shared, case), case["seeds"].split(), **options)
    assert result.expected_influence == pytest.approx(float(case["influence"]), rel=0.02)


@pytest.mark.parametrize(
    "options",
    [
        *(
            {"model": "concave", "curve": c}
            for c in ("saturating", "exponential", "sqrt", "linear")
        ),
        {"model": "concave", "weights": "trivalency", "rounds": 3},
        {"model": "decreasing"},
        {"model": "decreasing", "weights": 0.1, "decay": 0.9},
    ],
    ids=range(7),
)
def test_rr_sets_of_threshold_models_agree_with_cascades(shared, options):
    network = read(shared / "data" / "email-Eu-core.txt", directed=True)
    backward, forward = (
        ss.spread(network, [160, 82, 5], estimator=estimator, precision=0.02, rng=0, **options)
        for estimator in ("rr", "simulation")
    )
    assert (
        backward.interval[0] <= forward.interval[1] and forward.interval[0] <= backward.interval[1]
    )


@pytest.mark.parametrize("number", [1, 2, 6])
def test_maximize_reaches_the_best_known_seeds(shared, cases, number):
    case = cases("maximize.csv")[number]
    network, options = network_of(shared, case), {"weights": case["weights"], "rng": 0}
    ours, best = (
        ss.spread(network, seeds, estimator="simulation", precision=0.002, **options)
        for seeds in (ss.maximize(network, 50, **options).seeds, case["seeds"].split())
    )
    assert ours.expected_influence >= 0.994 * best.expected_influence


@pytest.mark.parametrize(
    ("number", "kind"),
    [(1, "curve"), (8, "table"), (2, "curve")],
)
def test_ic_and_lt_written_as_general_models(shared, cases, number, kind):
    case = cases("spread.csv")[number]
    network = network_of(shared, case)
    names, starts = list(network.labels), network.starts
    friends = {
        v: [names[u] for u in network.targets[starts[i] : starts[i + 1]]]
        for i, v in enumerate(names)
    }
    models = {
        "table": ss.Triggering(
            table={v: [({u}, 1 / len(own)) for u in own] for v, own in friends.items()}
        ),
        "curve": ss.GeneralThreshold(
            curve=lambda x: min(x, 1) if case["model"] == "lt" else 1 - math.pow(0.98, x / 0.02)
        ),
    }
    options = {"model": models[kind], "weights": case["weights"], "rng": 0}
    result = ss.spread(network, case["seeds"].split(), **options)
    assert result.expected_influence == pytest.approx(float(case["influence"]), rel=0.02)


@pytest.mark.parametrize(
    ("number", "algorithm", "options", "share"),
    [
        *((number, "auto", {}, 0.98) for number in (2, 5, 6, 10, 17)),
        *((9, name, {}, 0.9) for name in ("non-adaptive", "concave")),
        (4, "auto", {"estimator": "simulation"}, 0.95),
    ],
)
def test_plans(shared, cases, number, algorithm, options, share):
    case = cases("reference.csv")[number]
    users, join = shared / "cases" / case["accessible"], float(case["join"])
    campaign = ss.Campaign(network_of(shared, case), users, join=join, rng=0, **options)
    plan = campaign.plan(int(case["budget"]), algorithm)
    assert plan.expected_influence >= share * float(case["best_known"])
    assert plan.interval[1] <= plan.upper_bound <= 1.05 * float(case["relaxation"])
    assert plan.direct_influence == pytest.approx(float(case["direct"]), rel=0.03)
