"""How much drawn damage `find_damage` mends, and how much it harms the same photos without damage.

python -m benchmarks.repair.damage PHOTOS OUTLINES      as for training, but with photos that it never saw
"""

import argparse
from pathlib import Path

import numpy as np
from PIL import Image

import texstudio as ts
from texstudio.jobs.repair.damage import damage_from, survey_damage
from training.damage.examples import make_example
from training.damage.marks import read_outlines

KINDS = 8  # of damage on each photo
VISIBLE = 40 / 255
SENSITIVITIES = 0.25, 0.5, 0.75


def error(image, truth):
    return np.mean((image.astype(float) - truth) ** 2)


def measure(photo, outlines, seed):
    """For each sensitivity: the percentage found, decibels gained, percentage flagged, and harm."""
    example = make_example(np.random.default_rng(seed), photo, outlines, old=seed % 4 < 2, kinds=KINDS)
    truth = np.where(example.change[..., None] > 0.004, 255 * example.sound, example.scan)
    spoilt, sound = survey_damage(example.scan), survey_damage(photo)
    for sensitivity in SENSITIVITIES:
        found, flagged = (
            damage_from(each, marks="both", sensitivity=sensitivity) for each in (spoilt, sound)
        )
        gain = 10 * np.log10(error(example.scan, truth) / error(ts.fill(example.scan, found).image, truth))
        harm = error(ts.fill(photo, flagged).image, photo)
        yield 100 * found[example.change > VISIBLE].mean(), gain, 100 * flagged.mean(), harm


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("photos", type=Path, help="a folder of square PNG photos, up to 512 px")
    parser.add_argument("outlines", type=Path)
    args = parser.parse_args()
    outlines = read_outlines(args.outlines)
    photos = [np.array(Image.open(path).convert("RGB")) for path in sorted(args.photos.glob("*.png"))]
    scores = np.array([list(measure(photo, outlines, seed)) for seed, photo in enumerate(photos)])
    print("half      sensitivity  found   gained   flagged  harm")
    for name, half in {"tuned on": scores[::2], "held out": scores[1::2]}.items():
        for sensitivity, (found, gain, flagged, harm) in zip(SENSITIVITIES, half.mean(0), strict=True):
            print(f"{name}  {sensitivity:<11}  {found:.1f}%  {gain:+.1f} dB  {flagged:.3f}%   {harm:.2f}")


if __name__ == "__main__":
    main()
