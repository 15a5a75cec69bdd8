"""Real worker processes, on loopback, that lack our code or have another version of it."""

import contextlib
import subprocess
import sys

import networkx as nx
import pytest

import socialseed as ss

distributed = pytest.importorskip("distributed", reason="Dask is an optional extra")

# `None` in sys.modules makes an import fail as it does for a package that is not installed.
WITHOUT = "sys.modules['socialseed'] = sys.modules['influence_models'] = None"
OLDER = "import socialseed; socialseed.__version__ = '0.0.9'"
WITHOUT_OWN_MODULE = "sys.modules['networkx'] = None"
WORKER = """
import asyncio, sys, distributed
{}
async def work():
    local = dict(host="127.0.0.1", dashboard_address="127.0.0.1:0", nthreads=1)
    async with distributed.Worker(sys.argv[1], **local) as worker:
        await worker.finished()
asyncio.run(work())
"""


@pytest.fixture
def client():
    options = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        distributed.LocalCluster(n_workers=0, dashboard_address=None, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@contextlib.contextmanager
def worker(client, preparation):
    command = [sys.executable, "-c", WORKER.format(preparation), client.scheduler.address]
    count = len(client.nthreads()) + 1
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            client.wait_for_workers(count, timeout=60)
            yield
        finally:
            process.kill()


def test_mismatched_workers_may_join_and_serve_others_but_are_refused_our_work(client):
    from influence_models.runtime.cluster import ClusterRunner

    runner, graph = ClusterRunner(client, 1, 10**9, None), nx.path_graph(2)
    with worker(client, WITHOUT_OWN_MODULE):
        with pytest.raises(ss.InputError, match=r"cannot load the work .*networkx"):
            list(runner.map(max, (graph,), [1]))
        for preparation, cause in (WITHOUT, "cannot import"), (OLDER, "has socialseed 0.0.9"):
            earlier = set(client.nthreads())
            with worker(client, preparation):
                (late,) = set(client.nthreads()) - earlier
                assert client.submit(abs, -3, workers=late, pure=False).result(60) == 3
                plugins = client.run(lambda dask_worker: list(dask_worker.plugins), workers=[late])
                assert any(name.startswith("socialseed") for name in plugins[late])
                with pytest.raises(ss.InputError, match=f"{cause}.* Install the same version"):
                    list(runner.map(max, (graph,), [1]))
                client.retire_workers([late])
