"""The automatic phrase length against the thesis's: `python -m benchmarks.blend.phrase_lengths IMAGE...`.

The error is how far a simulation's autocorrelation is from its source's, over steps of up to 24 px, as a
share of the source's own. Noise scores about 1.
"""

import sys

import numpy as np
import scipy

import texstudio as ts

REACH = 24
SCHEMES = ts.Universal(phrase_length=128, smooth=False), ts.Universal(smooth=False)


def autocorrelation(image):
    greys = np.atleast_3d(image).mean(2, np.float32)
    whole = scipy.fft.irfft2(np.abs(scipy.fft.rfft2(greys - greys.mean())) ** 2, greys.shape)
    return np.roll(whole / whole[0, 0], REACH, (0, 1))[: 2 * REACH + 1, : 2 * REACH + 1]


def errors(path):
    source = ts.read_image(path).pixels
    real = autocorrelation(source)
    made = (ts.simulate([source], shape=(384, 384), scheme=scheme).image for scheme in SCHEMES)
    return [np.linalg.norm(autocorrelation(each) - real) / np.linalg.norm(real) for each in made]


if __name__ == "__main__":
    fixed, automatic = np.transpose([errors(path) for path in sys.argv[1:]])
    print(
        f"Mean error: {fixed.mean():.2f} at 128 px, {automatic.mean():.2f} automatic, "
        f"which is better on {(automatic < fixed).sum()} of {len(fixed)}."
    )
