import io
import zlib

import numpy as np
import pytest
from PIL import Image, IptcImagePlugin
from PIL.ExifTags import IFD, Base

import texstudio as ts
from tests.files.made import RGB, png, psd, saved
from texstudio.document.packing import pack_tags, unpack_tags
from texstudio.files.images import decode_image, encode_image, write_picture, write_retouched
from texstudio.files.metadata import photoshop, without_position

IPTC = b"\x1c\x02\x74\0\x0eExample Studio"


def packet(attributes="", elements=""):
    spaces = " ".join(
        f'xmlns:{each}="urn:{each}"' for each in ("x", "rdf", "dc", "exif", "tiff", "xmp", "dji")
    )
    description = f'<rdf:Description dc:rights="Café" {attributes}>{elements}</rdf:Description>'
    return f"<x:xmpmeta {spaces}><rdf:RDF>{description}</rdf:RDF></x:xmpmeta>".encode()


@pytest.mark.parametrize("source", ["JPEG", "WEBP", "AVIF", "PNG", "TIFF", "PSD"])
@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif", ".webp"])
def test_xmp_reaches_the_export(source, suffix):
    if source == "PNG":
        data = png(RGB, late=True, iTXt=b"XML:com.adobe.xmp\0\1\0\0\0" + zlib.compress(packet()))
    elif source == "PSD":
        data = psd(RGB, resources=photoshop.resource(1060, packet()))
    else:
        data = saved(RGB, source, xmp=packet(), tiffinfo={700: packet()}, speed=10)
    exported = encode_image(RGB, suffix, metadata=decode_image(data, "a").metadata)
    assert Image.open(io.BytesIO(exported)).info["xmp"] == packet()


def test_xmp_neither_turns_the_export_nor_shows_the_old_picture():
    old = packet('tiff:Orientation="6"', "<xmp:Thumbnails>before</xmp:Thumbnails>")
    new = decode_image(saved(RGB, "JPEG", xmp=old), "a").metadata["xmp"]
    assert "Café".encode() in new and b"Orientation" not in new and b"before" not in new


@pytest.mark.parametrize("suffix", [".jpg", ".tif"])
def test_iptc_is_written_and_read(suffix):
    data = encode_image(RGB, suffix, metadata={"iptc": IPTC})
    assert IptcImagePlugin.getiptcinfo(Image.open(io.BytesIO(data)))[2, 116] == b"Example Studio"
    assert decode_image(data, "a").metadata["iptc"].rstrip(b"\0") == IPTC


def test_text_of_every_kind_is_carried():
    data = png(
        RGB,
        tEXt=b"Author\0Ren\xe9",
        zTXt=b"Title\0\0" + zlib.compress(b"Moss"),
        iTXt="Comment\0\0\0ja\0\0苔".encode(),
    )
    metadata = decode_image(data, "a").metadata
    text = Image.open(io.BytesIO(encode_image(RGB, ".png", metadata=metadata))).text
    assert text == {"Author": "René", "Title": "Moss", "Comment": "苔"}
    assert decode_image(encode_image(RGB, ".jpg", metadata=metadata), "a").metadata["text"] == {
        "Comment": "苔"
    }


@pytest.mark.parametrize(
    ("suffix", "metadata", "lost"),
    [
        (".tga", {"xmp": packet(), "dpi": (600, 600)}, "XMP, DPI"),
        (".png", {"iptc": IPTC}, "IPTC"),
        (".png", {"text": {"": "nameless"}}, "text"),
        (".jpg", {"text": {"Title": "Moss"}}, "text"),
        (".jpg", {"xmp": packet(elements="long " * 20_000)}, "XMP"),
        (".jpg", {"xmp": b"<unclosed"}, "XMP tags are damaged"),
    ],
)
def test_tags_that_are_left_out_are_named(tmp_path, suffix, metadata, lost):
    (note,) = ts.write_image(tmp_path / f"a{suffix}", RGB, metadata=metadata)
    assert lost in note


