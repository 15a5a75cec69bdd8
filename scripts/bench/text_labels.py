"""Loading ties between e-mail addresses, beside pandas."""

import sys
from pathlib import Path

import numpy as np

from bench.harness import Setup, heading, measure, middle, row

_OURS = "import sys, socialseed; print(socialseed.read_network(sys.argv[1]).nodes)"
_PANDAS = """
import sys, pandas as pd
frame = pd.read_csv(sys.argv[1])
print(len(pd.factorize(pd.concat([frame["source"], frame["target"]]))[1]))
"""
_NAMES = {
    "addresses": ["ana.silva", "ben.okafor", "cai.wen", "dov.katz", "eli.moreau", "fay.oneill"],
    "accented names": ["Ana Gonçalves", "Ben Okafor", "Søren Møller", "Dov Katz", "Éli Moreau"],
}


def _with_labels(setup: Setup, kind: str) -> Path:
    path = setup.work / f"attachment-{kind.replace(' ', '-')}.csv"
    if not path.exists():
        ties = np.loadtxt(setup.generated(1_000_000), np.int64)
        np.random.default_rng(0).shuffle(ties)
        names, form = _NAMES[kind], "{}{}@example.com" if kind == "addresses" else "{} {}"
        labels = [form.format(names[user % len(names)], user) for user in range(1_000_000)]
        with open(f"{path}.part", "w", encoding="utf-8") as file:
            file.write("source,target\n")
            for part in np.array_split(ties, 50):
                file.writelines(f"{labels[u]},{labels[v]}\n" for u, v in part.tolist())
        Path(f"{path}.part").rename(path)
    return path


def text_labels(setup: Setup) -> None:
    """Five million ties in random order, among a million users. Whole processes.

    Ours ends with a network; pandas with read_csv and factorize, and no network yet.
    """
    heading("labels", "seconds", "MB", "pandas, seconds", "MB", "share of pandas' time")
    for kind in _NAMES:
        path = _with_labels(setup, kind)
        measure(sys.executable, "-c", _OURS, path)  # compiles the kernels
        runs = [
            [measure(sys.executable, "-c", code, path) for code in (_OURS, _PANDAS)]
            for _ in range(setup.runs)
        ]
        if len({run.output for pair in runs for run in pair}) != 1:
            sys.exit(f"The two readers find different numbers of users in {path}.")
        ours, theirs = (
            [middle(side, key) for key in ("seconds", "megabytes")]
            for side in zip(*runs, strict=True)
        )
        row(kind, *ours, *theirs, ours[0] / theirs[0])
