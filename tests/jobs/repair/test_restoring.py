import numpy as np
import pytest
from scipy import ndimage

import texstudio as ts
from tests.prints import faded, flatbed, frame, gap, scene, silk
from tests.textures import blobs, disc
from texstudio.core.images import as_depth

PHOTO = scene()
SHAPE = PHOTO.shape[:2]
SEPIA = np.uint8(blobs(SHAPE, 5, 70, 230)[..., None] * np.array([1, 0.9, 0.75]))
STAIN, MASK = disc(SHAPE, (80, 100), 24), disc(SHAPE, (82, 98), 32)
DEPTHS = [np.uint8, np.uint16, np.float32]


@pytest.mark.parametrize("depth", DEPTHS)
def test_fading_is_undone_and_a_sound_photo_is_left_alone(depth):
    restored = ts.unfade(as_depth(faded(PHOTO), depth))
    assert restored.dtype == depth and gap(as_depth(restored, np.uint8), PHOTO) < gap(faded(PHOTO), PHOTO) / 2
    assert np.ptp(np.mean(as_depth(restored, np.uint8) - PHOTO.astype(float), axis=(0, 1))) < 10  # of 45
    for sound in (as_depth(PHOTO, depth), np.full((1, 1), 1, depth)):
        assert np.array_equal(ts.unfade(sound), sound)


def test_a_toned_print_keeps_its_tone_and_its_blotches_are_not_brought_out():
    blotches = np.dstack([blobs(SHAPE, each, size=6) / 255 * 6 for each in (1, 2, 3)])
    pale = np.uint8(100 + blobs(SHAPE)[..., None] * 0.4 + [14, 0, -20] + blotches)
    before, after = (each[..., 0].astype(float) - each[..., 2] for each in (pale, ts.unfade(pale)))
    assert ts.unfade(pale).std(axis=(0, 1)).min() > 1.5 * pale.std(axis=(0, 1)).max()
    assert after.mean() > before.mean() / 2 and np.corrcoef(after.ravel(), before.ravel())[0, 1] < 0.7


def test_unfading_keeps_alpha_and_takes_no_notice_of_what_it_hides():
    cut_out = np.dstack([faded(PHOTO) * ~STAIN[..., None], ~STAIN * np.uint8(255)])
    restored = ts.unfade(cut_out)
    assert np.array_equal(restored[..., 3], cut_out[..., 3])
    assert gap(restored[~STAIN, :3], ts.unfade(faded(PHOTO))[~STAIN]) < 2


@pytest.mark.parametrize("depth", DEPTHS)
def test_silk_goes_and_the_detail_stays(depth):
    photo = blobs((200, 260), 0, 40, 210)
    plain = ts.descreen(as_depth(np.uint8(np.rint(photo + silk(photo.shape))), depth))
    assert (
        plain.dtype == depth
        and gap(as_depth(plain, np.uint8), photo) < gap(photo + silk(photo.shape), photo) / 3
    )


def test_a_halftone_becomes_its_greys():
    photo = blobs((240, 240), 0, 30, 220, size=8)
    y, x = np.indices((960, 960)) / 4
    screen = np.cos(0.75 * (x + y)) + np.cos(0.75 * (x - y))
    ranks = screen.ravel().argsort().argsort().reshape(screen.shape) / screen.size * 255
    dots = np.uint8(255 * (np.kron(photo, np.ones((4, 4))) > ranks).reshape(240, 4, 240, 4).mean((1, 3)))
    assert gap(ts.descreen(dots)[8:-8, 8:-8], photo[8:-8, 8:-8]) < 4 < 50 < gap(dots, photo)


def test_a_fence_in_one_part_of_a_photo_is_no_pattern():
    photo = blobs((300, 400), 0, 40, 210)
    photo[180:] = 128 + 60 * np.cos(np.arange(400) * 0.8)
    assert np.array_equal(ts.descreen(photo), photo)


