"""The trained network, run as matrix products. training/damage/network.py is the same one in PyTorch.

Features are float32 arrays of (rows, columns, channels), and are named for how many pixels wide each is.
"""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texstudio.core.boxes import bands

WEIGHTS = Path(__file__).parents[2] / "resources" / "damage.npz"
STRIDE = 16  # the width of the coarsest features
MEAN, DEVIATION = 114, 58  # of the pixels that the encoder first learned from

_BAND = 512  # pixels whose windows are laid out at once: few enough to stay in the cache


def log_odds(pixels: np.ndarray) -> np.ndarray:
    """From uint8 RGB, two numbers a pixel: the log-odds that it is damaged, and that the mark is dark."""
    rows, columns = pixels.shape[:2]
    padded = np.pad(pixels, [(0, -rows % STRIDE), (0, -columns % STRIDE), (0, 0)], "edge")
    at1 = (padded.astype(np.float32) - MEAN) / DEVIATION
    at4 = _block("down4", _relu(_pooled(_layer("stem", at1, 2))), 1)
    at8 = _block("down8", at4, 2)
    at16 = _block("down16", at8, 2)
    at8 = _join("up8", at16, at8)
    at4 = _join("up4", at8, at4)
    at2 = _join("up2", at4, at1, 2)
    quads = _layer("head", at2).reshape(*at2.shape[:2], 2, 2, 2)  # ..., answer, row and column in the quad
    return quads.transpose(0, 3, 1, 4, 2).reshape(*padded.shape[:2], 2)[:rows, :columns]


def convolve(features: np.ndarray, weights: np.ndarray, stride: int) -> np.ndarray:
    """`weights` is (side, side, inputs, outputs). Beyond the edges, features are zero."""
    side, outputs = len(weights), weights.shape[3]
    if margin := (side - 1) // 2:
        features = np.pad(features, [(margin, margin), (margin, margin), (0, 0)])
    windows = sliding_window_view(features, weights.shape[:3])[::stride, ::stride, 0]
    matrix = weights.reshape(-1, outputs)
    result = np.empty((*windows.shape[:2], outputs), np.float32)
    for band in bands(result.shape, _BAND):
        np.matmul(windows[band].reshape(-1, len(matrix)), matrix, out=result[band].reshape(-1, outputs))
    return result


def _block(name: str, features: np.ndarray, stride: int) -> np.ndarray:
    """A residual block of ResNet."""
    result = _layer(f"{name}.second", _relu(_layer(f"{name}.first", features, stride)))
    result += features if stride == 1 else _layer(f"{name}.skip", features, stride)
    return _relu(result)


def _join(name: str, coarse: np.ndarray, fine: np.ndarray, stride: int = 1) -> np.ndarray:
    """Bring coarse features up to the size of finer ones, and mix the two."""
    coarse, result = _layer(f"{name}.coarse", coarse).repeat(2, 1), _layer(f"{name}.fine", fine, stride)
    result[::2] += coarse
    result[1::2] += coarse
    return _relu(_layer(f"{name}.mix", _relu(result)))


def _pooled(features: np.ndarray) -> np.ndarray:
    """The greatest of each 3 × 3 square, at every second row and column."""
    rows = np.maximum(features[::2], features[1::2])
    np.maximum(rows[1:], features[1:-1:2], out=rows[1:])
    result = np.maximum(rows[:, ::2], rows[:, 1::2])
    np.maximum(result[:, 1:], rows[:, 1:-1:2], out=result[:, 1:])
    return result


def _relu(features: np.ndarray) -> np.ndarray:
    return np.maximum(features, 0, out=features)


def _layer(name: str, features: np.ndarray, stride: int = 1) -> np.ndarray:
    result = convolve(features, _weights()[f"{name}.weights"], stride)
    result += _weights()[f"{name}.biases"]
    return result


@cache
def _weights() -> dict[str, np.ndarray]:
    with np.load(WEIGHTS) as stored:
        return {name: np.ascontiguousarray(array, np.float32) for name, array in stored.items()}
