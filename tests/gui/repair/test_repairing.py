import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QMessageBox

from texstudio import fill, read_image, write_image
from texstudio.gui.canvas.divider import Divider
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.widgets.dialogs import MarginsDialog
from texstudio.gui.widgets.toolbox import SharedButton

LEFT = Qt.MouseButton.LeftButton
CONTROL = Qt.KeyboardModifier.ControlModifier
SPOT, OTHER_SPOT = (45, 45), (115, 45)
ROWS, COLUMNS = np.indices((160, 240))
SCRATCH = (abs(ROWS - 80 - (COLUMNS - 130) / 7 - 2 * np.sin(COLUMNS / 6)) < 1) & (abs(COLUMNS - 130) < 40)


@pytest.fixture
def original():
    """Red noise with a blue strip on the right, two white spots, and a white scratch."""
    pixels = np.random.default_rng(0).integers(0, 12, (160, 240, 3), np.uint8) + np.uint8([120, 40, 40])
    pixels[:, 190:] = pixels[:, 190:, ::-1]
    pixels[38:52, 38:52] = pixels[108:122, 38:52] = pixels[SCRATCH] = 255
    return pixels


@pytest.fixture
def user(user, original, tmp_path):
    """In Repair, with the photo open and the hole brush in hand."""
    write_image(tmp_path / "photo.png", original)
    user.will_choose(tmp_path / "photo.png")
    user.keys("Ctrl+O")
    assert user.window.workspace is user.window.repair
    return user


def photo(user):
    return user.window.repair.session.document.photo


def is_white(user, place):
    return min(user.colour_on_screen(*place)) > 240


def test_a_brushed_spot_is_gone_on_release_and_can_be_compared_and_undone(user, original):
    user.drag(SPOT, release=False)
    assert user.colour_on_screen(*SPOT)[0] == 255 and not is_white(user, SPOT)  # tinted
    QTest.mouseRelease(user.canvas, LEFT)
    user.wait()
    assert user.colour_on_screen(*SPOT) == pytest.approx((125, 45, 45), abs=15)
    assert abs(np.argwhere((photo(user).image != original).any(axis=2)) - SPOT).max() <= 17

    QTest.keyPress(user.canvas, Qt.Key.Key_Backslash)
    assert is_white(user, SPOT)
    QTest.keyRelease(user.canvas, Qt.Key.Key_Backslash)
    user.keys("Y")
    assert is_white(user, SPOT)
    divider = user.canvas.findChild(Divider)
    QTest.mousePress(divider, LEFT)
    QTest.mouseMove(divider, QPoint(-divider.x(), 100))
    QTest.mouseRelease(divider, LEFT)
    assert not is_white(user, SPOT)
    user.keys("Ctrl+Z")
    assert is_white(user, SPOT) and np.array_equal(photo(user).image, original)


def test_marks_are_edited_exported_imported_and_healed_together(user, tmp_path):
    user.keys("W")
    user.drag(SPOT)
    assert (photo(user).marks == 255).sum() == 14 * 14 and photo(user).marks[37, 45]  # with its fringe
    user.keys(".")
    assert photo(user).marks[36, 45] == 255 > photo(user).marks[35, 45]
    user.keys(",", "Ctrl+Shift+I")
    assert np.count_nonzero(photo(user).marks) == pytest.approx(160 * 240 - 14 * 14, abs=4)
    user.keys("Ctrl+Z", "L")
    user.drag((100, 30), (100, 60), (130, 60), (130, 30))
    user.keys("M")
    user.drag((10, 100), (30, 140))
    user.drag((5, 120), (35, 150), held=CONTROL)
    assert np.count_nonzero(photo(user).marks[:35, 90:]) == 20 * 20
    user.keys("E")
    user.drag((20, 110))
    assert not photo(user).marks[:35, 90:].any()

    marks = photo(user).marks.copy()
    user.will_choose(tmp_path / "mask.png")
    user.menu("Export Mask…")
    user.keys("Ctrl+D")
    assert not photo(user).marks.any()
    user.will_choose(tmp_path / "mask.png")
    user.menu("Import Mask…")
    assert np.array_equal(photo(user).marks > 127, marks > 127)
    marks = photo(user).marks.copy()
    user.keys("Ctrl+Return")
    assert np.array_equal(photo(user).covered(), marks > 0)
    assert not is_white(user, SPOT) and not is_white(user, OTHER_SPOT)

    healed = photo(user).image.copy()
    user.keys("R")
    user.drag(OTHER_SPOT)
    assert np.array_equal(photo(user).image[:80], healed[:80]) and (photo(user).image != healed).any()
    user.keys("U")
    user.drag(SPOT)
    assert is_white(user, SPOT) and not is_white(user, OTHER_SPOT)


