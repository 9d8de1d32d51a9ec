"""Things that look like damage and are part of the picture: lettering, fences, lamps and buttons."""

import string
from functools import cache
from pathlib import Path

import cv2
import matplotlib
import numpy as np
from numpy.random import Generator
from PIL import Image, ImageDraw, ImageFont

from training.noise import blurred, field, spread

_SHEET = 512
_SHEETS = 60
_FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")  # the same on every machine
_LETTERS = list(string.ascii_lowercase * 3 + string.ascii_uppercase + string.digits + " " * 18 + "..,,:-'!")


def with_decoy(rng: Generator, picture: np.ndarray) -> np.ndarray:
    """A square float picture with one of them drawn on it, in perspective."""
    sheet = (_lettering, _lettering, _lattice, _lattice, _dots)[rng.integers(5)](int(rng.integers(_SHEETS)))
    return _overlaid(rng, picture, sheet)


def with_hard_decoy(rng: Generator, crop: np.ndarray) -> np.ndarray:
    """A uint8 crop with letters as thin as a hair, or with a bow or a flower as white as bare paper."""
    picture = crop * np.float32(1 / 255)
    if rng.random() < 0.55:
        picture = _overlaid(rng, picture, _thin_lettering(int(rng.integers(_SHEETS))))
    else:
        picture = _with_petals(rng, picture)
    return (picture.clip(0, 1) * 255).astype(np.uint8)


def _with_petals(rng: Generator, picture: np.ndarray) -> np.ndarray:
    side, size, count = len(picture), spread(rng, 8, 34), rng.integers(2, 7)
    middle, first, white = rng.uniform(0.25, 0.75, 2) * side, rng.uniform(0, 7), rng.uniform(0.8, 1.1)
    picture = picture * rng.uniform(0.3, 1)
    for angle in first + np.arange(count) * 2 * np.pi / count + rng.normal(0, 0.3, count):
        length, half = size * rng.uniform(0.7, 1.2), rng.uniform(0.25, 0.55)
        turns, reaches = angle + half * np.array([0, -1, -0.4, 0.4, 1]), np.r_[0, rng.uniform(0.75, 1, 4)]
        outline = middle + length * reaches[:, None] * np.stack([np.cos(turns), np.sin(turns)], 1)
        shape = cv2.fillPoly(np.zeros((side, side), np.uint8), [np.int32(16 * outline)], 255, cv2.LINE_AA, 4)
        opacity = (1.6 * blurred(shape * np.float32(1 / 255), 0.9) - 0.3).clip(0, 1)
        folds = white - rng.uniform(0, 0.2) - rng.uniform(0.03, 0.16) * field(rng, side, size / 7).clip(0)
        picture = picture + opacity[..., None] * (folds[..., None] - picture)
    return picture


def _overlaid(rng: Generator, picture: np.ndarray, sheet: np.ndarray) -> np.ndarray:
    side = len(picture)
    angle = rng.integers(4) * 90 + rng.normal(0, 2 if rng.random() < 0.6 else 40)
    view = np.vstack([cv2.getRotationMatrix2D((0, 0), angle, rng.uniform(0.7, 1.3)), [0, 0, 1]])
    view[:2, 2] = rng.uniform(0.3, 0.7, 2) * _SHEET
    view[2, :2] = rng.normal(0, 2e-4 if rng.random() < 0.5 else 8e-4, 2)
    flags = cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR
    large = cv2.warpPerspective(sheet, view, (2 * side, 2 * side), flags=flags, borderMode=cv2.BORDER_WRAP)
    opacity = cv2.resize(large, (side, side), interpolation=cv2.INTER_AREA) * np.float32(1 / 255)
    opacity *= min(rng.uniform(0.4, 1.5), 1)
    grey = rng.uniform(0.75, 1) if rng.random() < 0.6 else rng.uniform(0, 0.2)
    colour = rng.random(3) if rng.random() < 0.2 else np.full(3, grey)
    return picture + opacity[..., None] * (np.float32(colour) - picture)


@cache
def _lettering(seed: int) -> np.ndarray:
    rng, sheet = np.random.default_rng(seed), Image.new("L", (_SHEET, _SHEET))
    patterns = "DejaVuS*[!y].ttf", "STIXGeneral*.ttf", "cm[rs]*[!y]10.ttf"
    fonts = sorted(path for pattern in patterns for path in _FONTS.glob(pattern))
    top = 0
    while top < _SHEET:
        size = int(spread(rng, 12, 90))
        font, text = ImageFont.truetype(rng.choice(fonts), size), "".join(rng.choice(_LETTERS, 70))
        ImageDraw.Draw(sheet).text((0, top), text.upper() if rng.random() < 0.4 else text, 255, font)
        top += int(size * spread(rng, 1.1, 3.5))
    return np.array(sheet)


@cache
def _thin_lettering(seed: int) -> np.ndarray:
    """Drawn three times as large, where the strokes can be pared down."""
    rng, rows = np.random.default_rng(seed), []
    while sum(map(len, rows)) < 3 * _SHEET:
        size, text = int(3 * spread(rng, 25, 150)), "".join(rng.choice(_LETTERS, 40))
        font = ImageFont.truetype(_FONTS / rng.choice(["DejaVuSans.ttf", "DejaVuSans-Oblique.ttf"]), size)
        row = Image.new("L", (3 * _SHEET, int(size * spread(rng, 1.1, 2))))
        ImageDraw.Draw(row).text((0, 0), text.upper() if rng.random() < 0.6 else text, 255, font)
        rows.append(cv2.erode(np.array(row), np.ones((1 + int(size * rng.uniform(0, 0.055)),) * 2)))
    return cv2.resize(np.vstack(rows)[: 3 * _SHEET], (_SHEET, _SHEET), interpolation=cv2.INTER_AREA)


@cache
def _lattice(seed: int) -> np.ndarray:
    rng, sheet = np.random.default_rng(seed), np.zeros((_SHEET, _SHEET), np.uint8)
    for view in (sheet, sheet.T)[: rng.integers(1, 3)]:
        gap = int(spread(rng, 12, 150))
        for offset in range(int(spread(rng, 1.5, min(9, gap / 3)))):
            view[offset::gap] = 255
    return sheet


@cache
def _dots(seed: int) -> np.ndarray:
    rng, sheet = np.random.default_rng(seed), np.zeros((_SHEET, _SHEET), np.uint8)
    radius = int(spread(rng, 2.5, 15))
    for x in range(radius, _SHEET, int(radius * spread(rng, 2.3, 9))):
        for y in range(radius, _SHEET, (6 * radius, 170, 250)[seed % 3]):
            cv2.circle(sheet, (x, y), radius, 255, -1, cv2.LINE_AA)
            if seed % 2 and radius > 5:  # the shading that makes a button of it
                cv2.circle(sheet, (x + 1, y + 1), radius // 2, 140, -1, cv2.LINE_AA)
    return sheet
