"""Pictures, drawn with matplotlib: ``pip install 'mcx[plot]'``.

Each function draws on ``ax``, or else on a new figure, and returns the axes. Save them with
``ax.figure.savefig(name)``.
"""

from mcx.plot._studies import comparison, convergence, runs
from mcx.plot._trades import exercise_boundary, paths, payoff_distribution

__all__ = ["comparison", "convergence", "exercise_boundary", "paths", "payoff_distribution", "runs"]
