"""Running the tracing kernels: their inputs, and a stream of worlds in chunks."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from influence_models.base.arrays import Floats
from influence_models.models.model import CompiledModel, Model
from influence_models.runtime.runner import Result, Runner, pieces
from influence_models.sampling.rounds import Forward, Work


@contextmanager
def kernel_inputs(model: CompiledModel) -> Iterator[tuple[Forward, Floats, Work]]:
    """The tables and scratch space of the model's own cascades."""
    cascades = model.cascades
    with cascades._scratch.borrow() as work:
        yield cascades._rule, cascades._values, work


def chunks(model: Model, runs: range, runner: Runner, cascades: int = 1) -> list[range]:
    """Parts that end within a moment, even if each run's `cascades` sweep the whole graph."""
    steps = cascades * (len(model.graph.out.ends) + 10**4)
    largest = max(4, (4 * 10**8 if model.compiled else 10**6) // steps)
    return pieces(len(runs), runner.slots, largest, runs.start)


def run_chunks(
    work: Callable[..., Result], model: Model, jobs: Sequence[Any], runner: Runner
) -> Iterator[Result]:
    """Yield `work(model, job)`: on threads if it is compiled, and on a cluster if there is one."""
    results = (runner.map if model.compiled else runner.sweep)(work, (model,), jobs)
    for done, result in enumerate(results, 1):
        runner.report("Simulating cascades", done / len(jobs))
        yield result
