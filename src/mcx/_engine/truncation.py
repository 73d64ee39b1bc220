"""Sampling only those prices at expiry for which the trade pays."""

import numpy as np

from mcx._closed_forms.vanilla import normal_cdf
from mcx._core.specs import Floats
from mcx._engine.method import cannot_apply
from mcx._models.base import Dynamics
from mcx._models.law import Normal
from mcx._products.base import Product


def _final_state(dynamics: Dynamics) -> Normal:
    if dynamics.law is None or not dynamics.normal or dynamics.spec.assets > 1:
        raise cannot_apply("truncated", "the price at expiry must follow from one normal, as under exact gbm")
    return dynamics.law.of_sum(dynamics.final_cells, [1.0])


def terminal_clock(dynamics: Dynamics) -> Floats:
    """On this clock, the bridge's first coordinate alone sets the price at expiry."""
    variances = _final_state(dynamics).exposure[:, 0] ** 2
    return np.concatenate([(0.0,), np.cumsum(variances + 1e-14 * variances.mean())])


def truncation(product: Product, dynamics: Dynamics) -> tuple[float, float, float]:
    """The sampler's field of that name."""
    paying, final = product.paying_range(), _final_state(dynamics)
    if paying is None:
        raise cannot_apply("truncated", f"this {product.name} can pay whatever the price at expiry")
    low, high = ((dynamics.level(price) - final.mean) / final.deviation for price in paying)
    # Probabilities keep their digits only in the lower tail.
    sign = -1.0 if low > -high else 1.0
    start, end = sorted((normal_cdf(sign * low), normal_cdf(sign * high)))
    return start, max(end - start, 1e-300), sign
