"""Another piece of the texture, with where it surprises the model and what would be marked as a flaw."""

from dataclasses import dataclass

import numpy as np
import scipy

from texstudio.figures.appearance import SURPRISE_COLOURS, surprise_range
from texstudio.files.colour import to_display
from texstudio.imaging import transforms
from texstudio.materials.material import Material

_MARK = 255, 40, 130, 255


@dataclass(frozen=True, eq=False)
class Inspection:
    piece: Material
    surprise: np.ndarray  # bits, at the piece's scale
    flaws: np.ndarray  # a mask, likewise
    count: int
    mean: float
    range: tuple[float, float]  # the bits of the darkest colour and of the brightest
    outlined: np.ndarray  # uint8 RGBA: the piece with its flaws
    heat: np.ndarray  # likewise: the surprise

    @staticmethod
    def of(piece: Material, surprise: np.ndarray, flaws: np.ndarray) -> "Inspection":
        outlined, (low, high) = to_display(piece.pixels, piece.profile), surprise_range(surprise)
        outlined[scipy.ndimage.maximum_filter(flaws, 2 * (1 + max(flaws.shape) // 200) + 1) & ~flaws] = _MARK
        stops = np.linspace(0, 255, len(SURPRISE_COLOURS))
        ramp = [np.interp(range(256), stops, channel) for channel in np.transpose(SURPRISE_COLOURS)]
        lookup = np.stack([*ramp, np.full(256, 255)], 1).astype(np.uint8)
        heat = lookup[np.rint(255 * (surprise - low) / (high - low)).astype(np.uint8)]
        count, mean = scipy.ndimage.label(flaws)[1], float(surprise.mean())
        return Inspection(piece, surprise, flaws, count, mean, (low, high), outlined, heat)

    @property
    def marks(self) -> np.ndarray:
        """The flaws at the size of the piece as it came."""
        rows, columns = self.piece.colour.shape[:2]
        return transforms.resize(self.flaws.astype(np.float32), (rows, columns), "linear") > 0.5
