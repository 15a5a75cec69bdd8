"""Running cascades forward: the kernels' inputs, and a stream of worlds in chunks."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from influence_models.base.arrays import Floats
from influence_models.models.model import CompiledModel, Model
from influence_models.runtime.runner import Result, Runner, pieces
from influence_models.sampling.rounds import Forward, Work

_STEPS_IN_A_CHUNK = {True: 4 * 10**8, False: 10**6}  # about a second, compiled and in Python
_STEPS_TO_START = 10**4  # of a run; it bounds the chunks of a tiny graph
_FEWEST_RUNS = 4  # in a chunk, or handing it out would cost more than it does


@contextmanager
def kernel_inputs(model: CompiledModel) -> Iterator[tuple[Forward, Floats, Work]]:
    """The tables and scratch space of the model's own cascades."""
    cascades = model.cascades
    with cascades._scratch.borrow() as work:
        yield cascades._rule, cascades._values, work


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
