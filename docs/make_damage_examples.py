"""Make the pictures of docs/reference/damage.md. It needs the training extra.

python -m docs.make_damage_examples
"""

from pathlib import Path

import numpy as np
from PIL import Image

import texstudio as ts
from texstudio.core.images import LUMA
from texstudio.files.samples import sample_path
from training.damage import marks
from training.noise import blurred

SIDE = 256
SPECK = np.array([[-5.0, -1], [-2, -3], [0, -6], [2, -2], [6, 0], [3, 2], [2, 6], [-1, 3], [-4, 3]])


def crop(name, top, left):
    return ts.read_image(sample_path(name)).pixels[top : top + SIDE, left : left + SIDE] / np.float32(255)


def show(name, picture, layers):
    for layer in layers:
        picture = picture + layer.opacity[..., None] * (layer.colour - picture)
    scan = np.uint8(255 * picture.clip(0, 1))
    found = ts.find_damage(scan, marks="both")
    panels = scan, np.where(found[..., None], np.uint8([255, 0, 255]), scan), ts.fill(scan, found).image
    Image.fromarray(np.hstack(panels)).save(Path(__file__).parent / f"images/damage-{name}.jpg", quality=88)


def main():
    rng = np.random.default_rng(0)
    sepia = blurred(crop("cat", 30, 110) @ LUMA, 0.8)[..., None] ** np.float32([0.9, 1.1, 1.5])
    show("cracks", sepia, [layer for _ in range(4) for layer in marks.crack(rng, SIDE)])
    dirt = []
    for dark in True, True, False, True:
        dirt += marks.dust(rng, SIDE, [SPECK], dark) + marks.hairs(rng, SIDE, dark)
    show("dust", crop("clouds", 0, 0), dirt)
    scratches = [each for _ in range(4) for each in marks.scratches(rng, SIDE, dark=False)]
    show("failure", crop("rocket", 110, 195), scratches)


if __name__ == "__main__":
    main()
