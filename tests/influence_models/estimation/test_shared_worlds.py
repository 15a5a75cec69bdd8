"""Sets that share their cascades get what each gets alone, and differences get true intervals."""

import networkx as nx
import numpy as np
import pytest
from building import diffusion_of
from scipy import stats

import socialseed as ss
from influence_models.estimation.paired import Contest
from influence_models.estimation.prefixes import prefix_tree, spreads_together, worth_of_sets
from influence_models.estimation.reach import trace
from influence_models.estimation.spread import simulate

GRAPH = nx.gnm_random_graph(25, 90, seed=0, directed=True)
SETTINGS = {
    "ic": {},
    "lt": {"model": "lt"},
    "concave": {"model": "concave", "weights": 0.3},
    "decreasing": {"model": "decreasing", "weights": 0.3},
    "values": {"values": {node: node / 7 for node in GRAPH}},
    "objective": {"objective": lambda active: len(active) ** 0.5},
    "table": {
        "model": ss.Triggering(table={v: [(set(GRAPH.pred[v]), 0.4)] for v in GRAPH}),
    },
    "sampled": {
        "model": ss.Triggering(sample=lambda v, near, rng: [u for u in near if rng.random() < 0.3])
    },
    "threshold": {"model": ss.GeneralThreshold(activation=lambda v, on: min(len(on) / 4, 1))},
}


@pytest.mark.parametrize("rounds", [None, 2])
@pytest.mark.parametrize("name", SETTINGS)
def test_world_by_world_they_agree_with_plain_simulation(name, rounds):
    diffusion = diffusion_of(GRAPH, rounds=rounds, rng=0, threads=2, **SETTINGS[name])
    model, runner, rng = diffusion.model, diffusion.runner, np.random.default_rng(0)
    sets = [np.arange(count) for count in (1, 3, 3, 25)]
    sets += [rng.choice(9, rng.integers(1, 6), replace=False) for _ in range(8)]
    alone = np.column_stack([simulate(model, s[None, :], 7, range(20), runner) for s in sets])
    assert worth_of_sets(model, prefix_tree(sets), 7, range(20), runner) == pytest.approx(alone)
    assert trace(model, sets[1], 7, 20, runner).sizes == pytest.approx(alone[:, 1])
    assert alone[:, 1].std() > 0


def test_a_ranking_is_one_pass_and_common_seeds_spread_once():
    ranking = np.array([5, 3, 9, 1, 7])
    tree = prefix_tree([ranking[:count] for count in (1, 2, 4, 5)])
    assert tree.parents.tolist() == [-1, 0, 1, 2] and len(tree.seeds) == 5
    assert len(prefix_tree([ranking, np.array([3, 5, 9, 2])]).seeds) == 6


def test_scoring_together_changes_no_estimate():
    diffusion = diffusion_of(GRAPH, weights=0.1, precision=0.004, rng=0)
    sets, widenings = (
        [np.arange(3), np.arange(6), np.array([0, 1, 20]), np.array([24])],
        [1, 1, 3, 1],
    )
    precisions = [0.004 * widening for widening in widenings]
    together = spreads_together(diffusion.model, sets, 3, precisions, diffusion.runner)
    assert together == [diffusion.simulated(s, 3, w) for s, w in zip(sets, widenings, strict=True)]
    assert len({estimate.samples for estimate in together}) > 1


def standings(values):
    contest = Contest(values.shape[1])
    for part in np.array_split(values, 3):
        contest.add(part)
    return contest.standings()


def test_behind_a_clear_leader_the_interval_is_the_paired_one():
    rng = np.random.default_rng(0)
    values = rng.normal(100, 20, (4000, 1)) + rng.normal([0, 1, -5], 1, (4000, 3))
    found = standings(values)
    paired = stats.ttest_rel(values[:, 0], values[:, 1]).confidence_interval()
    assert found.best == 1 and found.differences[1].interval == (0, 0)
    assert found.differences[0].interval == pytest.approx(paired, abs=1e-4)


def test_among_equals_the_luckiest_is_seldom_called_better():
    """Plain intervals against whoever came first would leave out 0 for a fifth of them."""
    rng = np.random.default_rng(0)
    races = [standings(rng.normal(100, 1, (200, 7))).differences for _ in range(300)]
    assert 0.005 < np.mean([gap.high < 0 for race in races for gap in race]) < 0.05
