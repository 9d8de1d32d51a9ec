"""The two entropy tables of Brown's thesis (F17 and F25), on the middle 512 × 512 px of some pictures.

python -m benchmarks.blend.entropy [PICTURE PICTURE...] [--figures FOLDER]

The first two are mixed. Without pictures, bundled textures stand in. Bits are means over five seeds.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import texstudio as ts
from texstudio.files.samples import sample_path
from texstudio.jobs.blend.simulating import Blender
from texstudio.universal.settings import PRESETS

SHAPE, SEEDS = (512, 512), range(5)
F17 = {
    "Basic": (PRESETS["Basic"], 544_460),
    "Vectors": (PRESETS["Vectors"], 53_720),
    "Vectors, back reference": (replace(PRESETS["Vectors"], back_reference=6), 39_090),
    "Vectors, predictor": (PRESETS["Predictor"], 14_300),
    "All three": (PRESETS["Back reference"], 11_400),
}
F25 = 13_060, 12_880, 11_400, 11_640, 8_400, 9_050, 9_770, 10_440, 13_080, 13_570, 14_180
F25_SCHEME = replace(PRESETS["Back reference"], phrase_length=192)
PERCENTS = range(0, 101, 10)


def middle(path):
    pixels = ts.read_image(path).pixels
    top, left = (max(0, (have - want) // 2) for have, want in zip(pixels.shape, SHAPE, strict=False))
    return pixels[top : top + SHAPE[0], left : left + SHAPE[1]]


def measured(sources, scheme, mixtures):
    """For each mixture, the mean bits and the mean length of the phrases drawn."""
    figures = []
    for seed in SEEDS:
        blender = Blender(sources, SHAPE, scheme, seed=seed)
        phrases = [blender.blend(ratios).phrases for ratios in mixtures]
        lengths = [each.size / (each.max() + 1) for each in phrases]
        figures.append([[blender.entropy_bits(ratios) for ratios in mixtures], lengths])
    return np.mean(figures, 0).T


def print_row(*cells):
    print("|", " | ".join(cells), "|")


def cell(bits, length):
    return f"{bits:,.0f} ({length:.{0 if length > 10 else 1}f})"


def draw_entropies(path, names, by_scheme, by_ratio):
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.4), layout="constrained")
    left.plot([bits for _, bits in F17.values()], list(F17), "k--o", label="thesis")
    for name, column in zip(names, np.transpose(by_scheme, (1, 0, 2)), strict=True):
        left.plot(column[:, 0], list(F17), "-o", label=name)
    left.set(xscale="log", xlabel="bits")
    left.invert_yaxis()
    left.legend()
    right.plot(PERCENTS, F25, "k--o", label="thesis")
    right.plot(PERCENTS, by_ratio[:, 0], "-o", label=" and ".join(names[:2]))
    right.set(xlabel="% of the second texture", ylabel="bits", ylim=(0, None))
    right.legend()
    figure.savefig(path, dpi=90)


def draw_schemes(path, source):
    schemes = {**PRESETS, "Full, phrases of 1,024 px": ts.Universal(phrase_length=1024)}
    pictures = {
        title: ts.simulate([source], shape=SHAPE, scheme=each).image for title, each in schemes.items()
    }
    figure, axes = plt.subplots(2, 4, figsize=(8.4, 4.7), layout="constrained")
    for each, (title, picture) in zip(axes.flat, {"Source": source, **pictures}.items(), strict=True):
        each.imshow(picture[-200:, :200], cmap="gray", vmin=0, vmax=255)
        each.set_title(title, fontsize=10)
        each.set_axis_off()
    figure.savefig(path, dpi=100, pil_kwargs={"quality": 75})


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    bundled = [sample_path(name) for name in ("old-bricks", "gravel", "autumn-leaves")]
    parser.add_argument("pictures", nargs="*", type=Path, default=bundled)
    parser.add_argument("--figures", type=Path, help="a folder to draw the figures into")
    options = parser.parse_args()
    if len(options.pictures) < 2:
        parser.error("give at least two pictures")
    names, sources = [path.stem for path in options.pictures], [middle(path) for path in options.pictures]

    print("Bits (mean phrase length in pixels)\n")
    print_row("Scheme", "Thesis", *names)
    by_scheme = []
    for title, (scheme, thesis) in F17.items():
        by_scheme.append([measured([source], scheme, [[1]])[0] for source in sources])
        print_row(title, f"{thesis:,}", *(cell(*figures) for figures in by_scheme[-1]))

    print()
    print_row("Ratios", "Thesis", " and ".join(names[:2]))
    by_ratio = measured(sources[:2], F25_SCHEME, [[100 - percent, percent] for percent in PERCENTS])
    for percent, thesis, figures in zip(PERCENTS, F25, by_ratio, strict=True):
        print_row(f"{100 - percent}, {percent}", f"{thesis:,}", cell(*figures))

    if options.figures:
        draw_entropies(options.figures / "universal-entropy.png", names, by_scheme, by_ratio)
        draw_schemes(options.figures / "universal-schemes.jpg", sources[0])


if __name__ == "__main__":
    main()
