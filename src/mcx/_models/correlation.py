"""Correlation matrices: reading, checking, repairing and factoring."""

import numpy as np

from mcx._core.specs import Floats
from mcx._trades.notes import Note, TradeError

# Rounding makes the zero eigenvalues of a singular matrix this negative.
_ROUNDING = 1e-10


def correlation_matrix(entries: tuple[float, ...], assets: int, repair: bool) -> tuple[Floats, list[Note]]:
    """From one number, the upper triangle row by row, or the whole matrix. Also any warning."""
    matrix = _square(entries, assets)
    smallest = float(np.linalg.eigvalsh(matrix)[0])
    if smallest >= -_ROUNDING:
        return matrix, []
    fault = f"correlation is not positive semidefinite (its smallest eigenvalue is {smallest:.4g})"
    if not repair:
        raise TradeError(
            f"{fault}: correct it, or set repair_correlation to use the nearest that is", "correlation"
        )
    repaired = nearest_correlation(matrix)
    change = np.abs(repaired - matrix).max()
    return repaired, [
        Note(f"{fault}: the nearest that is was used, moving entries by up to {change:.3g}", "correlation")
    ]


def _square(entries: tuple[float, ...], assets: int) -> Floats:
    pairs = assets * (assets - 1) // 2
    worst = max(entries, key=abs)
    if abs(worst) > 1:
        raise TradeError(f"correlation has the entry {worst:g}: each must be from -1 to 1", "correlation")
    if len(entries) == 1:
        matrix = np.full((assets, assets), entries[0])
        matrix.flat[:: assets + 1] = 1
        return matrix
    if len(entries) == pairs:
        upper = np.zeros((assets, assets))
        upper[np.triu_indices(assets, 1)] = entries
        return upper + upper.T + np.eye(assets)
    if len(entries) != assets * assets:
        raise TradeError(
            f"correlation has {len(entries)} entries: for {assets} assets give 1, the {pairs} of the upper "
            f"triangle, or all {assets * assets}",
            "correlation",
        )
    matrix = np.reshape(entries, (assets, assets))
    if np.abs(matrix - matrix.T).max() > 1e-9 or np.abs(matrix.diagonal() - 1).max() > 1e-9:
        raise TradeError(
            "correlation as a whole matrix must be symmetric, with 1 down its diagonal", "correlation"
        )
    return np.asarray((matrix + matrix.T) / 2)


def nearest_correlation(matrix: Floats) -> Floats:
    """In the Frobenius norm, by Higham's alternating projections (2002)."""
    unit_diagonal, correction = matrix.copy(), np.zeros_like(matrix)
    for _ in range(500):
        corrected = unit_diagonal - correction
        values, vectors = np.linalg.eigh(corrected)
        semidefinite = (vectors * np.maximum(values, 0)) @ vectors.T
        correction = semidefinite - corrected
        unit_diagonal = semidefinite.copy()
        np.fill_diagonal(unit_diagonal, 1)
        if np.abs(semidefinite.diagonal() - 1).max() < 1e-10:
            break
    # Scaling keeps it semidefinite, where overwriting the diagonal might not.
    scale = np.sqrt(semidefinite.diagonal())
    return np.asarray(semidefinite / np.outer(scale, scale))


def square_roots(matrix: Floats) -> tuple[Floats, Floats]:
    """The symmetric root, and its pseudo-inverse. Unlike Cholesky's it exists for a singular matrix, and moves
    smoothly with it."""
    values, vectors = np.linalg.eigh(matrix)
    roots = np.sqrt(values * (values > _ROUNDING))
    return (vectors * roots) @ vectors.T, (vectors / np.where(roots, roots, np.inf)) @ vectors.T
