import numba
import numpy as np
import pytest

from tests.textures import blobs, sample
from texstudio.core.images import is_pixel_art
from texstudio.core.placements import (
    FULL_WEIGHT,
    PLACEMENT,
    TURNS,
    nearest_turns,
    places_of,
    rotation,
    split,
    turned,
)
from texstudio.engines.result import Result

_split = numba.njit(lambda row, column: split(row, column))


def placed_at(places):
    return np.array(
        [[[(*_split(*each)[:2], 0, 0, FULL_WEIGHT, _split(*each)[2])] for each in places]], PLACEMENT
    )


def test_a_placement_holds_a_sixteenth_of_a_pixel_and_replays_between_pixels():
    places = np.random.default_rng(0).uniform(3, 26, (200, 2))
    placements = placed_at(places)
    assert np.abs(np.stack(places_of(placements[0, :, 0]), 1) - places).max() <= 1 / 32
    assert np.abs(placements["row"].ravel() - places[:, 0]).max() < 0.54
    wave = np.fromfunction(lambda y, x: np.sin(y / 4) + np.cos(x / 5), (30, 30)).astype(np.float32)
    made = Result(wave, placements).apply([wave])[0]
    assert np.abs(made - np.sin(places[:, 0] / 4) - np.cos(places[:, 1] / 5)).max() < 0.03


def test_an_edge_does_not_ring():
    edge = np.tile(np.uint8([10, 10, 10, 245, 245, 245]), (6, 1))
    made = Result(edge, placed_at([(0.0, x) for x in np.arange(0, 5, 0.125)])).apply([edge])[0]
    assert (made[0], made[-1]) == (10, 245) and (np.diff(made.astype(int)) >= 0).all()


@pytest.mark.parametrize("turn", range(8))
def test_a_turns_matrix_is_what_it_does_to_a_picture(turn):
    steps = np.array([np.gradient(turned(each, turn)) for each in np.indices((3, 4))])[..., 0, 0]
    np.testing.assert_allclose(TURNS[turn] @ steps, np.eye(2), atol=1e-9)


def test_any_angle_has_a_turn_near_it():
    assert (rotation(90) @ (0, 1)).round().tolist() == [-1, 0]  # right becomes up
    for degrees in range(0, 360, 7):
        assert np.abs(TURNS[nearest_turns(rotation(degrees))] - rotation(degrees)).max() < np.radians(1.5)


def test_pixel_art_is_told_from_photos():
    palette = np.random.default_rng(0).integers(0, 256, (40, 3), np.uint8)
    assert is_pixel_art(palette[blobs() // 43]) and is_pixel_art(palette[blobs() // 7].repeat(2, 1))
    assert not any(map(is_pixel_art, [blobs(), sample("sand"), sample("gravel"), sample("grey-bricks")]))
