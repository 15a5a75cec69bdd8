"""A growing sample of RR sets, within limits on memory and work."""

import numpy as np

from influence_models.base.arrays import Floats, Ints, sums_by
from influence_models.models.model import Model
from influence_models.oracles.coverage import CoverageOracle
from influence_models.runtime.runner import Runner, pieces
from influence_models.sampling.rr_sets import Batch

MOST_RR_SETS = 1 << 26
# Nodes visited: at most a few minutes of sampling, compiled and in Python.
_MOST_VISITS = {True: 4 * 10**9, False: 10**7}
_VISITS_IN_A_CHUNK = {True: 10**6, False: 10**4}
_FIRST_SETS = 32


def _draw(model: Model, slots: Ints, job: tuple[int, range, bool]) -> list[Batch]:
    return model.reverse_sets(slots, *job)


class RRSample:
    """The first `count` sets of the stream `key`, cut down to the nodes in `elements`.

    With `elements` None, all nodes count. Without `keep`, sets are only counted.
    """

    def __init__(
        self, model: Model, elements: Ints | None, key: int, runner: Runner, keep: bool = True
    ) -> None:
        self.model, self._key, self._runner, self._keep = model, key, runner, keep
        self._size = model.graph.nodes if elements is None else len(elements)
        self._slots = np.full(0 if elements is None else model.graph.nodes, -1, np.int32)
        if elements is not None:
            self._slots[elements] = np.arange(len(elements))
        self._batches: list[Batch] = []
        self._bytes = self._visited = 0
        self.count = 0
        self.touched = 0
        """How many of the sets hold an element."""

    def affordable(self) -> int:
        """How many sets the limits allow, judging by those drawn so far."""
        by_work = _MOST_VISITS[self.model.compiled] / max(self._visited, 1)
        by_memory = self._runner.memory / max(self._bytes, 1)
        return max(_FIRST_SETS, min(int(self.count * min(by_work, by_memory)), 2**31 - 1))

    def grow(self, count: int) -> bool:
        """Draw up to `count` sets. False if a limit stopped it short."""
        while self.count < count:
            # Steps are bounded, so that the size of the sets is known before it matters.
            target = min(count, max(_FIRST_SETS, 32 * self.count), self.affordable())
            if target < count and target < 1.02 * self.count:
                return False
            self._draw_until(target, count)
        return True

    def draw(self, count: int) -> None:
        """Draw up to `count` sets, which the caller knows to be within the limits."""
        while self.count < count:
            self._draw_until(count if self.count else min(count, _FIRST_SETS), count)

    def _draw_until(self, target: int, goal: int) -> None:
        runner, more = self._runner, target - self.count
        mean_size = self._visited / self.count if self.count else 1.0
        chunk = _VISITS_IN_A_CHUNK[self.model.compiled]
        # Small draws are not worth waking a thread for.
        parts = runner.slots if more * mean_size > chunk / 200 else 1
        ranges = pieces(more, parts, max(1, int(chunk / mean_size)), first=self.count)
        run = runner.map if self.model.compiled else runner.sweep
        jobs = [(self._key, sets, not self._keep) for sets in ranges]
        for sets, batches in zip(ranges, run(_draw, (self.model, self._slots), jobs), strict=True):
            runner.report("Sampling RR sets", sets.stop / goal)
            for batch in batches:
                self._visited += batch.visited
                self.touched += len(batch.lone) + len(batch.sizes)
                if self._keep:
                    self._batches.append(batch)
                    # The batch, the oracle's copy and its index; then the state of a search.
                    self._bytes += 12 * len(batch.members) + 32 * len(batch.sizes)
                    self._bytes += 4 * len(batch.lone)
        self.count = target

    def oracle(self, tie_breaks: Floats | float = 0.0) -> CoverageOracle:
        """`tie_breaks` are tiny shares of a set, added to each element's count."""
        lone = np.concatenate([batch.lone for batch in self._batches])
        sizes = np.concatenate([batch.sizes for batch in self._batches])
        members = np.concatenate([batch.members for batch in self._batches])
        self._batches = [Batch(lone, sizes, members, self._visited)]
        counts = sums_by(lone, np.ones(len(lone)), self._size)
        counts += tie_breaks
        unit = self.model.total / self.count
        return CoverageOracle(counts, sizes, members, unit, False, self._runner)
