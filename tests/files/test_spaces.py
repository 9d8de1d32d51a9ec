"""Colour that is stated by anything but an ICC profile."""

import io
import struct
import zlib

import numpy as np
import pillow_heif
import pytest
from PIL import Image

from tests.files.made import DEEP, exr, png, saved, tiff
from texstudio.files.colour import to_display
from texstudio.files.formats import avif
from texstudio.files.images import decode_image, encode_image

# One colour as sRGB, and in other spaces by their published matrices.
SHOWN, IN_ADOBE, IN_P3 = (200, 60, 40), (174, 62, 45), (185, 71, 51)
ADOBE_POINTS = (0.64, 0.33, 0.21, 0.71, 0.15, 0.06)


def flat(colour, depth=np.uint8):
    return np.full((16, 16, 3), colour, depth)


def shown(data):
    picture = decode_image(data, "a")
    return to_display(picture.pixels, picture.profile)[0, 0, :3]


def exif(exposure):
    tags = Image.Exif()
    tags[0x8769] = exposure
    return tags.tobytes()


def heic(pixels, **options):
    stream = io.BytesIO()
    pillow_heif.encode("RGB", (16, 16), pixels.tobytes(), stream, quality=-1, chroma=444, **options)
    return stream.getvalue()


def bmp(pixels, space):
    """With a header of version 4."""
    info = struct.pack("<IiiHH24x16x", 108, 16, 16, 1, 24) + space
    return struct.pack("<2s8xI", b"BM", 14 + 108) + info + pixels[..., ::-1].tobytes()


def iccp(profile):
    return b"name\0\0" + zlib.compress(profile)


def gif(pixels, profile):
    data, blocks = saved(pixels, "GIF"), (profile[at : at + 255] for at in range(0, len(profile), 255))
    start = 13 + 3 * 2 ** (1 + (data[10] & 7))  # after the palette
    extension = b"\x21\xff\x0bICCRGBG1012" + b"".join(bytes([len(each)]) + each for each in blocks) + b"\0"
    return data[:start] + extension + data[start:]


def transfer(depth, *powers):
    """A TIFF whose TransferFunction is a power for each channel."""
    steps = np.linspace(0, 1, np.iinfo(depth).max + 1)
    tables = np.rint(65535 * steps ** np.array(powers)[:, None]).astype(int).ravel().tolist()
    pixels = flat(np.rint(LIGHT ** (1 / np.array(powers)) * np.iinfo(depth).max), depth)
    return tiff((pixels, {"extratags": [(301, "H", len(tables), tables)]}))


