"""From each pixel's source to a table whose shares vary softly."""

import numpy as np
import scipy
from PIL import Image

from texstudio.core.boxes import Tile, framed, wrap_of

_CELLS_PER_BLUR = 3


def soft_table(labels: np.ndarray, count: int, blur: float, tile: Tile) -> np.ndarray:
    """Each source's share of the pixels nearby, by a Gaussian of deviation `blur`, as uint8 planes.

    A blur keeps the mean, so each source keeps its share of the whole. A coarse grid makes it quick.
    """
    size = labels.shape[::-1]
    across, down = (max(1, round(side / max(blur / _CELLS_PER_BLUR, 1))) for side in size)
    deviations = blur * down / size[1], blur * across / size[0]
    modes = ["wrap" if wraps else "reflect" for wraps in wrap_of(tile)]
    table = np.empty((count, *labels.shape), np.uint8)
    for source, plane in enumerate(table):
        own = Image.fromarray((labels == source) * np.uint8(255))
        cells = np.asarray(own.resize((across, down), Image.Resampling.BOX), np.float32)
        cells = scipy.ndimage.gaussian_filter(cells, deviations, mode=modes)
        wider = Image.fromarray(framed(cells.round().astype(np.uint8), 1, wrap_of(tile)))
        plane[:] = wider.resize(size, Image.Resampling.BILINEAR, (1, 1, across + 1, down + 1))
    return table
