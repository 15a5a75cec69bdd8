"""Running cascades forward: a stream of worlds in chunks."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from influence_models.models.model import Model
from influence_models.runtime.runner import Result, Runner, pieces

_STEPS_IN_A_CHUNK = {True: 4 * 10**8, False: 10**6}  # about a second, compiled and in Python
_STEPS_TO_START = 10**4  # of a run; it bounds the chunks of a tiny graph
_FEWEST_RUNS = 4  # in a chunk, or handing it out would cost more than it does


def runs_in_a_chunk(model: Model, cascades: int = 1) -> int:
    """So many end within a moment, even if each run's `cascades` sweep the whole graph."""
    steps = cascades * (len(model.graph.out.ends) + _STEPS_TO_START)
    return max(_FEWEST_RUNS, _STEPS_IN_A_CHUNK[model.compiled] // steps)


def chunks(model: Model, runs: range, runner: Runner, cascades: int = 1) -> list[range]:
    return pieces(len(runs), runner.slots, runs_in_a_chunk(model, cascades), runs.start)


def run_chunks(
    work: Callable[..., Result], model: Model, jobs: Sequence[Any], runner: Runner
) -> Iterator[Result]:
    """Yield `work(model, job)`: on threads if it is compiled, and on a cluster if there is one."""
    results = (runner.map if model.compiled else runner.sweep)(work, (model,), jobs)
    for done, result in enumerate(results, 1):
        runner.report("Simulating cascades", done / len(jobs))
        yield result
