"""The sound photos: reading them, and cutting crops from them."""

from pathlib import Path

import cv2
import numpy as np
from numpy.random import Generator
from PIL import Image

_LONGEST = 1400  # a larger photo is halved, since its own pixels hold little detail
_SHORTEST = 200


def read_photos(folders: list[Path]) -> list[np.ndarray]:
    """Every photo in the folders, and its halves, as uint8 RGB."""
    photos = []
    for folder in folders:
        for path in sorted(each for each in folder.rglob("*") if each.suffix in {".png", ".jpg"}):
            photo = Image.open(path).convert("RGB")
            while min(photo.size) >= _SHORTEST:
                if max(photo.size) <= _LONGEST:
                    photos.append(np.array(photo))
                photo = photo.resize((photo.width // 2, photo.height // 2), Image.Resampling.LANCZOS)
    return photos


def some_printed_hard(rng: Generator, photos: list[np.ndarray], share: float) -> list[np.ndarray]:
    """With a share of them in grey on hard paper, where a collar or a cheek is as white as a crack."""
    return [_printed_hard(rng, photo) if rng.random() < share else photo for photo in photos]


def _printed_hard(rng: Generator, photo: np.ndarray) -> np.ndarray:
    grey = cv2.cvtColor(photo, cv2.COLOR_RGB2GRAY)
    black, white = np.percentile(grey[::4, ::4], [rng.uniform(0, 20), rng.uniform(80, 100)])
    gain = min(245 / (white - black + 1), 2.2)
    grey = cv2.addWeighted(grey, 1.4 * gain, cv2.GaussianBlur(grey, (0, 0), 4), -0.4 * gain, -black * gain)
    return cv2.cvtColor(grey, cv2.COLOR_GRAY2RGB)


def cut(rng: Generator, photo: np.ndarray, middle: np.ndarray, side: int, zoom: float = 1) -> np.ndarray:
    """A square about (row, column), perhaps flipped or turned."""
    taken = min(round(side / zoom), *photo.shape[:2])
    top, left = np.clip(middle - taken // 2, 0, np.subtract(photo.shape[:2], taken)).astype(int)
    crop = photo[top : top + taken, left : left + taken]
    if taken != side:
        crop = cv2.resize(crop, (side, side), interpolation=cv2.INTER_CUBIC)
    if rng.random() < 0.5:
        crop = crop[:, ::-1]
    return np.ascontiguousarray(np.rot90(crop, rng.integers(4) if rng.random() < 0.3 else 0))
