import numpy as np
import pytest

from texstudio.core.boxes import whole
from texstudio.core.run import start_run
from texstudio.files.linear import linear_to_srgb, srgb_to_linear
from texstudio.materials import lighting


def lit(colour, surface, height, towards, tile=False):
    colour = colour.copy()
    lighting.light(
        colour,
        surface,
        height * np.float32(10 / 65535),
        whole(height.shape),
        towards,
        (tile, tile),
        start_run(0, 1, None),
    )
    return colour


def test_the_kernel_agrees_with_the_formula():
    rng, sun = np.random.default_rng(0), np.array([0.48, -0.36, 0.8])
    colour = rng.integers(0, 256, (20, 30, 4), np.uint8)
    surface = rng.integers(40, 256, (20, 30, 6), np.uint8)
    normal = rng.normal((0, 0, 2), 0.5, (20, 30, 3))
    surface[..., :3] = np.rint(127.5 * (normal / np.linalg.norm(normal, axis=2, keepdims=True) + 1))
    normal, (roughness, ao, metal) = surface[..., :3] / 127.5 - 1, np.split(surface[..., 3:] / 255, 3, axis=2)
    albedo, middle = srgb_to_linear(colour[..., :3] / np.float32(255)), np.add(sun, (0, 0, 1))
    aligned = (normal @ middle / np.linalg.norm(middle)).clip(max=1)[..., None]
    ggx = roughness**4 / (aligned**2 * (roughness**4 - 1) + 1) ** 2
    reflected = albedo * (1 - metal) + (0.04 + metal * (albedo - 0.04)) * ggx / 4
    light = (normal @ sun).clip(0)[..., None] / sun[2] * lighting._SUN * reflected
    sheen = (1 - roughness) ** 10 * (1 + 4 * normal[..., :2] @ sun[:2]).clip(0)[..., None]
    light += ao * (1 + normal[..., 2:]) / 2 * (lighting._SKY * albedo + lighting._ZENITH * sheen)
    made = lit(colour, surface, np.zeros((20, 30), np.uint16), tuple(sun))
    assert np.abs(made[..., :3] - 255 * linear_to_srgb(light.clip(0, 1).astype(np.float32))).max() < 1.5
    assert np.array_equal(made[..., 3], colour[..., 3])


@pytest.mark.parametrize("tile", [False, True])
def test_a_wall_casts_its_shadow_away_from_the_light_and_round_a_tile(tile):
    height = np.zeros((4, 80), np.uint16)
    surface = np.tile(np.uint8([128, 128, 255, 255, 255, 0]), (4, 80, 1))
    height[:, 60:] = 65535
    made = lit(np.full((4, 80, 4), 160, np.uint8), surface, height, (-0.8, 0, 0.6), tile)[2, :, 0]
    assert made[57] == made[30] and (made[2] < 0.7 * made[30]) == tile
