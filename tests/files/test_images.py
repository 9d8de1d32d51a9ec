import errno
import io
import os
import struct
import subprocess
import sys
import zlib

import numpy as np
import pytest
import pyvips
from PIL import Image, ImageCms, ImageOps
from PIL.ExifTags import IFD, Base
from PIL.TiffImagePlugin import IFDRational

from tests.files.made import saved
from texstudio.core.errors import InputError
from texstudio.files import samples
from texstudio.files.images import decode_image, encode_image, read_image, write_image

SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def noise(channels=3, dtype=np.uint8, size=(12, 20)):
    values = np.random.default_rng(0).random(size if channels == 1 else (*size, channels))
    return (values * 9 - 3 if dtype == np.float32 else values * np.iinfo(dtype).max).astype(dtype)


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize(
    ("suffix", "dtype"),
    [
        (".png", np.uint8),
        (".png", np.uint16),
        (".TIF", np.uint8),
        (".tif", np.uint16),
        (".tif", np.float32),
        (".exr", np.float32),
        (".tga", np.uint8),
    ],
)
def test_every_value_survives_a_lossless_format(tmp_path, suffix, dtype, channels):
    pixels = noise(channels, dtype)
    if suffix == ".exr" and channels in (2, 4):  # the colour is multiplied by alpha, which halves keep exact
        pixels[..., -1] = np.where(pixels[..., -1] > 0, 1, 0.5)
    assert write_image(tmp_path / f"a{suffix}", pixels) == ()
    np.testing.assert_array_equal(read_image(tmp_path / f"a{suffix}").pixels, pixels, strict=True)


@pytest.mark.parametrize("suffix", [".png", ".tif", ".tga", ".bmp", ".webp"])
def test_another_library_reads_what_is_written(suffix):
    data = encode_image(noise()[::-1, ::2], suffix, quality=100)
    np.testing.assert_array_equal(Image.open(io.BytesIO(data)), noise()[::-1, ::2])


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "BMP", "TGA", "PPM"])
@pytest.mark.parametrize("mode", ["1", "L", "RGB"])
def test_content_decides_the_format(kind, mode):
    image = Image.fromarray(noise()).convert(mode)
    expected = image.convert("L") if mode == "1" else image
    np.testing.assert_array_equal(decode_image(saved(image, kind), "wrong.jpg").pixels, expected)


@pytest.mark.parametrize("kind", ["PNG", "GIF", "TIFF", "BMP", "TGA"])
def test_a_palette_becomes_its_colours(kind):
    image = Image.fromarray(noise()).quantize(7)
    np.testing.assert_array_equal(decode_image(saved(image, kind), "a").pixels, image.convert("RGB"))


def test_a_deep_ppm_keeps_its_depth():
    pixels = noise(3, np.uint16)
    data = b"P6\n# a comment\n20 12\n65535\n" + pixels.astype(">u2").tobytes()
    np.testing.assert_array_equal(decode_image(data, "a").pixels, pixels, strict=True)


@pytest.mark.parametrize(
    ("mode", "red", "kind"),
    [
        ("CMYK", (0, 255, 255, 0), "JPEG"),
        ("CMYK", (0, 255, 255, 0), "TIFF"),
        ("LAB", (138, 209, 198), "TIFF"),
    ],
)
def test_print_and_lab_colours_become_rgb(mode, red, kind):
    picture = decode_image(saved(Image.new(mode, (8, 8), red), kind), "a")
    assert picture.pixels.shape == (8, 8, 3)
    np.testing.assert_allclose(picture.pixels[4, 4], (255, 0, 0), atol=50)
    assert "converted to sRGB" in picture.notes[0]


