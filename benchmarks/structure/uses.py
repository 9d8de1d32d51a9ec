"""Finding a turned patch, segmenting four textures, and what a margin changes, on Brodatz scans.

python -m benchmarks.structure.uses FOLDER flaws|segments|margins [--half tuning|other] [--sheet FILE]

FOLDER is as for `brodatz`. Every other one of its 66 scans was tuned on. What is learned from and what is
judged are always different parts of a scan.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
from scipy import optimize, stats

import texstudio as ts
from benchmarks.structure.brodatz import STATIONARY

HALVES = {"tuning": STATIONARY[::2], "other": STATIONARY[1::2]}
LEARNED, JUDGED = np.s_[128:320, 128:320], np.s_[320:576, 320:576]
PATCH = np.s_[81:117, 70:106]
MOSAICS = 24


def read(path):
    return np.atleast_3d(ts.read_image(path).pixels)[..., 0]


def area_under_roc(scores, truth):
    count = truth.sum()
    return (stats.rankdata(scores)[truth.ravel()].sum() - count * (count + 1) / 2) / count / (~truth).sum()


def grain(greys):
    """How unlike a scan is to itself turned: the most that its correlation changes, within 4 px."""
    centred = greys - greys.mean()
    spectrum = np.abs(np.fft.fft2(centred)) ** 2
    near = np.roll(np.fft.ifft2(spectrum).real, (4, 4), (0, 1))[:9, :9]
    return np.abs(near - np.rot90(near)).max() / near.max()


def flaws(paths):
    rows, sheet = [], []
    for path in paths:
        scan = read(path)
        model = ts.learn(scan[LEARNED], radius=6, estimator="linear")
        flawed, truth = scan[JUDGED].copy(), np.zeros((256, 256), bool)
        flawed[PATCH], truth[PATCH] = np.rot90(scan[JUDGED][PATCH]), True
        bits, marks = model.surprise(flawed), model.flaws(flawed)
        false = model.flaws(scan[JUDGED]).mean()
        rows.append((area_under_roc(bits, truth), grain(scan[LEARNED]), marks[truth].mean(), false))
        print(
            f"{path.stem:5} area {rows[-1][0]:.3f}  grain {rows[-1][1]:.2f}  marked {rows[-1][2]:4.0%}",
            end="",
        )
        print(f"  of a sound piece {false:.1%}")
        sheet.append([flawed, 255 * (bits - bits.min()) / np.ptp(bits), flawed // 2 + 127 * marks])
    areas, grains, marked, false = np.transpose(rows)
    for name, chosen in ("all", grains >= 0), ("with a grain over 0.4", grains > 0.4):
        print(
            f"{name}, {chosen.sum()} scans: mean {areas[chosen].mean():.3f}, "
            f"median {np.median(areas[chosen]):.3f}, {(areas[chosen] >= 0.97).sum()} reach 0.97, "
            f"{(marked[chosen] > 0.25).sum()} are marked"
        )
    print(f"sound pieces: {(false > 0).sum()} have marks, over {false.mean():.2%} of all pixels")
    return sheet


def evened(greys):
    return np.rint(128 + 40 * (greys - greys.mean()) / greys.std()).clip(0, 255).astype(np.uint8)


def segments(paths):
    """The borders are by turns a cross, and those between four random points."""
    shares, sheet = [], []
    rows, columns = np.indices((256, 256))
    for seed in range(MOSAICS):
        random = np.random.default_rng(seed)
        scans = {each.stem: read(each) for each in random.choice(paths, 4, replace=False)}
        centres = 64 * ([(1, 1), (1, 3), (3, 1), (3, 3)] + seed % 2 * random.uniform(-0.8, 0.8, (4, 2))) - 0.5
        truth = np.argmin([np.hypot(rows - row, columns - column) for row, column in centres], 0)
        mosaic = np.choose(truth, [evened(each[JUDGED]) for each in scans.values()])
        examples = {name: evened(each[LEARNED]) for name, each in scans.items()}
        taught, found = ts.train_classifier(examples, kind="patterns").segment(mosaic), ts.split(mosaic, 4)
        counts = np.bincount((4 * found + truth).ravel(), minlength=16).reshape(4, 4)
        matched = counts[optimize.linear_sum_assignment(counts, maximize=True)].sum() / truth.size
        shares.append(((taught == truth).mean(), matched))
        print(f"{' '.join(scans):20} with examples {shares[-1][0]:.1%}  with none {matched:.1%}")
        sheet.append([mosaic, 85 * taught, 85 * found])
    for name, each, goal in zip(
        ("with examples", "with none"), np.transpose(shares), (0.95, 0.92), strict=True
    ):
        print(f"{name}: mean {each.mean():.1%}, median {np.median(each):.1%}, least {each.min():.1%}", end="")
        print(f", {(each >= goal).sum()} of {MOSAICS} reach {goal:.0%}")
    return sheet


def margins(paths):
    """Four seeds on 92 px of each of the first four scans, at a third of their size."""
    for path in paths[:4]:
        piece = ts.Material(read(path)[:279, :279], scale=33).pixels
        for margin in (0, 2):
            models = [ts.learn(piece, margin=margin, seed=seed) for seed in range(4)]
            fitted, held_out = np.mean([(each.entropy, each.held_out) for each in models], 0)
            orders, warned = [each.order for each in models], sum(bool(each.notes) for each in models)
            scores = f"{fitted:.2f} bits, {held_out:.2f} held out"
            print(f"{path.stem:5} margin {margin}: orders {orders}, {scores}, {warned} warn")


EXPERIMENTS = {"flaws": flaws, "segments": segments, "margins": margins}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("experiment", choices=EXPERIMENTS)
    parser.add_argument("--half", choices=HALVES, default="other")
    parser.add_argument("--sheet", type=Path)
    given = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)  # a held-out score is not the subject here
    pictures = EXPERIMENTS[given.experiment]([given.folder / name for name in HALVES[given.half]])
    if given.sheet and pictures:
        lines = [[*pictures[at], *pictures[at + 1]] for at in range(0, len(pictures) - 1, 2)]
        ts.write_image(given.sheet, np.block(lines).astype(np.uint8))
