"""How much of drawn scratches `find_damage` finds, and how much of an undamaged photo it flags.

python benchmarks/damage.py [FOLDER]      without a folder, on the bundled photos
"""

import sys
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from texstudio.core.images import as_depth, colours_of
from texstudio.files.images import READ_SUFFIXES, read_image
from texstudio.files.samples import PHOTOS, sample_path
from texstudio.jobs.damage import find_damage

SCRATCHES = 12
OPACITY = 0.8
VISIBLE = 40  # greys
FINE = 4  # scratches are drawn this many times larger and scaled down, for soft edges


def scratches(shape, rng):
    """How much of each pixel is covered by curved scratches, 1 to 3 px wide and 60 to 300 px long."""
    sheet = Image.new("L", (shape[1] * FINE, shape[0] * FINE))
    for _ in range(SCRATCHES):
        headings = rng.uniform(0, 2 * np.pi) + rng.normal(0, 0.12, rng.integers(6, 31)).cumsum()
        points = rng.random(2) * shape[::-1] + 10 * np.c_[np.cos(headings), np.sin(headings)].cumsum(0)
        width = FINE * int(rng.integers(1, 4))
        ImageDraw.Draw(sheet).line((points * FINE).ravel().tolist(), 255, width, "curve")
    return np.asarray(sheet.reduce(FINE)) / 255


def measure(photo, marks, seed, sensitivity=0.5):
    """The percentages found of the visible scratch pixels, and flagged of the photo without them."""
    cover = OPACITY * scratches(photo.shape[:2], np.random.default_rng(seed))[..., None]
    scratched = np.rint(photo + cover * ((255.0 if marks == "light" else 0.0) - photo)).astype(np.uint8)
    visible = np.abs(scratched.mean(2) - photo.mean(2)) >= VISIBLE
    found, flagged = (find_damage(each, marks=marks, sensitivity=sensitivity) for each in (scratched, photo))
    return 100 * found[visible].mean(), 100 * flagged.mean()


def main(paths):
    photos = [as_depth(colours_of(read_image(path).pixels), np.uint8) for path in paths]
    print(f"{len(photos)} photos\nmarks  sensitivity  found (worst)    flagged (worst)")
    for marks in "light", "dark":
        for sensitivity in 0.25, 0.5, 0.75:
            scores = [measure(photo, marks, seed, sensitivity) for seed, photo in enumerate(photos)]
            found, flagged = np.transpose(scores)
            print(
                f"{marks:6} {sensitivity:<12} {found.mean():.1f}% ({found.min():.1f}%)    "
                f"{flagged.mean():.2f}% ({flagged.max():.2f}%)"
            )


if __name__ == "__main__":
    if sys.argv[1:]:
        main(sorted(path for path in Path(sys.argv[1]).iterdir() if path.suffix.lower() in READ_SUFFIXES))
    else:
        main([sample_path(name) for name in PHOTOS])
