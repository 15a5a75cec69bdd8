"""Comparisons of one stage."""

from bench.harness import REAL, Setup, heading, middle, row, socialseed


def one_stage(setup: Setup) -> None:
    """compare in one stage: seven algorithms at --budgets 5,10,…,50, with its plots"""
    options = "--budgets", ",".join(map(str, range(5, 51, 5))), "--overwrite"
    options += "--out", setup.work / "one-stage"
    socialseed("compare", setup.work / "demo" / "demo-network.txt", *options)  # compiles
    heading("Network", "s", "MB", "Best at 50", "Next", "Behind by")
    for name, file in REAL.items():
        graph = setup.file("data", file)
        runs = [socialseed("compare", graph, *options) for _ in range(setup.runs)]
        last = [cell for cell in runs[0].results if cell["budget"] == 50]
        best, second = sorted(last, key=lambda cell: -cell["influence"])[:2]
        gap = -second["difference"] / best["influence"]
        margin = (second["difference_high"] - second["difference"]) / best["influence"]
        figures = middle(runs, "seconds"), middle(runs, "megabytes")
        row(name, *figures, best["algorithm"], second["algorithm"], f"{gap:.2%} ± {margin:.2%}")
