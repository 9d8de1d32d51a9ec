import io

import numpy as np
import pytest
import pyvips
from PIL import Image, ImageCms

from texstudio.files.colour import convert_profile, in_one_profile, to_display
from texstudio.files.images import Picture, decode_image, encode_image

P3 = bytes(pyvips.Operation.call("profile_load", "p3"))
GREY = bytes(pyvips.Operation.call("profile_load", "sgrey"))
RED_IN_P3 = np.array([0.9175, 0.2003, 0.1386])  # sRGB's red; the compact profile above is a level or so off


@pytest.mark.parametrize(
    ("pixel", "dtype", "shown"),
    [
        (7, np.uint8, [7, 7, 7, 255]),
        ([257, 514], np.uint16, [1, 1, 1, 2]),
        ([-1, 0.2, 9], np.float32, [0, 51, 255, 255]),
        ([1, 2, 3, 4], np.uint8, [1, 2, 3, 4]),
    ],
)
def test_any_depth_and_channels_show_as_rgba(pixel, dtype, shown):
    assert to_display(np.array([[pixel]], dtype), None).tolist() == [[shown]]


def test_a_profile_is_applied_for_display():
    shown = to_display(np.array([[[*RED_IN_P3, 0.2]]], np.float32), P3)
    np.testing.assert_allclose(shown[0, 0], (255, 0, 0, 51), atol=4)


@pytest.mark.parametrize(("dtype", "white"), [(np.uint8, 255), (np.uint16, 65535), (np.float32, 1)])
def test_conversion_keeps_the_colour_depth_and_alpha(dtype, white):
    converted = convert_profile(np.array([[[white, 0, 0, white]]], dtype), None, P3)
    assert converted.dtype == dtype
    np.testing.assert_allclose(converted[0, 0] / white, (*RED_IN_P3, 1), atol=0.006)


def test_conversion_keeps_floats_beyond_white():
    np.testing.assert_allclose(convert_profile(np.full((1, 1, 3), 5, np.float32), P3, None), 5, atol=0.01)


@pytest.mark.parametrize(("profile", "target"), [(GREY, None), (None, GREY)], ids=["from", "to"])
def test_grey_stays_grey(profile, target):
    converted = convert_profile(np.full((2, 3), 128, np.uint8), profile, target)
    assert converted.shape == (2, 3)
    np.testing.assert_allclose(converted, 128, atol=2)


def test_sources_take_the_profile_of_the_first_in_colour():
    red, grey = np.array([[[255, 0, 0]]], np.uint8), np.array([[128]], np.uint8)
    images, profile = in_one_profile([Picture(grey, GREY), Picture(red, P3), Picture(red)])
    assert profile == P3
    np.testing.assert_allclose(np.squeeze(images), [[128] * 3, [255, 0, 0], 255 * RED_IN_P3], atol=2)


def test_a_format_without_profiles_gets_srgb():
    data = encode_image(np.array([[RED_IN_P3]], np.float32), ".bmp", profile=P3)
    np.testing.assert_allclose(Image.open(io.BytesIO(data)).getpixel((0, 0)), (255, 0, 0), atol=5)


LIGHT = np.array([[0, 0.001, 0.18, 0.5, 1, 7]], np.float32)
LIGHT_IN_SRGB = [0, 3, 118, 188, 255, 255]


@pytest.fixture(params=[LIGHT, np.dstack([LIGHT] * 3)], ids=["grey", "colour"])
def render(request):
    """An EXR as it is read."""
    return decode_image(encode_image(request.param, ".exr"), "a")


def test_linear_light_is_shown_and_exported_at_its_brightness(render):
    assert to_display(render.pixels, render.profile)[0, :, 1].tolist() == LIGHT_IN_SRGB
    for suffix in (".jpg", ".webp", ".tga", ".bmp"):
        data = encode_image(render.pixels, suffix, profile=render.profile, quality=100)
        np.testing.assert_allclose(
            np.array(Image.open(io.BytesIO(data)).convert("L"))[0], LIGHT_IN_SRGB, atol=1
        )


@pytest.mark.parametrize("suffix", [".exr", ".tif", ".png"])
def test_deep_formats_keep_linear_values_and_say_what_they_are(render, suffix):
    again = decode_image(encode_image(render.pixels, suffix, profile=render.profile), "a")
    expected = np.rint(render.pixels.clip(0, 1) * 65535) if suffix == ".png" else render.pixels
    np.testing.assert_allclose(again.pixels, expected, atol=suffix == ".png")
    assert again.profile == render.profile


def test_another_library_understands_the_linear_profile(render):
    image = Image.new("L", (1, 1), 46) if render.pixels.ndim == 2 else Image.new("RGB", (1, 1), (46, 0, 255))
    shown = ImageCms.profileToProfile(
        image, io.BytesIO(render.profile), ImageCms.createProfile("sRGB"), outputMode="RGB"
    )
    np.testing.assert_allclose(shown.getpixel((0, 0)), 118 if image.mode == "L" else (118, 0, 255), atol=1)


def test_a_render_and_a_photo_mix_at_one_brightness(render):
    photo = Picture(np.atleast_3d(np.uint8([LIGHT_IN_SRGB])).repeat(3, 2))
    for pictures in ([render, photo], [photo, render]):
        images, profile = in_one_profile(pictures)
        assert [to_display(each, profile)[0, :, 0].tolist() for each in images] == [LIGHT_IN_SRGB] * 2


def test_a_profiled_picture_becomes_linear_in_an_exr():
    data = encode_image(np.full((1, 1, 3), 118, np.uint8), ".exr", profile=P3)
    np.testing.assert_allclose(decode_image(data, "a").pixels, 0.18, atol=0.005)
