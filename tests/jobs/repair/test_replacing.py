import numpy as np
import pytest
from scipy import ndimage

import texstudio as ts
from tests.textures import blobs, disc, hard_weights, sample

HOLE = disc((160, 160), (80, 80), 28)


def test_replace_fills_the_region_by_the_table_and_keeps_the_rest_exactly():
    photo, sources = blobs((160, 160)), [blobs(high=50), blobs(low=200)]
    labels = np.indices((160, 160))[1] > 80
    weights = hard_weights(labels) * ~HOLE[..., None]  # nothing is painted on the kept object
    result = ts.replace(photo, ~HOLE, sources, weights)
    assert (result.image == photo)[HOLE].all()
    clear = np.abs(np.indices((160, 160))[1] - 80) > 13
    assert (result.origin[..., 0] == np.where(HOLE, 0, 1 + labels))[clear].all()
    assert (result.apply([photo, *sources]) == result.image).all()
    assert (ts.replace(photo * HOLE, ~HOLE, sources, weights).image == result.image).all()


def test_materials_bring_their_maps():
    photo, texture = (
        ts.Material(blobs((160, 160)), {"roughness": np.full((160, 160), level, np.uint8)})
        for level in (40, 200)
    )
    result = ts.replace(photo, ~HOLE, [texture])
    assert np.array_equal(result.maps["roughness"], np.where(HOLE, 40, 200))
    assert np.array_equal(ts.replace(photo.colour, ~HOLE, [texture]).image, result.image)
    assert np.array_equal(result.image[HOLE], photo.colour[HOLE])


def test_a_float_region_is_a_soft_matte():
    photo, sources = blobs((160, 160), low=200), [blobs(high=50)]
    matte = np.tile(np.interp(np.arange(160), (60, 100), (0, 1)), (160, 1))
    hard, soft = (ts.replace(photo, region, sources) for region in (matte > 0, matte))
    assert np.abs(soft.image - (photo * (1 - matte) + hard.image * matte)).max() < 0.51
    assert np.abs(soft.apply([photo, *sources]) - soft.image.astype(int)).max() <= 2
    assert (soft.origin[:, :70, 0] == 0).all()
    assert (soft.origin[:, 95:, 0] == 1).all()


def test_a_matte_over_clear_pixels_does_not_show_their_hidden_colour():
    clear, grey = np.full((40, 40, 2), (255, 0), np.uint8), np.full((24, 24), 90, np.uint8)
    assert (ts.replace(clear, np.full((40, 40), 0.4), [grey]).image == (90, 102)).all()


def test_replace_without_weights_shares_equally():
    everything = np.ones((500, 500), bool)
    landed = ts.replace(blobs((500, 500)), everything, [blobs(), sample("sand")]).origin[..., 0]
    assert (landed == 1).mean() == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize("blur", [2, 9])
def test_a_blurred_background_is_the_sharp_one_blurred_without_the_subject(blur):
    photo, sources = np.full((160, 160), 255, np.uint8), [blobs(high=120)]
    sharp, soft = (ts.replace(photo, ~HOLE, sources, blur=each).image for each in (0, blur))
    total, weight = (
        ndimage.gaussian_filter(each * 1.0, blur, mode="nearest") for each in (sharp * ~HOLE, ~HOLE)
    )
    assert np.abs(soft[~HOLE] - total[~HOLE] / weight[~HOLE]).mean() < 1
    assert (soft[HOLE] == 255).all() and soft[~HOLE].max() <= 120


def test_defringing_leaves_none_of_the_old_backgrounds_colour():
    red, green, blue = np.eye(3) * 200
    matte = ndimage.gaussian_filter(~HOLE * 1.0, 3).round(2)
    share = matte[..., None]
    photo, sky = np.uint8(np.rint(red + share * (green - red))), np.full((32, 32, 3), blue, np.uint8)
    plain, clean = (ts.replace(photo, matte, [sky], defringe=each).image for each in (False, True))
    assert plain[..., 1].max() >= 49
    assert np.abs(clean - (red + share * (blue - red))).max() < 6


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.replace(blobs((160, 160)), HOLE, [blobs()], np.ones((9, 9, 1))), "weights has shape"),
        (lambda: ts.replace(blobs((160, 160)), HOLE * 255.0, [blobs()]), "from 0 to 1"),
        (lambda: ts.replace(blobs((160, 160)), HOLE * np.nan, [blobs()]), "from 0 to 1"),
        (lambda: ts.replace(blobs(), HOLE * 1.0, [blobs()]), "region is 160 × 160 px"),
        (lambda: ts.replace(blobs((160, 160)), HOLE, [blobs()], blur=-1), "blur is -1"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ts.InputError, match=message):
        call()