def test_the_sampling_area_reaches_the_engine(user, monkeypatch):
    given = []
    monkeypatch.setattr(
        "texstudio.document.repair.document.fill",
        lambda *args, **keys: given.append(keys) or fill(*args, **keys),
    )
    plain = user.colour_on_screen(80, 215)
    user.keys("S")
    user.drag((20, 215), (140, 215))
    assert user.colour_on_screen(80, 215)[1] > plain[1] + 30
    user.keys("B")
    user.drag(SPOT)
    assert np.flatnonzero(given[0]["sample_from"][80])[[0, -1]] == pytest.approx([199, 230], abs=1)


def test_damage_is_found_everywhere_or_under_a_rough_stroke(user):
    user.keys("Ctrl+F")
    assert (photo(user).marks[SCRATCH] > 0).mean() > 0.9 and (photo(user).marks > 0).mean() < 0.05
    controls = user.window.repair.panel.damage_form.controls
    for name in ("dark", "light"):
        QTest.keyClick(controls[name], Qt.Key.Key_Space)
    user.wait()
    assert (photo(user).marks[SCRATCH] > 0).mean() < 0.1  # the proposal followed the settings
    QTest.keyClick(controls["light"], Qt.Key.Key_Space)
    user.wait()
    assert (photo(user).marks[SCRATCH] > 0).mean() > 0.9
    user.keys("Ctrl+D", "D")
    user.drag((74, 90), (86, 170))
    rows = np.flatnonzero(photo(user).covered().any(axis=1))
    assert 68 <= rows[0] <= rows[-1] <= 92 and photo(user).image[SCRATCH].max() < 200


def test_a_region_is_replaced_and_painted_from_paints_shelf(user, original):
    user.keys("M")
    user.drag((-5, 100), (165, 245))
    user.menu("Replace")
    assert user.hue(40, 130) == user.hue(120, 220) == "green"
    user.keys("3", "]", "]", "]", "]")
    user.drag((120, 60), (120, 230))
    assert (user.hue(20, 170), user.hue(120, 170)) == ("green", "blue")
    user.keys("1", "F")
    user.drag((20, 170))
    assert (user.hue(20, 220), user.hue(120, 170)) == ("red", "blue")
    assert np.array_equal(photo(user).image[:, :100], original[:, :100])


def test_an_extended_photo_is_saved_reopened_and_sent_to_paint_and_back(user, start, original, tmp_path):
    user.in_next_dialog(MarginsDialog, MarginsDialog.accept)
    user.menu("Extend…")
    extended = photo(user).image.copy()
    assert user.canvas.shape == (200, 280) and np.array_equal(extended[20:-20, 20:-20], original)
    user.will_choose(tmp_path / "a.tstudio")
    user.keys("Ctrl+S")
    assert not user.window.isWindowModified()

    later = start([tmp_path / "a.tstudio"])
    later.will_choose(tmp_path / "out.png")
    later.keys("Ctrl+E")
    assert np.array_equal(read_image(tmp_path / "out.png").pixels, extended)
    later.menu("Send to Paint")
    assert later.window.workspace is later.paint
    assert np.array_equal(later.state.recipe.sources[3].pixels, extended)
    later.will_answer(QMessageBox.StandardButton.Yes)
    later.menu("Send to Repair")
    assert np.array_equal(photo(later).image, later.picture)


def test_keys_go_to_the_workspace_in_front_and_closing_asks_about_both(user):
    user.drag(SPOT)
    user.keys("Alt+1", "B")
    user.drag((120, 200))
    user.keys("Ctrl+Z")
    assert user.hue(120, 200) == "red" and photo(user).repairs
    user.will_answer(QMessageBox.StandardButton.Cancel)
    user.window.close()
    assert user.window.isVisible()
    user.keys("Alt+2", "Ctrl+Z")
    assert not photo(user).repairs