LIGHT = np.array([0.5776, 0.0452, 0.0212])  # of SHOWN
RED = dict(zip("RGB", np.float32([[[1]], [[0]], [[0]]]), strict=True))
SRGB_ENDS = [round(each * 2**30) for each in (0.64, 0.33, 0.03, 0.3, 0.6, 0.1, 0.15, 0.06, 0.79)]
P3_PROFILE = decode_image(png(flat(0), cICP=bytes([12, 13, 0, 1])), "a").profile
R03 = exif({0xA001: 0xFFFF, 0xA005: {1: "R03"}})
ENDS = [round(each * 2**30) for x, y in np.reshape(ADOBE_POINTS, (3, 2)) for each in (x, y, 1 - x - y)]
CHROMATICITIES = struct.pack(">8I", 31270, 32900, *(round(each * 1e5) for each in ADOBE_POINTS))
STATED = {
    "camera": saved(flat(IN_ADOBE), "JPEG", exif=R03, quality=100),
    "Sony": saved(flat(IN_ADOBE), "JPEG", exif=exif({0xA001: 2}), quality=100),
    "TIFF": saved(flat(IN_ADOBE), "TIFF", exif=exif({0xA001: 2})),
    "WebP": saved(flat(IN_ADOBE), "WEBP", exif=R03, lossless=True),
    "cHRM": png(flat(IN_ADOBE), cHRM=CHROMATICITIES, gAMA=struct.pack(">I", 45471)),
    "gAMA": png(flat((147, 12, 5)), gAMA=struct.pack(">I", 100_000)),
    "cICP": png(flat(IN_P3), cICP=bytes([12, 13, 0, 1])),
    "sRGB overrules": png(flat(SHOWN), sRGB=b"\0", gAMA=struct.pack(">I", 100_000), eXIf=R03[6:]),
    "cICP outranks iCCP": png(flat(SHOWN), cICP=bytes([1, 13, 0, 1]), iCCP=iccp(P3_PROFILE)),
    "unspecified cICP": png(flat(IN_P3), cICP=bytes([2, 2, 0, 1]), iCCP=iccp(P3_PROFILE)),
    "unknown cICP": png(flat((147, 12, 5)), cICP=bytes([99, 13, 0, 1]), gAMA=struct.pack(">I", 100_000)),
    "iCCP outranks sRGB": png(flat(IN_P3), iCCP=iccp(P3_PROFILE), sRGB=b"\0"),
    "a damaged profile": saved(flat(IN_ADOBE), "JPEG", exif=R03, icc_profile=b"damaged", quality=100),
    "a profile outranks EXIF": saved(flat(IN_P3), "JPEG", exif=R03, icc_profile=P3_PROFILE, quality=100),
    "GIF": gif(flat(IN_P3), P3_PROFILE),
    "TIFF's table": transfer(np.uint8, 1.8),
    "TIFF's three tables": transfer(np.uint8, 1.5, 1.8, 2.6),
    "BMP's three powers": bmp(
        flat(np.rint(255 * LIGHT ** (1 / np.array([1, 2, 3])))),
        struct.pack("<4x9i3I", *SRGB_ENDS, 2**16, 2**17, 3 * 2**16),
    ),
    "HEIC": heic(flat(IN_P3), color_primaries=12, transfer_characteristics=13),
    "AVIF": saved(flat(IN_P3), "AVIF", quality=100, speed=10).replace(b"nclx\0\1", b"nclx\0\x0c"),
    "BMP": bmp(flat(IN_ADOBE), struct.pack("<4x9i3I", *ENDS, *[round(2.2 * 2**16)] * 3)),
}


@pytest.mark.parametrize("data", STATED.values(), ids=STATED)
def test_a_stated_space_is_honoured_and_carried(data):
    np.testing.assert_allclose(shown(data), SHOWN, atol=3)
    picture = decode_image(data, "a")
    exported = encode_image(picture.pixels, ".png", profile=picture.profile, metadata=picture.metadata)
    np.testing.assert_array_equal(Image.open(io.BytesIO(exported)), picture.pixels)
    np.testing.assert_allclose(shown(exported), SHOWN, atol=3)


def test_a_deep_tiffs_table_is_honoured():
    np.testing.assert_allclose(shown(transfer(np.uint16, 1.0)), SHOWN, atol=3)


def test_the_usual_ways_to_say_srgb_give_no_profile():
    for data in (
        png(flat(9), gAMA=struct.pack(">I", 45455)),
        heic(flat(9)),
        saved(flat(9), "JPEG", exif=exif({0xA001: 1})),
    ):
        picture = decode_image(data, "a")
        assert (picture.profile, picture.notes) == (None, ())


@pytest.mark.parametrize("chunks", [{"cICP": bytes([99, 13, 0, 1])}, {"cHRM": bytes(32)}])
def test_an_unknown_space_is_noted(chunks):
    assert "not known" in decode_image(png(flat(9), **chunks), "a").notes[0]


@pytest.mark.parametrize(
    ("curve", "signals", "light"), [(16, [0, 0.5807, 1], 49.26), (18, [0, 0.75, 1], 3.774)]
)
def test_hdr_becomes_linear_light_with_white_at_one(curve, signals, light):
    data = png(np.rint(np.array([signals]) * 65535).astype(np.uint16), cICP=bytes([9, curve, 0, 1]))
    np.testing.assert_allclose(decode_image(data, "a").pixels, [[0, 1, light]], rtol=0.002, atol=1e-6)


