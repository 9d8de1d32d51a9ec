"""Finding dust from a film scanner's infrared plane, in which dyes are nearly clear and dust is not.

Everything here is a density: minus the logarithm of the light that passed, so that layers add.
"""

import numpy as np
import scipy

from texstudio.core.boxes import Box, grown, moved, tiles
from texstudio.core.images import as_float, colours_of
from texstudio.core.run import Run
from texstudio.restoration.damage.certainty import EVEN, STEP, Survey, from_log_odds, widened
from texstudio.restoration.damage.marks import Marks

_TILE, _CONTEXT = 1024, 128
_CELL, _CELLS = 8, 15  # the clear film is the median over so many cells of so many pixels, each way
_SAMPLES, _APART = 100_000, 6  # the picture's ghost is judged on so many pairs, so many samples apart
_DARKEST = 0.004  # less light than this is noise

_MOST_GHOST = 0.4  # a plane that holds more of the picture than this does not see through the film
_FAINTEST_DUST = 0.06  # the least density that counts at the middle sensitivity, however clean the plane
_NOISE_MARGIN = 6  # and the least in deviations of its noise
_FRINGE = 1  # pixel: infrared focuses, and lands, a little apart from visible light


def search_infrared(image: np.ndarray, infrared: np.ndarray, run: Run) -> Survey | None:
    """None if the plane tells nothing: if it is blank, or shows the picture, as it does for silver film."""
    red = colours_of(image)[..., 0]  # of the dyes, the one that stops red stops the most infrared
    step = max(1, round((red.size / _SAMPLES) ** 0.5))
    sampled = _density(infrared[::step, ::step])
    ghost = _ghost(_density(red[::step, ::step]), sampled)
    if abs(ghost) > _MOST_GHOST or np.ptp(infrared) == 0:
        return None
    certainty = np.empty(red.shape, np.uint8)

    def search_tile(tile: Box) -> None:
        crop = grown(tile, _CONTEXT, red.shape)
        found = _dust(_density(infrared[crop]) - ghost * _density(red[crop]))
        certainty[tile] = found[moved(tile, -crop[0].start, -crop[1].start)]

    run.map(search_tile, tiles(red.shape, _TILE, _TILE), "Searching")
    return Survey(certainty, certainty, by_infrared=True)


def _density(light: np.ndarray) -> np.ndarray:
    return -np.log(np.nan_to_num(as_float(light)).clip(_DARKEST, 1))


def _ghost(red: np.ndarray, infrared: np.ndarray) -> float:
    """The share of the picture's density that shows in the infrared.

    It is measured across the picture's strongest edges, so that uneven light has no say, and as a median,
    so that dust has none.
    """
    seen, unseen = (each[_APART:, _APART:] - each[:-_APART, :-_APART] for each in (red, infrared))
    if not seen.any():
        return 0
    strong = np.abs(seen) >= max(np.quantile(np.abs(seen), 0.8), _DARKEST)
    return float(np.median(unseen[strong] / seen[strong])) if strong.mean() > 0.15 else 0


def _dust(density: np.ndarray) -> np.ndarray:
    """The certainty that each pixel lies under something denser than the film round it."""
    density = scipy.ndimage.gaussian_filter(density, 1)
    clear = scipy.ndimage.median_filter(density[::_CELL, ::_CELL], _CELLS)
    excess = density - clear.repeat(_CELL, 0).repeat(_CELL, 1)[: len(density), : density.shape[1]]
    noise = 1.48 * float(np.median(np.abs(excess[::3, ::3])))
    bar = max(_FAINTEST_DUST, _NOISE_MARGIN * noise)
    certainty = from_log_odds(1 + 4 * np.log(np.maximum(excess / bar, 1e-3)))
    marks = Marks(certainty >= EVEN - STEP)
    return widened(marks.painted(marks.peaks(certainty)), _FRINGE)
