from itertools import pairwise

import numpy as np
import pytest
from PIL import Image, ImageDraw
from scipy import ndimage

import texstudio as ts
from tests.textures import blobs, disc
from texstudio.jobs.repair.damage import damage_from, damage_within, find_damage, survey_damage
from texstudio.restoration.damage import search
from texstudio.restoration.damage.certainty import EVEN, STEP, Survey

SHAPE = (160, 200)


def ground(shape=SHAPE):
    grain = np.random.default_rng(1).normal(0, 2, shape)
    return (blobs(shape, low=90, high=160, size=12) + grain).astype(np.uint8)


def line(degrees, width=2, shape=SHAPE, length=120):
    down, right = np.indices(shape) - np.reshape(shape, (2, 1, 1)) / 2 + 0.25
    sine, cosine = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
    return (abs(down * cosine - right * sine) < width / 2) & (abs(down * sine + right * cosine) < length / 2)


def marked(photo, mask, opacity=0.6, towards=255.0):
    return np.rint(photo + mask * opacity * (towards - photo)).astype(np.uint8)


def assert_finds(found, mark, margin=5):
    assert found[mark].mean() > 0.9
    assert not found[ndimage.distance_transform_edt(~mark) > margin].any()


@pytest.mark.parametrize("degrees", range(0, 180, 15))
@pytest.mark.parametrize("width", [1, 3])
def test_a_scratch_is_found_at_any_angle(degrees, width, request):
    if width == 3 and degrees in (90, 135):
        request.applymarker(pytest.mark.xfail(reason="under nine tenths of it is found"))
    assert_finds(find_damage(marked(ground(), line(degrees, width))), line(degrees, width))


def test_marks_chooses_between_light_and_dark():
    light, dark = np.roll(line(10), -40, 0), np.roll(line(170), 40, 0)
    photo = marked(marked(ground(), light), dark, towards=0.0)
    for marks, wanted in {"light": light, "dark": dark, "both": light | dark}.items():
        assert_finds(find_damage(photo, marks=marks), wanted)


def test_dust_is_found_but_not_a_catchlight_or_a_corner():
    dust = disc(SHAPE, (30, 30), 1.5) | disc(SHAPE, (120, 40), 2.5)
    photo = marked(ground(), dust)
    photo[disc(SHAPE, (40, 140), 4)] = 20
    photo[39:41, 139:141] = 240
    photo[100:140, 110:170] = 240
    assert_finds(find_damage(photo), dust)


def test_every_depth_and_layout_gives_the_same_mask():
    grey = marked(ground(), line(30))
    opaque = np.full(SHAPE, 255, np.uint8)
    for photo in grey * np.uint16(257), grey / np.float32(255), np.dstack([grey, grey, grey, opaque]):
        np.testing.assert_array_equal(find_damage(photo), find_damage(grey))
    assert not find_damage(np.dstack([grey, opaque * 0])).any()


@pytest.mark.parametrize("shape", [(1, 1), (1, 40), (3, 2)])
def test_tiny_pictures_and_nan_are_no_trouble(shape):
    assert not find_damage(np.full(shape, np.nan, np.float32), marks="both").any()


def test_a_wide_crease_in_a_large_scan_is_found_across_tiles_at_any_thread_count():
    shape = (1210, 1303)
    crease = line(40, 11, shape, 1100)
    scan = marked(np.full(shape, 100) + np.random.default_rng(0).normal(0, 2, shape), crease)
    found = find_damage(scan, threads=1)
    assert_finds(found, crease, 20)
    np.testing.assert_array_equal(find_damage(scan, threads=3), found)


def test_marks_only_grow_with_the_sensitivity():
    fading = marked(ground(), line(20, length=180), np.linspace(0, 0.25, SHAPE[1]))
    survey = survey_damage(fading)
    masks = [damage_from(survey, sensitivity=each) for each in np.linspace(0, 1, 5)]
    assert all((less <= more).all() for less, more in pairwise(masks))
    assert masks[0].sum() < masks[-1].sum()
    np.testing.assert_array_equal(masks[2], find_damage(fading))


def test_what_is_protected_is_never_marked():
    photo, protect = marked(ground(), line(30)), disc(SHAPE, (80, 100), 20)
    np.testing.assert_array_equal(find_damage(photo, protect=protect), find_damage(photo) & ~protect)
    assert not damage_within(photo, line(30, 20), protect=protect)[protect].any()


