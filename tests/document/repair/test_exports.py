import io
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageCms

import texstudio as ts
from tests.document.repair.spots import LEFT, RIGHT, mark
from tests.prints import faded, frame, gap, scene
from texstudio.core.images import as_depth, as_float
from texstudio.document.areas import Area
from texstudio.document.project import Project, open_project, save_project
from texstudio.document.repair import exports, finishing, retouching, reworking
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.photo import Photo
from texstudio.files.images import Picture, decode_image
from texstudio.restoration.cropping import as_corners
from texstudio.restoration.shifts import Shift

PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
(TAGS := Image.Exif())[0x010F] = "Pinhole"


def restored(depth, degrees):
    """With a heal, a faded clone, a stain, a hidden clone, a tone and a crop."""
    pixels = faded(scene())
    pixels[LEFT] = pixels[RIGHT] = 255
    pixels[90:110, 120:150] = pixels[90:110, 120:150] * np.array([0.9, 0.8, 0.6])
    picture = Picture(as_depth(pixels, depth), PROFILE, {"dpi": (600, 600), "exif": TAGS.tobytes()})
    document = RepairDocument(Photo.of("print", picture))
    mark(document, LEFT, RIGHT)
    document.heal_marks()
    retouching.clone(
        document, Area(np.s_[35:55, 55:75], np.full((20, 20), 200, np.uint8)), Shift(30, 0), False, 60
    )
    retouching.lift_stain(document, Area(np.s_[85:115, 115:155], np.ones((30, 40), bool)))
    retouching.clone(
        document, Area(np.s_[70:80, 70:80], np.full((10, 10), 255, np.uint8)), Shift(30, 0), False
    )
    reworking.set_shown(document, 4, False)
    finishing.set_crop(document, as_corners(frame((80, 100), 130, 170, degrees)))
    finishing.unfade(document)
    return document.photo


def flattened(path):
    """As the OpenRaster specification says."""
    with zipfile.ZipFile(path) as archive:
        image = ElementTree.fromstring(archive.read("stack.xml"))
        canvas = np.zeros((int(image.get("h")), int(image.get("w")), 3))
        for layer in reversed(image.findall("stack/layer")):
            pixels = as_float(decode_image(archive.read(layer.get("src")), "layer").pixels)
            under, over = canvas[int(layer.get("y")) :, int(layer.get("x")) :], pixels[..., :3]
            under = under[: len(over), : over.shape[1]]
            if layer.get("composite-op") == "svg:hard-light":
                over = np.where(over <= 0.5, 2 * over * under, 1 - 2 * (1 - over) * (1 - under))
            share = pixels[..., 3:] * float(layer.get("opacity")) * (layer.get("visibility") == "visible")
            under += share * (over - under)
        return canvas, [layer.get("name") for layer in image.findall("stack/layer")]


@pytest.mark.parametrize(
    ("depth", "degrees", "most"), [(np.uint8, 0, 3), (np.uint16, 0, 0.05), (np.uint16, 5, 0.05)]
)
def test_the_layers_add_up_to_the_flat_export_and_every_file_keeps_the_tags(tmp_path, depth, degrees, most):
    photo = restored(depth, degrees)
    for name in ("a.tif", "a.ora", "a.psd"):
        assert not exports.export_photo(tmp_path / name, photo)
    flat, (added, names) = ts.read_image(tmp_path / "a.tif"), flattened(tmp_path / "a.ora")
    assert names == ["Tone", "Clone 4", "Stain 3", "Clone 2", "Heal 1", "Original"]
    assert flat.pixels.shape == (130, 170, 3) and 255 * np.abs(added - as_float(flat.pixels)).max() < most
    with zipfile.ZipFile(tmp_path / "a.ora") as archive:
        merged = decode_image(archive.read("mergedimage.png"), "merged")
    for each in (flat, merged, ts.read_image(tmp_path / "a.psd")):
        assert each.pixels.dtype == depth and np.array_equal(each.pixels, flat.pixels)
        assert (each.profile, each.metadata["dpi"]) == (PROFILE, (600, 600)) and b"Pinhole" in each.metadata[
            "exif"
        ]


def test_pillow_finds_each_layer_of_a_psd_in_its_place(tmp_path):
    exports.export_photo(tmp_path / "a.psd", restored(np.uint8, 0))
    with Image.open(tmp_path / "a.psd") as file:
        boxes = {name: box for name, _, box, _ in file.layers}
    assert list(boxes) == ["Original", "Heal 1", "Clone 2", "Stain 3", "Clone 4", "Tone"]
    assert boxes["Original"] == (0, 0, 170, 130) and boxes["Clone 4"] == pytest.approx(
        (55, 55, 65, 65), abs=3
    )


def test_a_grey_scan_can_become_sepia(tmp_path):
    document = RepairDocument(Photo.of("grey", Picture(np.full((20, 30), 30000, np.uint16))))
    finishing.set_tone(document, "Colour", colour="sepia")
    exports.export_photo(tmp_path / "a.png", document.photo)
    red, green, blue = ts.read_image(tmp_path / "a.png").pixels[0, 0]
    assert red > 30000 > green > blue > 255


@pytest.mark.parametrize(
    ("grey", "options", "orientation"),
    [(False, {"quality": 75}, 1), (False, {"quality": 60, "subsampling": 0}, 6), (True, {"quality": 80}, 3)],
)
def test_a_retouched_jpeg_keeps_its_size_and_its_other_pixels_even_from_a_project(
    tmp_path, grey, options, orientation
):
    (tags := Image.Exif())[0x0112] = orientation
    image = Image.fromarray(
        scene((160, 208)) // 2 + np.random.default_rng(0).integers(40, 70, (160, 208, 1), np.uint8)
    )
    image.convert("L" if grey else "RGB").save(before := io.BytesIO(), "JPEG", exif=tags, **options)
    document = RepairDocument(Photo.of("a", scan := decode_image(before.getvalue(), "a.jpg")))
    mark(document, LEFT)
    document.heal_marks()
    save_project(tmp_path / "a.tstudio", Project({"repair": document}))
    photo = open_project(tmp_path / "a.tstudio").documents["repair"].photo
    exports.export_photo(after := tmp_path / "b.jpg", photo)
    assert after.stat().st_size < 1.1 * len(before.getvalue())
    assert gap(ts.read_image(after).pixels[48:], scan.pixels[48:]) < 0.3
    exports.export_photo(after, photo, quality=98)
    assert after.stat().st_size > 1.5 * len(before.getvalue())
