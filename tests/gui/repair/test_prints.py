"""The list of repairs, the tone and the crop, by mouse and keys."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from tests.gui.repair.test_repairing import photo, type_in
from tests.gui.test_methods import choose
from tests.prints import faded, flatbed, frame, gap, scene
from texstudio import read_image, write_image
from texstudio.document.repair.finishing import finished
from texstudio.restoration.cropping import slant_of

LEFT, KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier
SOUND = scene()
SPOT, OTHER_SPOT = (45, 45), (115, 45)


@pytest.fixture
def opened(user, tmp_path):
    (folder := tmp_path / "scans").mkdir()

    def open_it(pixels, name="1.png"):
        write_image(folder / name, pixels)
        user.will_choose(folder / name)
        user.keys("Ctrl+O")
        return folder

    return open_it


def test_a_repair_is_pointed_at_hidden_deleted_and_turned_into_marks(user, opened):
    pixels = SOUND // 3
    pixels[40:50, 40:50] = pixels[110:120, 40:50] = 255
    opened(pixels)
    user.drag(SPOT)
    user.drag(OTHER_SPOT)
    user.keys("O")
    rows = user.window.repair.panel.repairs.rows
    first = rows.visualItemRect(rows.item(1))
    QTest.mouseMove(user.window.windowHandle(), rows.viewport().mapTo(user.window, first.center()))
    assert max(min(user.colour_on_screen(45, column / 4)) for column in range(240, 256)) > 240  # its outline
    QTest.mouseClick(rows.viewport(), LEFT, pos=QPoint(10, first.center().y()))
    user.wait()
    assert min(user.colour_on_screen(*SPOT)) == 255 > 2 * max(user.colour_on_screen(*OTHER_SPOT))
    QTest.mouseClick(rows.viewport(), LEFT, pos=first.center())
    user.wait()
    QTest.keyClick(rows, Qt.Key.Key_Delete)
    user.wait()
    assert [rows.item(row).text() for row in range(rows.count())] == ["Heal 2"]
    user.drag(OTHER_SPOT)
    user.window.repair.panel.repairs.to_marks.trigger()
    user.wait()
    assert photo(user).marks[OTHER_SPOT] and not photo(user).repairs


def test_the_tone_follows_its_controls_and_is_carried_to_the_next_print(user, opened, tmp_path):
    folder = opened(faded(SOUND))
    write_image(folder / "2.png", faded(scene(seed=4)) // 8 * 7)
    repair = user.window.repair
    user.keys("Ctrl+Shift+L")
    assert gap(finished(photo(user)).pixels, SOUND) < 16 and repair.tone.controls["unfade"].value() == 100
    user.keys("Alt+Shift+G")
    user.drag(place := np.unravel_index(np.abs(SOUND[..., 1] - 128.0).argmin(), SOUND.shape[:2]))
    assert photo(user).tone.grey and np.ptp(user.colour_on_screen(*place)) < 6
    curve, before = repair.tone.curve, user.colour_on_screen(*place)[1]
    QTest.mousePress(curve, LEFT, pos=curve.rect().center())
    QTest.mouseMove(curve, curve.rect().center() - QPoint(0, 30))
    QTest.mouseRelease(curve, LEFT)
    user.wait()
    assert user.colour_on_screen(*place)[1] > before + 40
    user.keys("Ctrl+Z")
    assert len(curve.curve) == 2
    type_in(user, repair.tone.controls["saturation"], "-100")

    (out := tmp_path / "finished").mkdir()
    choose(user, repair.files.destination.format.box, "TIFF")
    user.will_choose(out)
    repair.files.destination.folder.click()
    user.keys("Ctrl+Shift+Return")
    assert not np.ptp(read_image(out / "1-repaired.tif").pixels, axis=2).any()
    tone = photo(user).tone
    assert (photo(user).name, tone.saturation, tone.unfade, tone.grey) == ("2", -100, 100, None)


def test_a_crop_is_drawn_reshaped_straightened_and_shown_finished(user, opened):
    opened(SOUND)
    user.keys("Shift+C")
    user.drag((20, 30), (120, 150))
    user.drag((70, 150), (70, 170))
    assert np.array_equal(finished(photo(user)).pixels, SOUND[20:120, 30:170])
    user.keys("Ctrl+]", "V")
    assert user.canvas.shape == (140, 100)
    user.drag(SPOT)  # no tool works on the finished picture
    user.keys("V", "Ctrl+Z")
    user.drag((50, 40), (60, 140), held=KEYS.ShiftModifier)
    assert slant_of(photo(user).crop) == pytest.approx(np.degrees(np.arctan(0.1)), abs=0.3)
    QTest.keyClick(user.window.repair.crop.perspective, Qt.Key.Key_Space)
    before = photo(user).crop
    user.drag(before[0], (30, 50))
    assert photo(user).crop[0] == pytest.approx((30, 50), abs=1) and photo(user).crop[1:] == before[1:]


def test_the_prints_on_a_scan_are_split_into_files(user, opened):
    folder = opened(flatbed([frame((85, 110), 110, 160, 4), frame((200, 300), 100, 140, -12)]))
    user.menu("Find Prints")
    user.menu("Split Prints")
    assert photo(user).name == "1-1" and photo(user).shape == pytest.approx((110, 160), abs=3)
    assert read_image(folder / "1-2.png").pixels.max() < 215


def test_the_stain_and_speck_brushes_and_a_faint_turned_clone(user, opened):
    clean = np.uint8(SOUND[..., 1:2] // 8 + np.array([170, 150, 120]))
    pixels = clean.copy()
    pixels[40:52, 40:52], pixels[110:121:5, 40:51:5] = clean[40:52, 40:52] * np.array([0.9, 0.8, 0.6]), 0
    opened(pixels)
    for key, place in ("A", SPOT), ("N", OTHER_SPOT):
        user.keys(key)
        user.drag(place)
    assert np.abs(photo(user).image.astype(int) - clean).max() < 12
    clone, before = user.window.repair.clone, photo(user).image.copy()
    user.keys("C")
    QTest.keyClick(clone.heal, Qt.Key.Key_Space)
    type_in(user, clone.rotation, "180")
    type_in(user, clone.opacity, "50")
    user.drag((100, 150), held=KEYS.AltModifier)
    user.drag((50, 120))
    expected = before[45:56, 115:126] / 2 + before[105:94:-1, 155:144:-1] / 2
    assert gap(photo(user).image[45:56, 115:126], expected) < 0.6


@pytest.mark.parametrize("answer", [QMessageBox.StandardButton.Yes, QMessageBox.StandardButton.No])
def test_a_photo_that_changed_on_disk_does_not_lose_its_repairs_in_silence(user, opened, answer):
    folder = opened(SOUND)
    user.drag(SPOT)
    user.keys("Ctrl+Shift+Return")
    write_image(folder / "1.png", SOUND // 2)
    user.will_answer(answer)
    user.window.repair.open_file(folder / "1.png")
    user.wait()
    assert bool(photo(user).repairs) == (answer == QMessageBox.StandardButton.Yes)


def test_the_original_is_never_exported_over(user, opened):
    folder = opened(SOUND)
    user.drag(SPOT)
    user.window.repair.ask_for_image_path = lambda *_, **__: folder / "1.png"
    user.keys("Ctrl+E")
    assert "original" in user.read_message() and np.array_equal(read_image(folder / "1.png").pixels, SOUND)


def test_commands_are_offered_only_where_they_mean_something(user, opened):
    opened(SOUND)
    repair = user.window.repair
    (adjust,) = [each for each in repair.sources.menu if each and each.text() == "Adjust…"]
    assert not (adjust.isEnabled() or repair.heat.isVisible() or user.paint.heat.isVisible())
    user.keys("P")
    assert adjust.isEnabled() and repair.shelf.isVisible()
    choose(user, repair.panel.form.picker, "Mrf")
    assert repair.heat.isVisible() and not user.paint.heat.isVisible()
