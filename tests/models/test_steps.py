"""Each kernel against a naive NumPy twin, path by path, on the same normals."""

import numpy as np
import pytest
from scipy import stats
from support.models import CALL, CEV, FAR_FROM_FELLER, GARCH, HESTON, LOGNORMAL_SABR, MARKET, MERTON, OU, SABR

from mcx._core import run
from mcx._engine.choose import make_plan
from mcx._engine.contract import read_contract
from mcx._engine.estimate import MEANS
from mcx._engine.plan import Plan, base_grid
from mcx._trades.trade import Trade

CARRY = 0.04


def traced(terms, steps):
    """The normals (factor, step, path), those of any jumps (coordinate, path), the state (node, row, path), times."""
    product = read_contract(Trade(**MARKET | CALL | terms)).product
    plan = Plan(product, base_grid(product).with_steps(steps), frozenset())
    blocks = run.trace(plan.simulation().job, 1, 0, 8, paths=True)
    shocks, state = (np.concatenate(list(blocks[name]), axis=-1) for name in ("shocks", "state"))
    steps, paths = plan.grid.steps, shocks.shape[-1]
    own, jumps = np.split(shocks.reshape(-1, paths), [steps * plan.dynamics.spec.factors])
    return own.reshape(-1, steps, paths), jumps, state.reshape(steps + 1, -1, paths), plan.grid.times


def gamma(shape, z):
    return stats.gamma.isf(stats.norm.sf(z), shape)


def variance_moments(p, v, dt):
    decay = np.exp(-p["kappa"] * dt)
    spread = p["vol_of_vol"] ** 2 * (1 - decay) / p["kappa"] * (v * decay + p["theta"] * (1 - decay) / 2)
    return p["theta"] + (v - p["theta"]) * decay, spread


def qe_variance(p, v, dt, z, gain):
    """The next variance, and log E[exp(gain times it)], in Andersen's notation."""
    m, s2 = variance_moments(p, v, dt)
    psi = s2 / m**2
    inverse = 2 / np.minimum(psi, 1.5)
    b2 = inverse - 1 + np.sqrt(inverse * (inverse - 1))
    a, zero = m / (1 + b2), (psi - 1) / (psi + 1)
    beta = (1 - zero) / m
    quadratic = (
        a * (np.sqrt(b2) + z[0]) ** 2,
        gain * b2 * a / (1 - 2 * gain * a) - np.log(1 - 2 * gain * a) / 2,
    )
    exponential = np.maximum(np.log((1 - zero) / stats.norm.sf(z[0])), 0) / beta
    return np.where(
        psi <= 1.5, quadratic, (exponential, np.log(np.abs(zero + beta * (1 - zero) / (beta - gain))))
    )


def exact_variance(p, v, dt, z, gain):
    decay = np.exp(-p["kappa"] * dt)
    unit = p["vol_of_vol"] ** 2 * (1 - decay) / (4 * p["kappa"])
    shape, centre = 2 * p["kappa"] * p["theta"] / p["vol_of_vol"] ** 2, v * decay / unit
    descent = 2 * gamma(1 - shape, z[1])
    away = (np.sqrt(np.abs(centre - descent)) + z[0]) ** 2 + z[2] ** 2
    chi_square = np.where(centre > descent, away, (1 - centre / descent) * 2 * gamma(shape, z[0]))
    return unit * chi_square, centre * gain * unit / (1 - 2 * gain * unit) - shape * np.log(
        1 - 2 * gain * unit
    )


