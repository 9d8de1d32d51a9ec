import numpy as np
import pytest

from tests.prints import frame, scene
from texstudio.restoration.cropping import Crop, as_corners, corners_of, is_crop, rotated, slant_of

PHOTO = scene()
SHAPE = PHOTO.shape[:2]


@pytest.mark.parametrize("turns", range(4))
def test_an_upright_crop_keeps_the_very_pixels(turns):
    corners = as_corners(np.roll(corners_of(np.s_[10:90, 33:150]), turns, axis=0))
    assert np.array_equal(Crop(corners, SHAPE).of(PHOTO), np.rot90(PHOTO[10:90, 33:150], -turns))


@pytest.mark.parametrize(
    "corners", [frame((80, 100), 80, 120, 9), [(20, 40), (10, 170), (150, 190), (130, 15)]]
)
def test_straight_lines_stay_straight_and_the_corners_land_where_they_were_put(corners):
    places = Crop(as_corners(corners), SHAPE).of(np.float32(np.dstack(np.indices(SHAPE)) + 0.5))
    assert np.abs(places[[0, 0, -1, -1], [0, -1, -1, 0]] - corners).max() < 1.2
    for line in (places[len(places) // 3], places[:, 20]):
        assert np.linalg.svd(line - line.mean(axis=0))[1][1] / len(line) ** 0.5 < 0.02


def test_a_frame_that_is_turned_stays_in_the_picture():
    turned = rotated(corners_of(np.s_[0:160, 0:200]), 7, SHAPE)
    assert is_crop(turned, SHAPE) and slant_of(turned) == pytest.approx(7) and turned[1][0] > turned[0][0]
