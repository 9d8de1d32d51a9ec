import numpy as np
import pytest
from PySide6.QtWidgets import QMessageBox

from tests.textures import blobs, disc
from texstudio import read_image, write_image
from texstudio.document.project import open_project

SHAPE = (96, 128)
SPECK = disc(SHAPE, (40, 50), 2)
DUSTY = np.where(SPECK, np.uint8(240), blobs(SHAPE, 0, 90, 120, size=12))
FINISH = "Ctrl+Shift+Return"


@pytest.fixture
def scans(user, tmp_path):
    (folder := tmp_path / "scans").mkdir()
    for name in "1.png", "2.tif":
        write_image(folder / name, DUSTY)
    user.will_choose(folder / "1.png")
    user.keys("Ctrl+O")
    return folder


def test_one_key_heals_exports_saves_and_searches_the_next_photo(user, scans):
    user.keys("Ctrl+F")
    user.keys(FINISH, FINISH)  # the second comes before the next photo shows
    photo = user.window.repair.session.document.photo
    assert photo.name == "2" and photo.marks[SPECK].all() and not photo.repairs
    user.keys(FINISH)
    assert "last photo" in user.window.repair.notice.label.text() and not user.window.isWindowModified()
    for name, suffix in ("1", "png"), ("2", "tif"):
        assert read_image(scans / f"{name}-repaired.{suffix}").pixels.max() < 150
        assert open_project(scans / f"{name}.tstudio").documents["repair"].photo.covered()[SPECK].all()
        np.testing.assert_array_equal(read_image(scans / f"{name}.{suffix}").pixels, DUSTY)


def test_no_earlier_file_is_replaced_unasked(user, scans):
    for name in "1-repaired.png", "1.tstudio":
        (scans / name).write_text("earlier")
        user.will_answer(QMessageBox.StandardButton.No)
        user.keys(FINISH)
        assert (scans / name).read_text() == "earlier" and user.window.project.name == "1"
        (scans / name).unlink()