def test_a_layers_reduced_copies_follow_a_change(qapp):
    pixels = np.full((1024, 1024, 4), 255, np.uint8)
    raster, box = Raster(pixels).prepared(), np.s_[301:555, 7:130]
    pixels[box][..., :3] = np.random.default_rng(0).integers(0, 256, (254, 123, 3))
    raster.refresh(box)
    assert raster._level(2) == Raster(pixels)._level(2)


def type_in(user, slider, text):
    slider.box.selectAll()
    QTest.keyClicks(slider.box, text)
    QTest.keyClick(slider.box, Qt.Key.Key_Return)
    user.wait()


def test_the_clone_brush_previews_copies_mirrors_and_heals(user, original):
    clone = user.window.repair.clone
    user.keys("C")
    user.drag(SPOT)
    assert "Alt" in user.window.repair.notice.label.text() and not photo(user).repairs
    user.drag((100, 190), held=Qt.KeyboardModifier.AltModifier)  # where red meets blue
    QTest.mouseMove(user.window.windowHandle(), user.canvas.mapTo(user.window, user.spot(*SPOT)))
    assert (user.hue(45, 40), user.hue(45, 50)) == ("red", "blue") and not photo(user).repairs
    for box in (clone.mirror, clone.heal):
        QTest.keyClick(box, Qt.Key.Key_Space)
    assert (user.hue(45, 40), user.hue(45, 50)) == ("blue", "red")
    user.drag(SPOT, (70, 45), release=False)
    assert user.hue(45, 40) == "blue"
    QTest.mouseRelease(user.canvas, LEFT)
    user.wait()
    assert (photo(user).image[45, 40].argmax(), photo(user).image[45, 50].argmax()) == (2, 0)

    QTest.keyClick(clone.heal, Qt.Key.Key_Space)
    user.drag((100, 215), held=CONTROL)
    user.drag(OTHER_SPOT)
    assert photo(user).image[OTHER_SPOT].tolist() == pytest.approx((125, 45, 45), abs=12)  # blue, made red
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert np.array_equal(photo(user).image, original)


def test_a_repair_is_faded_and_partly_restored(user):
    slider = user.window.repair.panel.repairs.opacity
    user.drag(SPOT)
    user.drag(OTHER_SPOT)
    assert not slider.isVisible()
    user.keys("O")
    user.drag(SPOT)
    type_in(user, slider, "50")
    assert (
        int(photo(user).image[SPOT][1]) == pytest.approx(150, abs=8) and photo(user).image[OTHER_SPOT][1] < 70
    )
    user.keys("Ctrl+Z")
    assert slider.value() == 100
    user.keys("Shift+U")
    user.drag((115, 30))
    assert is_white(user, (115, 39)) and not is_white(user, (115, 50))


def test_a_guide_line_is_drawn_bent_and_removed(user):
    user.keys("I")
    user.drag((20, 100), (20, 150))
    user.drag((20, 150), (60, 170))
    (line,) = photo(user).guides
    assert np.allclose(line, [(20, 100), (20, 150), (60, 170)], atol=1)
    user.drag((40, 160), held=CONTROL)
    assert not photo(user).guides


def test_a_rough_outline_is_refined_feathered_and_replaced_out_of_focus(user):
    repair = user.window.repair
    user.keys("M")
    user.drag((-5, 186), (165, 245))
    user.keys("X")
    user.drag((0, 188), (60, 188))
    assert photo(user).marks[30, 184:196].tolist() == pytest.approx([0] * 6 + [255] * 6, abs=20)
    assert photo(user).marks[130, 187] == 255
    user.menu("Refine Edge")
    assert photo(user).marks[130, 187] < 20
    user.menu("Feather…")
    type_in(user, repair.marking.feather, "6")
    assert 40 < photo(user).marks[130, 188] < 128 and not repair.panel.replacement.isVisible()
    user.menu("Replace")
    assert repair.panel.replacement.defringe.isChecked() and repair.panel.replacement.isVisible()
    sharp = photo(user).image[:, 210:, 1].std()
    type_in(user, repair.panel.replacement.blur, "4")
    assert user.hue(80, 220) == "green" and photo(user).image[:, 210:, 1].std() < sharp / 4