def test_the_position_is_stripped_wherever_it_is_and_the_rest_stays():
    tags = Image.Exif()
    tags.update({Base.Make: "Pinhole", IFD.Exif: {Base.FNumber: 2.5}, IFD.GPSInfo: {1: "N", 2: (51, 2, 3)}})
    block = tags.tobytes()
    place = packet(
        'exif:GPSLatitude="51,2N" dji:GpsLongtitude="51.7"', "<exif:GPSAltitude>51</exif:GPSAltitude>"
    )
    raw = f"Raw profile type exif\0\nexif\n{len(block)}\n{block.hex()}\n".encode()
    chunks = {"tEXt": raw, "zTXt": b"exif:GPSLatitude\0\0" + zlib.compress(b"51/1")}
    metadata = decode_image(png(RGB, **chunks, iTXt=b"XML:com.adobe.xmp" + bytes(5) + place), "a").metadata
    assert metadata.keys() == {"exif", "xmp", "text"}

    clean = without_position(metadata)
    exported = Image.open(io.BytesIO(encode_image(RGB, ".png", metadata=clean)))
    assert IFD.GPSInfo not in exported.getexif() and "text" not in clean
    assert b"51" not in clean["xmp"] and "Café".encode() in clean["xmp"]
    assert (exported.getexif()[Base.Make], exported.getexif().get_ifd(IFD.Exif)[Base.FNumber]) == (
        "Pinhole",
        2.5,
    )
    assert without_position(clean) == clean
    assert without_position({"xmp": b"<cut GPSLatitude=", "dpi": (9, 9)}) == {"dpi": (9, 9)}


def test_a_project_keeps_every_kind_of_tag():
    metadata = {"xmp": packet(), "iptc": IPTC, "text": {"Title": "苔"}, "lossy": True}
    stored = pack_tags(None, metadata, "photo")
    assert unpack_tags({"dpi": None}, stored, "photo") == (None, metadata)


@pytest.mark.parametrize(("kind", "options"), [("PNG", {}), ("WEBP", {"lossless": True})])
def test_no_loss_is_added_to_a_lossless_picture_in_silence(tmp_path, kind, options):
    picture = decode_image(saved(RGB, kind, **options), "a")
    assert write_picture(tmp_path / "a.webp", picture) == ()
    np.testing.assert_array_equal(Image.open(tmp_path / "a.webp"), RGB)
    assert "loses a little" in write_picture(tmp_path / "a.jpg", picture)[0]
    assert write_picture(tmp_path / "a.jpg", picture, quality=80) == ()


@pytest.mark.parametrize(("kind", "suffix"), [("JPEG", ".jpeg"), ("WEBP", ".webp")])
def test_an_unchanged_file_is_copied(tmp_path, kind, suffix):
    source, output = tmp_path / "source", tmp_path / f"out{suffix}"
    source.write_bytes(saved(RGB, kind, quality=40))
    photo = ts.read_image(source)
    for pixels, quality, is_copy in (
        (photo.pixels.copy(), None, True),
        (~photo.pixels, None, False),
        (photo.pixels, 70, False),
    ):
        assert write_retouched(output, pixels, source, photo, quality) == ()
        assert (output.read_bytes() == source.read_bytes()) == is_copy


@pytest.mark.parametrize("kind", [2, 129], ids=["ASCII", "EXIF 3's UTF-8"])
@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif", ".webp"])
def test_exif_text_keeps_its_bytes_in_any_encoding(kind, suffix):
    artist, owner, caption = "José 石川".encode(), "Åsa Núñez".encode(), "Großmutter".encode("cp1252")
    tags = Image.Exif()
    tags.update({Base.Artist: artist, Base.ImageDescription: caption, IFD.GPSInfo: {1: "N"}})
    tags[IFD.Exif] = {Base.CameraOwnerName: "x" * len(owner)}
    block = tags.tobytes().replace(b"x" * len(owner), owner)
    for tag in Base.Artist, Base.CameraOwnerName:
        entry = tag.to_bytes(2) + b"\0\2"
        assert entry in block
        block = block.replace(entry, tag.to_bytes(2) + kind.to_bytes(2))
    metadata = without_position(decode_image(saved(RGB, "JPEG", exif=block), "a").metadata)
    kept = Image.open(io.BytesIO(encode_image(RGB, suffix, metadata=metadata))).getexif()
    texts = kept[Base.Artist], kept.get_ifd(IFD.Exif)[Base.CameraOwnerName], kept[Base.ImageDescription]
    assert [each.encode("latin-1") for each in texts] == [artist, owner, caption]
