"""The cost of one path's step from one date to the next."""

from functools import partial

from peers.trades import CALL, HESTON

from mcx._core import LANES, draws, run
from mcx._engine.choose import make_plan
from mcx._engine.contract import read_contract
from mcx._engine.plan import base_grid
from mcx._trades.keywords import read_keywords
from suite.report import Section, Target, table
from suite.timing import ask, ask_peer, best_of

DATES = 252
PLAIN_ASIAN = CALL | {"product": "asian", "fixings": DATES, "method": "plain"}
_JUMPS = {"jump_intensity": 0.5, "jump_mean": -0.1, "jump_vol": 0.15}
MODELS = {
    "gbm": {},
    "bachelier": {"vol": 20.0},
    "cev": {"vol": 2.0, "beta": 0.5},
    "heston": HESTON | {"vol": None},
    "merton": _JUMPS,
    "bates": HESTON | _JUMPS | {"vol": None},
    "sabr": {"vol": 2.0, "beta": 0.5, "vol_of_vol": 0.4, "rho": -0.3},
    "garch": {"garch_omega": 3e-6, "garch_alpha": 0.08, "garch_beta": 0.9},
    "ou": {"vol": 20.0, "kappa": 1.0, "theta": 100.0},
    "ito": {"drift": "rate * S", "diffusion": "vol * S"},
}
_PATHS = 4096
# The least multiples of Numba's speed and of QuantLib's.
_WANTED = {"avx512": (5, 100), "avx2": (3, 60)}
_WHOLE_CALL = f"""
import json, time, timeit, mcx, mcx._core
price = lambda: mcx.price(**{PLAIN_ASIAN}, paths=2**16, threads=1)
times, end = [], time.process_time() + 3  # As long as the peers get, so that a busy moment spoils neither.
while time.process_time() < end:
    times.append(timeit.timeit(price, timer=time.process_time, number=1))
print(json.dumps([mcx._core.simd(), min(times) / 2**16 / {DATES}]))
"""


def kernel(**terms):
    """A call into the core for some paths of the Asian, with a step for each date."""
    trade = read_keywords(PLAIN_ASIAN | terms).book.trade(0)
    product = read_contract(trade).product
    job = make_plan(trade, product, base_grid(product)).simulation().job
    return partial(run.accumulate, job, 1, 0, 1, 0, _PATHS)


def plain_step():
    return best_of(20, kernel())[0] / (_PATHS * DATES)


def _draw(function):
    for block in range(_PATHS // LANES):
        function(1, block, 1, DATES)


def measure(quick):
    works = {
        "the generator alone: 64 random bits": partial(_draw, draws.words),
        "the generator alone: a normal": partial(_draw, draws.normals),
        **{name: kernel(model=name, **terms) for name, terms in MODELS.items()},
        "gbm, sobol+bridge": kernel(method="sobol+bridge"),
    }
    costs = dict(zip(works, best_of(5 if quick else 30, *works.values()), strict=True))
    rows = [[name, 1e9 * cost / (_PATHS * DATES), cost / costs["gbm"]] for name, cost in costs.items()]
    targets = [
        Target(
            "a Sobol-and-bridge step, in plain steps", costs["gbm, sobol+bridge"] / costs["gbm"], most=2.5
        ),
        Target("a Heston step, in plain steps", costs["heston"] / costs["gbm"], most=6),
    ]
    return Section([table(["step", "ns", "plain steps"], rows)], targets)


def measure_against_peers(quick):
    """All take turns and keep their best time, so that a slow spell of the machine counts against none."""
    peers, ours = {}, {}
    for _ in range(1 if quick else 4):
        for name in ("Numba", "QuantLib"):
            cost = ask_peer(name.lower(), "step", 0.5 if quick else 3)
            peers[name] = cost and min(cost, peers.get(name) or cost)
        for cap in ("avx512", "avx2", "baseline"):
            # A cap that the processor cannot reach gives a lower set, under its own name.
            simd, cost = ask("-c", _WHOLE_CALL, MCX_SIMD=cap)
            ours[simd] = min(cost, ours.get(simd, cost))
    rows = [[f"mcx, {simd}", 1e9 * cost] for simd, cost in ours.items()]
    rows += [[name, cost and 1e9 * cost] for name, cost in peers.items()]
    targets = [
        Target(
            f"speed with {simd}, against {name}'s",
            cost / ours[simd] if cost and simd in ours else None,
            least,
        )
        for simd, wanted in _WANTED.items()
        for (name, cost), least in zip(peers.items(), wanted, strict=True)
    ]
    return Section([table(["plain Asian, one thread", "ns a path and date"], rows)], targets)
