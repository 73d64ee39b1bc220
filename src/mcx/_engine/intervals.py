"""How many standard errors a confidence interval reaches."""

from functools import lru_cache

DEFAULT_CONFIDENCE = 0.95


@lru_cache(maxsize=1024)
def student_quantile(freedom: float, confidence: float) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(freedom, (1 + confidence) / 2))
