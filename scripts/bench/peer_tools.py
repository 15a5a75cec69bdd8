"""Running the research codes: SUBSIM and HIST, PaC-IM and PMC.

Each gets the same arcs as we read, numbered as we number them, in the format that it reads fastest.
"""

import os
import re
import warnings
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

import socialseed as ss
from bench.harness import Run, Setup, measure


class Case(NamedTuple):
    path: Path
    directed: bool
    weights: str
    budget: int

    @property
    def name(self) -> str:
        return self.path.name.split(".")[0]

    @property
    def network(self) -> ss.Network:
        return _read(self.path, self.directed)

    @property
    def arguments(self) -> list[object]:
        direction = "--directed" if self.directed else "--undirected"
        return [self.path, direction, "--weights", self.weights, "--budget", self.budget]


class Answer(NamedTuple):
    nodes: list[int]
    solve_seconds: float
    seconds: float
    megabytes: float
    output: str

    def number(self, label: str) -> float:
        return float(re.findall(rf"{re.escape(label)}: ([\d.e+-]+)", self.output)[-1])


@cache
def _read(path: Path, directed: bool) -> ss.Network:
    with warnings.catch_warnings(action="ignore"):
        return ss.read_network(path, directed=directed)


def _answer(run: Run, nodes: list[str], label: str | None) -> Answer:
    answer = Answer([*map(int, nodes)], run.seconds, *run)
    return answer._replace(solve_seconds=answer.number(label)) if label else answer


def _write_arcs(path: Path, case: Case, header: bool, chances: bool) -> None:
    import pandas as pd

    network = case.network
    arcs = pd.DataFrame({"u": network.arc_sources(), "v": network.targets})
    if chances:
        by_degree = 1 / np.bincount(network.targets)[network.targets]
        arcs["p"] = by_degree if case.weights == "wc" else float(case.weights)
    counts = [str(network.nodes), str(len(arcs))]
    arcs.to_csv(path, sep=" ", index=False, header=header and counts)


def subsim(setup: Setup, case: Case, hist: bool = False) -> Answer:
    """ε = 0.01. Its whole run starts from a binary file of its own, made beforehand."""
    program, name = setup.peer("subsim"), f"{case.name}-{case.weights}"
    where = f"-gname={name}", "-dir=."
    weights = (
        ["-pdist=wc"] if case.weights == "wc" else ["-pdist=uniform", f"-pedge={case.weights}"]
    )
    if not (setup.work / f"{name}.vec.rvs.graph").exists():
        _write_arcs(setup.work / name, case, header=True, chances=False)
        measure(program, "-func=format", *where, *weights, cwd=setup.work)
    options = f"-seedsize={case.budget}", "-eps=0.01", f"-hist={int(hist)}"
    run = measure(program, "-func=im", *where, *options, cwd=setup.work)
    written = (setup.work / "result" / "seed").glob(f"seed_{name}_*")
    return _answer(run, max(written, key=os.path.getmtime).read_text().split(), "Time (sec)")


def pacim(setup: Setup, case: Case, worlds: int = 256) -> Answer:
    """Two threads. It solves twice and times the second, so its whole run counts one of them."""
    program, path = setup.peer("pacim"), setup.work / f"{case.name}_sym.bin"
    if not path.exists():
        starts, ends = case.network.starts.astype("<u8"), case.network.targets.astype("<u4")
        head = np.array([len(starts) - 1, len(ends), 24 + starts.nbytes + ends.nbytes], "<u8")
        path.write_bytes(head.tobytes() + starts.tobytes() + ends.tobytes())
    options = "-k", case.budget, "-R", worlds, "-UIC", case.weights, "-t", 1
    run = measure(program, path, *options, env={**os.environ, "PARLAY_NUM_THREADS": "2"})
    answer = _answer(run, run.output.rpartition("seeds:")[2].split(), "average total time")
    return answer._replace(seconds=max(run.seconds - answer.solve_seconds, answer.solve_seconds))


def pmc(setup: Setup, case: Case, worlds: int = 200) -> Answer:
    """It reports no time of its own, so both times are the whole run."""
    program, path = setup.peer("pmc"), setup.work / f"{case.name}-{case.weights}.tsv"
    if not path.exists():
        _write_arcs(path, case, header=False, chances=True)
    run = measure(program, path, case.budget, worlds)
    return _answer(run, re.findall(r"seed =\s+(\d+)", run.output), None)
