"""A bundle is a picture with its maps, by kind, each of three axes. Whatever moves one moves them all."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy

from texstudio.core.boxes import Wrap
from texstudio.core.images import as_depth, as_float, colours_of, shaped_like
from texstudio.imaging import transforms
from texstudio.materials import normals
from texstudio.materials.material import HEIGHT, NORMAL, Material

Bundle = dict[str, np.ndarray]

COLOUR = "colour"
TONED = (COLOUR, HEIGHT, "bump", "roughness", "gloss")  # the others are masks or directions


def bundle_of(material: Material) -> Bundle:
    return {kind: np.atleast_3d(each) for kind, each in {COLOUR: material.colour, **material.maps}.items()}


def material_of(bundle: Bundle, like: Material) -> Material:
    """With the tags and the kinds of `like`."""
    maps = {kind: shaped_like(bundle[kind], [each]) for kind, each in like.maps.items()}
    return replace(like, colour=shaped_like(bundle[COLOUR], [like.colour]), maps=maps)


def shape_of(bundle: Bundle) -> tuple[int, int]:
    return bundle[COLOUR].shape[0], bundle[COLOUR].shape[1]


def window(array: np.ndarray, corner: Sequence[int], shape: Sequence[int]) -> np.ndarray:
    """A copy of a part, which may reach round the edges."""
    rows, columns = (np.arange(at, at + side) for at, side in zip(corner, shape, strict=True))
    return array.take(rows, 0, mode="wrap").take(columns, 1, mode="wrap")


def blended(bundles: Sequence[Bundle], weights: Sequence[np.ndarray]) -> Bundle:
    """The weights are planes that sum to 1. Where one has it all, the pixel is an exact copy."""
    whole = [weight >= 1 for weight in weights]
    shared = np.nonzero(~np.logical_or.reduce(whole))
    made = {}
    for kind, first in bundles[0].items():
        made[kind] = pixels = first.copy()
        for bundle, own in zip(bundles[1:], whole[1:], strict=True):
            np.copyto(pixels, bundle[kind], where=own[..., None])
        parts = (
            as_float(each[kind][shared]) * share[shared][:, None]
            for each, share in zip(bundles, weights, strict=True)
        )
        mean = np.stack(list(parts)).sum(0).astype(np.float32)
        if kind == NORMAL:
            mean[:, :3] = normals.encode(normals.decode(mean, False), False, np.float32)
        pixels[shared] = as_depth(mean, pixels.dtype)
    return made


def with_tones_added(pixels: np.ndarray, tones: np.ndarray) -> np.ndarray:
    """`tones` are floats from black at 0 to white at 1. Alpha is left alone."""
    changed, colours = pixels.copy(), as_float(colours_of(pixels))
    colours_of(changed)[:] = as_depth(np.maximum(colours + tones, min(colours.min(), 0)), pixels.dtype)
    return changed


def broad(floats: np.ndarray, reach: float, wrap: Wrap = (True, True)) -> np.ndarray:
    """A wide blur, worked out small."""
    (rows, columns), step = floats.shape[:2], max(1.0, reach / 3)
    small = transforms.resize_tile(floats, (max(1, round(rows / step)), max(1, round(columns / step))), wrap)
    modes = ["wrap" if each else "reflect" for each in wrap]
    blurred = scipy.ndimage.gaussian_filter(small, reach / step, mode=modes, axes=(0, 1))
    return transforms.resize_tile(blurred, (rows, columns), wrap)


def evened(bundle: Bundle, reach: float, like: Bundle) -> Bundle:
    """Without its patches of tone, by which the eye finds a repeat, and with the mean tones of `like`."""
    made = dict(bundle)
    for kind in bundle.keys() & TONED:
        mean = as_float(colours_of(like[kind])[::2, ::2]).mean((0, 1), np.float64).astype(np.float32)
        made[kind] = with_tones_added(bundle[kind], mean - broad(as_float(colours_of(bundle[kind])), reach))
    return made
