"""Running chunks on a Dask cluster."""

import contextlib
import functools
import pickle
import time
import uuid
import weakref
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Any

import cloudpickle
from distributed import Client, KilledWorker, WorkerPlugin, get_worker
from distributed.comm import CommClosedError

from influence_models.errors import InputError
from influence_models.runtime.runner import Item, Progress, Result, Runner

_SECONDS_TO_CONNECT = 3
_SECONDS_FOR_A_FIRST_WORKER = 10
_SECONDS_FOR_A_REPLACEMENT = 60


class _Resident(WorkerPlugin):
    """Keeps an object on every worker, late and restarted ones too.

    Scattered data would not do: Dask drops idle copies, and loses it with its last holder.
    """

    def __init__(self, payload: object) -> None:
        self.payload = payload


@dataclass(frozen=True)
class _Job:
    work: Callable[..., Any]
    residents: list[str]
    item: Any


def _probe() -> Callable[[], tuple[str, str]]:
    """A function that gives the installed version and a digest of its source, or "" and why not.

    It is local, so that Dask sends it whole, even to where nothing of ours can be imported.
    """

    def installed() -> tuple[str, str]:
        import hashlib
        import importlib
        import pathlib

        try:
            packages = [
                importlib.import_module(name) for name in ("influence_models", "socialseed")
            ]
            version = packages[1].__version__
        except Exception as error:
            return "", str(error)
        digest = hashlib.sha256()
        for package in packages:
            for path in sorted(pathlib.Path(package.__path__[0]).rglob("*.py"), key=str):
                digest.update(path.read_bytes().replace(b"\r", b""))
        return version, digest.hexdigest()

    return installed


@functools.cache
def _installed() -> tuple[str, str]:
    return _probe()()


def _refuse_mismatch(worker: str, theirs: tuple[str, str], ours: tuple[str, str]) -> None:
    if theirs == ours:
        return
    if not theirs[0]:
        fault = f"cannot import socialseed ({theirs[1]})"
    elif theirs[0] == ours[0]:
        fault = f"has other code under the version number {theirs[0]}"
    else:
        fault = f"has socialseed {theirs[0]}"
    raise InputError(
        f"The Dask worker {worker} {fault}. Install the same version of socialseed as here "
        f"({ours[0]}) on every worker, and restart them."
    )


def _task(ours: tuple[str, str]) -> Callable[[bytes], Any]:
    def socialseed_chunk(pickled: bytes) -> Any:  # local, so the scheduler needs nothing of ours
        import importlib

        return importlib.import_module("influence_models.runtime.cluster")._run(pickled, ours)

    return socialseed_chunk


def _run(pickled: bytes, sender: tuple[str, str]) -> Any:
    _refuse_mismatch(get_worker().address, _installed(), sender)  # it may have joined late
    # As bytes a job is opaque to Dask, which would search it for tasks and keys.
    job, plugins = pickle.loads(pickled), get_worker().plugins
    return job.work(*(plugins[name].payload for name in job.residents), job.item)


def _evict(client: Client, name: str) -> None:
    # The garbage collector may call this on the client's own thread, so it must not wait.
    async def send() -> None:
        with contextlib.suppress(OSError, AttributeError):
            await client.scheduler.unregister_worker_plugin(name=name)

    if client.status == "running":
        client.loop.add_callback(send)


def _unregister(client: Client, name: str) -> None:
    if client.status == "running":
        with contextlib.suppress(Exception):  # a worker that never had it complains
            client.unregister_worker_plugin(name)


@contextlib.contextmanager
def connected(address: str) -> Iterator[Client]:
    """A client that leaves nothing behind on the workers."""
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TimeoutError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({str(error).splitlines()[0]}). Start one "
            "with `dask scheduler` and give the address that it prints, or leave out --scheduler."
        ) from None
    try:
        yield client
    finally:
        for name, finalizer in _residents.pop(client, {}).values():
            if finalizer.detach():
                _unregister(client, name)
        client.close()


_residents: "weakref.WeakKeyDictionary[Client, dict[int, tuple[str, weakref.finalize]]]" = (
    weakref.WeakKeyDictionary()
)


class ClusterRunner(Runner):
    def __init__(
        self, client: Client, threads: int | None, memory: int, progress: Progress | None
    ) -> None:
        super().__init__(threads, memory, progress)
        self._client = client
        self._checked: set[str] = set()

    @property
    def slots(self) -> int:
        return max(1, self._wait_for_workers(_SECONDS_FOR_A_FIRST_WORKER))

    def _wait_for_workers(self, seconds: float) -> int:
        deadline = time.monotonic() + seconds
        with _cluster_errors():
            while not (threads := sum(self._client.nthreads().values())):
                if time.monotonic() > deadline:
                    raise InputError(
                        "The Dask scheduler has no workers. Start some with "
                        f"`dask worker {self._client.scheduler.address}`."
                    )
                time.sleep(0.2)
        return threads

    def _check_workers(self) -> None:
        """Refuse a cluster in which a worker would run other code than this, or none."""
        if new := sorted(set(self._client.nthreads()) - self._checked):
            for worker, theirs in self._client.run(
                _probe(), workers=new, on_error="return"
            ).items():
                if not isinstance(theirs, Exception):  # one that has just died is replaced
                    _refuse_mismatch(worker, tuple(theirs), _installed())
                    self._checked.add(worker)

    def _resident(self, payload: object) -> str:
        residents = _residents.setdefault(self._client, {})
        if id(payload) not in residents or not residents[id(payload)][1].alive:
            name = f"socialseed-{uuid.uuid4().hex}"
            try:
                self._client.register_plugin(_Resident(payload), name=name)
            except BaseException as error:
                # The scheduler keeps even a plugin that failed, and each new worker would get it.
                _unregister(self._client, name)
                if not isinstance(error, Exception) or isinstance(error, OSError | MemoryError):
                    raise
                self._check_workers()
                cause = str(error).strip().split("\n")[-1][:200]
                raise InputError(
                    f"A Dask worker cannot load the work ({cause}). Install the same version of "
                    "socialseed, and the modules of your own functions, on every worker."
                ) from None
            residents[id(payload)] = name, weakref.finalize(payload, _evict, self._client, name)
        return residents[id(payload)][0]

    def map(
        self, work: Callable[..., Result], shared: tuple[Any, ...], items: Sequence[Item]
    ) -> Iterator[Result]:
        self._wait_for_workers(_SECONDS_FOR_A_FIRST_WORKER)
        with _cluster_errors():
            self._check_workers()
            names = [self._resident(payload) for payload in shared]
            jobs = [cloudpickle.dumps(_Job(work, names, item)) for item in items]
            futures = self._client.map(_task(_installed()), jobs, pure=False)[::-1]
            while futures:  # dropping each future frees its result on the cluster
                yield self._result(futures.pop())

    sweep = map

    def _result(self, future: Any) -> Any:
        while True:
            try:
                return future.result(timeout=2)
            except TimeoutError:
                if future.status == "error":
                    raise
                self._wait_for_workers(_SECONDS_FOR_A_REPLACEMENT)
            except (ImportError, AttributeError, TypeError, KeyError):
                self._check_workers()  # one that joined late explains it best
                raise


@contextlib.contextmanager
def _cluster_errors() -> Iterator[None]:
    try:
        yield
    except KilledWorker:
        raise InputError(
            "Dask workers died repeatedly on one chunk, most likely for lack of memory. Raise "
            "their --memory-limit: each must hold the network."
        ) from None
    except (CommClosedError, CancelledError):
        raise InputError(
            "The connection to the Dask scheduler was lost. Restart it, and run the command again."
        ) from None
