"""Learning probabilities from logs: on a real one, on simulated ones, and at scale."""

from pathlib import Path

import numpy as np

import socialseed as ss
from bench.harness import Setup, heading, row, socialseed


def learn_real(setup: Setup) -> None:
    """learn on the Stack Exchange log: held-out figures, as means over five splits"""
    import pandas as pd

    ties = ss.read_network(setup.file("data", "stackexchange-ties.txt"), directed=False)
    log = setup.file("data", "stackexchange-log.csv")
    fits = pd.concat([ss.learn(ties, log, rng=seed).fit for seed in range(5)])
    fits["ratio"] = fits["predicted"] / fits["actual"]
    heading("probabilities", "log loss", "AUC", "predicted / actual adoptions")
    for name, fit in fits.groupby(level=0, sort=False).mean().iterrows():
        row(name.replace("_", " "), fit["log_loss"], fit["auc"], fit["ratio"])


def learn_known(setup: Setup) -> None:
    """learn on logs simulated on LastFM: the error, and 50 seeds scored on the true values"""
    from bench.made_logs import personal_probabilities, simulated_log
    from socialseed.learning.arc_probabilities import ArcProbabilities

    network = ss.read_network(setup.file("data", "lastfm_asia_edges.csv"))
    chances = personal_probabilities(network, 0.04, 0)
    truth = ArcProbabilities(network, chances)

    def reach(weights: object) -> float:
        seeds = ss.maximize(network, 50, weights=weights, rng=0).seeds
        return ss.spread(truth, seeds, precision=0.002, rng=1).expected_influence

    best = reach(truth)
    heading("items", "rows", "error / mean probability", "share of the true values' seeds")
    for items in (10, 100, 1000, 10_000):
        log = simulated_log(network, chances, items, 40, items)
        learnt = ss.learn(network, log, rng=0)
        error = np.abs(learnt.probabilities - chances).mean() / chances.mean()
        row(f"{items:,}", f"{len(log):,}", error, f"{reach(learnt) / best:.1%}")
    row("none: weighted cascade", "", "", f"{reach('wc') / best:.1%}")


def _large_log(setup: Setup, graph: Path, rows: int) -> Path:
    from bench.made_logs import personal_probabilities, simulated_log

    path = setup.work / f"log-{rows}.csv"
    if not path.exists():
        network = ss.read_network(graph)
        chances = personal_probabilities(network, 0.02, 0)
        size = len(simulated_log(network, chances, 100, 500, 0)) / 100
        log = simulated_log(network, chances, int(1.2 * rows / size), 500, 1)[:rows]
        log["time"] = (1.7e9 + 86_400 * (log["item"] / 10 + log["time"])).astype(int)
        log.sort_values("time").to_csv(f"{path}.part", index=False)
        Path(f"{path}.part").rename(path)
    return path


def learn_scale(setup: Setup) -> None:
    """learn on the million-node network, once, from reading both files to writing the result"""
    graph, out, first = setup.generated(1_000_000), setup.work / "learnt.csv", None
    example = Path(__file__).parents[2] / "datasets" / "example"
    socialseed("learn", example / "friendships.csv", "--log", example / "log.csv")  # compiles
    heading("rows", "s", "times the first row", "MB", "log loss below the constant's")
    for rows in (1_000_000, 10_000_000):
        log = _large_log(setup, graph, rows)
        run = socialseed("learn", graph, "--log", log, "--out", out, "--overwrite")
        first = first or run.seconds
        gain = 1 - run.held_out["learnt"]["log_loss"] / run.held_out["constant"]["log_loss"]
        row(f"{run.adoptions:,}", run.seconds, run.seconds / first, run.megabytes, f"{gain:.1%}")