@pytest.mark.parametrize("depth", DEPTHS)
@pytest.mark.parametrize("through", [(0.9, 0.76, 0.55), (0.6, 0.75, 0.92)], ids=["tea", "ink"])
def test_a_stain_is_lifted_from_the_detail_beneath(depth, through):
    stained = np.uint8(np.rint(np.where(STAIN[..., None], SEPIA * np.array(through), SEPIA)))
    lifted = as_depth(ts.remove_stain(as_depth(stained, depth), MASK), np.uint8)
    assert gap(lifted[STAIN], SEPIA[STAIN]) < gap(stained[STAIN], SEPIA[STAIN]) / 6
    assert np.array_equal(lifted[~MASK], SEPIA[~MASK])


def test_a_stain_on_a_grey_scan_is_lightened():
    grey = blobs(SHAPE, 5, 170, 200, size=1)
    stained = np.uint8(np.where(STAIN, 0.75 * grey, grey))
    assert gap(ts.remove_stain(stained, MASK)[STAIN], grey[STAIN]) < gap(stained[STAIN], grey[STAIN]) / 3


def test_a_mask_without_a_stain_changes_next_to_nothing_and_a_full_one_is_refused():
    assert gap(ts.remove_stain(SEPIA, MASK)[MASK], SEPIA[MASK]) < 0.7
    assert np.array_equal(ts.remove_stain(SEPIA, MASK & False), SEPIA)
    with pytest.raises(ts.InputError, match="whole image"):
        ts.remove_stain(SEPIA, MASK | True)


@pytest.mark.parametrize("bed", [244, 15])
def test_prints_are_found_in_reading_order_even_with_a_torn_corner(bed):
    frames = [frame((85, 110), 110, 160, 4), frame((75, 310), 100, 140, -12), frame((225, 200), 100, 150, 0)]
    scan = flatbed(frames, bed=bed)
    scan[disc(scan.shape[:2], (275, 275), 18)] = bed
    assert np.abs(np.subtract(ts.find_prints(scan), frames)).max() < 2


def test_a_print_in_perspective_is_found_and_a_bare_picture_is_one_print():
    corners = [(50, 90), (40, 340), (270, 380), (250, 50)]
    assert np.abs(np.subtract(ts.find_prints(flatbed([corners])), [corners])).max() < 2
    assert ts.find_prints(PHOTO) == [((0, 0), (0, 200), (160, 200), (160, 0))]


def test_a_clone_is_turned_clockwise():
    region = np.zeros(SHAPE, bool)
    region[20:41, 20:41] = True
    copy = ts.clone(PHOTO, region, (50, 60), heal=False, rotation=90).image[20:41, 20:41]
    assert np.array_equal(copy, np.rot90(PHOTO[70:91, 80:101], -1))


def test_a_fill_takes_no_tint_from_a_discoloured_rim():
    brown = np.uint8(blobs(SHAPE, 0, 70, 100)[..., None] * np.array([1, 0.7, 0.1]))
    crack = np.zeros(SHAPE, bool)
    crack[76:84, 40:160] = True
    halo = np.interp(ndimage.distance_transform_edt(~crack), (0, 11), (40, 0))
    filled = ts.fill(brown + np.uint8(halo[..., None] * [0, 0, 1]), crack).image
    assert abs(filled[crack, 2].mean() - brown[crack, 2].mean()) < 4


@pytest.mark.parametrize("stray", [0, 125], ids=["black gap", "faint stain"])
def test_a_fill_takes_no_tint_from_what_it_may_not_sample(stray):
    wall, hole = blobs(SHAPE, 0, 140, 160), disc(SHAPE, (80, 100), 14)
    beside = disc(SHAPE, (80, 100), 24) & (np.indices(SHAPE)[1] > 95)
    filled = ts.fill(np.where(beside, np.uint8(stray), wall), hole, sample_from=~beside).image
    assert abs(filled[hole].mean() - 150) < 4
