"""Early exercise by least squares: fits a policy on paths of its own, and measures how far it falls short."""

from mcx._engine.exercise.boundary import exercise_boundary
from mcx._engine.exercise.certain import value_with_foresight
from mcx._engine.exercise.fitting import Fitted, bias_warnings, fit, upper_bound

__all__ = ["Fitted", "bias_warnings", "exercise_boundary", "fit", "upper_bound", "value_with_foresight"]
