"""What each format's specification lets a file say of its channels, depth and contents."""

import io
import struct
import sys

import numpy as np
import OpenEXR
import pillow_heif
import pytest
import pyvips
from PIL import Image

from tests.files.made import DEEP, RAMP, RGB, dds, exr, png, psd, saved, tiff
from texstudio.core.errors import InputError
from texstudio.files.images import decode_image, encode_image

LIGHT = RGB / np.float32(255)
SELECTION = (RAMP > 128) * np.uint8(255)
INFRARED = DEEP[..., 0] // 20 + 45_000


def read(data, expected, note=None, name="a", atol=0):
    picture = decode_image(data, name)
    np.testing.assert_allclose(picture.pixels, expected, atol=atol, rtol=1e-6, strict=True)
    assert note in " ".join(picture.notes) if note else not picture.notes
    return picture


def refused(data, cause):
    with pytest.raises(InputError, match=cause) as error:
        decode_image(data, "a")
    assert "damaged" in cause or "damaged" not in str(error.value)


def test_a_scanners_fourth_channel_is_infrared_and_turns_with_the_scan():
    turned = {"extrasamples": [0], "extratags": [(274, "H", 1, 6)]}
    picture = read(tiff((np.dstack([DEEP, INFRARED]), turned)), np.rot90(DEEP, -1), "infrared")
    np.testing.assert_array_equal(picture.infrared, np.rot90(INFRARED, -1), strict=True)


def test_infrared_may_be_a_page_after_the_scan_and_its_preview():
    picture = read(tiff((DEEP, {}), (DEEP[::2, ::2], {"subfiletype": 1}), (INFRARED, {})), DEEP, "infrared")
    np.testing.assert_array_equal(picture.infrared, INFRARED, strict=True)
    assert read(tiff((RAMP, {}), (RAMP, {})), RAMP, "first of 2").infrared is None


@pytest.mark.parametrize(
    ("extras", "options", "note"),
    [
        ([SELECTION], {}, "not marked as transparency"),
        ([RAMP], {"software": "Adobe Photoshop"}, "not marked as transparency"),
        ([RAMP * 0], {}, None),
        ([RAMP, SELECTION], {}, "3 of its 5"),
    ],
)
def test_selections_and_padding_are_neither_alpha_nor_infrared(extras, options, note):
    data = tiff((np.dstack([RGB, *extras]), {"extrasamples": [0] * len(extras)} | options))
    assert read(data, RGB, note).infrared is None


def test_alpha_is_the_channel_that_the_file_or_its_name_says():
    rgba = np.dstack([RGB, RAMP])
    read(tiff((np.dstack([RGB, SELECTION, RAMP]), {"extrasamples": [0, 2]})), rgba, "4 of its 5")
    read(tiff((rgba, {"extrasamples": [0]})), rgba, name="leaf-alpha.tif")
    grey = {"photometric": "minisblack", "extrasamples": [2, 0], "planarconfig": "contig"}
    read(tiff((np.dstack([RAMP, SELECTION, RAMP]), grey)), np.dstack([RAMP, SELECTION]), "2 of its 3")
    stored = np.full((4, 4, 4), (10, 20, 40, 51), np.uint8)
    read(tiff((stored, {"extrasamples": [1]})), np.full_like(stored, (50, 100, 200, 51)), atol=1)


@pytest.mark.parametrize("depth", [np.int16, np.int32, np.float64, np.float16])
@pytest.mark.parametrize("compression", [None, "zlib"])
def test_heights_keep_their_values(depth, compression):
    metres = RAMP * np.float32(4) - 400
    data = tiff((metres.astype(depth), {"compression": compression}))
    np.testing.assert_array_equal(decode_image(data, "a").pixels, metres, strict=True)


