"""The paper's context and estimator beside ours, on Brodatz scans.

docs/methods/structure-method.md has the results.

python -m benchmarks.structure.scans FOLDER contexts|bricks|estimators [--sheet FILE] [--models FOLDER]
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import ndimage

import texstudio as ts
from texstudio.document.structure.subject import suggested_scale
from texstudio.files.samples import TEXTURES, sample_path
from texstudio.materials.material import Material
from texstudio.structure.samples import greys_of

# Settings were tuned on the first list of each pair. Both were fixed before any result was seen.
SCANS = {
    "contexts": ("D1 D6 D20 D34 D52", "D21 D53 D56 D65 D102"),
    "bricks": ("D95 grey-bricks", "D26 D94 old-bricks grey-bricks@35 grey-bricks@45 grey-bricks@70"),
    "estimators": ("D6 D20 D77 D84 D101", "D9 D55 D68 D95 D112"),
}
SIDE, GROWN, CORNER = 128, (240, 240), 80


def pieces(folder, name):
    """A piece to learn from, and the one beside it. The scale is the suggested one, unless @ gives it."""
    name, _, scale = name.partition("@")
    path = sample_path(name) if name in TEXTURES else folder / f"{name}.gif"
    source = Material(greys_of(ts.read_image(path).pixels).astype(np.uint8))
    pixels = replace(source, scale=int(scale or suggested_scale(source) or 100)).pixels
    top, left = max(len(pixels) - SIDE, 0) // 2, max(pixels.shape[1] // 2 - SIDE, 0)
    strip = pixels[top : top + SIDE, left:]
    return strip[:, :SIDE], strip[:, SIDE : 2 * SIDE]


def learned(source, name, estimator, models):
    path = models and models / f"{name}-{estimator}.tsmodel"
    if path and path.exists():
        return ts.load_model(path)
    model = ts.learn(source, estimator=estimator)
    if path:
        ts.save_model(path, model)
    return model


def grown(source, model):
    contexts = model.context(60), model.context(60, spread=True)
    return [ts.synthesize(source, GROWN, method=ts.Resample(context=each)).image for each in contexts]


def contexts(source, _, model_by):
    """Contrast in the far corner over the source's: the paper's rule, then spread."""
    pictures = grown(source, model_by("paper"))
    return [each[-CORNER:, -CORNER:].std() / source.std() for each in pictures], pictures


def upright_edges(image):
    return np.mean(np.diff(ndimage.uniform_filter1d(image.astype(float), 5, axis=0), axis=1) ** 2) ** 0.5


def bricks(source, _, model_by):
    """Strength of upright edges in the lower half over the source's: the paper's rule, then spread."""
    pictures = grown(source, model_by("paper"))
    return [upright_edges(each[GROWN[0] // 2 :]) / upright_edges(source) for each in pictures], pictures


def estimators(_, held_out, model_by):
    """Bits per held-out pixel by the paper's and by the linear one, then the order of each."""
    models = model_by("paper"), model_by("linear")
    numbers = [-each.log_likelihood(held_out) for each in models] + [each.order for each in models]
    return numbers, (each.sample((160, 160)) for each in models)


def write_sheet(path, rows):
    """Two scans a line, each with its source first."""
    side = max(max(each.shape) for row in rows for each in row) + 4
    rows += [[np.zeros((0, 0), np.uint8)] * 3] * (len(rows) % 2)
    cells = [
        [np.pad(each, [(0, side - length) for length in each.shape], constant_values=255) for each in a + b]
        for a, b in zip(rows[::2], rows[1::2], strict=True)
    ]
    ts.write_image(path, np.block(cells))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with D1.gif to D112.gif")
    parser.add_argument("experiment", choices=SCANS)
    parser.add_argument("--sheet", help="write the pictures here")
    parser.add_argument("--models", type=Path, help="keep the learned models here, to use them again")
    arguments = parser.parse_args()
    experiment = {each.__name__: each for each in (contexts, bricks, estimators)}[arguments.experiment]
    print(experiment.__doc__)
    rows = []
    for half, names in zip(("tuning", "held out"), SCANS[arguments.experiment], strict=True):
        table = []
        for name in names.split():
            source, held_out = pieces(arguments.folder, name)
            numbers, pictures = experiment(
                source, held_out, lambda kind, s=source, n=name: learned(s, n, kind, arguments.models)
            )
            table.append(numbers)
            print(f"{name:16}", *(f"{each:6.2f}" for each in numbers), flush=True)
            if arguments.sheet:
                rows.append([source, *pictures])
        print(f"{'mean, ' + half:16}", *(f"{each:6.2f}" for each in np.mean(table, 0)))
    if arguments.sheet:
        write_sheet(arguments.sheet, rows)


if __name__ == "__main__":
    main()
