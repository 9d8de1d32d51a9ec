"""How well Refine Edge finds drawn fur: `python -m benchmarks.repair.matting [SHEET.png]`.

One bundled texture is cut out with a furry edge and laid on another picture, which is sharp or out of focus.
The rough outline is a circle, and the error is the mean over the band, with white at 255.
"""

import sys

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

import texstudio as ts
from texstudio.files.samples import sample_path

SIDE, RADIUS, BAND, FINE = 240, 70, 24, 4
PAIRS = {
    "tuned on": [("sand", "autumn-leaves"), ("planks", "rocket"), ("granite", "coffee"), ("ice", "cliff")],
    "held out": [
        ("cliff", "clouds"),
        ("old-bricks", "ice"),
        ("gravel", "grey-bricks"),
        ("clouds", "stone-wall"),
    ],
}


def picture(name):
    return np.asarray(Image.open(sample_path(name)).convert("RGB").resize((SIDE, SIDE)), float)


def fur(seed):
    random, drawing = np.random.default_rng(seed), Image.new("L", (FINE * SIDE,) * 2)
    pen, middle = ImageDraw.Draw(drawing), FINE * SIDE / 2
    pen.circle((middle, middle), FINE * (RADIUS - 4), 255)
    for angle in random.uniform(0, 2 * np.pi, 500):
        along = np.linspace(-6, min(random.exponential(7), BAND - 2), 8)
        points = FINE * (RADIUS + along) * np.exp(1j * (angle + random.normal(0, 0.004) * (along + 6)))
        pen.line(
            [(middle + each.real, middle + each.imag) for each in points], 255, int(random.integers(2, 7))
        )
    return ndimage.gaussian_filter(np.asarray(drawing.reduce(FINE)) / 255, 0.5)[..., None]


def measure(subject, background, focus, seed):
    """The errors of the matte and of the finished picture, cut hard and refined, and those pictures."""
    opacity, front, new = fur(seed), picture(subject), np.full((16, 16, 3), (30, 70, 50), np.uint8)
    back = ndimage.gaussian_filter(picture(background), (focus, focus, 0))
    photo = np.uint8(np.rint(opacity * front + (1 - opacity) * back))
    distance = np.hypot(*(np.indices((SIDE, SIDE)) - SIDE / 2 + 0.5)) - RADIUS
    rough, band, truth = distance > 0, np.abs(distance) < BAND, opacity * front + (1 - opacity) * new[0, 0]
    mattes = rough, ts.refine_edge(photo, rough, BAND)
    made = [ts.replace(photo, each, [new], defringe=True).image for each in mattes]
    errors = [255 * np.abs(1 - opacity[..., 0] - each)[band].mean() for each in mattes]
    return [*errors, *(np.abs(each - truth)[band].mean() for each in made)], np.vstack([photo, made[1]])


if __name__ == "__main__":
    print("pairs     background  matte: hard, refined  picture: hard, refined")
    rows = []
    for name, pairs in PAIRS.items():
        rows.append([])
        for focus, word in ((4, "blurred"), (0, "sharp")):
            errors, pictures = zip(
                *(measure(*pair, focus, seed) for seed, pair in enumerate(pairs)), strict=True
            )
            print(f"{name}  {word:10}", *(f"{each:10.1f}" for each in np.mean(errors, axis=0)))
            rows[-1] += pictures
    if sys.argv[1:]:
        ts.write_image(sys.argv[1], np.vstack([np.hstack(row) for row in rows]))
