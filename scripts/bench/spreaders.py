"""SIR and the ranking of single spreaders, beside cascades that are run step by step."""

import os
import time
from statistics import median

import networkx as nx
import numba
import numpy as np
from scipy.stats import kendalltau

import socialseed as ss
from bench.harness import REAL, Run, Setup, Skipped, heading, middle, row, socialseed
from influence_models.base.random_streams import bits_at, unit

_EMAIL, _RECOVERY = "email-Eu-core.txt", 0.5


@numba.njit
def _step_by_step(starts, targets, seeds, beta, runs, key):
    """The mean size and its standard error, from the model's definition."""
    last_run = np.full(len(starts) - 1, -1)
    active, later = np.empty_like(last_run), np.empty_like(last_run)
    sizes, key, draws = np.zeros(runs), np.uint64(key), np.uint64(0)
    for run in range(runs):
        count = size = len(seeds)
        for place, seed in enumerate(seeds):
            active[place], last_run[seed] = seed, run
        while count:
            staying = 0
            for user in active[:count]:
                for follower in targets[starts[user] : starts[user + 1]]:
                    draws += np.uint64(1)
                    if unit(bits_at(key, draws)) < beta and last_run[follower] != run:
                        last_run[follower], later[staying] = run, follower
                        staying, size = staying + 1, size + 1
                draws += np.uint64(1)
                if unit(bits_at(key, draws)) >= _RECOVERY:
                    later[staying] = user
                    staying += 1
            active, later, count = later, active, staying
        sizes[run] = size
    return sizes.mean(), sizes.std() / runs**0.5


def _plain(network: ss.Network, seeds: list[int], beta: float, runs: int) -> tuple[float, float]:
    return _step_by_step(network.starts, network.targets, np.array(seeds), beta, runs, seeds[0])


def _sir(beta: object) -> tuple[object, ...]:
    return "--model", "sir", "--weights", beta, "--recovery", _RECOVERY


def _with_cpu_time(*command: object) -> tuple[Run, float]:
    before, run = sum(os.times()[2:4]), socialseed(*command)
    return run, sum(os.times()[2:4]) - before


def sir_spread(setup: Setup) -> None:
    """SIR from five users of email-Eu-core, undirected, γ = 0.5; ± is the 95% half-width"""
    network = ss.read_network(setup.file("data", _EMAIL), directed=False)
    nodes = [0, 200, 400, 600, 800]
    heading("β", "step by step", "simulation", "RR sets")
    for beta, runs in ((0.004, 400_000), (0.012, 40_000), (0.05, 4000)):
        mean, error = _plain(network, nodes, beta, runs)
        options = {"model": "sir", "weights": beta, "recovery": _RECOVERY, "precision": 0.005}
        ours = [
            ss.spread(network, network.labels.take(nodes), estimator=how, rng=0, **options).estimate
            for how in ("simulation", "rr")
        ]
        found = [(mean, 1.96 * error), *((each.value, each.high - each.value) for each in ours)]
        row(beta, *(f"{value:.2f} ± {width:.2f}" for value, width in found))


def rank_email(setup: Setup) -> None:
    """rank on email-Eu-core, undirected, β = 0.012, γ = 0.5, against 1,000 cascades from each"""
    path = setup.file("data", _EMAIL)
    network = ss.read_network(path, directed=False)
    _plain(network, [0], 0.012, 1)  # compiles
    started = time.process_time()
    truth = np.array([_plain(network, [node], 0.012, 1000)[0] for node in range(network.nodes)])
    cascades = time.process_time() - started
    command = "rank", path, "--undirected", *_sir(0.012)
    socialseed(*command)  # compiles
    heading("seed", "τ", "level", "whole command s", "its CPU s", "cascades, CPU s", "CPU ratio")
    for seed in range(setup.runs):
        run, cpu = _with_cpu_time(*command, "--seed", seed)
        ours = {entry["user"]: entry["influence"] for entry in run.ranking}
        found = np.array([ours[str(label)] for label in network.labels])
        level = f"{found.mean() / truth.mean() - 1:+.1%}"
        tau = float(kendalltau(found, truth).statistic)
        row(seed, tau, level, run.seconds, cpu, cascades, cascades / cpu)


def rank_slashdot(setup: Setup) -> None:
    """rank on all of Slashdot, γ = 0.5, with every ranking judged"""
    path = setup.file("data", REAL["Slashdot"])
    heading("β", "s", "CPU s", "MB", "top influence", "precision", "ceiling of τ", "τ of degree")
    for beta in (0.002, 0.01, 0.05):
        timed = [_with_cpu_time("rank", path, *_sir(beta)) for _ in range(setup.runs)]
        runs, cpu = zip(*timed, strict=True)
        first, cost = runs[0], (middle(runs, "seconds"), median(cpu), middle(runs, "megabytes"))
        quality = first.precision, first.tau_ceiling, first.tau["degree"]
        row(beta, *cost, first.ranking[0]["influence"], *quality)


def rank_ndlib(setup: Setup) -> None:
    """Les Misérables, β = 0.05, γ = 0.5: 400 cascades from each user in NDlib, and rank"""
    try:
        from ndlib.models.epidemics import SIRModel
        from ndlib.models.ModelConfig import Configuration
    except ImportError:
        raise Skipped("install ndlib") from None
    graph, configuration = nx.les_miserables_graph(), Configuration()
    configuration.add_model_parameter("beta", 0.05)
    configuration.add_model_parameter("gamma", _RECOVERY)
    configuration.add_model_initial_configuration("Infected", ["Valjean"])
    model = SIRModel(graph, seed=0)
    model.set_initial_status(configuration)

    def cascade(user: str) -> int:
        model.reset([user])
        while (counts := model.iteration(node_status=False)["node_count"])[1]:
            pass
        return counts[2]

    started = time.process_time()
    theirs = {user: np.mean([cascade(user) for _ in range(400)]) for user in graph}
    peer = time.process_time() - started
    for _ in range(2):  # the first loads the kernels
        started = time.process_time()
        result = ss.rank(graph, theirs, model="sir", weights=0.05, recovery=_RECOVERY, rng=0)
        own = time.process_time() - started
    heading("NDlib CPU s", "our CPU s", "their mean", "our mean", "τ")
    means = float(np.mean([*theirs.values()])), float(result.to_frame()["influence"].mean())
    row(peer, own, *(f"{mean:.3f}" for mean in means), result.tau["own"])
