"""Dask, which can say how many workers it has at any moment, and ask each of them."""

import pickle
import time
from concurrent.futures import Future
from typing import Any
from uuid import uuid4

from mcx._engine.cluster.executors import Backend
from mcx._engine.cluster.messages import RawReply, failure, lacks_mcx
from mcx._engine.options import RunError

CONNECT_SECONDS = 4.0
# Long enough for a worker to be restarted, or for an adaptive cluster to start its first.
NO_WORKER_SECONDS = 30.0
_RECOUNT_SECONDS = 1.0


def connect(address: str) -> Any:
    remedy = "give the address that `dask scheduler` prints, such as tcp://HOST:8786"
    if not address.strip():
        raise RunError(f"the cluster's address is empty: {remedy}")
    try:
        import distributed
    except ImportError:
        raise RunError("a cluster's address needs Dask: pip install 'mcx[dask]'") from None
    client: Any = distributed.Client
    try:
        return client(address.strip(), timeout=CONNECT_SECONDS, set_as_default=False, name="mcx")
    except Exception as error:
        raise RunError(f"no Dask scheduler answers at {address}: {remedy}") from error


class DaskBackend(Backend):
    def __init__(self, client: Any) -> None:
        if client.asynchronous:
            raise RunError(
                "the Dask client is asynchronous: give an ordinary one, or the scheduler's address"
            )
        if client.status != "running":
            raise RunError(f"the Dask client is {client.status}: give one that is connected")
        super().__init__(client.get_executor(pure=False))
        self._client = client
        self._counted = self._staffed = time.monotonic()
        self._count_threads()

    def submit(self, request: bytes) -> "Future[RawReply]":
        future: Future[RawReply] = self._executor.submit(pickle.loads, request, key=f"mcx-{uuid4().hex}")
        return future

    def greet(self, request: bytes) -> list[RawReply]:
        replies = list(self._client.run(pickle.loads, request, on_error="return").values())
        for reply in replies:
            if isinstance(reply, Exception) and lacks_mcx(reply):
                raise reply
        # A worker that has just died is Dask's to deal with.
        return [reply for reply in replies if not isinstance(reply, Exception)]

    def watch(self) -> None:
        if time.monotonic() - self._counted >= _RECOUNT_SECONDS:
            self._count_threads()
        if self._counted - self._staffed > NO_WORKER_SECONDS:
            raise RunError(
                f"the scheduler has had no workers for {NO_WORKER_SECONDS:g} seconds: start some with `dask worker`"
            )

    def _count_threads(self) -> None:
        try:
            threads = sum(self._client.nthreads().values())
        except Exception as error:
            raise failure(error) from error
        self.slots, self._counted = max(threads, 1), time.monotonic()
        if threads:
            self._staffed = self._counted
