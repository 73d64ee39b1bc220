"""A Monte Carlo option pricer for trades that live in spreadsheets.

`price` prices one trade. Importing mcx also gives every DataFrame `df.mc.price()`, which prices each row.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from mcx import _accessor  # noqa: F401  (registers df.mc)
from mcx._engine.options import RunError
from mcx._sheets.errors import WorkbookError
from mcx._trades.notes import TradeError
from mcx._version import __version__

if TYPE_CHECKING:
    from mcx import plot, random, timeseries
    from mcx._api import price
    from mcx._engine.result import Result
    from mcx._toolkit.compare import compare
    from mcx._toolkit.convergence import convergence
    from mcx._toolkit.integrate import Integral, integrate
    from mcx._toolkit.lsm import LeastSquares, lsm
    from mcx._toolkit.simulate import simulate
    from mcx._workbook import price_workbook

__all__ = [
    "Integral",
    "LeastSquares",
    "Result",
    "RunError",
    "TradeError",
    "WorkbookError",
    "__version__",
    "compare",
    "convergence",
    "integrate",
    "lsm",
    "plot",
    "price",
    "price_workbook",
    "random",
    "simulate",
    "timeseries",
]

# So that a traceback shows the name by which to catch them.
RunError.__module__ = TradeError.__module__ = WorkbookError.__module__ = __name__

# Loaded on first use, to keep `import mcx` quick: each name, and the module that has it or is it.
_LAZY = {
    "Integral": "mcx._toolkit.integrate",
    "LeastSquares": "mcx._toolkit.lsm",
    "Result": "mcx._engine.result",
    "compare": "mcx._toolkit.compare",
    "convergence": "mcx._toolkit.convergence",
    "integrate": "mcx._toolkit.integrate",
    "lsm": "mcx._toolkit.lsm",
    "plot": "mcx.plot",
    "price": "mcx._api",
    "price_workbook": "mcx._workbook",
    "random": "mcx.random",
    "simulate": "mcx._toolkit.simulate",
    "timeseries": "mcx.timeseries",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'mcx' has no attribute {name!r}")
        module = _import_module(_LAZY[name])
        globals()[name] = module if _LAZY[name] == f"mcx.{name}" else getattr(module, name)
        return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)
