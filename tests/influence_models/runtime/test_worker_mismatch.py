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


@contextlib.contextmanager
def cluster_with(preparation):
    options = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        distributed.LocalCluster(n_workers=0, dashboard_address=None, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        command = [sys.executable, "-c", WORKER.format(preparation), cluster.scheduler_address]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as worker:
            try:
                client.wait_for_workers(1, timeout=60)
                yield client
                left = client.run(lambda dask_worker: list(dask_worker.plugins))
                names = [*cluster.scheduler.worker_plugins, *left.popitem()[1]]
                assert not [name for name in names if name.startswith("socialseed")]
            finally:
                worker.kill()


@pytest.mark.parametrize(
    ("preparation", "cause"),
    [(WITHOUT, "cannot import socialseed"), (OLDER, "has socialseed 0.0.9")],
    ids=["missing", "older"],
)
def test_a_mismatched_worker_is_one_clear_error(cli, example, preparation, cause):
    with cluster_with(preparation) as client:
        outcome = cli(f"maximize friendships.csv --budget 2 --scheduler {client.scheduler.address}")
        assert outcome.status == 1
        assert cause in outcome.err and "Install the same version" in outcome.err


def test_work_that_a_worker_cannot_load_leaves_nothing_behind():
    from influence_models.runtime.cluster import ClusterRunner

    with cluster_with(WITHOUT_OWN_MODULE) as client:
        runner = ClusterRunner(client, 1, 10**9, None)
        with pytest.raises(ss.InputError, match=r"cannot load the work .*networkx"):
            list(runner.map(max, (nx.path_graph(2),), [1]))
