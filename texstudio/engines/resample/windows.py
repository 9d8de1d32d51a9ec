"""Which neighbours a pixel is matched on, and how much each counts."""

from dataclasses import dataclass

import numpy as np
import scipy

from texstudio.core.boxes import Shape
from texstudio.engines.resample.settings import Resample, checked_context
from texstudio.imaging.half_planes import Offset

_SIDES_PER_SIGMA = 6.4  # as in Efros and Leung's pseudocode
_SPARE_WINDOW = 4
_LEAST_SHARE = 1 / 16  # of a source's pixels, that must have room for the whole window


@dataclass(frozen=True)
class Window:
    offsets: np.ndarray  # (neighbours, 2) as (down, right), the most important first
    weights: np.ndarray
    spare: np.ndarray  # true for the last ones, which count only where too few of the others are known
    enough: float = 1.0  # the share of the others that makes the spares needless

    @property
    def reach(self) -> np.ndarray:
        """How far the neighbours lie, in rows and in columns."""
        return np.abs(self.offsets).max(0, initial=0)

    @property
    def extent(self) -> np.ndarray:
        """The rows and columns of the box round the neighbours and the pixel itself."""
        return self.offsets.max(0, initial=0) - self.offsets.min(0, initial=0) + 1

    def only(self, kept: np.ndarray) -> "Window":
        return Window(self.offsets[kept], self.weights[kept], self.spare[kept], self.enough)


def scan_offsets(scan: str, w: int) -> np.ndarray:
    """Section 3's U: w × w for "corner", w × (2w − 1) for "rectangular", (2w − 1)² for "spiral"."""
    down, right = np.mgrid[1 - w : w, 1 - w : w].reshape(2, -1)
    inside = {
        "spiral": (down != 0) | (right != 0),
        "rectangular": (down < 0) | (down == 0) & (right < 0),
        "corner": (down <= 0) & (right <= 0) & (down + right < 0),
    }
    return np.stack([down, right], 1)[inside[scan]]


def gaussian_weights(offsets: np.ndarray, w: int) -> np.ndarray:
    """Efros and Leung's emphasis on near neighbours."""
    sigma = (2 * w - 1) / _SIDES_PER_SIGMA
    return np.exp(-(offsets**2).sum(1) / (2 * sigma**2))


def window_of(settings: Resample, w: int, all_round: bool = False) -> Window:
    """`all_round` is for canvases where known pixels may lie on any side."""
    if settings.context is not None:
        return _window_of_context(dict(checked_context(settings.context)), all_round)
    offsets = scan_offsets("spiral" if all_round else settings.scan, w)
    weights = gaussian_weights(offsets, w) if settings.weighting == "uniform" else np.ones(len(offsets))
    return Window(offsets, weights, np.zeros(len(offsets), bool)).only(_by_importance(offsets, weights))


def _window_of_context(context: dict[Offset, float], all_round: bool) -> Window:
    """Along a border little of a context is known, and a pattern would lose step. Spares stand in there.

    They are the nearest pixels, and the context's reflections, which see as far as it does.
    """
    if all_round:
        context = context | {(-down, -right): weight for (down, right), weight in context.items()}
    near = [(down, right) for down, right in scan_offsets("spiral", _SPARE_WINDOW).tolist()]
    reflected = [(a * down, b * right) for down, right in context for a in (1, -1) for b in (1, -1)]
    spares = {offset: min(context.values()) for offset in near + reflected if offset not in context}
    offsets, weights = np.array([*context, *spares]), np.array([*context.values(), *spares.values()])
    weights = np.maximum(weights / weights.max(), 1e-12)  # float32 must not round a weight to zero
    window = Window(offsets, weights, np.arange(len(offsets)) >= len(context), 0.5 if all_round else 1.0)
    order = _by_importance(offsets, weights)
    return window.only(order[np.argsort(window.spare[order], kind="stable")])


def _by_importance(offsets: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return np.lexsort([(offsets**2).sum(1), -weights])


def fitted(window: Window, shape: Shape, usable: np.ndarray | None = None) -> Window:
    """Cut a window down until the source has enough places for it. One place would give one flat colour."""
    enough = _LEAST_SHARE * (shape[0] * shape[1] if usable is None else np.count_nonzero(usable))
    while len(window.offsets):
        narrowest = ((shape - window.extent + 1) / shape).min()
        if narrowest >= _LEAST_SHARE**0.5 and places_for(window, shape, usable) >= enough:
            break
        is_far_spare = window.spare & (np.abs(window.offsets).max(1) >= _SPARE_WINDOW)
        if is_far_spare.any():
            window = window.only(~is_far_spare)
            continue
        axis = np.argmax((window.extent - 1) / shape)
        window = window.only(np.abs(window.offsets[:, axis]) < 0.9 * window.reach[axis])
    return window


def places_for(window: Window, shape: Shape, usable: np.ndarray | None) -> int:
    """At how many places of a source the window's whole box is usable."""
    if usable is None:
        return int(np.maximum(shape - window.extent + 1, 0).prod())
    return int(np.count_nonzero(scipy.ndimage.minimum_filter(usable, tuple(window.extent), mode="constant")))
