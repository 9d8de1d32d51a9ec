"""Colour that a file states without an ICC profile: by its primaries and curve, or by the codes of H.273."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from texstudio.core.images import as_float
from texstudio.core.picture import Picture
from texstudio.files.colour import profile_fits, to_display
from texstudio.files.linear import D50, build_profile, linear_profile, srgb_to_linear, xyz_tag
from texstudio.files.pixels import is_grey, join_alpha, split_alpha

Primaries = tuple[float, ...]  # x and y of red, green, blue and white
Tables = tuple[
    tuple[int, ...], ...
]  # the light, up to 65,535, at evenly spaced values: for all channels or each
Curve = float | Tables | Literal["sRGB", "PQ", "HLG"]  # a number is the power that turns values into light

_D65 = 0.3127, 0.3290
SRGB = 0.64, 0.33, 0.30, 0.60, 0.15, 0.06, *_D65
_P3 = 0.68, 0.32, 0.265, 0.69, 0.15, 0.06
_NTSC = 0.63, 0.34, 0.31, 0.595, 0.155, 0.07, *_D65
# H.273's tables 2 and 3. Code 2 is "unspecified", and stills with television's curves are shown as sRGB.
_CODED_PRIMARIES = {
    1: SRGB,
    2: SRGB,
    4: (0.67, 0.33, 0.21, 0.71, 0.14, 0.08, 0.310, 0.316),
    5: (0.64, 0.33, 0.29, 0.60, 0.15, 0.06, *_D65),
    6: _NTSC,
    7: _NTSC,
    8: (0.681, 0.319, 0.243, 0.692, 0.145, 0.049, 0.310, 0.316),
    9: (0.708, 0.292, 0.170, 0.797, 0.131, 0.046, *_D65),
    11: (*_P3, 0.314, 0.351),
    12: (*_P3, *_D65),
    22: (0.630, 0.340, 0.295, 0.605, 0.155, 0.077, *_D65),
}
_CODED_CURVES: dict[int, Curve] = {4: 2.2, 5: 2.8, 8: 1.0, 16: "PQ", 18: "HLG"}
_CODED_CURVES |= dict.fromkeys((1, 2, 6, 7, 11, 12, 13, 14, 15), "sRGB")
_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])
# Dull enough to lie within sRGB, whatever the space.
_SWATCHES = np.array([[[30] * 3, [200] * 3, [160, 110, 110], [110, 150, 110], [110, 110, 170]]], np.uint8)
UNFIT = "The colour profile is damaged or meant for other channels, so it was left out."
UNKNOWN = "It states a colour space that is not known, so it was read as sRGB."


@dataclass(frozen=True)
class Space:
    primaries: Primaries = SRGB
    curve: Curve = "sRGB"


ADOBE_RGB = Space((0.64, 0.33, 0.21, 0.71, 0.15, 0.06, *_D65), 563 / 256)
_ACES_WHITE = 0.32168, 0.33767
# By the middle of a Color Interop ID, such as lin_ap1_scene.
NAMED_PRIMARIES = {
    "rec709": SRGB,
    "adobergb": ADOBE_RGB.primaries,
    "p3d65": _CODED_PRIMARIES[12],
    "rec2020": _CODED_PRIMARIES[9],
    "ap0": (0.7347, 0.2653, 0.0, 1.0, 0.0001, -0.077, *_ACES_WHITE),
    "ap1": (0.713, 0.293, 0.165, 0.830, 0.128, 0.044, *_ACES_WHITE),
}


def curve_of(powers: Sequence[float]) -> Curve:
    """From a power for each channel."""
    if len(set(powers)) == 1:
        return powers[0]
    return tuple(tuple(round(65535 * (step / 255) ** power) for step in range(256)) for power in powers)


def coded_space(primaries: int, curve: int) -> Space | None:
    """As PNG's cICP chunk and HEIF's nclx box state it. None if a code is not known."""
    is_known = primaries in _CODED_PRIMARIES and curve in _CODED_CURVES
    return Space(_CODED_PRIMARIES[primaries], _CODED_CURVES[curve]) if is_known else None


def in_space_despite_profile(picture: Picture, space: Space) -> Picture:
    """For a statement that outranks a profile. One that says the same is kept, as the file's own."""
    stated = in_space(replace(picture, profile=None), space)
    if not _has_sound_profile(picture) or space.curve in ("PQ", "HLG"):
        return stated
    swatches = _SWATCHES[..., 0] if is_grey(picture.pixels) else _SWATCHES
    one, other = (to_display(swatches, each.profile).astype(int) for each in (picture, stated))
    if abs(one - other).max() <= 3:
        return picture
    return stated.noting(
        "Its colour profile disagrees with its colour codes, which come first, so it was left out."
    )


