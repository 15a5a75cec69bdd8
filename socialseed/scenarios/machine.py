"""The threads, memory and cluster that a user allows."""

import re
from typing import Any, NamedTuple

from influence_models.errors import InputError
from influence_models.runtime.runner import DEFAULT_MEMORY, Progress, Runner
from socialseed.base.checks import is_number, whole_number
from socialseed.base.notebook import notebook_meter


def parse_memory(memory: Any) -> int:
    """Bytes, from a number or from text such as "500MB" and "4 GiB"."""
    if memory is None:
        return DEFAULT_MEMORY
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?(?:([kmgt])(i)?)?b?", str(memory).strip().lower())
    size = memory if is_number(memory) else 0
    if match and not size:
        size = float(match[1]) * (1024 if match[3] else 1000) ** (" kmgt".index(match[2] or " "))
    if not 1e6 <= size <= 1e18:
        raise InputError(f"--memory is {memory!r}. Give 1MB or more, as 500MB or 4GB.")
    return int(size)


class Machine(NamedTuple):
    """Where work runs. No result depends on it, so it is no part of the settings."""

    threads: int | None = None
    client: Any = None
    progress: Progress | None = None

    def __reduce__(self) -> tuple[type, tuple[int]]:
        # On a cluster a task has one thread, and nobody watches it.
        return Machine, (1,)

    def runner(self, memory: int) -> Runner:
        return make_runner(self.threads, memory, self.client, self.progress)


def make_runner(threads: Any, memory: Any, client: Any, progress: Progress | None) -> Runner:
    progress = notebook_meter() if progress is None else progress
    threads = None if threads is None else min(whole_number(threads, "--threads", 1), 1024)
    if client is None:
        return Runner(threads, parse_memory(memory), progress)
    if not hasattr(client, "register_plugin"):
        raise InputError("client= takes a dask.distributed.Client. Make one from the address.")
    from influence_models.runtime.cluster import ClusterRunner

    return ClusterRunner(client, threads, parse_memory(memory), progress)
