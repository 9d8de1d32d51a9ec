"""Small operations on one plane of floats."""

import numpy as np


def reduced(plane: np.ndarray, step: int) -> np.ndarray:
    """Means of squares, as float32."""
    if any(side % step for side in plane.shape):
        plane = np.pad(plane, [(0, -side % step) for side in plane.shape], "edge")
    rows = sum((plane[start::step] for start in range(1, step)), plane[::step].astype(np.float32))
    return sum((rows[:, start::step] for start in range(1, step)), rows[:, ::step]) / step**2


def differences(plane: np.ndarray) -> np.ndarray:
    """(2, rows, columns): the change from the pixel before to the one after, down and right."""
    padded = np.pad(plane, 1, "edge")
    return np.stack([padded[2:, 1:-1] - padded[:-2, 1:-1], padded[1:-1, 2:] - padded[1:-1, :-2]])


def standardised(plane: np.ndarray) -> np.ndarray:
    """With a mean of 0 and a deviation of 1."""
    sample = plane[::2, ::2]
    return (plane - sample.mean()) / (sample.std() + np.float32(1e-5))
