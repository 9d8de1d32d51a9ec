import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import texstudio as ts
from tests.textures import blobs, disc, pattern, sample

HOLE = disc((160, 160), (80, 80), 28)


def error(image, hole, **options):
    damaged = image.copy()
    damaged[hole] = 0
    return np.abs(ts.fill(damaged, hole, **options).image - image.astype(float))[hole].mean()


def test_an_edge_continues_through_the_hole():
    rows, columns = np.indices((160, 160))
    assert error(np.where(2 * rows > columns + 80, 200, 40).astype(np.uint8), HOLE) < 3


def test_a_pattern_continues_through_blobs_and_scratches():
    scratch = np.abs(np.subtract(*np.indices((160, 160)))) < 3
    assert error(pattern((160, 160), (12, 16)), HOLE) < 1
    assert error(pattern((160, 160)), scratch) < 1


def test_tone_meets_the_rim_where_no_patch_has_the_right_tone():
    rows, columns = np.indices((160, 160))
    ramp = (rows + columns).astype(np.float32) / 100  # also beyond white
    assert error(ramp, HOLE, sample_from=rows + columns < 70) < 0.02


def test_grain_is_kept():
    photo, hole = sample("granite"), disc((256, 256), (128, 128), 60)
    filled = ts.fill(photo, hole).image
    before, after = (
        np.abs(np.diff(each.astype(int), axis=1))[hole[:, 1:]].mean() for each in (photo, filled)
    )
    assert after == pytest.approx(before, rel=0.15)


@pytest.mark.parametrize("depth", [np.uint8, np.uint16, np.float32])
@pytest.mark.parametrize("channels", [(), (2,), (3,), (4,)])
def test_only_the_hole_changes_and_its_old_values_do_not_matter(depth, channels):
    rng = np.random.default_rng(0)
    image = (rng.random((160, 160, *channels)) * 200 + 1).astype(depth)
    hole = HOLE | (rng.random(HOLE.shape) < 0.01)
    other = image.copy()
    other[hole] = np.nan if depth == np.float32 else 0
    image.flags.writeable = False
    filled = ts.fill(image, hole).image
    assert (filled.dtype, filled.shape) == (image.dtype, image.shape)
    assert (filled == image)[~hole].all()
    assert (filled == ts.fill(other, hole).image).all()


@pytest.mark.parametrize("method", [ts.Patch(), ts.Patch(mirror=True, rotate=True)])
def test_it_samples_only_where_it_is_told(method):
    image, hole = blobs((400, 400)), disc((400, 400), (60, 60), 25)
    allowed = disc((400, 400), (330, 340), 35)
    result = ts.fill(image, hole, sample_from=allowed, method=method)
    source, rows, columns = np.moveaxis(result.origin, -1, 0)
    assert not source.any()
    assert allowed[rows, columns][hole].all()
    assert (np.stack([rows, columns]) == np.indices(hole.shape))[:, ~hole].all()
    assert (result.apply([allowed.astype(np.uint8)]) == allowed | hole).all()


def test_a_hole_across_the_seams_of_a_tile_is_closed():
    image, hole = blobs((160, 160), size=5), np.roll(HOLE, (80, 80), (0, 1))

    def jump(tile):
        filled = ts.fill(image, hole, tile=tile).image.astype(int)
        return np.abs(filled[0] - filled[-1])[hole[0]].mean()

    assert jump(True) < 2 * np.abs(np.diff(image.astype(int), axis=0)).mean() < jump(False)


def test_the_same_bytes_at_any_thread_count():
    photo = sample("coffee")
    hole = disc((400, 600), (200, 300), 105) | (np.indices((400, 600))[0] == 20)
    one, two, eight = (ts.fill(photo, hole, threads=n).image.tobytes() for n in (1, 2, 8))
    assert one == two == eight != ts.fill(photo, hole, seed=1).image.tobytes()


def test_a_mask_from_pillow_is_the_same_mask():
    image = blobs((160, 160))
    assert (ts.fill(image, np.array(Image.fromarray(HOLE))).image == ts.fill(image, HOLE).image).all()


def test_an_empty_hole_gives_a_copy():
    image = blobs()
    filled = ts.fill(image, image > 255).image
    assert (filled == image).all()
    assert not np.shares_memory(filled, image)


def test_progress_rises_and_can_cancel():
    seen = []
    ts.fill(blobs((160, 160)), HOLE, progress=lambda report: seen.append(report.fraction))
    assert seen == sorted(seen)
    assert seen[0] < 0.6

    def cancel(_):
        raise ts.Cancelled

    with pytest.raises(ts.Cancelled):
        ts.fill(blobs((160, 160)), HOLE, progress=cancel)


@settings(max_examples=80)
@given(st.integers(1, 120), st.integers(2, 120), st.integers(1, 250), st.floats(0.5, 9), st.booleans())
def test_any_holes_are_filled_and_none_from_another(rows, columns, level, size, tile):
    hole = blobs((rows + 3, columns + 3), seed=level, size=size)[:rows, :columns] < level
    hole[0, :2] = True, False
    result = ts.fill(np.where(hole, 255, 90).astype(np.uint8), hole, tile=tile)
    assert (result.image == 90).all()
    assert not hole[result.origin[..., 1], result.origin[..., 2]].any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.fill(blobs(), HOLE), "hole is 160 × 160 px but the image is 96 × 96"),
        (lambda: ts.fill(blobs(), np.ones((96, 96), bool)), "whole image"),
        (lambda: ts.fill(blobs((160, 160)), HOLE, sample_from=HOLE), "nothing to sample from"),
        (lambda: ts.fill(np.full((160, 160), np.nan, np.float32), HOLE), "NaN"),
        (lambda: ts.fill(blobs((160, 160)), HOLE, lines=[(0, 0), (9, 9)]), "list of polylines"),
        (lambda: ts.fill(blobs((160, 160)), HOLE, lines=3), "list of polylines"),
        (lambda: ts.fill(blobs((160, 160)), HOLE, lines=[[(0, 0), (np.nan, 9)]]), "NaN"),
        (lambda: ts.fill(blobs((160, 160)), HOLE, lines=[[(0, 0), (9, 9)]], method=ts.Mrf()), "use Patch"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ts.InputError, match=message):
        call()


def test_a_ragged_mask_is_refused_by_name():
    with pytest.raises(ts.InputError, match="hole is not a rectangular"):
        ts.fill(np.zeros((2, 2), np.uint8), [[True], [True, False]])
