"""Searching a picture of any size, depth and channels with the network: in tiles, and at several scales."""

from dataclasses import replace
from functools import reduce

import numpy as np
from PIL import Image
from threadpoolctl import threadpool_limits

from texstudio.core.boxes import Box, bands, grown, moved, tiles
from texstudio.core.images import as_depth, colours_of
from texstudio.core.run import Run
from texstudio.restoration.damage.certainty import EVEN, STEP, Survey, from_log_odds, narrowed, widened
from texstudio.restoration.damage.marks import Marks
from texstudio.restoration.damage.network import log_odds

CONTEXT = 32  # pixels round a tile that the network gets to see

_TILE = 640
_MOST_THREADS = 6  # each holds some 100 MB of features
_MOST_PIXELS = 7_000_000  # in a larger scan even dust is many pixels wide, so the search starts smaller
_SHORTEST_SIDE = 240  # halving stops before this

# Fainter pixels join a mark as the sensitivity rises: how faint, and the most certainty that they can get.
_LOOSE = EVEN - 3 * STEP // 2, EVEN - STEP // 2
_LOOSEST = EVEN - 3 * STEP, EVEN - 2 * STEP
_BRIDGED = EVEN + 2 * STEP  # the most for a faint stretch of a crease
_SLENDER = 15  # a crease is at least so many times longer than wide
_SHORTEST_CREASE = 80  # pixels at the scale of a search. In a reduced one, a shorter mark may be a button
_DOUBT = 2 * STEP  # what such a mark loses with each halving
# The certainty that a mark loses, by the picture's colourfulness. One of a single tone is likely an old
# print, where a pale line is a crease. In full colour it is more often a rope or a shore.
_CAUTION = (3.0, 5.0), (STEP / 4, 1.5 * STEP)
_LONGEST_SPECK = 7  # pixels. Dust lies on every kind of picture, and is spared that caution


def scales_for(shape: tuple[int, ...]) -> list[int]:
    """By how much a picture is reduced for each search, least first."""
    scales = [1]
    while shape[0] * shape[1] > _MOST_PIXELS * scales[0] ** 2:
        scales[0] *= 2
    while min(shape[:2]) >= _SHORTEST_SIDE * 2 * scales[-1]:
        scales.append(2 * scales[-1])
    return scales


def search(image: np.ndarray, scales: list[int], run: Run) -> Survey:
    whole = Image.fromarray(_as_bytes(image))
    pictures = [np.asarray(whole.reduce(scale).convert("RGB")) for scale in scales]
    answers, caution = _ask_network(pictures, run), np.interp(_colourfulness(pictures[-1]), *_CAUTION)
    light, dark = (
        _marks([answer[polarity] for answer in answers], caution).repeat(scales[0], 1).repeat(scales[0], 0)
        for polarity in range(2)
    )
    return Survey(light[: whole.height, : whole.width], dark[: whole.height, : whole.width])


def _as_bytes(image: np.ndarray) -> np.ndarray:
    colours = colours_of(image)
    result = np.empty(colours.shape, np.uint8)
    for band in bands(colours.shape):
        finite = np.nan_to_num(colours[band]).clip(0, 1) if image.dtype.kind == "f" else colours[band]
        result[band] = as_depth(finite, np.uint8)
    return result[..., 0] if colours.shape[2] == 1 else result


def _colourfulness(picture: np.ndarray) -> float:
    """By how many greys its hues stray from the usual one for their brightness. Sepia is hardly colourful."""
    step = max(1, min(picture.shape[:2]) // 100)
    pixels = picture[::step, ::step].reshape(-1, 3).astype(float)
    grey = pixels.mean(1, keepdims=True)
    terms = (grey / 255) ** np.arange(3)
    return float(np.abs(pixels - terms @ np.linalg.lstsq(terms, pixels)[0]).mean())


def _ask_network(pictures: list[np.ndarray], run: Run) -> list[np.ndarray]:
    """For each picture, the certainty of light damage and of dark: (2, rows, columns)."""
    answers = [np.empty((2, *picture.shape[:2]), np.uint8) for picture in pictures]

    def ask(task: tuple[int, Box]) -> None:
        index, tile = task
        crop = grown(tile, CONTEXT, pictures[index].shape)
        odds = log_odds(pictures[index][crop])[moved(tile, -crop[0].start, -crop[1].start)]
        certainty, dark = from_log_odds(odds[..., 0]), odds[..., 1] > 0
        answers[index][:, *tile] = certainty * ~dark, certainty * dark

    tasks = [(index, tile) for index, each in enumerate(pictures) for tile in tiles(each.shape, _TILE, _TILE)]
    with threadpool_limits(1, "blas"):  # its own threads would fight ours, and could change the sums
        replace(run, threads=min(run.threads, _MOST_THREADS)).map(ask, tasks, "Searching")
    return answers


def _marks(answers: list[np.ndarray], caution: float) -> np.ndarray:
    """Whole marks with their fringes, from the network's answers at each scale, finest first."""
    merged = answers[0]
    for level, answer in enumerate(answers[1:], 1):
        doubt = min(level * _DOUBT, 255)
        doubted = np.maximum(answer, doubt) - doubt
        marks = Marks(answer >= EVEN - STEP)
        answer = np.where(widened(marks.painted(marks.lengths >= _SHORTEST_CREASE), 1), answer, doubted)
        spill = 2**level // 2  # by which a reduced mark overlaps the true one
        merged = np.maximum(merged, narrowed(_enlarged(answer, 2**level, merged.shape), spill))
    whole = _outlined(merged, caution)
    if min(whole.shape) < 2 * _SHORTEST_SIDE:  # in so small a picture, a stain is within a pixel
        return widened(whole, 1)
    return np.maximum(widened(whole, 1), widened(narrowed(whole, 2), 4))  # broad marks are stained farther


def _outlined(certainty: np.ndarray, caution: float) -> np.ndarray:
    """Each mark is as certain as its surest pixel, less its doubt. A crease is followed where it fades."""
    sure, loose, loosest = (Marks(certainty >= faintest) for faintest in (EVEN, _LOOSE[0], _LOOSEST[0]))

    def valued(marks: Marks, limit: int | np.ndarray) -> np.ndarray:
        values = marks.peaks(certainty) - marks.doubts() - caution * (marks.lengths > _LONGEST_SPECK)
        return marks.painted(values.clip(0, limit).astype(np.uint8))

    cores = valued(sure, 255)
    creases = (loose.lengths >= _SHORTEST_CREASE) & (loose.lengths**2 >= _SLENDER * loose.areas)
    bridges = valued(loose, (_BRIDGED - caution) * creases)
    bridges *= ~widened(cores >= EVEN + STEP, 3)  # longer, and no wider
    return reduce(np.maximum, (cores, bridges, valued(loose, _LOOSE[1]), valued(loosest, _LOOSEST[1])))


def _enlarged(values: np.ndarray, scale: int, shape: tuple[int, ...]) -> np.ndarray:
    size = scale * values.shape[1], scale * values.shape[0]
    large = Image.fromarray(values).resize(size, Image.Resampling.BILINEAR)
    return np.asarray(large)[: shape[0], : shape[1]]
