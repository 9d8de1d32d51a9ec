"""Time holes in a 24-megapixel photo. Give a file name to save the largest repair at full size."""

import sys

import numpy as np

import texstudio as ts
from benchmarks.measure import peak_gigabytes, seconds
from texstudio.files.samples import sample_path


def large_photo():
    """A bundled photo, enlarged to 6000 × 4000, with fine detail laid over it."""
    scene = ts.read_image(sample_path("coffee")).pixels.repeat(10, 0).repeat(10, 1)
    detail = ts.synthesize(ts.read_image(sample_path("granite")).pixels, (1000, 1000), tile=True).image
    return scene // 2 + np.tile(detail // 2, (4, 6, 1))


def disc(shape, centre, diameter):
    rows, columns = np.ogrid[: shape[0], : shape[1]]
    return np.abs(columns - centre[1]) < np.sqrt(np.maximum(diameter**2 / 4 - (rows - centre[0]) ** 2, 0))


def main():
    photo = large_photo()
    hole, box = disc(photo.shape, (3000, 5000), 200), np.s_[2488:3512, 4488:5512]
    crop, cropped_hole = photo[box].copy(), hole[box].copy()
    ts.fill(crop, cropped_hole)  # compiles
    small = seconds(lambda: ts.fill(crop, cropped_hole), 9)
    whole = seconds(lambda: ts.fill(photo, hole), 9) - seconds(photo.copy, 9)
    print(f"200 px hole: {small * 1000:.0f} ms in a 1024² crop, {whole / small:.2f} × that in the photo")
    hole = disc(photo.shape, (3000, 5000), 1130)
    print(f"megapixel hole: {seconds(lambda: ts.fill(photo, hole), 1):.1f} s, peak {peak_gigabytes():.2f} GB")
    if sys.argv[1:]:
        ts.write_image(sys.argv[1], ts.fill(photo, hole).image[2300:3700, 4300:5700])


if __name__ == "__main__":
    main()
