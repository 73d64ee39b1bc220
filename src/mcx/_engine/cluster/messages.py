"""What goes to a worker, and what comes back.

A request is bytes that `pickle.loads` both unpacks and runs. So an executor sees only the standard library: a
scheduler needs no mcx, and on a worker without it the task fails in the ordinary way, rather than breaking the pool.
"""

import pickle
import platform
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from mcx._core import simd
from mcx._engine.blas import one_blas_thread
from mcx._engine.options import RunError
from mcx._engine.workers import Task

# The worker's version, its arithmetic, and the pickled outcome. Every release must keep this shape, and the name
# and arguments of `answer`, so that any two can tell each other their versions.
RawReply = tuple[str, str, bytes]

_NOT_INSTALLED = ("ModuleNotFoundError", "ImportError", "AttributeError")


class Reply(NamedTuple):
    arithmetic: str
    value: Any
    # What the task itself raised, as it would have on this machine.
    error: Exception | None


class _Request(NamedTuple):
    version: str
    task: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return answer, tuple(self)


def request(task: Task[Any]) -> bytes:
    return pickle.dumps(_Request(_version(), pickle.dumps(task)))


def answer(version: str, task: bytes) -> RawReply:
    """Runs on the worker."""
    return _version(), arithmetic(), pickle.dumps(_outcome(task)) if version == _version() else b""


def _outcome(task: bytes) -> tuple[Any, Exception | None]:
    try:
        with np.errstate(all="ignore"), one_blas_thread():
            return pickle.loads(task)(), None
    except Exception as error:
        return None, error


def read_reply(reply: RawReply) -> Reply:
    version, its_arithmetic, outcome = reply
    if version != _version():
        raise RunError(
            f"a worker has mcx version {version}, but this is version {_version()}: install the same on every worker"
        )
    return Reply(its_arithmetic, *pickle.loads(outcome))


def lacks_mcx(error: BaseException) -> bool:
    # ipyparallel wraps a worker's exception, and keeps its name.
    return getattr(error, "ename", type(error).__name__) in _NOT_INSTALLED


def failure(error: BaseException) -> RunError:
    """For an exception from the executor, rather than from the task."""
    cause = f"{type(error).__name__}: {error}".splitlines()[0].rstrip(":. ")
    if lacks_mcx(error):
        return RunError(
            f"a worker cannot run mcx ({cause}): install mcx version {_version()} on every worker"
        )
    return RunError(f"the executor could not finish the run ({cause})")


def arithmetic() -> str:
    """What decides the last bits of a result."""
    machine = {"amd64": "x86_64", "arm64": "aarch64"}.get(platform.machine().lower(), platform.machine())
    return f"{simd()} on {platform.system()} {machine} with NumPy {np.__version__}"


def _version() -> str:
    return str(import_module("mcx").__version__)