@pytest.mark.parametrize(
    ("p", "draw", "steps"),
    [(HESTON, qe_variance, 2), (HESTON, qe_variance, 16), (FAR_FROM_FELLER, exact_variance, 4)],
)
def test_heston_follows_its_twin(p, draw, steps):
    z, _, state, _ = traced(p, steps)
    dt, kappa, sigma, rho = 1 / steps, p["kappa"], p["vol_of_vol"], p["rho"]
    weight = np.tanh(kappa * dt / 2) / kappa
    gain = rho * (1 + kappa * weight) / sigma - rho**2 * weight / 2
    for k, (x, v) in enumerate(state[:-1]):
        after, log_mean = draw(p, v, dt, z[:, k], gain)
        mean, spread = variance_moments(p, v, dt)
        total, expected = (weight * (v + end) + p["theta"] * (dt - 2 * weight) for end in (after, mean))
        own = (1 - rho**2) * total + rho**2 * (expected - (1 + kappa * weight) ** 2 * spread / sigma**2)
        own = np.maximum(own, 0)
        x = x + CARRY * dt + gain * after - log_mean - own / 2 + np.sqrt(own) * z[-1, k]
        np.testing.assert_allclose(state[k + 1], [x, after], rtol=1e-7, atol=1e-7)


def test_the_exact_variance_is_a_noncentral_chi_square():
    p = FAR_FROM_FELLER
    z = np.random.default_rng(1).standard_normal((3, 20_000))
    unit = (1 - np.exp(-0.125)) / 2
    sample = exact_variance(p, 0.04, 0.25, z, 0.0)[0] / unit
    assert stats.kstest(sample, stats.ncx2(0.08, 0.04 * np.exp(-0.125) / unit).cdf).pvalue > 0.01


@pytest.mark.parametrize("scheme", ["euler", "milstein"])
def test_full_truncation_follows_its_twin(scheme):
    z, _, state, _ = traced(HESTON | {"scheme": scheme}, 4)
    assert state[:, 1].min() < 0
    for k, (x, v) in enumerate(state[:-1]):
        used, dz = np.maximum(v, 0), z[0, k] / 2
        second = (scheme == "milstein") * (v > 0) * 0.5**2 / 4 * (dz**2 - 0.25)
        x = x + (CARRY - used / 2) / 4 + np.sqrt(used) * (-0.7 * dz + np.sqrt(0.51) * z[1, k] / 2)
        v = v + 1.5 * (0.04 - used) / 4 + 0.5 * np.sqrt(used) * dz + second
        np.testing.assert_allclose(state[k + 1], [x, v], rtol=1e-11, atol=1e-14)


def cev_step(price, beta, variance, z):
    unit = (1 - beta) ** 2 * variance
    room = price ** (2 - 2 * beta) / unit - 2 * gamma(0.5 / (1 - beta), z[2])
    bessel = (np.sqrt(np.abs(room)) + z[0]) ** 2 + z[1] ** 2
    return (room > 0) * (unit * bessel) ** (0.5 / (1 - beta))


def test_cev_follows_its_twin_to_absorption():
    z, _, state, _ = traced(CEV | {"vol": 12}, 4)
    assert 0.1 < np.mean(state[-1] == 0) < 0.9
    for k, (price,) in enumerate(state[:-1]):
        after = np.exp(CARRY / 4) * cev_step(price, 0.5, 144 * -np.expm1(-CARRY / 4) / CARRY, z[:, k])
        np.testing.assert_allclose(state[k + 1, 0], after, rtol=1e-5, atol=1e-5)


def shared_growth(beta, wander, s, z):
    b = 1 - beta
    linear = s * (1 + s * (b * (b + 3) * s / 4 - (1 + b) * wander / 2) / (1 + b * s * s))
    scale = 1 - s * (wander - b * s)
    # The ratio of two normal densities has a mean of 1.
    return stats.norm.pdf(z, linear / scale, scale**-0.5) / stats.norm.pdf(z)


def test_sabr_follows_its_twin():
    z, _, state, times = traced(SABR | {"vol": 1.0}, 4)
    forwards = state[:, 0] * np.exp(CARRY * (1 - times))[:, None]

    def half(forward, vol, shock):
        wander = 0.6 / 8**0.5
        shared = -0.4 * vol / np.sqrt(8 * forward)
        return forward * shared_growth(0.5, wander, shared, shock), vol * np.exp(
            wander * shock - wander**2 / 2
        )

    for k in range(4):
        forward, vol = half(forwards[k], state[k, 1], (z[0, k] + z[4, k]) / 2**0.5)
        forward = cev_step(forward, 0.5, 0.84 * vol**2 / 4, z[1:4, k])
        after = half(forward, vol, (z[0, k] - z[4, k]) / 2**0.5)
        np.testing.assert_allclose([forwards[k + 1], state[k + 1, 1]], after, rtol=1e-8)