def in_space(picture: Picture, space: Space | None) -> Picture:
    """The picture with a profile for `space`, unless it has one. HDR becomes linear light instead."""
    if space and space.curve in ("PQ", "HLG"):
        values, alpha = split_alpha(as_float(picture.pixels))
        light = join_alpha(_pq_light(values) if space.curve == "PQ" else _hlg_light(values), alpha)
        hdr = replace(picture, pixels=light).noting(f"HDR ({space.curve}) was converted to linear light.")
        return as_linear_srgb(hdr, space.primaries)
    if space is None or _has_sound_profile(picture):
        return picture
    if not _is_sound(space):
        return picture.noting(UNKNOWN)
    if picture.profile:
        picture = picture.noting(UNFIT)
    return replace(picture, profile=_profile_for(space, picture.pixels))


def as_linear_srgb(picture: Picture, primaries: Primaries) -> Picture:
    """Linear floats with any primaries. No colour is lost, since floats may be negative."""
    picture = replace(picture, profile=linear_profile(picture.pixels))
    if is_grey(picture.pixels) or _is_srgb(primaries):
        return picture
    if not _is_sound(Space(primaries)):
        return picture.noting(UNKNOWN)
    light, alpha = split_alpha(picture.pixels)
    matrix = np.linalg.solve(_to_xyz(SRGB), _to_xyz(primaries)).astype(np.float32)
    converted = replace(picture, pixels=join_alpha(light @ matrix.T, alpha))
    return converted.noting("Its colours were converted to sRGB's primaries, with none clipped.")


def _has_sound_profile(picture: Picture) -> bool:
    return bool(picture.profile and profile_fits(picture.profile, picture.pixels))


def _profile_for(space: Space, pixels: np.ndarray) -> bytes | None:
    if (is_grey(pixels) or _is_srgb(space.primaries)) and not isinstance(space.curve, tuple):
        if isinstance(space.curve, str) or abs(space.curve - 2.2) < 0.03:  # which is how many files say sRGB
            return None
        if abs(space.curve - 1) < 0.01:
            return linear_profile(pixels)
    curves = _curve_tags(space.curve)
    name = b"Compatible with Adobe RGB (1998)" if space == ADOBE_RGB else b"As the original file stated"
    if is_grey(pixels):
        return build_profile(b"GRAY", name, {b"kTRC": curves[1]})
    tags: dict[bytes, bytes] = {}
    for channel, colour, curve in zip((b"r", b"g", b"b"), _to_xyz(space.primaries).T, curves, strict=True):
        tags |= {channel + b"XYZ": xyz_tag(colour), channel + b"TRC": curve}
    return build_profile(b"RGB ", name, tags)


def _curve_tags(curve: Curve) -> list[bytes]:
    """For red, green and blue. A table of one entry is a power."""
    if isinstance(curve, str):
        tables = srgb_to_linear(np.linspace(0, 1, 1024, dtype=np.float32)[None]) * 65535
    elif isinstance(curve, tuple):  # Little CMS refuses the 65,536 entries of a deep TIFF
        steps = np.linspace(0, len(curve[0]) - 1, min(len(curve[0]), 4096))
        tables = np.array([np.interp(steps, range(len(each)), each) for each in curve])
    else:
        tables = np.array([[curve * 256]])
    rows = np.broadcast_to(np.rint(tables).astype(">u2"), (3, tables.shape[1]))
    return [struct.pack(">4s4xI", b"curv", len(row)) + row.tobytes() for row in rows]


def _is_srgb(primaries: Primaries) -> bool:
    return np.allclose(primaries, SRGB, atol=0.002)


def _is_sound(space: Space) -> bool:
    try:
        with np.errstate(all="ignore"):
            bounded = bool((abs(_to_xyz(space.primaries)) < 100).all())
    except (np.linalg.LinAlgError, ValueError):
        return False
    if isinstance(space.curve, tuple):
        return bounded and all(each[0] < each[-1] for each in space.curve)
    return bounded and (isinstance(space.curve, str) or 0.1 < space.curve < 10)


def _to_xyz(primaries: Primaries) -> np.ndarray:
    """From linear RGB to XYZ, with the white adapted to D50 by Bradford's transform, as ICC asks."""
    x, y = np.reshape(primaries, (4, 2)).T
    points = np.array([x, y, 1 - x - y])
    colours, white = points[:, :3], points[:, 3] / y[3]
    adapted = np.linalg.solve(_BRADFORD, np.diag((_BRADFORD @ D50) / (_BRADFORD @ white)) @ _BRADFORD)
    return adapted @ (colours * np.linalg.solve(colours, white))


def _pq_light(values: np.ndarray) -> np.ndarray:
    """SMPTE ST 2084, with 1 at the 203 cd/m² that BT.2408 takes for white."""
    root = values ** (32 / 2523)
    return (np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)) ** (8192 / 1305) * (
        10_000 / 203
    )


def _hlg_light(values: np.ndarray) -> np.ndarray:
    """BT.2100's scene light, with 1 at the signal of 75% that BT.2408 takes for white."""
    bright = (np.exp((values - 0.55991073) / 0.17883277) + 0.28466892) / 12
    return np.where(values > 0.5, bright, values**2 / 3) / 0.26496256
