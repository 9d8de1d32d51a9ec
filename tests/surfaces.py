"""Height maps, and their normals by differences: the independent answer for the tests of materials."""

import numpy as np

from texstudio import write_image


def hills(shape):
    spectrum = np.fft.fft2(np.random.default_rng(0).normal(size=shape))
    frequency = np.hypot(np.fft.fftfreq(shape[0])[:, None], np.fft.fftfreq(shape[1]))
    height = np.fft.ifft2(spectrum * np.exp(-((frequency / 0.06) ** 2))).real
    return ((height - height.min()) / np.ptp(height)).astype(np.float32)


def normals_of(height, is_directx=False, relief=12):
    down, right = np.gradient(relief * height)
    vectors = np.dstack([-right, -down if is_directx else down, np.ones_like(down)])
    return (vectors / np.linalg.norm(vectors, axis=-1, keepdims=True) / 2 + 0.5).astype(np.float32)


def angles(one, other):
    one, other = (2 * each.astype(float) - 1 for each in (one, other))
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(one, other), axis=-1), (one * other).sum(-1)))


def write_material(folder):
    """The colour, first, is the height at 8 bits."""
    height = hills((64, 64))
    images = {
        "diff": np.rint(255 * height).astype(np.uint8),
        "disp": np.rint(65535 * height).astype(np.uint16),
        "nor_gl": np.rint(255 * normals_of(height)).astype(np.uint8),
        "nor_dx": np.rint(255 * normals_of(height, True)).astype(np.uint8),
        "rough": np.full((64, 64), 200, np.uint8),
    }
    paths = [folder / f"rock_{ending}_1k.png" for ending in images]
    for path, image in zip(paths, images.values(), strict=True):
        write_image(path, image)
    return paths