def test_acescg_is_converted_without_clipping():
    ap1 = 0.713, 0.293, 0.165, 0.830, 0.128, 0.044, 0.32168, 0.33767
    pixels = decode_image(exr(("", RED), chromaticities=ap1), "a").pixels
    np.testing.assert_allclose(pixels[0, 0], (1.7051, -0.1303, -0.0240), atol=0.001)


def test_the_darkest_ink_is_black():
    pixels = decode_image(saved(Image.new("CMYK", (8, 8), (255, 255, 255, 255)), "TIFF"), "a").pixels
    assert pixels.max() <= 2


def test_deep_lab_is_under_d50():
    blue = np.full(
        (4, 4, 3), (round(29.57 * 655.35), round(68.3 * 256), round(-112.03 * 256) % 2**16), np.uint16
    )
    np.testing.assert_allclose(shown(tiff((blue, {"photometric": "cielab"}))), (0, 0, 255), atol=6)
    clear = tiff((np.dstack([blue, DEEP[:4, :4, 0]]), {"photometric": "cielab", "extrasamples": [2]}))
    np.testing.assert_array_equal(decode_image(clear, "a").pixels[..., 3], DEEP[:4, :4, 0])


def test_a_profile_that_agrees_with_cicp_is_carried_and_one_that_does_not_is_named():
    own = P3_PROFILE.replace(b"As the original", b"Made by a phone")
    agreeing = decode_image(png(flat(IN_P3), cICP=bytes([12, 13, 0, 1]), iCCP=iccp(own)), "a")
    assert (agreeing.profile, agreeing.notes) == (own, ())
    assert "disagrees" in decode_image(STATED["cICP outranks iCCP"], "a").notes[0]


def test_an_avifs_codes_are_those_of_its_primary_picture():
    def box(kind, content):
        return struct.pack(">I4s", len(content) + 8, kind) + content

    codes = [box(b"colr", b"nclx" + struct.pack(">3HB", *each, 6, 128)) for each in ((9, 16), (12, 13))]
    items = struct.pack(">4xI" + "HBB" * 2, 2, 1, 1, 1, 2, 1, 0x82)
    properties = box(b"iprp", box(b"ipco", b"".join(codes)) + box(b"ipma", items))
    assert avif._codes(box(b"meta", bytes(4) + box(b"pitm", struct.pack(">4xH", 2)) + properties)) == (12, 13)


@pytest.mark.parametrize(
    ("header", "red"),
    [
        ({"colorInteropID": "lin_ap1_scene"}, (1.7051, -0.1303, -0.0240)),
        (
            {"colorInteropID": "lin_rec2020_scene", "chromaticities": (*ADOBE_POINTS, 0.3127, 0.329)},
            (1.6605, -0.1246, -0.0182),
        ),
        ({"acesImageContainerFlag": 1, "colorInteropID": "lin_rec709_scene"}, (2.5217, -0.2765, -0.0154)),
        ({"colorInteropID": "data", "chromaticities": (*ADOBE_POINTS, 0.3127, 0.329)}, (1, 0, 0)),
    ],
)
def test_an_exr_states_its_space_by_a_flag_then_a_name_and_then_numbers(header, red):
    np.testing.assert_allclose(decode_image(exr(("", RED), **header), "a").pixels[0, 0], red, atol=0.001)


def test_an_exr_may_name_a_curve_or_a_space_that_is_not_known():
    planes = dict(zip("RGB", np.float32(IN_P3).reshape(3, 1, 1) / 255, strict=True))
    np.testing.assert_allclose(shown(exr(("", planes), colorInteropID="srgb_p3d65_scene")), SHOWN, atol=3)
    assert "studio:log" in decode_image(exr(("", RED), colorInteropID="studio:log"), "a").notes[0]
