import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import texstudio as ts
from tests.textures import blobs, disc
from texstudio.files.masks import mask_from_alpha, read_mask, write_mask

SHAPE = (64, 80)
HOLE = disc(SHAPE, (30, 44), 15)
GREY = HOLE * np.uint8(255)
PHOTO = np.dstack([blobs(SHAPE, seed) for seed in range(3)])


@pytest.fixture
def read(tmp_path):
    def read(pixels, name="mask.png"):
        ts.write_image(tmp_path / name, pixels, quality=60)
        return read_mask(tmp_path / name, SHAPE)

    return read


@pytest.mark.parametrize(
    "pixels",
    [
        GREY,
        HOLE.astype(np.uint8),
        HOLE.astype(np.uint16),
        GREY.astype(np.uint16),
        HOLE * np.uint16(65535),
        HOLE[..., None] * np.uint8([0, 0, 255]),
        np.dstack([GREY, GREY, GREY, np.full(SHAPE, 255, np.uint8)]),
        HOLE[..., None] * np.uint8([0, 0, 0, 255]),
        HOLE[..., None] * np.uint8([255, 0, 0, 90]),
        np.dstack([PHOTO, GREY]),
    ],
)
def test_every_kind_of_mask_gives_the_same_hole(read, pixels):
    np.testing.assert_array_equal(read(pixels), HOLE)


def test_jpeg_ringing_floats_and_one_bit(read, tmp_path):
    np.testing.assert_array_equal(read(GREY, "mask.jpg"), HOLE)
    np.testing.assert_array_equal(read(HOLE.astype(np.float32), "mask.tif"), HOLE)
    Image.fromarray(HOLE).save(tmp_path / "bits.png")
    np.testing.assert_array_equal(read_mask(tmp_path / "bits.png", SHAPE), HOLE)


def test_strokes_may_cover_most_of_their_layer(read):
    np.testing.assert_array_equal(read(~HOLE[..., None] * np.uint8([9, 99, 0, 255])), ~HOLE)


def test_flat_masks_are_empty_or_full(read):
    assert not read(GREY * 0).any()
    assert not read(np.zeros((*SHAPE, 4), np.uint8)).any()
    assert not read(blobs(SHAPE, high=6)).any()
    assert read(GREY * 0 + 1).all()
    assert read(blobs(SHAPE, low=250)).all()


def test_a_softly_erased_photo_leaves_no_halo(read):
    alpha = 255 - ndimage.gaussian_filter(GREY, 2)
    erased = np.dstack([PHOTO, alpha])
    hole = mask_from_alpha(erased)
    assert (alpha[~hole] == 255).all()
    assert not hole[~disc(SHAPE, (30, 44), 25)].any()
    np.testing.assert_array_equal(read(erased), hole)
    assert not mask_from_alpha(PHOTO).any()


def test_another_size_is_refused_with_both_sizes(read):
    with pytest.raises(ts.InputError, match=r"mask\.png is 70 × 64 px but the image is 80 × 64 px"):
        read(GREY[:, :70])


@pytest.mark.parametrize("name", ["mask.png", "mask.jpg", "mask.webp"])
def test_a_written_mask_reads_back(tmp_path, name):
    write_mask(tmp_path / name, HOLE)
    np.testing.assert_array_equal(read_mask(tmp_path / name, (*SHAPE, 3)), HOLE)
