"""How sure a search is of each pixel, as uint8 maps from which any sensitivity cuts its mask."""

from dataclasses import dataclass

import numpy as np

from texstudio.core.images import read_only

EVEN = 128  # the certainty of even odds
STEP = 12  # what one unit of log-odds adds to it

_BARS = (4.0, 1.0, -3.0)  # the log-odds that a mark needs at sensitivities of 0, 0.5 and 1


@dataclass(frozen=True)
class Survey:
    """All that a search learned of one picture. The maps have the picture's size."""

    light: np.ndarray
    dark: np.ndarray
    by_infrared: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "light", read_only(self.light))
        object.__setattr__(self, "dark", read_only(self.dark))

    def marked(self, marks: str, sensitivity: float) -> np.ndarray:
        bar = round(EVEN + STEP * np.interp(sensitivity, (0, 0.5, 1), _BARS))
        if marks == "both":
            return np.maximum(self.light, self.dark) >= bar
        return (self.light if marks == "light" else self.dark) >= bar


def from_log_odds(odds: np.ndarray) -> np.ndarray:
    return (EVEN + 0.5 + STEP * odds).clip(0, 255).astype(np.uint8)


def widened(values: np.ndarray, radius: int) -> np.ndarray:
    """The greatest value in the square round each."""
    values = values.copy()
    for view in (values, values.T):
        for _ in range(radius):
            before = view.copy(order="K")
            np.maximum(view[1:], before[:-1], out=view[1:])
            np.maximum(view[:-1], before[1:], out=view[:-1])
    return values


def narrowed(values: np.ndarray, radius: int) -> np.ndarray:
    """The least value in the square round each."""
    return ~widened(~values, radius)
