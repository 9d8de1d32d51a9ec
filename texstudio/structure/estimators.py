"""The two ways to estimate a pixel's density from samples.

"paper" is Eq. 2. "linear" is ours: Eq. 2 for what a linear prediction from the parents leaves over, with a
wider kernel on the parents. So it is Eq. 2 in other coordinates, and the same sums serve both.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from texstudio.core.errors import InputError

PAPER, LINEAR = ESTIMATORS = "paper", "linear"

# The positions that a map or a search compares sets on. The first is the paper's scale. Wide kernels
# leave few pairs of samples to skip, and a linear prediction needs fewer samples.
USUAL_SAMPLES = {PAPER: 10_000, LINEAR: 4_000}

_WIDENING = 2.5  # saved models rely on it. The best ratio varies little between textures, and matters little


def check_estimator(estimator: object) -> str:
    if not (isinstance(estimator, str) and estimator in ESTIMATORS):
        raise InputError(f"estimator is {estimator!r}; choose from {', '.join(ESTIMATORS)}.")
    return estimator


def widening(estimator: str, parents: int) -> float:
    """The parents' bandwidth over the pixel's."""
    return _WIDENING * sqrt(parents) if estimator == LINEAR and parents else 1.0


def bandwidths_in_words(estimator: str, bandwidth: float, parents: int) -> str:
    """In greys: the pixel's, and then the parents' if it differs."""
    wider = widening(estimator, parents)
    return f"{bandwidth:.2f}" + f", {bandwidth * wider:.1f}" * (wider != 1)


class Coordinates(NamedTuple):
    slopes: np.ndarray  # of the prediction, one for each parent
    widening: float

    @staticmethod
    def of(samples: np.ndarray, estimator: str) -> "Coordinates":
        """`samples` are rows of a pixel's grey and its parents'."""
        count = samples.shape[1] - 1
        slopes = least_squares(samples) if estimator == LINEAR else np.zeros(count)
        return Coordinates(slopes, widening(estimator, count))

    def applied(self, samples: np.ndarray) -> np.ndarray:
        """Rows of the residual and the shrunken parents. The shear keeps the pixel's density as it is."""
        if self.widening == 1:
            return samples
        rows = samples / np.float32(self.widening)
        rows[:, 0] = samples[:, 0] - samples[:, 1:] @ self.slopes
        return rows


def least_squares(samples: np.ndarray) -> np.ndarray:
    """The slopes that predict the first column best from the others. Parents that are alike share theirs."""
    centred = samples - samples.mean(0, np.float64)
    products = centred.T @ centred
    return np.linalg.lstsq(products[1:, 1:], products[1:, 0], rcond=1e-9)[0]
