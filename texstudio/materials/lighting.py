"""A material under one distant light, seen from straight above.

The surface is Lambert's, with a GGX highlight, and where it is smooth it mirrors the sky.
The height casts shadows, and occlusion dims the sky's light.
"""

import numpy as np

from texstudio.compiling.kernel import inline, kernel
from texstudio.core.boxes import Box, Wrap, bands
from texstudio.core.run import Run

# A surface has these uint8 channels. The normal's are coded as in DirectX, so they follow the array's axes.
RIGHT, DOWN, OUT, ROUGHNESS, AO, METALLIC = range(6)
CHANNELS = 6
SHADOW_REACH = 24  # pixels

_PROBES = np.array([2, 4, 7, 11, 17, SHADOW_REACH], np.float32)  # where a shadow's caster is looked for
# Those as offsets, what makes a slope of a step in height at each, the sun's slope, and whether it tiles.
_Shadows = tuple[np.ndarray, np.ndarray, np.float32, Wrap]
_SKY = np.array([0.30, 0.33, 0.39], np.float32)
_SUN = np.array([0.92, 0.86, 0.74], np.float32)  # what level ground gets of it, unless it is very low
# What a mirror shows of the sky. It is more than is true, or from above water would pass for a shadow.
_ZENITH = np.array([0.075, 0.115, 0.18], np.float32)
_LEVELS = np.arange(256) / 255
_TO_LINEAR = np.where(_LEVELS > 0.04045, ((_LEVELS + 0.055) / 1.055) ** 2.4, _LEVELS / 12.92).astype(
    np.float32
)
_STEPS = 4095
_TO_SRGB = np.rint(np.interp(np.arange(_STEPS + 1) / _STEPS, _TO_LINEAR, np.arange(256))).astype(np.uint8)


def light(
    colour: np.ndarray,
    surface: np.ndarray,
    height: np.ndarray,
    box: Box,
    towards: tuple[float, float, float],
    wrap: Wrap,
    run: Run,
    spacing: int = 1,
) -> None:
    """Light `colour` in place. It is the uint8 sRGB and alpha of `box`, whose slices may have a step.

    `surface` and `height`, which is in pixels, are of the whole canvas. `towards` is
    the unit vector (right, down, out) to the light. In a rough picture, `spacing` is how many pixels
    each of theirs stands for.
    """
    ys, xs = (np.arange(*span.indices(side)) for span, side in zip(box, height.shape, strict=True))
    sun = np.array(towards, np.float32)
    flat = max(float(np.hypot(*sun[:2])), 1e-3)
    probes = np.rint(np.outer(np.maximum(_PROBES / spacing, 1), sun[1::-1] / flat)).astype(np.int64)
    per_level = (1 / spacing / np.hypot(*probes.T).clip(1)).astype(np.float32)  # from heights to slopes
    shadows = probes, per_level, np.float32(sun[2] / flat), wrap
    run.map(
        lambda rows: _light(colour[rows], surface, height, ys[rows], xs, sun, shadows),
        bands(colour.shape, 2**15),
    )


@inline
def _sunlit(height: np.ndarray, y: int, x: int, shadows: _Shadows) -> np.float32:
    """From 0 to 1, by how far the sun stands above the horizon there."""
    probes, per_level, rise, wrap = shadows
    rows, columns = height.shape
    here, horizon = np.float32(height[y, x]), np.float32(-1)
    for index in range(len(probes)):
        row, column = y + probes[index, 0], x + probes[index, 1]
        if not (0 <= row < rows and 0 <= column < columns):
            if not ((wrap[0] or 0 <= row < rows) and (wrap[1] or 0 <= column < columns)):
                break
            row, column = row % rows, column % columns
        horizon = max(horizon, (np.float32(height[row, column]) - here) * per_level[index])
    return min(max(np.float32(0.5) + np.float32(1.6) * (rise - horizon), np.float32(0)), np.float32(1))


@kernel
def _light(
    colour: np.ndarray,
    surface: np.ndarray,
    height: np.ndarray,
    ys: np.ndarray,
    xs: np.ndarray,
    sun: np.ndarray,
    shadows: _Shadows,
) -> None:
    one, half, per_level = np.float32(1), np.float32(0.5), np.float32(1 / 255)
    # The vector halfway between the sun and the eye.
    length = np.float32(np.sqrt(2 + 2 * sun[2]))
    middle = sun[0] / length, sun[1] / length, (sun[2] + one) / length
    strength = one / max(sun[2], half)
    for i in range(len(ys)):
        for j in range(len(xs)):
            y, x = ys[i], xs[j]
            right = surface[y, x, RIGHT] * (per_level + per_level) - one
            down = surface[y, x, DOWN] * (per_level + per_level) - one
            out = surface[y, x, OUT] * (per_level + per_level) - one
            facing = max(right * sun[0] + down * sun[1] + out * sun[2], np.float32(0))
            direct = strength * facing * _sunlit(height, y, x, shadows)
            ambient = surface[y, x, AO] * per_level * (half + half * out)
            roughness = max(surface[y, x, ROUGHNESS] * per_level, np.float32(0.12))
            metal = surface[y, x, METALLIC] * per_level
            spread = roughness * roughness * roughness * roughness
            aligned = min(right * middle[0] + down * middle[1] + out * middle[2], one)
            lobe = aligned * aligned * (spread - one) + one
            highlight = half * half * spread / (lobe * lobe)
            sheen = (one - roughness) ** 10 * (one + np.float32(4) * (right * sun[0] + down * sun[1]))
            for channel in range(3):
                albedo = _TO_LINEAR[colour[i, j, channel]]
                mirrored = np.float32(0.04) + metal * (albedo - np.float32(0.04))
                reflected = albedo * (one - metal) + mirrored * highlight
                from_sky = _SKY[channel] * albedo + _ZENITH[channel] * max(sheen, np.float32(0))
                value = direct * _SUN[channel] * reflected + ambient * from_sky
                colour[i, j, channel] = _TO_SRGB[int(min(value, one) * _STEPS + half)]