def test_other_layouts_of_tiff():
    read(tiff((np.moveaxis(LIGHT, 2, 0).astype(float), {"planarconfig": "separate"})), LIGHT, "64-bit floats")
    luma = np.dstack([RAMP, *[np.full_like(RAMP, 128)] * 2])
    read(tiff((luma, {"photometric": "ycbcr", "compression": "zlib"})), np.dstack([RAMP] * 3), atol=1)
    read(saved(RGB, "TIFF", big_tiff=True), RGB)
    read(tiff((RAMP, {"photometric": "miniswhite"})), 255 - RAMP)
    read(tiff((RGB[::2, ::2], {"subfiletype": 1}), (RGB, {})), RGB)
    read(tiff((RAMP, {"extratags": [(34735, "H", 4, (1, 1, 0, 0))]})), RAMP, "GeoTIFF")
    read(tiff((DEEP, {"extratags": [(37724, 7, 30 << 20, bytes(30 << 20))]})), DEEP, "layers")


@pytest.mark.parametrize(
    "data",
    [
        tiff((RGB, {"extratags": [(50706, "B", 4, (1, 4, 0, 0))]})),
        tiff((RGB[::2, ::2], {"subfiletype": 1, "subifds": 1}), (DEEP[..., 0], {})),
        b"II*\0\x10\0\0\0CR\2\0" + bytes(99),
        b"\0\0\0\x18ftypcrx " + bytes(99),
        b"FUJIFILMCCD-RAW " + bytes(99),
    ],
    ids=["DNG", "NEF", "CR2", "CR3", "RAF"],
)
def test_a_raw_file_is_refused_rather_than_read_as_its_preview(data):
    refused(data, "raw file")


