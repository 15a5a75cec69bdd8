"""Print each chosen benchmark as a Markdown table."""

import argparse
import os
import platform
import tempfile
from pathlib import Path

from bench import comparing, learning, peers, planning, text_labels
from bench.harness import Setup, Skipped, socialseed

SECTIONS = {
    section.__name__: section
    for section in (
        *(planning.spread, planning.reference, planning.algorithms, planning.simulation),
        *(planning.models, planning.compare, peers.load, peers.rr, peers.maximize, peers.forward),
        *(learning.learn_real, learning.learn_known, learning.learn_scale),
        text_labels.text_labels,
        comparing.one_stage,
        *(planning.scale, planning.startup, planning.large),
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    add = parser.add_argument
    add("sections", nargs="*", help=f"of {', '.join(SECTIONS)}; by default all but large")
    add(
        "--shared",
        type=Path,
        default=Path(__file__).parents[3] / "shared",
        help="has data/, cases/",
    )
    add("--subsim", type=Path, help="the SUBSIM binary")
    add("--work", type=Path, help="a folder that keeps generated networks between runs")
    add("--runs", type=int, default=3, help="repetitions behind each median")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {min(unknown)}; choose from {', '.join(SECTIONS)}")
    if arguments.subsim and not os.access(arguments.subsim, os.X_OK):
        parser.error(f"{arguments.subsim} is no program; give the path of the SUBSIM binary")

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        work = (arguments.work or Path(scratch)).absolute()
        work.mkdir(parents=True, exist_ok=True)
        subsim = arguments.subsim and arguments.subsim.absolute()
        setup = Setup(arguments.shared.absolute(), work, subsim, max(arguments.runs, 1))
        socialseed("demo", "--out", work / "demo")  # compiles the kernels
        for name in arguments.sections or list(SECTIONS)[:-1]:
            print(f"\n## {name}\n\n{SECTIONS[name].__doc__}\n")
            try:
                SECTIONS[name](setup)
            except Skipped as reason:
                print(f"Skipped: {reason}.")


if __name__ == "__main__":
    main()
