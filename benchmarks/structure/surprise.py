"""The time of a surprise map, which should be about a second a megapixel and grow linearly.

python -m benchmarks.structure.surprise
"""

from functools import partial

import numpy as np

import texstudio as ts
from benchmarks.measure import peak_gigabytes, seconds
from texstudio.files.samples import sample_path

SIDES = (512, 1024, 2048, 4096)

if __name__ == "__main__":
    source = ts.read_image(sample_path("granite")).pixels
    for colour in (False, True):
        model = ts.learn(source[:128, :128], radius=8, estimator="linear", colour=colour)
        model.surprise(source)  # its predictors are fitted once
        for side in SIDES:
            image = np.pad(source, ((0, side), (0, side), (0, 0)), "symmetric")[:side, :side]
            taken = seconds(partial(model.surprise, image), 3)
            each = taken / (side / 1000) ** 2
            print(f"{'colour' if colour else 'grey':6} {side:4} px: {taken:6.2f} s, {each:.2f} s a megapixel")
    print(f"peak memory {peak_gigabytes():.2f} GB")
