"""Terrain sets: the step across borders on a random map, and the time beside that of a 2048² mix.

python -m benchmarks.paint.tiles [FOLDER] [--half 0|1] [--sides 16 64 256] [--time]

FOLDER holds a folder for each material. Without it, the bundled samples are used.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import texstudio as ts
from texstudio.files.samples import sample_path

PAIRS = ("cobbles", "grass"), ("gravel", "sand"), ("pebbles", "moss"), ("red-bricks", "fine-sand")


def border_step(picture, side):
    """The mean step across borders over that on either side of them, in the worse direction."""
    ratios = []
    for lines in picture, picture.swapaxes(0, 1):
        borders = np.arange(side, len(lines), side)
        before, across, after = (
            np.abs(lines[borders + at].astype(np.float32) - lines[borders + at - 1]).mean()
            for at in (-1, 0, 1)
        )
        ratios.append(2 * across / max(before + after, 1e-9))
    return max(ratios)


def seconds(work, sources):
    """The best of three, each with sources that have not been analysed yet."""
    times = []
    for _ in range(3):
        fresh, start = [replace(each) for each in sources], time.perf_counter()
        work(fresh)
        times.append(time.perf_counter() - start)
    return min(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--half", type=int, choices=(0, 1), help="only every other pair")
    parser.add_argument("--sides", nargs="+", type=int, default=[16, 64, 256])
    parser.add_argument("--time", action="store_true")
    given = parser.parse_args()
    pairs = [tuple(map(sample_path, pair)) for pair in PAIRS]
    if given.folder:
        folders = sorted(each for each in given.folder.iterdir() if each.is_dir())
        pairs = list(zip(folders[: len(folders) // 2], folders[len(folders) // 2 :], strict=False))
    ramp = np.tile(np.linspace(0, 1, 2048, dtype=np.float32), (2048, 1))
    weights = np.dstack([ramp, 1 - ramp])
    for pair in pairs if given.half is None else pairs[given.half :: 2]:
        sources, name = list(map(ts.read_material, pair)), " + ".join(each.stem for each in pair)
        if given.time:
            tiles = seconds(lambda fresh: ts.make_tiles(fresh, (256, 256)), sources)
            mix = seconds(lambda fresh: ts.mix(fresh, weights).maps, sources)
            print(f"{name}: {tiles:.2f} s, which is {tiles / mix:.2f} mixes")
            continue
        for side in given.sides:
            tiles = ts.make_tiles(sources, (side, side))
            cells = tiles.random_map((12, 12))
            kinds = [None, *(kind for kind in ("height", "normal") if kind in tiles.atlas.maps)]
            steps = (f"{kind or 'colour'} {border_step(tiles.draw(cells, kind), side):.2f}" for kind in kinds)
            print(f"{name}, {side} px: {', '.join(steps)}")


if __name__ == "__main__":
    main()