@pytest.mark.parametrize(("max_width", "kept"), [(2, []), (4, [3]), (6, [3, 5]), (12, [3, 5, 11])])
def test_marks_wider_than_the_greatest_width_are_left_out(max_width, kept):
    certainty = np.zeros(SHAPE, np.uint8)
    for width in 3, 5, 11:
        certainty[10 * width : 11 * width, 20:150] = 255
    found = damage_from(Survey(certainty, certainty), max_width=max_width)
    assert [width for width in (3, 5, 11) if found[10 * width : 11 * width].any()] == kept
    assert found.sum() == 130 * sum(kept)


def test_a_stroke_snaps_to_the_scratch_under_it():
    photo = marked(marked(ground(), line(20), 0.25), np.roll(line(0), 65, 0))
    stroke = np.roll(line(22, 20), 2, 0)
    snapped = damage_within(photo, stroke)
    assert snapped[line(20)].mean() > 0.8
    assert snapped[stroke].mean() < 0.5
    assert not snapped[~stroke].any()
    assert not damage_within(photo, stroke & False).any()


def test_a_stroke_is_taken_whole_where_nothing_is_seen():
    stroke = line(0, 10, length=180)
    np.testing.assert_array_equal(damage_within(ground(), stroke), stroke)
    snapped = damage_within(marked(ground(), np.roll(line(0, length=80), -50, 1)), stroke)
    np.testing.assert_array_equal(snapped[:, 120:], stroke[:, 120:])
    assert snapped[:, :80].sum() < stroke[:, :80].sum()


def test_the_scratch_brush_takes_a_real_crease_and_spares_its_sides(shared_data):
    photo = ts.read_image(shared_data / "damaged/scratch_b.png").pixels
    stroke = np.zeros(photo.shape[:2], bool)
    stroke[120:190, 32:58] = True
    snapped = damage_within(photo, stroke)
    assert ts.fill(photo, snapped).image[125:185, 40:50, 0].max() < 175 < photo[125:185, 40:50, 0].max()
    assert snapped[stroke].mean() < 0.6


def test_a_picture_of_one_tone_is_searched_more_boldly_than_a_colourful_one():
    grey = ground() / 255
    sepia = np.uint8(255 * grey[..., None] ** (0.8, 1, 1.6))
    colourful = np.dstack([blobs(SHAPE, seed=seed, size=12) for seed in range(3)])
    assert search._colourfulness(sepia) < 1 and search._colourfulness(colourful) > 10
    answer = np.uint8(line(20)) * np.uint8(EVEN + 2 * STEP)
    bold, wary = (search._marks([answer], caution) for caution in search._CAUTION[1])
    assert Survey(bold, bold).marked("light", 0.5).any() and not Survey(wary, wary).marked("light", 0.5).any()


def test_lettering_and_a_fence_are_left_alone():
    sign = Image.fromarray(ground())
    ImageDraw.Draw(sign).text((8, 10), "Hotel Lilli, 1911", 240, font_size=22)
    photo = np.array(sign)
    photo[70:, ::12] = photo[[75, 150]] = 230
    assert not find_damage(photo, marks="both").any()


@pytest.mark.parametrize("marks", ["light", "dark"])
def test_eyes_and_lips_of_real_prints_are_left_alone(shared_data, marks):
    features = {  # model-labelled boxes: top, bottom, left, right
        "a": [(240, 280, 240, 355), (338, 368, 280, 315)],
        "b": [(97, 107, 98, 158), (138, 154, 108, 146)],
        "c": [(152, 170, 106, 164), (188, 202, 120, 152)],
    }
    for name, boxes in features.items():
        found = find_damage(ts.read_image(shared_data / f"damaged/scratch_{name}.png").pixels, marks=marks)
        assert not any(found[top:bottom, left:right].any() for top, bottom, left, right in boxes), name


@pytest.mark.parametrize(
    "bad",
    [
        {"marks": "red"},
        {"sensitivity": 2},
        {"sensitivity": float("nan")},
        {"max_width": 0},
        {"max_width": 2.5},
        {"protect": np.ones((2, 2), bool)},
        {"infrared": "plane.tif"},
    ],
)
def test_bad_arguments_are_named(bad):
    with pytest.raises(ts.InputError, match=next(iter(bad))):
        find_damage(ground(), **bad)
