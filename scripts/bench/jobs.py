"""Timed work that is no command of socialseed. Each job runs in a process of its own."""

import json
import sys
import time
from array import array
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import socialseed as ss
from influence_models.estimation.rr_sample import RRSample
from influence_models.estimation.spread import simulate
from influence_models.estimation.warm_up import load_rr_kernels
from influence_models.oracles.budgeted import within_reach
from socialseed.evaluation.scoring import Rollout
from socialseed.evaluation.solving import solve
from socialseed.scenarios.diffusion import build
from socialseed.scenarios.machine import Machine
from socialseed.scenarios.settings import Settings
from socialseed.seeding.options import Options


def rr_sets(graph: str, count: str, threads: str) -> dict[str, Any]:
    """Two indexed collections, as SUBSIM builds. The time includes the sampler's tables."""
    diffusion = build(graph, Settings(), Machine(int(threads)))
    load_rr_kernels()
    started = time.perf_counter()
    for key in (1, 2):
        sample = RRSample(diffusion.model, None, key, diffusion.runner)
        sample.draw(int(count) // 2)
        sample.oracle()
    return {"rate": int(count) / (time.perf_counter() - started)}


def cascades(graph: str, model: str, runs: str, tool: str) -> dict[str, Any]:
    """From the ten nodes of highest degree. Building the model is timed for neither tool."""
    diffusion = build(graph, Settings.of(model=model), Machine(2))
    out = diffusion.graph.out
    seeds = np.argsort(-out.degrees, kind="stable")[:10]
    if tool == "socialseed":
        simulate(diffusion.model, seeds[None], 0, range(2), diffusion.runner)
        started = time.perf_counter()
        mean = simulate(diffusion.model, seeds[None], 1, range(int(runs)), diffusion.runner).mean()
    else:
        from cynetdiff.models import IndependentCascadeModel, LinearThresholdModel

        arcs = [array("I", part.astype("u4").tobytes()) for part in (out.starts[:-1], out.ends)]
        weights = array("f", diffusion.weights.outgoing().astype("f4").tobytes())
        if model == "ic":
            peer = IndependentCascadeModel(*arcs, activation_probs=weights, rng=0)
        else:
            peer = LinearThresholdModel(*arcs, influence=weights, rng=0)
        peer.set_seeds(seeds.tolist())
        started, mean = time.perf_counter(), 0.0
        for _ in range(int(runs)):
            peer.reset_model()
            peer.advance_until_completion()
            mean += peer.get_num_activated_nodes() / int(runs)
    return {"rate": int(runs) / (time.perf_counter() - started), "mean": float(mean)}


def certificate(graph: str, users: str, join: str, budget: str) -> dict[str, Any]:
    scenario = ss.Campaign(graph, users, join=float(join), rng=0)._scenario
    instance = scenario.instance(int(budget))
    started = time.perf_counter()
    scenario.upper_bound(instance)
    return {"bounding": time.perf_counter() - started}


def blind_to_prices(graph: str, directed: str, users: str, budget: str, out: str) -> dict[str, Any]:
    """Write prices. Then plan for as many people as the mean price allows, and cut both stages."""
    network = ss.read_network(graph, directed=directed == "True")
    degrees = np.diff(network.starts)
    prices = dict(
        zip(network.labels, (1 + degrees / degrees.mean()).round(2).tolist(), strict=True)
    )
    Path(out).write_text("user,cost\n" + "".join(f"{u},{c:.2f}\n" for u, c in prices.items()))
    scenario = ss.Campaign(network, users, rng=0)._scenario
    instance = scenario.instance(int(budget) // 2)
    policy = solve(scenario, instance, "auto", Options())
    cents = np.array([round(100 * prices[label]) for label in network.labels])[scenario.nodes]
    fees = cents[instance.problem.elements_of(policy.first_stage)]
    kept = within_reach(fees, 100 * int(budget))
    rollout = Rollout(
        scenario, instance, replace(policy, first_stage=tuple(np.array(policy.first_stage)[kept]))
    )
    room, values = 100 * int(budget) - fees[kept].sum(), []
    for runs, seeds in rollout.seeds(1, range(2000), ""):
        for picks in seeds:
            there = picks[picks >= 0]
            bought = there[within_reach(cents[there], room)]
            picks[:] = np.pad(bought, (0, len(picks) - len(bought)), constant_values=-1)
        values += rollout.worth(seeds, 1, runs).tolist()
    return {"influence": float(np.mean(values))}


def load(graph: str, tool: str) -> dict[str, Any]:
    """Imports are timed for neither tool."""
    import igraph
    import scipy.sparse  # noqa: F401

    read = ss.read_network
    started = time.perf_counter()
    read(graph) if tool == "socialseed" else igraph.Graph.Read_Edgelist(graph, directed=False)
    return {"loading": time.perf_counter() - started}


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