def test_tools_that_share_a_button_are_listed_by_a_second_click(user):
    button = user.window.repair.toolbox.findChildren(SharedButton)[1]
    QTest.mouseClick(button, LEFT)
    assert user.window.repair.in_hand.name == "Lasso" and not button.menu().isVisible()
    QTest.mouseClick(button, LEFT)
    QTest.mouseClick(
        button.menu(), LEFT, pos=button.menu().actionGeometry(button.menu().actions()[2]).center()
    )
    assert user.window.repair.in_hand.name == button.accessibleName() == "Magic Wand"


def test_each_photo_of_a_folder_has_its_own_project(user, original, tmp_path):
    scans = tmp_path / "scans"
    scans.mkdir()
    for name in ("9.tif", "11.jpg"):
        write_image(scans / name, original)
    (scans / "10.png").write_bytes(b"no picture")
    proposed = []

    def accept(dialog):
        proposed.extend(dialog.selectedFiles())
        dialog.accept()

    def take_proposal(keys):
        user.in_next_dialog(QFileDialog, accept)
        user.keys(keys)

    user.will_choose(scans / "9.tif")
    user.keys("Ctrl+Shift+O")
    user.drag(SPOT)
    take_proposal("Ctrl+S")
    take_proposal("Ctrl+E")
    first = (scans / "9.tstudio").read_bytes()
    user.keys("Ctrl+PgDown")
    assert "10.png" in user.read_message()
    user.keys("Ctrl+PgDown")
    assert photo(user).name == "11" and not photo(user).repairs
    user.drag(OTHER_SPOT)
    take_proposal("Ctrl+S")
    take_proposal("Ctrl+E")
    assert proposed == [
        str(scans / each) for each in ("9.tstudio", "9-repaired.tif", "11.tstudio", "11-repaired.jpg")
    ]
    assert (scans / "9.tstudio").read_bytes() == first
    user.keys("Ctrl+PgDown")
    assert "last photo" in user.window.repair.notice.label.text()
    user.keys("Ctrl+PgUp")
    assert photo(user).name == "9" and photo(user).covered()[SPOT]


@pytest.mark.parametrize("way", ["menu", "drop"])
def test_saving_another_photo_leaves_the_first_project_alone(user, textures, tmp_path, way):
    user.drag(SPOT)
    user.will_choose(tmp_path / "first.tstudio")
    user.keys("Ctrl+S")
    first = (tmp_path / "first.tstudio").read_bytes()
    if way == "menu":
        user.will_choose(textures[0])
        user.menu("Open Photo…")
    else:
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(textures[0])])
        user.window.repair.take_drop(data)
        user.wait()
    user.will_choose(tmp_path / "second.tstudio")
    user.keys("Ctrl+S")
    assert (tmp_path / "first.tstudio").read_bytes() == first and (tmp_path / "second.tstudio").exists()


def test_a_proposal_follows_a_dragged_slider_and_keeps_what_was_dropped_or_protected(
    user, original, tmp_path
):
    infrared = np.where(original.min(axis=2) == 255, 30, 220).astype(np.uint8)
    write_image(tmp_path / "infrared.png", infrared)
    controls = user.window.repair.panel.damage_form.controls
    assert not controls["infrared"].isVisible() and not controls["max_width"].isVisible()
    user.will_choose(tmp_path / "infrared.png")
    user.menu("Import Infrared…")
    user.keys("Ctrl+F")
    assert controls["infrared"].isVisible() and controls["max_width"].isVisible()
    assert photo(user).marks[infrared < 100].all()
    user.drag(SPOT)
    user.keys("K")
    user.drag(OTHER_SPOT)
    slider, revision = controls["sensitivity"].slider, user.window.repair.session.document.history.revision
    QTest.mousePress(slider, LEFT, pos=slider.rect().center())
    QTest.mouseMove(slider, slider.rect().center() + QPoint(60, 0))
    user.wait()
    assert user.window.repair.session.document.history.revision > revision
    QTest.mouseRelease(slider, LEFT)
    user.keys("Ctrl+Return")
    assert photo(user).image[SPOT].min() == photo(user).image[OTHER_SPOT].min() == 255
    assert photo(user).image[SCRATCH].max() < 200
