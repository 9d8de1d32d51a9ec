"""A window of the stack as far as it is composed: all that is known of each pixel, side by side."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.compiling.vectors import Code, Memory, Value, vector_code
from texstudio.core.placements import FULL_WEIGHT, packed

# Heights are in millimetres. Leans are what the normal has beyond the height's own slope.
# The rank is how high a pixel lies within its own source, as a standard normal number.
# The base is the level that its layer lies at.
RED, GREEN, BLUE, ALPHA, HEIGHT, LEAN_DOWN, LEAN_RIGHT, ROUGHNESS, AO, METALLIC, RANK, BASE = range(12)
LANES = 12


@dataclass(eq=False)
class Surface:
    values: np.ndarray  # (rows, columns, LANES)
    placements: np.ndarray  # whose sources are the layers' numbers
    centres: np.ndarray | None = None  # (rows, columns, 2): of each pixel's object, or else the pixel itself

    @property
    def owners(self) -> np.ndarray:
        """The layer that shows most."""
        return self.placements["source"][..., 0]

    def cover_with(self, other: "Surface", cover: np.ndarray) -> None:
        """`cover` is from 0 to 1, and `other` need only be known where that is not 0."""
        _cover(self.values, other.values, self.placements, other.placements, cover)


def centres_of(ys: np.ndarray, xs: np.ndarray) -> np.ndarray:
    """For a surface without objects."""
    centres = np.empty((len(ys), len(xs), 2), np.int32)
    centres[..., 0], centres[..., 1] = ys[:, None], xs
    return centres


def take_centres(surface: Surface, centres: np.ndarray, where: np.ndarray) -> None:
    assert surface.centres is not None
    np.copyto(packed(surface.centres)[..., 0], packed(centres)[..., 0], where=where)


@vector_code()
def _mix(_: Code, values: Memory, others: Memory, at: Value, share: Value, rest: Value) -> None:
    values.store(at, values.load(at, LANES) * rest + others.load(at, LANES) * share)


@inline
def _weigh(heavier: Any, lighter: Any, share: np.float32) -> None:
    lighter.weight = int(FULL_WEIGHT * share + 0.5)
    heavier.weight = FULL_WEIGHT - lighter.weight


@kernel
def _cover(
    values: np.ndarray, others: np.ndarray, placed: np.ndarray, others_placed: np.ndarray, cover: np.ndarray
) -> None:
    for y in range(cover.shape[0]):
        for x in range(cover.shape[1]):
            share = min(cover[y, x], np.float32(1))
            if share <= 0:
                continue
            _mix(values, others, (y * cover.shape[1] + x) * LANES, share, np.float32(1) - share)
            if share == 1:
                placed[y, x, 0], placed[y, x, 1] = others_placed[y, x, 0], others_placed[y, x, 1]
            elif share > 0.5:
                placed[y, x, 1] = placed[y, x, 0]
                placed[y, x, 0] = others_placed[y, x, 0]
                _weigh(placed[y, x, 0], placed[y, x, 1], np.float32(1) - share)
            else:
                placed[y, x, 1] = others_placed[y, x, 0]
                _weigh(placed[y, x, 0], placed[y, x, 1], share)