def test_lognormal_sabr_follows_its_twin():
    z, _, state, _ = traced(LOGNORMAL_SABR, 4)
    for k, (x, multiple) in enumerate(state[:-1]):
        growth, deviation = np.exp(0.3 * z[0, k] - 0.045), 0.1 * multiple
        own = 0.84 * deviation**2 * (1 + 4 * growth * np.exp(0.045) + growth**2) / 6
        x = x + CARRY / 4 + np.log(shared_growth(1, 0.3, -0.4 * deviation, z[0, k]))
        after = x - own / 2 + np.sqrt(own) * z[1, k], multiple * growth
        np.testing.assert_allclose(state[k + 1], after, rtol=1e-12)


def test_sabr_by_euler_follows_its_twin():
    z, _, state, times = traced(SABR | {"scheme": "euler"}, 4)
    forwards = state[:, 0] * np.exp(CARRY * (1 - times))[:, None]
    noise = state[:-1, 1] * np.sqrt(forwards[:-1]) * (-0.4 * z[0] + 0.84**0.5 * z[1])
    np.testing.assert_allclose(forwards[1:], np.maximum(forwards[:-1] + noise, 0), rtol=1e-11)


def test_garch_on_half_days_follows_a_twin_on_whole_days():
    z, _, state, _ = traced(GARCH | {"expiry": 10 / 252}, 20)
    x, h = np.log(100), 0.04 / 252
    for day, shock in enumerate((z[0, ::2] + z[0, 1::2]) / 2**0.5, start=1):
        x, h = x + CARRY / 252 - h / 2 + np.sqrt(h) * shock, 4e-6 + 0.08 * h * (shock - 0.3) ** 2 + 0.89 * h
        np.testing.assert_allclose(state[2 * day, :2], [x, 252 * h], rtol=1e-11)


def test_merton_follows_its_twin():
    z, jumps, state, times = traced(MERTON | {"jump_intensity": 3}, 5)
    drift = CARRY - 0.02 - 3 * np.expm1(-0.1 + 0.15**2 / 2)
    x = np.log(100) + drift * times[1:, None] + 0.2 * np.cumsum(z[0], axis=0) / 5**0.5
    for path, count in enumerate(stats.poisson.ppf(stats.norm.cdf(jumps[0]), 3).astype(int)):
        rest = -0.1 * count + 0.15 * np.sqrt(count) * jumps[1, path]
        for left, (timing, detail) in zip(range(count, 0, -1), jumps[2:, path].reshape(-1, 2), strict=False):
            size = rest / left + 0.15 * np.sqrt(1 - 1 / left) * detail
            x[times[1:] >= stats.norm.cdf(timing), path] += size
            rest -= size
    np.testing.assert_allclose(state[1:, 0], x, rtol=1e-12)


def test_ou_follows_its_twin():
    z, _, state, _ = traced(OU, 4)
    after = 105 + (state[:-1, 0] - 105) * np.exp(-0.5) + 20 * np.sqrt(-np.expm1(-1) / 4) * z[0]
    np.testing.assert_allclose(state[1:, 0], after, rtol=1e-12)


@pytest.mark.parametrize(
    "terms", [HESTON, FAR_FROM_FELLER, FAR_FROM_FELLER | {"scheme": "qe"}, HESTON | {"rho": 0.6}]
)
def test_hestons_controls_have_the_means_of_the_steps_as_simulated(terms):
    """On three long steps the model's own means would be far off."""
    product = read_contract(Trade(**MARKET | CALL | terms)).product
    simulation = make_plan(Trade(), product, base_grid(product).with_steps(3)).simulation()
    means = run.accumulate(simulation.job, 1, 0, 32, 0, 4096)[:, MEANS + 1 : MEANS + 8]
    errors = stats.sem(means)
    assert (np.abs(means.mean(axis=0) - simulation.control_means) < 4 * errors).all()
    assert (errors[3:] < 1e-3 * means[0, 3:]).all()