def test_a_sound_file_of_an_unknown_kind_is_not_called_damaged():
    refused(saved(RGB, "JPEG2000"), "JPEG 2000")
    refused(b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull")
    refused(tiff((RGB, {"photometric": "icclab"})), "ICCLAB")
    plain = struct.pack("<HHIH", 259, 3, 1, 1)
    refused(tiff((RGB, {})).replace(plain, plain[:-2] + struct.pack("<H", 34712)), "JPEG2000 compression")
    refused(dds(bytes(16), (4, 4), 95), "BC6H")
    refused(dds(bytes(256), (4, 4), 2), "unusual kind of DDS")
    refused(psd(RGB, mode=7), "multichannel")


def test_a_lack_of_memory_or_of_a_library_is_not_called_damage(monkeypatch):
    def fail(image):
        raise pyvips.Error("unable to write to memory", "vips_tracked: out of memory --- size == 900MB")

    data = saved(RGB, "PNG")
    monkeypatch.setattr(pyvips.Image, "numpy", fail)
    for each in data, saved(RGB, "JPEG"), saved(RGB, "TIFF"):
        refused(each, "free memory")
    monkeypatch.setitem(sys.modules, "texstudio.files.formats.png", None)
    refused(data, "needs a library")


def test_a_jpeg_is_judged_by_its_pixels():
    data = saved(np.tile(RGB, (8, 8, 1)), "JPEG")
    whole, half = decode_image(data, "a").pixels, len(data) // 2
    read(data[:-2], whole, "every pixel is there")
    read(data + b"a phone's own data", whole)
    refused(data[:half], "cut off")
    (note,) = decode_image(data[:half] + bytes(500) + data[half + 500 :], "a").notes
    assert "part of the picture may be wrong" in note
    flat = saved(np.zeros((512, 512), np.uint8), "JPEG", optimize=True)
    assert bytes(256) in flat and not decode_image(flat, "a").notes


def test_a_png_is_judged_by_its_checksums():
    data = png(RGB, tEXt=b"Title\0Moss")
    read(data[:-12], RGB)
    read(data.replace(b"Moss", b"Mess"), RGB, "tags are damaged")
    refused(data[:-100] + bytes(4) + data[-96:], "damaged")
    frames = [Image.fromarray(RGB), Image.fromarray(~RGB)]
    read(saved(frames[0], "PNG", save_all=True, append_images=frames[1:]), RGB, "first of 2")


def test_damage_inside_a_tiff_is_not_read_as_black():
    data = saved(np.tile(RGB, (8, 8, 1)), "TIFF", compression="tiff_lzw")
    refused(data[:1000] + bytes(2000) + data[3000:], "damaged")


def test_an_exr_holds_colour_times_alpha():
    pixels = np.float32([[[0.8, 0.4, 2, 0.25], [0.8, 0.4, 2, 0]]])
    data = encode_image(pixels, ".exr")
    stored = OpenEXR.File(io.BytesIO(data)).channels()["RGBA"].pixels
    np.testing.assert_allclose(stored, [[[0.2, 0.1, 0.5, 0.25], [0, 0, 0, 0]]], rtol=1e-6)
    read(data, pixels * np.float32([[[1], [0]]]))


def test_the_finished_picture_is_found_among_a_renders_passes():
    def layer(name, pixels):
        return {name + letter: pixels[..., index] for index, letter in enumerate("RGB")}

    passes = layer("View.AO.", LIGHT * 0) | {"View.Depth.Z": LIGHT[..., 0]}
    read(exr(("", passes | layer("View.Combined.", LIGHT))), LIGHT, "View.Combined.R")
    read(
        exr(("depth", {"Z": LIGHT[..., 0]}), ("albedo", layer("", LIGHT * 0)), ("rgba", layer("", LIGHT))),
        LIGHT,
        "R, G, B",
    )
    tiles = {"type": OpenEXR.tiledimage, "tiles": OpenEXR.TileDescription()}
    read(exr(("", layer("", LIGHT)), **tiles), LIGHT)
    read(exr(("", {"Z": LIGHT[..., 0]})), LIGHT[..., 0])
    refused(exr(("", dict.fromkeys(["Y", "RY", "BY"], LIGHT[..., 0]))), "luminance and chroma")


def test_an_exr_is_as_large_as_its_frame():
    def window(*corners):
        return np.int32(corners[:2]), np.int32(corners[2:])

    grey = LIGHT[..., 0]
    data = exr(("", {"Y": grey}), dataWindow=window(3, -2, 22, 9), displayWindow=window(0, 0, 24, 10))
    read(data, np.pad(grey[2:], [(0, 1), (3, 2)]), "outside its frame")


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("pixels", [RGB, DEEP, LIGHT], ids=["8", "16", "32"])
def test_photoshops_merged_picture_is_read_at_its_depth(pixels, packed, version):
    read(psd(pixels, packed=packed, version=version), pixels)
    read(psd(np.dstack([pixels, pixels[..., :2]]), packed=packed, version=version), pixels, "selections")


def test_pillow_agrees_on_the_psd_that_the_tests_make():
    np.testing.assert_array_equal(Image.open(io.BytesIO(psd(RGB, packed=True))), RGB)


@pytest.mark.parametrize(("depth", "scale"), [(np.uint8, 1), (np.uint16, 257)])
def test_photoshops_transparency_is_taken_off_its_white(depth, scale):
    on_white = np.full((4, 4, 4), (214, 224, 244, 51), depth) * depth(scale)
    read(psd(on_white, layers=-2), np.full_like(on_white, (50, 100, 200, 51)) * depth(scale), "layers")


def test_photoshops_other_modes():
    read(psd(np.dstack([RGB, RAMP]), layers=-1), np.dstack([RGB, RAMP]))  # never merged over white
    read(psd(RAMP, mode=1), RAMP)
    for mode, red in (4, (255, 0, 0, 255)), (9, (138, 209, 198)):
        picture = decode_image(psd(np.full((4, 4, len(red)), red, np.uint8), mode), "a")
        np.testing.assert_allclose(picture.pixels[0, 0], (255, 0, 0), atol=50 if mode == 4 else 6)
    refused(psd(RGB, resources=b"8BIM\4\x21\0\0\0\0\0\6\0\0\0\1\0\0"), "Maximize Compatibility")
    refused(psd(RGB, packed=True)[:-9], "cut off")


def test_dds():
    rgba, flat = np.dstack([RGB, RAMP]), np.full((8, 8, 3), (128, 128, 255), np.uint8)
    read(saved(rgba, "DDS"), rgba)
    read(saved(RAMP, "DDS"), RAMP)
    read(dds(rgba[..., [2, 1, 0, 3]].tobytes(), RAMP.shape, 87, surfaces=6), rgba, "first of its faces")
    read(dds(rgba.tobytes(), RAMP.shape, 28, alpha_mode=4), RGB, "not marked as transparency")
    blocks = saved(flat, "DDS", pixel_format="DXT1")
    assert read(blocks, flat, atol=4).metadata == {"lossy": True}
    read(dds(blocks[128:], (8, 8), 72), flat, atol=4)
    read(saved(flat, "DDS", pixel_format="BC5"), flat, "normal map", atol=1)


def test_a_tga_says_what_its_fourth_channel_is():
    rgba = np.full((4, 4, 4), (10, 20, 40, 51), np.uint8)
    data = saved(rgba, "TGA")[:-26]
    read(data[:17] + bytes([data[17] & 0xF0]) + data[18:], rgba[..., :3])
    for kind, expected in (2, rgba[..., :3]), (3, rgba), (4, np.full_like(rgba, (50, 100, 200, 51))):
        extension = (
            struct.pack("<H492xB", 495, kind) + struct.pack("<I4x", len(data)) + b"TRUEVISION-XFILE.\0"
        )
        read(data + extension, expected)


def test_deep_ppm_in_words_and_in_floats():
    read(b"P3 20 12 65535\n" + " ".join(map(str, DEEP.ravel())).encode(), DEEP)
    read(b"PF\n20 12\n-1.0\n" + LIGHT[::-1].astype("<f4").tobytes(), LIGHT)
    read(b"P5 2 1 1023 \0\0\3\xff", np.uint16([[0, 65535]]))


def test_a_deep_heic_or_avif_reaches_white():
    pixels, stream = np.full((64, 64, 4), (65535, 65535, 65535, 65535), np.uint16), io.BytesIO()
    pillow_heif.encode("RGBA;16", (64, 64), pixels.tobytes(), stream, quality=-1)
    image = pyvips.Image.new_from_array(pixels).copy(interpretation="rgb16")
    for data in (
        stream.getvalue(),
        image.heifsave_buffer(compression="av1", bitdepth=10, lossless=True, effort=0),
    ):
        read(data, pixels)


def test_a_premultiplied_avif():
    rgba = np.full((16, 16, 4), (200, 100, 50, 128), np.uint8)
    read(saved(rgba, "AVIF", quality=100, speed=10, alpha_premultiplied=True), rgba, atol=4)


def test_a_tiff_that_is_cut_off_after_its_pixels():
    indexed = saved(Image.fromarray(RGB).quantize(), "TIFF", compression="tiff_lzw")  # with the tags last
    refused(indexed[:-300], "cut off or damaged")
    read(saved(RGB, "TIFF", compression="tiff_lzw", icc_profile=bytes(600))[:-300], RGB, "among its tags")


@pytest.mark.parametrize("parts", [1, 2])
def test_a_cut_off_exr_gets_one_sentence_and_no_more(parts, capfd):
    data = exr(*((name, {"Y": np.tile(LIGHT[..., 0], (9, 1))}) for name in "ab"[:parts]))
    refused(data[: len(data) // 2], "cut off after")
    assert capfd.readouterr() == ("", "")


def tga(bits, alpha_bits, content, palette=b"", entry_bits=0):
    """Two pixels side by side."""
    layout = bool(palette), 1 if palette else 2, 0, 2 * bool(palette), entry_bits
    return struct.pack("<xBBHHB4xHHBB", *layout, 2, 1, bits, 0x20 | alpha_bits) + palette + content


@pytest.mark.parametrize(
    ("top_bits", "alpha"), [((1, 1), [[255, 255]]), ((1, 0), [[255, 0]]), ((0, 0), None)], ids=str
)
def test_in_a_tga_of_16_bits_a_set_bit_is_opaque(top_bits, alpha):
    words = struct.pack("<2H", top_bits[0] << 15 | 31 << 10, top_bits[1] << 15 | 31)
    colour = np.uint8([[(255, 0, 0), (0, 0, 255)]])
    expected = colour if alpha is None else np.dstack([colour, np.uint8(alpha)])
    read(tga(16, 1, words), expected)
    read(tga(8, 0, b"\0\1", words, 16), expected)
    assert decode_image(tga(16, 0, words), "a").pixels.shape == colour.shape


def test_alpha_that_was_never_filled_in_is_no_transparency():
    blank, colour = bytes([3, 2, 1, 0] * 2), np.uint8([[(1, 2, 3)] * 2])
    for data in tga(32, 0, blank), tga(32, 8, blank), tga(8, 0, b"\0\1", blank, 32), dds(blank, (1, 2), 87):
        read(data, colour)
