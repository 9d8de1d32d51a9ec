"""Rother and Sapiro's experiment: cut each texture into 4 × 4 tiles, train on one and test on 15.

python -m benchmarks.structure.brodatz [FOLDER] [--kinds patterns fixed learned] [--tiles 0 5 10 15]

FOLDER holds the Brodatz scans D1.gif to D112.gif; docs/methods/classification.md says where they are from.
Without it, the bundled textures stand in.
"""

import argparse
import time
from pathlib import Path

import numpy as np

import texstudio as ts
from texstudio.files.samples import TEXTURES, sample_path
from texstudio.jobs.structure.classifying import KINDS
from texstudio.structure.samples import greys_of

STATIONARY = Path(__file__).with_name("stationary-66.txt").read_text().split()
PAPER = {"learned": "77.1%", "fixed": "75.9%"}


def tiles_of(path):
    """Sixteen grey tiles in raster order."""
    greys = np.rint(greys_of(ts.read_image(path).pixels)).astype(np.uint8)
    return [tile for band in np.array_split(greys, 4) for tile in np.array_split(band, 4, axis=1)]


def experiment(textures, kind, training_tile):
    """The share of right answers, the mean parents, and the CPU seconds to train and to test."""
    start = time.process_time()
    classifier = ts.train_classifier(
        {name: tiles[training_tile] for name, tiles in textures.items()}, kind=kind
    )
    trained = time.process_time()
    right = [
        classifier.rank(tile)[0][0] == name
        for name, tiles in textures.items()
        for index, tile in enumerate(tiles)
        if index != training_tile
    ]
    parents = np.nan if kind == "patterns" else np.mean([model.order for model in classifier.scorer.models])
    return np.mean(right), parents, trained - start, time.process_time() - trained


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--tiles", nargs="+", type=int, choices=range(16), default=[5], help="to train on")
    given = parser.parse_args()

    paths = [given.folder / name for name in STATIONARY] if given.folder else map(sample_path, TEXTURES)
    textures = {path.stem: tiles_of(path) for path in paths}
    print(f"{len(textures)} classes, {15 * len(textures)} tests for each training tile")
    corner = next(iter(textures.values()))[0][:24, :24]
    ts.train_classifier({"compile": corner}).rank(corner)

    means = {}
    for kind in given.kinds:
        runs = []
        for tile in given.tiles:
            runs.append(experiment(textures, kind, tile))
            report(kind, f"tile {tile}", *runs[-1])
        means[kind] = np.mean(runs, axis=0)
        report(kind, "mean", *means[kind])
    for kind, mean in means.items():
        if kind in PAPER:
            print(f"{kind}: {mean[0]:.1%} here, {PAPER[kind]} in the paper")
        if kind != "fixed" and "fixed" in means:
            training, testing = mean[2:] / means["fixed"][2:]
            print(f"{kind} / fixed, CPU time: {training:.2f} to train, {testing:.2f} to test")


def report(kind, label, accuracy, parents, training, testing):
    size = "" if np.isnan(parents) else f"{parents:.2f} parents"
    times = f"CPU: {training:.0f} s to train, {testing:.0f} s to test"
    print(f"{kind:9} {label:8} {accuracy:6.1%}  {size:13} {times}", flush=True)


if __name__ == "__main__":
    try:
        main()
    except ts.InputError as error:
        raise SystemExit(str(error)) from error
