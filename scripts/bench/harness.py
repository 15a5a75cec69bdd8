"""Running a process for its time and peak memory, and finding the networks."""

import csv
import json
import random
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

# A child starts with its parent's peak memory, so a small launcher stands in between.
_LAUNCHER = """
import resource, subprocess, sys, time
started = time.perf_counter()
status = subprocess.call(sys.argv[1:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
peak *= 1 if sys.platform == "darwin" else 1024
print(f"\\n{time.perf_counter() - started} {peak / 1e6}")
sys.exit(status)
"""
REAL = {"Facebook": "facebook_combined.txt.gz", "Slashdot": "soc-Slashdot0902.txt.gz"}


class Skipped(Exception):
    """A section cannot run here."""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    def __getattr__(self, key: str) -> Any:
        return json.loads(self.output)[key]


def measure(*command: object, **options: Any) -> Run:
    words = [sys.executable, "-c", _LAUNCHER, *map(str, command)]
    done = subprocess.run(words, capture_output=True, text=True, **options)
    if done.returncode:
        sys.exit(f"{' '.join(words[3:])} failed:\n{done.stderr}")
    output, _, figures = done.stdout.rstrip().rpartition("\n")
    return Run(float(figures.split()[0]), float(figures.split()[1]), output)


def socialseed(*arguments: object, **options: Any) -> Run:
    return measure(sys.executable, "-m", "socialseed", *arguments, "--json", **options)


def job(name: str, *arguments: object) -> Run:
    return measure(sys.executable, "-m", "bench.jobs", name, *arguments)


def middle(runs: Iterable[Any], key: str) -> float:
    return median(getattr(run, key) for run in runs)


def row(*cells: object) -> None:
    texts = (
        f"{cell:,.0f}"
        if isinstance(cell, float) and cell >= 100
        else f"{cell:.3g}"
        if isinstance(cell, float)
        else str(cell)
        for cell in cells
    )
    print("| " + " | ".join(texts) + " |", flush=True)


def heading(*names: str) -> None:
    row(*names)
    row(*["---"] * len(names))


@dataclass
class Setup:
    shared: Path
    work: Path
    peers: dict[str, Path | None]
    runs: int

    def peer(self, name: str) -> Path:
        if (program := self.peers[name]) is None:
            raise Skipped(f"give --{name} with the path of its binary")
        return program

    def file(self, folder: str, name: str) -> Path:
        if not (path := self.shared / folder / name).exists():
            raise Skipped(f"{path} is missing; give --shared")
        return path

    def cases(self, name: str) -> list[dict[str, str]]:
        with self.file("cases", name).open(newline="") as file:
            return list(csv.DictReader(file))

    def generated(self, nodes: int) -> Path:
        """Preferential attachment, five ties to a node. Shuffled ids give the cache no help."""
        path = self.work / f"attachment-{nodes}.txt"
        if not path.exists():
            import igraph

            random.seed(0)
            order = random.sample(range(nodes), nodes)
            igraph.Graph.Barabasi(nodes, 5).permute_vertices(order).write_edgelist(f"{path}.part")
            Path(f"{path}.part").rename(path)
        return path

    def networks(self) -> dict[str, Path]:
        real = {name: self.file("data", file) for name, file in REAL.items()}
        return {**real, "1M nodes": self.generated(1_000_000)}
