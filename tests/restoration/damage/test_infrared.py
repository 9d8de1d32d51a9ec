import numpy as np
import pytest
from scipy import ndimage

import texstudio as ts
from tests.textures import blobs, disc
from texstudio.jobs.repair.damage import survey_damage

SHAPE = (150, 1100)  # two tiles wide
DUST = disc(SHAPE, (30, 30), 2) | disc(SHAPE, (100, 1024), 9) | disc(SHAPE, (70, 500), 20)
DYES = np.where(blobs(SHAPE, size=3) > 128, 0.9, 0.05)  # more contrast than the dust has
NOISE = np.random.default_rng(0).normal(1, 0.01, SHAPE)


def scanned(ghost):
    """A slide and its infrared plane, in which so much of the picture shows."""
    passed = np.where(DUST, 0.6, 1) * np.linspace(0.7, 0.9, SHAPE[1])
    return np.float32(DYES * passed), np.uint16(65535 * passed * DYES**ghost * NOISE)


@pytest.mark.parametrize("ghost", [0, 0.15])
def test_dust_is_found_and_the_picture_is_not(ghost):
    scan, infrared = scanned(ghost)
    found = ts.find_damage(scan, infrared=infrared, threads=2)
    assert found[DUST].all()
    assert not found[ndimage.distance_transform_edt(~DUST) > 7].any()


def test_a_plane_that_is_blank_or_shows_the_picture_is_not_used():
    scan, silver = scanned(1)
    for plane in silver, np.full(SHAPE, 255, np.uint8):
        assert not survey_damage(scan[:, :200], infrared=plane[:, :200]).by_infrared


def test_a_plane_of_another_size_is_refused():
    scan, infrared = scanned(0)
    with pytest.raises(ts.InputError, match="infrared is 1100 × 75 px"):
        ts.find_damage(scan, infrared=infrared[::2])


def test_a_real_scan_is_mended_where_its_scanner_mended_it(shared_data):
    scan, infrared, theirs = (
        ts.read_image(shared_data / f"film/infrared/{name}.png").pixels
        for name in ("scan", "infrared", "digital-ice")
    )
    found = ts.find_damage(scan, infrared=infrared)
    assert found[(theirs.mean(2) - scan.mean(2)) > 40].mean() > 0.97
    assert found.mean() < 0.03
