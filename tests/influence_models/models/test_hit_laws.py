"""Threshold models as triggering models, on a node wide enough to take every path of the draw."""

import math

import networkx as nx
import numpy as np
import pytest
from building import diffusion_of

import socialseed as ss
from influence_models.estimation.rr_sample import RRSample

SETS = 200_000
CURVES = {
    "saturating": lambda x: x / (1 + x),
    "exponential": lambda x: 1 - math.exp(-x),
    "sqrt": lambda x: min(1, math.sqrt(x)),
    "linear": lambda x: min(1, x),
    "tanh": math.tanh,
}


def fan(weights, **options):
    """Leaves 0, 1, … point at a sink, which alone has a value."""
    graph = nx.DiGraph()
    graph.add_weighted_edges_from((leaf, len(weights), w) for leaf, w in enumerate(weights))
    graph.add_edge(len(weights) + 1, len(weights) + 2, weight=0.9)  # a node with another sum
    return diffusion_of(graph, weights="weight", values={len(weights): 1}, rng=0, **options)


def chance(model, leaves, diffusion):
    sample = RRSample(model, np.arange(leaves), 1, diffusion.runner, keep=False)
    sample.draw(SETS)
    return sample.touched / SETS


def noise(p):
    return 4.5 * math.sqrt(max(p * (1 - p), 1e-6) / SETS)


def uneven(total):
    weights = np.random.default_rng(0).random(60) ** 3
    return weights * total / weights.sum()


@pytest.mark.parametrize("total", [0.3, 1.0, 4.0])
@pytest.mark.parametrize("even", [True, False])
@pytest.mark.parametrize("curve", CURVES)
def test_a_curve_is_drawn_exactly_or_fitted_and_never_undercut(curve, even, total):
    weights = np.full(60, total / 60) if even else uneven(total)
    diffusion = fan(weights, model="concave", curve=curve)
    model = diffusion.model
    exact = curve in ("saturating", "exponential") or (curve != "tanh" and total <= 1)
    assert model.has_rr_sets == exact == (diffusion.approximation is None)
    for leaves in (1, 9, 35, 60):
        truth = CURVES[curve](weights[:leaves].sum())
        assert chance(model.for_bounding, leaves, diffusion) >= truth - noise(truth)
        tolerance = noise(truth) + (0 if exact else 0.3 * truth)
        assert chance(model.for_choosing, leaves, diffusion) == pytest.approx(truth, abs=tolerance)


@pytest.mark.parametrize("weight", [0.02, 0.6, 1.0])
@pytest.mark.parametrize("decay", [0, 0.5, 0.9, 0.997, 0.999, 1])
def test_the_decreasing_cascade(weight, decay):
    diffusion = fan([weight] * 60, model="decreasing", decay=decay)
    assert diffusion.model.has_rr_sets == (decay != 0.999)
    for leaves in (1, 3, 60):
        truth = 1 - math.prod(1 - weight * decay**i for i in range(leaves))
        found = chance(diffusion.model.for_bounding, leaves, diffusion)
        assert truth - noise(truth) <= found <= truth + noise(truth) + 0.02 * (decay == 0.999)


def test_a_plan_on_a_fitted_model_says_so_and_is_scored_on_the_true_one():
    model = ss.GeneralThreshold(curve=lambda x: min(0.5, 2 * x))
    graph = nx.DiGraph([("x", "f"), *((source, leaf) for source in "fg" for leaf in range(40))])
    plan = ss.Campaign(graph, ["x"], join=1, model=model, weights=0.2, rng=0).plan(2)
    assert (
        plan.interval[0] - 0.2 <= 1 + 40 * 0.4 <= plan.interval[1] + 0.2 <= plan.upper_bound + 0.5
    )
    assert "fitted" in plan.to_dict()["approximation"] and "fitted" in str(plan)
    best = ss.maximize(graph, 1, model=model, weights=0.2, certify=True, rng=0)
    assert best.guarantee.ratio is None and best.upper_bound >= 1 + 0.4 * 17
