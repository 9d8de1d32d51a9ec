import numpy as np
import pytest
from scipy import ndimage

import texstudio as ts
from tests.surfaces import angles, normals_of
from tests.textures import blobs

ROWS = np.arange(256)[:, None] + np.zeros(256)
HEIGHT = (0.5 + 0.4 * np.sin(2 * np.pi * ROWS / 16) + blobs((256, 256), size=4) / 2550).astype(np.float32)
PLANKS = ts.Material(np.uint8(230 * HEIGHT), {"height": HEIGHT, "normal": normals_of(HEIGHT, relief=4)})
DOWN, RIGHT = np.indices((600, 600)) - 299.5
RING = np.abs(np.hypot(DOWN, RIGHT) - 250) < 40
ROUND = np.where(np.abs(np.hypot(DOWN, RIGHT) - 250) < 60, np.degrees(np.arctan2(-DOWN, RIGHT)) + 90, np.nan)


def astray(image, degrees):
    """How many degrees the lines of a picture are from a direction, by its structure tensor."""
    down, right = np.gradient(image.astype(float))
    tensor = (right - 1j * down) ** 2
    across = (
        np.angle(
            ndimage.gaussian_filter(tensor.real, 4) + 1j * ndimage.gaussian_filter(tensor.imag, 4), deg=True
        )
        / 2
    )
    return np.abs((across - np.nan_to_num(degrees)) % 180 - 90)


def test_planks_go_round_a_ring_unbroken_and_their_normals_turn():
    result = ts.synthesize(PLANKS, (600, 600), direction=ROUND)
    assert (astray(result.image, ROUND)[RING] < 6).mean() > 0.97
    assert astray(result.image, 0)[200:400, 200:400].max() < 6
    assert (
        np.percentile(angles(result.maps["normal"], normals_of(result.maps["height"], relief=4))[RING], 95)
        < 7
    )
    turns = np.linspace(0, 2 * np.pi, 1500)
    along = ndimage.map_coordinates(
        result.maps["height"], 299.5 + 250 * np.array([np.sin(turns), np.cos(turns)])
    )
    assert np.abs(along[6:] - along[:-6]).max() < 0.2


def test_a_turn_is_anticlockwise_and_only_for_its_own_source():
    left = np.indices((200, 400))[1] < 200
    image = ts.mix(
        [PLANKS.colour] * 2, np.dstack([left, ~left]), direction=[np.full((200, 400), 30), None]
    ).image
    assert np.median(astray(image, 30)[:, :170]) < 2 and np.median(astray(image, 0)[:, 230:]) < 2


@pytest.mark.parametrize("tile", [False, True])
def test_steering_turns_what_is_painted_and_reverts(tile):
    mixer = ts.Mixer([PLANKS], np.ones((250, 330, 1)), tile=tile)
    before = mixer.image.copy()
    edit = mixer.steer((0, 20), 0, np.full((120, 200), -50))
    mixer.reroll((30, 80), np.ones((50, 50), bool))
    assert np.median(astray(mixer.image, -50)[10:110, 30:210]) < 3
    mixer.revert(edit)
    assert (mixer.image == before).all()
    mixer.reroll((10, 30), np.ones((100, 180), bool))
    assert np.median(astray(mixer.image, 0)[10:110, 30:210]) < 3  # the direction is forgotten too


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"direction": np.zeros((3, 3))}, "direction has shape"),
        ({"direction": [None, None]}, "2 entries"),
        ({"direction": np.full((20, 20), np.inf)}, "infinite"),
        ({"direction": "up"}, "not an array"),
        ({"direction": np.zeros((20, 20)), "method": ts.Mrf()}, "Mrf cannot follow"),
    ],
)
def test_bad_directions_are_named(options, message):
    with pytest.raises(ts.InputError, match=message):
        ts.synthesize(PLANKS, (20, 20), **options)
