"""Options that may be exercised early. The engine fits a policy; a product that follows it is like any other."""

from mcx._products.exercise.options import (
    BERMUDAN_FORMS,
    American,
    Bermudan,
    EarlyExercise,
    has_early_exercise,
)

__all__ = ["BERMUDAN_FORMS", "American", "Bermudan", "EarlyExercise", "has_early_exercise"]
