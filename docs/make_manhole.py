"""Draw the sample decal, a cast-iron manhole cover: python docs/make_manhole.py"""

import numpy as np
from scipy import ndimage

import texstudio as ts
from texstudio.files.samples import sample_path

SIDE = 512
down, right = (np.indices((SIDE, SIDE)) + 0.5) / (SIDE / 2) - 1
radius, angle = np.hypot(down, right), np.arctan2(down, right)


def within(distance, half_width):
    """1 inside, with a short bevel."""
    return ((half_width - np.abs(distance)) / 0.012 + 0.5).clip(0, 1)


def noise(size, seed):
    field = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=radius.shape), size)
    return field / field.std()


raised = np.maximum.reduce([within(radius - 0.935, 0.06), within(radius - 0.815, 0.03), within(radius, 0.09)])
for ring, count in (0.2, 8), (0.335, 14), (0.47, 20), (0.605, 26), (0.725, 32):
    along = ((angle * count / (2 * np.pi)) % 1 - 0.5) * 2 * np.pi / count * radius
    raised = np.maximum(raised, within(radius - ring, 0.038) * within(along, np.pi * ring / count - 0.025))
holes = within(np.hypot(np.abs(right) - 0.6, down), 0.045)
gap = np.maximum(within(radius - 0.86, 0.009), holes)
height = (0.55 + 0.4 * raised + 0.008 * noise(1.5, 0)) * (1 - gap)

rust = (0.45 + 0.2 * noise(14, 1) + 0.15 * noise(2, 2) - 0.4 * raised).clip(0, 1)
worn = (raised**3 * (0.75 + 0.15 * noise(20, 3))).clip(0, 1)
colour = np.array([58, 55, 53]) + rust[..., None] * (42, 12, -6) + worn[..., None] * (44, 46, 48)
colour *= ((1 + 0.06 * noise(0.8, 4)) * (1 - 0.8 * gap))[..., None]
alpha = ((0.995 - radius) * SIDE / 2).clip(0, 1)

path = sample_path("manhole")
ts.write_image(path, np.dstack([colour * (alpha > 0)[..., None], 255 * alpha]).clip(0, 255).astype(np.uint8))
for kind, plane in {
    "height": height,
    "roughness": 0.85 - 0.45 * worn,
    "metallic": 0.8 * worn * (1 - rust),
}.items():
    ts.write_image(path.with_name(f"manhole-{kind}.jpg"), np.uint8(255 * plane.clip(0, 1)), quality=92)
