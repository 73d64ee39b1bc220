import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcx._core.bridge import coordinates_of
from mcx._engine.construction import bridged


def as_matrix(built):
    """Each step's normal as a row of loadings on the coordinates."""
    rows = np.zeros((built.steps, built.steps))
    rows[built.order, np.arange(built.steps)] = 1
    if len(built.mix_rows):
        rows[built.mix_rows] = np.reshape(built.mix, (len(built.mix_rows), -1)) @ rows[built.mix_rows]
    for pair, (a, b) in zip(
        np.reshape(built.split_rows, (-1, 2)), np.reshape(built.split_weights, (-1, 2)), strict=True
    ):
        rows[pair] = np.array([[a, b], [b, -a]]) @ rows[pair]
    return rows


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.floats(1e-6, 10), min_size=1, max_size=70), st.booleans())
def test_any_grid_gets_independent_unit_normals(spans, pca):
    matrix = as_matrix(bridged(np.cumsum([0, *spans]), (1.0,), pca=pca))
    np.testing.assert_allclose(matrix @ matrix.T, np.eye(len(spans)), atol=1e-9)


@pytest.mark.parametrize("options", [{"pca": False}, {"pca": True, "keep_first": True}])
def test_the_first_coordinate_alone_sets_the_end_of_the_path(options):
    clock = np.array([0, 0.1, 0.15, 0.7, 0.9, 2])
    end = np.sqrt(np.diff(clock)) @ as_matrix(bridged(clock, (1.0,), **options))
    np.testing.assert_allclose(end, [np.sqrt(2), 0, 0, 0, 0], atol=1e-12)


@pytest.mark.parametrize(("steps", "tolerance"), [(12, 1e-10), (252, 0.01)])
def test_principal_components_have_the_covariances_eigenvalues(steps, tolerance):
    clock = np.linspace(0, 1, steps + 1) ** 1.2
    path = np.cumsum(np.sqrt(np.diff(clock))[:, None] * as_matrix(bridged(clock, (1.0,), pca=True)), axis=0)
    eigenvalues = np.linalg.eigvalsh(np.minimum.outer(clock[1:], clock[1:]))[::-1]
    np.testing.assert_allclose((path**2).sum(axis=0)[:2], eigenvalues[:2], rtol=tolerance)


@pytest.mark.parametrize("pca", [False, True])
def test_coordinates_can_be_found_again_from_their_normals(pca):
    built, coordinates = bridged(np.linspace(0, 1, 41) ** 2, (1.0,), pca=pca), np.arange(40.0)
    shocks = as_matrix(built) @ coordinates
    np.testing.assert_allclose(coordinates_of(built, shocks[:, None]), coordinates, atol=1e-11)
