import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pandas as pd
import pytest
from support.books import ASIAN, ENDLESS, LARGE, MARKET, assert_same_bits, varied_book

import mcx
from mcx._core import simd
from mcx._engine.book import price_book
from mcx._engine.cluster import chunks, run
from mcx._engine.cluster.executors import Backend
from mcx._engine.cluster.workers import ClusterWorkers
from mcx._engine.options import RunOptions
from mcx._trades.keywords import read_keywords

SPAWN = multiprocessing.get_context("spawn")


@pytest.fixture(scope="module")
def local():
    return varied_book().mc.price()


class Inline(Executor):
    """Runs each task as it is submitted, and keeps the replies."""

    def __init__(self):
        self.replies = []

    def submit(self, function, /, *arguments):
        future = Future()
        try:
            self.replies.append(self.call(function, *arguments))
            future.set_result(self.replies[-1])
        except ImportError as error:
            future.set_exception(error)
        return future

    def call(self, function, *arguments):
        return function(*arguments)


class Stalled(Inline):
    """Has 100 workers, which answer the greeting and return the first chunk, and then never finish anything."""

    _max_workers = 100

    def __init__(self):
        super().__init__()
        self.held = []

    def submit(self, function, /, *arguments):
        if len(self.replies) < 2:
            return super().submit(function, *arguments)
        self.held.append(Future())
        return self.held[-1]


def test_a_process_pool_gives_the_local_bits_and_its_death_is_a_clear_error(local):
    with ProcessPoolExecutor(1, SPAWN) as pool:
        assert_same_bits(varied_book().mc.price(executor=pool), local)
        pool.submit(os._exit, 1).exception()
        with pytest.raises(mcx.RunError, match=r"could not finish the run \(BrokenProcessPool"):
            mcx.price(**ASIAN, executor=pool)


def test_ipyparallel_gives_the_local_bits(local, tmp_path):
    ipyparallel = pytest.importorskip("ipyparallel")
    loopback = {"controller_ip": "127.0.0.1", "controller_location": "127.0.0.1"}
    with ipyparallel.Cluster(n=1, profile_dir=str(tmp_path), log_level=40, **loopback) as client:
        assert_same_bits(varied_book().mc.price(executor=client.executor()), local)


def test_rows_that_a_worker_had_no_time_for_are_sent_again(local, monkeypatch):
    monkeypatch.setattr(run, "_MOST_SECONDS", 0.0)
    with ThreadPoolExecutor(2) as pool:
        assert_same_bits(varied_book().mc.price(executor=pool), local)


def test_small_rows_go_many_to_a_task():
    executor = Inline()
    pd.DataFrame([MARKET] * 2000 + [MARKET | {"product": "forward", "type": None}] * 400).mc.price(
        executor=executor
    )
    assert len(executor.replies) < 150


def test_a_large_row_is_split_into_tasks_that_return_only_moments():
    executor = Inline()
    mcx.price(**LARGE, executor=executor)
    assert len(executor.replies) >= 6
    assert max(len(pickle.dumps(reply)) for reply in executor.replies) < 2000


def test_a_row_that_grows_large_on_the_way_to_its_tolerance_is_handed_back():
    trade = read_keywords(ASIAN | {"method": "plain", "tolerance": 1e-3}).book.trade(0)
    chunk = chunks.price_chunk([chunks.Row(7, trade, 0)], most_work=1e7, most_seconds=1.0)
    assert (chunk.outcomes, chunk.large, chunk.left) == ({}, [7], [])


def test_one_row_feeds_a_hundred_workers_with_a_bounded_number_of_tasks_which_ctrl_c_cancels():
    executor, full_for = Stalled(), []

    def interrupt_once_full(share):
        if len(executor.held) >= 200:
            full_for.append(share)
        if len(full_for) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        price_book(
            read_keywords(ENDLESS).book, RunOptions(executor=executor, on_progress=interrupt_once_full)
        )
    assert len(executor.held) == 204
    assert all(future.cancelled() for future in executor.held)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("mcx")]


def test_a_task_raises_here_what_it_raised_on_the_worker():
    with ClusterWorkers(Backend(Inline())) as cluster, pytest.raises(ZeroDivisionError):
        list(cluster.send(iter([partial(divmod, 1, 0)])))


def test_a_worker_with_another_version_is_refused_before_any_work(monkeypatch):
    class Older(Inline):
        def call(self, function, *arguments):
            with monkeypatch.context() as worker:
                worker.setattr(mcx, "__version__", "0.0.1")
                return function(*arguments)

    executor = Older()
    with pytest.raises(mcx.RunError, match=f"version 0.0.1, but this is version {mcx.__version__}"):
        mcx.price(**LARGE, executor=executor)
    assert len(executor.replies) == 1


def test_a_worker_without_mcx_is_told_to_install_it():
    class Bare(Inline):
        def call(self, function, *arguments):
            program = (
                "import pickle, sys\nfunction, arguments = pickle.load(sys.stdin.buffer)\n"
                "try: function(*arguments)\nexcept Exception as error: pickle.dump(error, sys.stdout.buffer)"
            )
            command, message = (
                [sys.executable, "-I", "-S", "-c", program],
                pickle.dumps((function, arguments)),
            )
            raise pickle.loads(subprocess.run(command, input=message, capture_output=True, check=True).stdout)

    with pytest.raises(mcx.RunError, match=r"No module named 'mcx'.*install mcx version"):
        mcx.price(**ASIAN, executor=Bare())


@pytest.mark.skipif(simd() == "baseline", reason="there is no lower instruction set")
def test_workers_with_another_instruction_set_agree_to_rounding_and_draw_a_warning(monkeypatch):
    monkeypatch.setenv("MCX_SIMD", "baseline")
    with ProcessPoolExecutor(1, SPAWN) as pool, pytest.warns(UserWarning, match="workers use baseline"):
        price = mcx.price(**ASIAN, executor=pool).price
    assert price == pytest.approx(mcx.price(**ASIAN).price, rel=1e-12)


def test_an_executor_that_was_shut_down_is_a_clear_error():
    pool = ThreadPoolExecutor(1)
    pool.shutdown()
    with pytest.raises(mcx.RunError, match="after shutdown"):
        mcx.price(**ASIAN, executor=pool)


def test_a_row_led_from_here_gives_the_local_bits_for_its_greeks_and_upper_bound(monkeypatch):
    monkeypatch.setattr(run, "_ROW_WORK_WHEN_IDLE", 0)
    monkeypatch.setattr("mcx._engine.cluster.workers.LEAST_WORK", 1)
    put = MARKET | {
        "product": "bermudan",
        "type": "put",
        "exercises": 3,
        "greeks": "delta",
        "upper_bound": True,
    }
    book, executor = pd.DataFrame([put]), Inline()
    assert_same_bits(book.mc.price(executor=executor), book.mc.price())
    assert len(executor.replies) > 10
