import math

import pytest

from mcx._engine.greeks.stencils import NARROW, WIDE, Stencil, place, rounded


def apply(weights, function):
    return sum(weight * function(bump) for bump, weight in weights.items())


@pytest.mark.parametrize("step", [0.5, -0.25])
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("shape", [WIDE[2].usual, WIDE[2].one_sided, NARROW[2].one_sided])
def test_a_stencil_differentiates_polynomials_exactly(shape, order, step):
    degree = len(shape.offsets) - 1
    found = apply(Stencil(shape, step).weights(order), lambda x: (1 + x) ** degree)
    assert found == pytest.approx(math.perm(degree, order), rel=1e-10)


@pytest.mark.parametrize("order", [1, 2])
def test_the_check_exceeds_the_truncation_error(order):
    stencil = Stencil(WIDE[order].usual, 0.2)
    error = apply(stencil.weights(order), math.exp) - 1
    assert 0 < 10 * abs(error) < abs(apply(stencil.check_weights(order), math.exp))


def test_a_stencil_shrinks_a_little_to_stay_central():
    assert place(WIDE[2], 1.0, lambda bump: bump > -3) == Stencil(WIDE[2].usual, 0.5)


def test_a_stencil_turns_away_from_a_near_wall():
    assert max(place(WIDE[2], 1.0, lambda bump: bump < 0.01).bumps) == 0


def test_a_stencil_fits_a_narrow_corridor():
    assert all(
        -0.001 < bump < 0.002 for bump in place(WIDE[2], 1.0, lambda bump: -0.001 < bump < 0.002).bumps
    )


def test_there_is_no_stencil_without_room():
    assert place(WIDE[1], 1.0, lambda bump: bump == 0) is None


def test_a_rounded_step_adds_to_a_round_number_exactly():
    step = rounded(3e-7)
    assert step == pytest.approx(3e-7, rel=0.13)
    assert (100 + step) - 100 == step
