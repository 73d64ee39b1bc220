import json
import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")


def seconds(work, clock=time.process_time):
    start = clock()
    work()
    return clock() - start


def best_of(repeats, *works, clock=time.process_time):
    """The least time of each. They take turns, so that a busy moment falls on all."""
    rounds = [[seconds(work, clock) for work in works] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def ask(*arguments, python=sys.executable, **environment):
    """Runs Python, and reads the last line that it prints as JSON."""
    command, environment = [python, *map(str, arguments)], os.environ | environment
    output = subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout
    return json.loads(output.splitlines()[-1])


def ask_peer(peer, task, budget, *races):
    """A peer runs in its own environment under MCX_PEERS if it has one there, else in this one."""
    own = Path(os.environ.get("MCX_PEERS", ROOT / ".venv-peers"), peer, "bin", "python")
    script = ROOT / "benchmarks" / "peers" / f"with_{peer}.py"
    try:
        return ask(
            script, task, budget, *races, python=own if own.exists() else sys.executable, **_ONE_THREAD
        )
    except subprocess.CalledProcessError:
        print(f"{peer} could not run, and is left out: `make bench` installs the peers.", file=sys.stderr)
        return None
