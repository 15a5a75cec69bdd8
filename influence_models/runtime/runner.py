"""Where work runs: threads, a limit on memory, and whom to tell about progress."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, Generic, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
Progress = Callable[[str, float | None], None]

DEFAULT_MEMORY = 2 * 10**9  # fits a laptop, and suffices for a million nodes


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix="socialseed")


if hasattr(os, "register_at_fork"):
    # A forked child inherits the pools but none of their threads.
    os.register_at_fork(after_in_child=_pool.cache_clear)


class Runner:
    """Runs chunks of work and yields their results in order."""

    def __init__(
        self,
        threads: int | None = None,
        memory: int = DEFAULT_MEMORY,
        progress: Progress | None = None,
    ) -> None:
        self.threads = threads or available_cores()
        self.memory = memory
        self.progress = progress

    def __reduce__(self) -> tuple[type, tuple[int, int]]:
        # On a cluster a task has one thread, and nobody watches it.
        return Runner, (1, self.memory)

    @property
    def slots(self) -> int:
        """How many chunks `map` can run at once."""
        return self.threads

    def report(self, stage: str, done: float | None = None) -> None:
        if self.progress:
            self.progress(stage, done)

    def local(self, work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
        """Run on this machine's threads. Pending chunks are dropped on an error or Ctrl-C."""
        if self.threads == 1 or len(items) == 1:
            yield from map(work, items)
            return
        # The caller works too: on short jobs, waking a thread takes as long as a chunk.
        pool = _pool(self.threads - 1)
        futures = {at: pool.submit(work, items[at]) for at in range(1, len(items))}
        try:
            own, unclaimed = ({0: work(items[0])} if items else {}), 1
            for at in range(len(items)):
                while at not in own and unclaimed < len(items) and not futures[at].done():
                    if unclaimed >= at and futures[unclaimed].cancel():
                        own[unclaimed] = work(items[unclaimed])
                    unclaimed += 1
                future = futures.pop(at, None)
                yield own.pop(at) if at in own or future is None else future.result()
        finally:
            for future in futures.values():
                future.cancel()

    def map(
        self, work: Callable[..., Result], shared: tuple[Any, ...], items: Sequence[Item]
    ) -> Iterator[Result]:
        """Yield `work(*shared, item)`. Unlike `local`, this may run on other machines."""
        return self.local(partial(work, *shared), items)

    def sweep(
        self, work: Callable[..., Result], shared: tuple[Any, ...], items: Sequence[Item]
    ) -> Iterator[Result]:
        """Like `map`, but in turn here: for jobs that use threads themselves, or hold the GIL."""
        return (work(*shared, item) for item in items)


def pieces(count: int, parts: int, largest: int | None = None, first: int = 0) -> list[range]:
    """Cut `count` positions from `first` into at least `parts` ranges of at most `largest`."""
    size = max(1, min(-(-count // parts), largest or count))
    stop = first + count
    return [range(start, min(start + size, stop)) for start in range(first, stop, size)]


class ScratchPool(Generic[Item]):
    """Scratch space as large as the graph, made once for each thread that needs it."""

    def __init__(self, make: Callable[[], Item]) -> None:
        self._make = make
        self._free: list[Item] = []

    @contextmanager
    def borrow(self) -> Iterator[Item]:
        try:
            item = self._free.pop()
        except IndexError:
            item = self._make()
        yield item
        self._free.append(item)  # not after an error, which may have left it dirty
