import numpy as np
import pytest

import texstudio as ts
from tests.textures import blobs, pattern
from texstudio.jobs.repair.borders import extend, make_tileable


def seam(image):
    """The step across the wrapped edges, as a multiple of the usual step between neighbours."""
    image = image.astype(float)
    return max(
        np.abs(each[0] - each[-1]).mean() / np.abs(np.diff(each, axis=0)).mean() for each in (image, image.T)
    )


def test_opposite_edges_meet_and_the_middle_keeps_its_detail():
    texture = blobs((256, 256), size=3)[:160, :192]
    tile = make_tileable(texture).image
    assert seam(texture) > 3
    assert seam(tile) < 1.6
    assert np.abs(tile.astype(int) - texture)[40:-40, 40:-40].max() <= 6


def test_a_picture_that_tiles_is_left_alone():
    tile, cut = blobs((96, 128)), blobs((200, 200))[:96, :128]
    np.testing.assert_array_equal(make_tileable(tile).image, tile)
    result = make_tileable(ts.Material(tile, {"height": ~tile}))
    np.testing.assert_array_equal(np.dstack([result.image, result.maps["height"]]), np.dstack([tile, ~tile]))
    assert seam(make_tileable(ts.Material(tile, {"height": cut})).maps["height"]) < 1.6 < seam(cut)


def test_a_slope_of_light_is_evened_out():
    lit = (blobs((128, 128), high=80) + np.linspace(20, 140, 128)).astype(np.uint8)
    tile = make_tileable(lit).image
    assert abs(tile[:, 16:40].mean() - tile[:, -40:-16].mean()) < 8
    assert abs(tile.mean() - lit.mean()) < 4


def test_extending_keeps_the_picture_and_continues_its_pattern():
    whole = pattern((120, 130))
    extended = extend(whole[10:, 4:-16], (10, 16, 0, 4)).image
    np.testing.assert_array_equal(extended[10:, 4:-16], whole[10:, 4:-16])
    assert np.abs(extended.astype(int) - whole)[:10].mean() < 8


@pytest.mark.parametrize("margins", [5, (1, 2), (0, 0, -1, 0), (0, 0, 0.5, 0), (0, 20_000, 0, 0)])
def test_bad_margins_are_refused(margins):
    with pytest.raises(ts.InputError, match=r"margins|16,384"):
        extend(blobs(), margins)


def test_a_tiny_picture_makes_no_tile():
    with pytest.raises(ts.InputError, match="16 px"):
        make_tileable(blobs((8, 90)))