@pytest.mark.parametrize("kind", ["TIFF", "GIF", "WEBP"])
def test_the_first_frame_is_read_with_a_note(kind):
    first, *others = (Image.new("RGB", (8, 8), colour) for colour in ("red", "lime", "blue"))
    picture = decode_image(saved(first, kind, save_all=True, append_images=others, lossless=True), "a")
    assert picture.pixels[0, 0, :3].tolist() == [255, 0, 0]
    assert picture.notes == ("Only the first of 3 frames was read.",)


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("kind", ["PNG", "TIFF", "WEBP"])
def test_a_turned_photo_is_upright_and_is_not_turned_twice(kind, orientation):
    tags = Image.Exif()
    tags.update({Base.Orientation: orientation, Base.Make: "Pinhole"})
    expected = ImageOps.exif_transpose(Image.open(io.BytesIO(saved(noise(), "PNG", exif=tags))))
    picture = decode_image(saved(noise(), kind, exif=tags.tobytes(), lossless=True), "a")
    np.testing.assert_array_equal(picture.pixels, expected)
    exported = Image.open(io.BytesIO(encode_image(picture.pixels, ".png", metadata=picture.metadata)))
    np.testing.assert_array_equal(ImageOps.exif_transpose(exported), expected)


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".tif"])
def test_profile_dpi_and_exif_reach_the_export(suffix):
    tags = Image.Exif()
    tags.update({Base.Orientation: 6, Base.Make: "Pinhole", IFD.Exif: {Base.ISOSpeedRatings: 400}})
    picture = decode_image(saved(noise(), "PNG", exif=tags, dpi=(300, 600), icc_profile=SRGB), "a")
    data = encode_image(picture.pixels, suffix, profile=picture.profile, metadata=picture.metadata)
    exported = Image.open(io.BytesIO(data))
    assert exported.info["icc_profile"] == SRGB
    assert exported.info["dpi"] == pytest.approx((600, 300), abs=0.1)
    assert (exported.getexif()[Base.Make], exported.getexif()[Base.Orientation]) == ("Pinhole", 1)
    assert exported.getexif().get_ifd(IFD.Exif)[Base.ISOSpeedRatings] == 400


@pytest.mark.parametrize("dtype", [np.uint16, np.float32])
def test_a_deep_tiff_keeps_its_exif(dtype):
    tags, pixels = Image.Exif(), noise(1, dtype)
    tags.update({Base.Make: "Pinhole", IFD.Exif: {Base.FNumber: 2.5}, IFD.GPSInfo: {1: "N", 2: (1, 2, 3)}})
    data = encode_image(pixels, ".tif", metadata={"exif": tags.tobytes(), "dpi": (300, 300)})
    theirs, ours = Image.open(io.BytesIO(data)), decode_image(data, "a")
    again = Image.Exif()
    again.load(ours.metadata["exif"])
    for found in (theirs.getexif(), again):
        assert (found[Base.Make], found.get_ifd(IFD.Exif)[Base.FNumber]) == ("Pinhole", 2.5)
        assert found.get_ifd(IFD.GPSInfo) == {1: "N", 2: (1, 2, 3)}
    for found in (theirs, ours.pixels):
        np.testing.assert_array_equal(found, pixels, strict=True)


@pytest.mark.parametrize(("suffix", "order"), [(".tif", "="), (".png", ">")])
def test_exposure_tags_have_the_types_of_the_standard(suffix, order):
    tags = Image.Exif()
    tags[IFD.Exif] = {Base.ShutterSpeedValue: IFDRational(15, 2), Base.UserComment: b"ASCII\0\0\0hello"}
    data = encode_image(noise(), suffix, metadata={"exif": tags.tobytes()})
    assert struct.pack(f"{order}HHI", Base.ShutterSpeedValue, 10, 1) in data
    assert struct.pack(f"{order}HHI", Base.UserComment, 7, 13) in data


def test_damaged_tags_do_not_cost_the_picture():
    picture = decode_image(saved(noise(), "JPEG", exif=b"Exif\0\0II*\0junk", icc_profile=b"junk" * 50), "a")
    assert (picture.pixels.shape, picture.profile) == ((12, 20, 3), None)
    assert "profile is damaged" in picture.notes[0]


def test_jpeg_flattens_onto_white_with_a_note(tmp_path):
    (note,) = write_image(tmp_path / "a.jpg", np.full((8, 8, 4), (0, 0, 0, 51), np.uint8))
    assert "flattened onto white" in note
    np.testing.assert_allclose(Image.open(tmp_path / "a.jpg"), 204, atol=1)


def test_lost_depth_is_noted(tmp_path):
    (note,) = write_image(tmp_path / "a.png", np.array([[-1, 0.2, 7]], np.float32))
    assert "clipped" in note
    assert np.array(Image.open(tmp_path / "a.png")).tolist() == [[0, 13107, 65535]]


@pytest.mark.parametrize("name", ["a b.PNG", "café [1].png", "-dash.png", "a[Q=1].png"])
def test_odd_names_work_and_a_changed_file_reads_anew(tmp_path, name):
    for value in (10, 20):
        write_image(tmp_path / name, np.full((2, 2), value, np.uint8))
        assert read_image(tmp_path / name).pixels[0, 0] == value
    assert [each.name for each in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".tif", ".webp", ".tga", ".bmp", ".exr"])
