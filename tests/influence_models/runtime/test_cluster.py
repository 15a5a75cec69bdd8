"""A real Dask scheduler with worker processes, on loopback."""

import os
import signal
import socket

import networkx as nx
import pytest

import socialseed as ss

distributed = pytest.importorskip("distributed", reason="Dask is an optional extra")

GRAPH = nx.barabasi_albert_graph(2000, 3, seed=0)


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, processes=True, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def residents(client):
    return client.run(
        lambda dask_worker: [n for n in dask_worker.plugins if n.startswith("socialseed")]
    )


def test_the_command_line_gives_the_local_result_and_cleans_up(client, cli, example):
    command = "plan friendships.csv --accessible customers.csv --budget 6 --json"
    assert cli(f"{command} --scheduler {client.scheduler.address}").json == cli(command).json
    assert not any(residents(client).values())


def test_the_network_is_sent_once_and_the_work_is_done_there(client, monkeypatch):
    sent, register = [], client.register_plugin

    def watched(plugin, **options):
        sent.append(type(plugin.payload).__name__)
        return register(plugin, **options)

    local = ss.maximize(GRAPH, 5, rng=0)
    monkeypatch.setattr(client, "register_plugin", watched)
    monkeypatch.setattr("influence_models.sampling.rr_sets.ReverseSampler.draw", lambda *_: 1 / 0)
    monkeypatch.setattr("socialseed.evaluation.best_seeds.load_rr_kernels", lambda: None)
    remote = ss.maximize(GRAPH, 5, rng=0, client=client)
    assert (remote.seeds, remote.estimate, remote.guarantee) == (
        local.seeds,
        local.estimate,
        local.guarantee,
    )
    assert sent.count("IndependentCascade") == 1


@pytest.mark.parametrize("stage", ["Sampling RR sets", "Comparing"])
def test_killing_a_worker_midway_changes_nothing(client, stage):
    client.wait_for_workers(2, timeout=60)
    victims = [next(iter(client.run(os.getpid).values()))]

    def kill_once(name, done):
        if name == stage and 0 < done < 1 and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    def result(**options):
        campaign = ss.Campaign(GRAPH, sample=50, precision=0.02, rng=0, **options)
        if stage != "Comparing":
            return campaign.plan(6).to_dict()
        table = campaign.compare([3, 5, 8], ["auto", "direct"], repeats=2).to_frame(by_repeat=True)
        return table.drop(columns="seconds").to_dict()

    assert result(client=client, progress=kill_once) == result()
    assert not victims


def test_an_unreachable_scheduler_is_one_clear_error(cli, example):
    with socket.socket() as unused:  # bound, so that nothing else can listen there
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        outcome = cli(f"maximize friendships.csv --budget 2 --scheduler {address}")
    assert outcome.status == 1 and "No Dask scheduler answers" in outcome.err
