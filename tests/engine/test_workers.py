import _thread
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
import pytest
from support.books import ASIAN, ENDLESS, LARGE, assert_same_bits, varied_book
from threadpoolctl import threadpool_info, threadpool_limits

import mcx
from mcx._engine.blas import one_blas_thread
from mcx._engine.book import price_book
from mcx._engine.options import RunOptions
from mcx._engine.workers import Runner, Workers
from mcx._trades.keywords import read_keywords


def our_threads():
    return [thread for thread in threading.enumerate() if thread.name.startswith("mcx")]


def test_calls_from_several_threads_at_once_each_give_the_bits_of_one_thread():
    book = varied_book()
    with ThreadPoolExecutor(3) as callers:
        alone, *others = callers.map(lambda threads: book.mc.price(threads=threads), [1, 2, 3])
    assert set(alone.mc_status) == {"ok", "warning", "error"}
    for other in others:
        assert_same_bits(other, alone)
    assert not our_threads()


def test_a_thread_that_runs_out_of_rows_joins_the_row_that_is_left():
    both_here = threading.Barrier(2, timeout=30)
    places = []
    with Workers(2) as workers:
        workers.supervise([lambda: places.extend(workers.map([both_here.wait] * 2)), lambda: None], None)
    assert sorted(places) == [0, 1]


def test_a_stream_makes_its_tasks_only_as_they_are_needed():
    numbers = iter(range(10**9))
    with Workers(2) as workers:
        results = Runner(workers).stream((partial(abs, n) for n in numbers), 10**9, 1.0)
        assert [next(results) for _ in range(600)] == list(range(600))
    assert next(numbers) < 2000


def test_a_task_treats_overflow_alike_on_every_thread():
    both_here = threading.Barrier(2, timeout=30)

    def overflow():
        both_here.wait()
        return np.exp(np.float64(1000))

    with Workers(2) as workers, np.errstate(all="ignore"):
        assert workers.map([overflow] * 2) == [np.inf] * 2


@pytest.mark.parametrize(("threads", "rows"), [(1, 1), (2, 1), (2, 3)])
def test_ctrl_c_ends_the_run_and_its_threads(threads, rows):
    mcx.price(**ASIAN)
    book = pd.DataFrame([ENDLESS] * rows)
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        book.mc.price(threads=threads)
    assert not our_threads()


def test_progress_rises_to_one_on_the_calling_thread():
    seen = []
    options = RunOptions(on_progress=lambda share: seen.append((share, threading.current_thread())))
    price_book(read_keywords(LARGE).book, options)
    shares, threads = zip(*seen, strict=True)
    assert list(shares) == sorted(shares)
    assert shares[-1] == 1
    assert set(threads) == {threading.current_thread()}


def test_blas_gets_its_threads_back_only_when_the_last_of_overlapping_runs_ends():
    def fewest():
        return min((library["num_threads"] for library in threadpool_info()), default=None)

    with threadpool_limits(2):
        if fewest() != 2:
            pytest.skip("this BLAS has no threads to limit")
        first, second = one_blas_thread(), one_blas_thread()
        first.__enter__(), second.__enter__()
        first.__exit__(None, None, None)
        assert fewest() == 1
        second.__exit__(None, None, None)
        assert fewest() == 2
