"""A real cluster of worker processes, on loopback."""

import os
import socket

import pytest
from click.testing import CliRunner
from support.books import ASIAN, LARGE, assert_same_bits, varied_book

import mcx
from mcx._cli import main
from mcx._engine.book import price_book
from mcx._engine.cluster import dask
from mcx._engine.options import RunOptions
from mcx._trades.keywords import read_keywords

distributed = pytest.importorskip("distributed")

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_client_gives_the_local_bits_and_is_left_running(client):
    assert_same_bits(varied_book().mc.price(executor=client), varied_book().mc.price())
    assert client.submit(abs, -1).result() == 1


def test_the_command_prints_the_same_from_a_schedulers_address(client, tmp_path):
    varied_book().to_csv(tmp_path / "book.csv", index=False)
    command = ["price", str(tmp_path / "book.csv"), "-o", "-"]
    there = CliRunner().invoke(main, [*command, "--cluster", client.scheduler.address])
    assert "mc_price" in there.stdout
    assert there.stdout == CliRunner().invoke(main, command).stdout


def test_one_worker_with_another_version_among_others_is_refused(client):
    def set_version(version):
        import mcx

        mcx.__version__ = version

    one = [min(client.nthreads())]
    client.run(set_version, "0.0.1", workers=one)
    try:
        with pytest.raises(mcx.RunError, match=r"a worker has mcx version 0\.0\.1"):
            mcx.price(**ASIAN, executor=client)
    finally:
        client.run(set_version, mcx.__version__, workers=one)


def test_a_worker_killed_in_the_middle_of_a_run_changes_no_bit(client):
    book = read_keywords(LARGE | {"paths": 4_000_000}).book
    processes, killed = client.run(os.getpid), []

    def kill_a_busy_worker(share):
        busy = [worker for worker, tasks in client.processing().items() if tasks]
        if share > 0 and busy and not killed:
            killed.append(processes[busy[0]])
            os.kill(killed[0], 9)

    there = price_book(book, RunOptions(executor=client, on_progress=kill_a_busy_worker)).columns
    here = price_book(book, RunOptions()).columns
    assert killed
    assert [there[name][0] for name in ("price", "std_error")] == [
        here[name][0] for name in ("price", "std_error")
    ]


def test_no_scheduler_at_the_address_is_a_clear_error(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"tcp://127.0.0.1:{server.getsockname()[1]}"
    monkeypatch.setattr(dask, "CONNECT_SECONDS", 0.2)
    with pytest.raises(mcx.RunError, match=f"no Dask scheduler answers at {address}"):
        mcx.price(**ASIAN, executor=address)


def test_a_scheduler_without_workers_does_not_hang_the_run(monkeypatch):
    monkeypatch.setattr(dask, "NO_WORKER_SECONDS", 0.1)
    with (
        distributed.LocalCluster(n_workers=0, **LOOPBACK) as cluster,
        pytest.raises(mcx.RunError, match="no workers"),
    ):
        mcx.price(**ASIAN, executor=cluster.scheduler_address)
