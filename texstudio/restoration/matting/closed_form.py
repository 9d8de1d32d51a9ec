"""Levin, Lischinski and Weiss, "A Closed-Form Solution to Natural Image Matting" (2008).

Within each window of 3 × 3 pixels, opacity should be an affine function of colour.
"""

import numpy as np
import scipy

from texstudio.core.boxes import dilate

_EPSILON = 1e-5  # the price of a steep function: edges fainter than its root are not followed
_WINDOW = 9
_MOST_STEPS = 300


def closed_form(
    image: np.ndarray, opacity: np.ndarray, unknown: np.ndarray, guess: np.ndarray, trust: np.ndarray
) -> np.ndarray:
    """The opacities of the unknown pixels, each also drawn towards its `guess` as strongly as its `trust`."""
    fits, counts = _affine_fits(image, unknown)
    free = unknown.ravel()
    fixed = fits @ np.where(free, 0, opacity.ravel())
    fits = fits[:, free]
    transposed, diagonal = fits.T.tocsr(), counts[free] + trust
    # The paper's Laplacian is diag(counts) - fits.T @ fits, and is quicker to apply than to multiply out.
    system = scipy.sparse.linalg.LinearOperator(
        (len(guess),) * 2, lambda x: diagonal * x - transposed @ (fits @ x), dtype=float
    )
    scaling = scipy.sparse.diags_array(1 / (diagonal - fits.power(2).sum(axis=0)))
    solved, _ = scipy.sparse.linalg.cg(
        system, trust * guess + transposed @ fixed, guess, rtol=1e-4, maxiter=_MOST_STEPS, M=scaling
    )
    return solved.clip(0, 1)


def _affine_fits(image: np.ndarray, unknown: np.ndarray) -> tuple["scipy.sparse.csr_array", np.ndarray]:
    """Rows that are a basis of each window's affine functions, and how many windows hold each pixel."""
    rows, columns, channels = image.shape
    centres = np.argwhere(dilate(unknown, 1)[1:-1, 1:-1]) @ (columns, 1)
    windows = centres[:, None] + (np.arange(3)[:, None] * columns + np.arange(3)).ravel()
    colours = image.reshape(-1, channels)[windows].astype(float).swapaxes(1, 2)
    colours -= colours.mean(axis=2, keepdims=True)
    scatter = colours @ colours.swapaxes(1, 2) + _WINDOW * _EPSILON * np.eye(channels)
    whitened = np.linalg.solve(np.linalg.cholesky(scatter), colours)
    basis = np.concatenate([np.full((len(windows), 1, _WINDOW), _WINDOW**-0.5), whitened], axis=1)
    places = np.broadcast_to(windows[:, None], basis.shape).ravel()
    starts = np.arange(0, basis.size + 1, _WINDOW)
    fits = scipy.sparse.csr_array((basis.ravel(), places, starts), (len(starts) - 1, rows * columns))
    return fits, np.bincount(windows.ravel(), minlength=rows * columns)
