"""Every workspace on the files that people bring."""

import numpy as np
import pytest
import pyvips
from PIL import Image
from PIL.ExifTags import Base
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from texstudio import read_image, write_image
from texstudio.document.blend.document import BlendDocument, State, Stock
from texstudio.document.blend.ratios import Ratios
from texstudio.document.project import Project, save_project
from texstudio.document.recipe import Recipe
from texstudio.document.structure.sample import sample_document
from texstudio.document.structure.syntheses import CHOSEN, Order
from texstudio.files.colour import to_display
from texstudio.materials.material import Material
from texstudio.universal.settings import Universal

P3 = bytes(pyvips.Operation.call("profile_load", "p3"))
RED_IN_P3 = np.array([0.9175, 0.2003, 0.1386])
# The pixel, its profile, and what the screen should show.
FLAT = {
    "render.exr": (np.float32([0.18, 4, 0]), None, (118, 255, 0)),
    "wide.png": (np.uint16(65535 * RED_IN_P3), P3, (255, 0, 0)),
}


@pytest.fixture(autouse=True)
def small_canvas(start, monkeypatch):
    monkeypatch.setattr("texstudio.document.paint.sample.SHAPE", (48, 64))


def choose(user, path, keys):
    user.will_choose(path)
    user.keys(keys)


def open_in(workspace, start, path):
    """A window with the file in that workspace."""
    if workspace in ("paint", "repair"):
        user = start([path])
        if workspace == "repair":
            choose(user, path, "Ctrl+O")
        return user
    source = Material.from_picture(path.stem, read_image(path))
    if workspace == "blend":
        document = BlendDocument(State(Stock(Recipe((source,), Universal()), (48, 64)), Ratios((1.0,))))
    else:
        document = sample_document()
        document.open(source)
    save_project(path.with_suffix(".tstudio"), Project({workspace: document}, workspace))
    return start([path.with_suffix(".tstudio")])


@pytest.mark.parametrize("name", FLAT)
@pytest.mark.parametrize("workspace", ["paint", "repair", "blend"])
def test_deep_files_show_in_their_colours_and_export_untouched(start, tmp_path, workspace, name):
    (pixel, profile, shown), path = FLAT[name], tmp_path / name
    write_image(path, np.tile(pixel, (48, 64, 1)), profile=profile)
    user = open_in(workspace, start, path)
    assert user.colour_on_screen(24, 32) == pytest.approx(shown, abs=4)
    choose(user, tmp_path / "out.tif", "Ctrl+E")
    exported = read_image(tmp_path / "out.tif")
    assert (exported.pixels.dtype, exported.profile) == (pixel.dtype, read_image(path).profile)
    np.testing.assert_allclose(exported.pixels, np.broadcast_to(pixel, exported.pixels.shape), atol=1e-4)


def test_a_phone_photo_is_upright_and_is_exported_with_its_tags(start, textures, tmp_path):
    upright, tags = np.zeros((40, 60, 3), np.uint8), Image.Exif()
    upright[:20, :30, 1] = 255
    tags.update({Base.Orientation: 6, Base.Make: "Pinhole"})
    Image.fromarray(np.rot90(upright)).save(tmp_path / "a.JPG", "PNG", exif=tags, dpi=(300, 300))
    user = open_in("repair", start, tmp_path / "a.JPG")
    assert user.colour_on_screen(10, 10) == (0, 255, 0)
    choose(user, tmp_path / "out.png", "Ctrl+E")
    with Image.open(tmp_path / "out.png") as out:
        np.testing.assert_array_equal(out, upright)
        assert (out.getexif()[Base.Orientation], out.getexif()[Base.Make]) == (1, "Pinhole")
        assert out.info["dpi"] == pytest.approx((300, 300), abs=0.1)

    write_image(tmp_path / "a.JPG", np.full((40, 60), 90, np.uint8))
    choose(user, tmp_path / "a.JPG", "Ctrl+O")
    assert user.colour_on_screen(10, 10) == (90, 90, 90)


def test_a_mask_of_another_size_is_refused_and_a_large_one_gets_a_hint(start, textures, tmp_path):
    user = open_in("repair", start, textures[0])
    write_image(tmp_path / "small.png", np.eye(9, dtype=np.uint8))
    write_image(tmp_path / "most.png", np.pad(np.zeros((32, 32), np.uint8), 16, constant_values=1))
    user.will_choose(tmp_path / "small.png")
    user.menu("Import Mask…")
    assert "9 × 9 px but the image is 64 × 64 px" in user.read_message()
    user.will_choose(tmp_path / "most.png")
    user.menu("Import Mask…")
    assert user.window.repair.session.document.photo.marks.mean() == 0.75 * 255
    assert "covers 75%" in user.window.repair.notice.label.text()


def test_all_three_syntheses_of_a_render_have_its_brightness(tmp_path):
    light = np.random.default_rng(0).uniform(0.17, 0.19, (64, 64, 3)).astype(np.float32)
    write_image(tmp_path / "a.exr", light)
    study = sample_document()
    study.open(Material.from_picture("a", read_image(tmp_path / "a.exr")))
    study.choose(((0, -1),), "Choose")
    study.synthesize(Order(CHOSEN, shape=(32, 32)))
    means = [to_display(each.pixels)[..., :3].mean() for each in study.choices.syntheses]
    assert means == pytest.approx([118] * 3, abs=2)


def test_the_shelf_stops_at_32_sources(start, textures):
    user = start([textures[0]] * 32)
    choose(user, textures[1], "Ctrl+I")
    assert "32" in user.read_message()
    assert len(user.names) == 32


@pytest.mark.parametrize(
    ("workspace", "keys"),
    [("paint", "Ctrl+I"), ("repair", "Ctrl+O"), ("blend", "Ctrl+I"), ("structure", "Ctrl+Shift+O")],
)
def test_a_cut_off_file_is_named_and_a_converted_one_is_noted(start, tmp_path, workspace, keys):
    write_image(good := tmp_path / "good.png", np.full((64, 64, 3), 99, np.uint8))
    user = open_in(workspace, start, good)
    (half := tmp_path / "half [1].png").write_bytes(good.read_bytes()[:70])
    choose(user, half, keys)
    assert "half [1].png is cut off" in user.read_message()

    Image.new("CMYK", (64, 64)).save(printed := tmp_path / "a&amp;b.tif")
    choose(user, printed, keys)
    labels = user.window.findChildren(QLabel)
    assert any("CMYK was converted" in label.text() for label in labels)
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in labels if "&amp;" in label.text())