def test_a_cut_off_file_is_refused_by_name(suffix):
    data = encode_image(noise(size=(64, 64)), suffix)
    with pytest.raises(InputError, match=r"^half is cut off"):
        decode_image(data[: len(data) // 2], "half")


def test_a_tiff_whose_tags_outlive_its_pixels_is_refused():
    data = saved(noise(size=(64, 64)), "TIFF")  # Pillow puts the tags first
    with pytest.raises(InputError, match="cut off"):
        decode_image(data[:-100], "a")


@pytest.mark.parametrize("options", [{"bigtiff": True}, {"tile": True}, {"compression": "jpeg"}])
def test_other_layouts_of_tiff_open(options):
    data = pyvips.Image.new_from_array(np.full((9, 9), 77, np.uint8)).tiffsave_buffer(**options)
    np.testing.assert_array_equal(decode_image(data, "a").pixels, np.full((9, 9), 77))


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "empty"), (b"Dear diary", "not an image"), (None, "no such")]
)
def test_a_non_image_is_refused_by_name(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "odd.png").write_bytes(content)
    with pytest.raises(InputError, match=rf"odd\.png.*{cause}"):
        read_image(tmp_path / "odd.png")


def test_a_huge_image_is_refused_from_its_header():
    png, bmp = bytearray(saved(noise(), "PNG")), bytearray(saved(noise(), "BMP"))
    png[16:24] = struct.pack(">II", 20_000, 20_000)
    png[29:33] = struct.pack(">I", zlib.crc32(png[12:29]))
    bmp[18:26] = struct.pack("<II", 20_000, 20_000)
    for data in (png, bmp, b"P6 20000 20000 65535 "):
        with pytest.raises(InputError, match="250 megapixels"):
            decode_image(bytes(data), "a")


def test_a_full_disk_leaves_the_older_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "a.png").write_bytes(b"older")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        write_image(tmp_path / "a.png", noise())
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"older"]


@pytest.mark.parametrize(
    ("name", "pixels", "options", "message"),
    [
        ("absent/a.png", noise(), {}, "folder does not exist"),
        ("a.doc", noise(), {}, r"\.png"),
        ("a.png", np.zeros((2, 2), np.int64), {}, "int64"),
        ("a.png", noise(5), {}, "shape"),
        ("a.jpg", noise(), {"quality": 0}, "quality"),
        ("a.png", noise(), {"metadata": {"dpi": 300}}, "dpi"),
        ("a.webp", noise(size=(1, 16_384)), {}, "16,383"),
    ],
)
def test_a_bad_export_says_why_and_writes_nothing(tmp_path, name, pixels, options, message):
    with pytest.raises(InputError, match=message):
        write_image(tmp_path / name, pixels, **options)
    assert not list(tmp_path.iterdir())


def test_importing_loads_no_image_library():
    code = "import sys, texstudio.files.tables; print({'PIL', 'pyvips', 'OpenEXR'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_every_sample_opens_and_is_credited():
    credits = (samples.ICON.parent / "CREDITS.md").read_text(encoding="utf-8")
    for name in samples.TEXTURES + samples.MATERIALS + samples.PHOTOS:
        assert min(read_image(samples.sample_path(name)).pixels.shape[:2]) >= 256
        assert f"| {name} |" in credits
    assert read_image(samples.ICON).pixels.shape == (256, 256, 4)


def test_real_files_agree_with_pillow(shared_data):
    paths = [*(shared_data / "pngsuite").glob("*08.png"), shared_data / "exif-orientation/Landscape_7.jpg"]
    paths += [*(shared_data / "formats").glob("[fhit]*.webp"), *(shared_data / "formats").glob("icc*")]
    for path in paths:
        ours = Image.fromarray(read_image(path).pixels).convert("RGBA")
        theirs = ImageOps.exif_transpose(Image.open(path)).convert("RGBA")
        assert np.abs(np.array(ours, int) - theirs).mean() < 0.5, path.name


def test_a_real_heic_opens_unless_cut_off(shared_data):
    data = (shared_data / "formats/IMG_5195.HEIC").read_bytes()
    assert decode_image(data, "a").pixels.shape == (3313, 2566, 3)
    with pytest.raises(InputError, match="cut off"):
        decode_image(data[:-5000], "a")
