import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QInputDialog

from tests.gui.paint.test_materials import drag_on
from tests.surfaces import write_material
from texstudio import read_image, write_image
from texstudio.gui.paint.library import Library

LEFT = Qt.MouseButton.LeftButton


def share_of(user, channel):
    return (user.picture.argmax(axis=2) == channel).mean()


def type_into(user, slider, text):
    slider.box.selectAll()
    QTest.keyClicks(slider.box, text)
    QTest.keyClick(slider.box, Qt.Key.Key_Return)
    user.wait()


def test_the_eye_hides_a_layer_and_nothing_is_lost(user):
    blank = user.picture
    user.drag((120, 200))
    painted = user.picture
    for expected in blank, painted:
        QTest.mouseClick(user.paint.shelf.swatches[1], LEFT, pos=QPoint(14, 18))
        user.wait()
        assert np.array_equal(user.picture, expected)


def test_dragging_a_row_puts_one_layer_over_another(user):
    user.drag((120, 180))
    user.keys("3")
    user.drag((120, 220))
    assert user.hue(120, 200) == "blue"
    row = user.paint.shelf.swatches[1]
    drag_on(row, *(QPoint(90, 18 - step * row.height() // 3) for step in range(4)))
    user.wait()
    assert user.names == ["red", "blue", "green"] and user.paint.shelf.source.name == "green"
    assert [user.hue(120, 200), user.hue(120, 250)] == ["green", "blue"]


def test_the_picture_follows_a_slider_and_its_drag_is_one_step_to_undo(user, qtbot):
    user.menu("Fill Mask")
    slider = user.paint.panel.layer.sliders["amount"].slider
    middle, shares = slider.height() // 2, []
    QTest.mousePress(slider, LEFT, pos=QPoint(slider.width() - 6, middle))
    for part in 0.7, 0.3:
        QTest.mouseMove(slider, QPoint(round(part * slider.width()), middle))
        user.wait()
        shares.append((share_of(user, 1), user.paint.shelf.layer.amount / 100))
    QTest.mouseRelease(slider, LEFT, pos=QPoint(round(0.3 * slider.width()), middle))
    user.wait()
    assert all(shown == pytest.approx(asked, abs=0.1) for shown, asked in shares) and shares[1][1] < 0.4
    user.keys("Ctrl+Z")
    assert share_of(user, 1) == 1 and user.state.undo_name == "Fill Mask"


def test_a_coat_is_as_thick_as_is_typed(user):
    form = user.paint.panel.layer
    user.drag((120, 200))
    QTest.keyClicks(form.lies.box, "on")
    user.wait()
    heights = []
    for millimetres in "10", "25":
        type_into(user, form.sliders["thickness"], millimetres)
        height = user.paint.session.document.mixture.result().heights
        heights.append(height[110:130, 190:210].mean() - height[:40].mean())
    assert heights == pytest.approx([10, 25], abs=1.5)


def test_the_move_tool_drags_what_was_painted(user):
    user.drag((120, 100))
    user.keys("V")
    user.drag((120, 100), (120, 200), (120, 300))
    assert [user.hue(120, 100), user.hue(120, 300)] == ["red", "green"]
    user.keys("Ctrl+Z")
    assert [user.hue(120, 100), user.hue(120, 300)] == ["green", "red"]


def test_a_decal_is_moved_and_scaled_by_hand_and_outlasts_a_reroll(user, textures):
    user.will_choose(textures[2])
    user.menu("Add a Decal…")
    user.drag((120, 200), (110, 150), (100, 100))
    assert [user.hue(100, 100), user.hue(120, 200), user.hue(100, 150)] == ["blue", "red", "red"]
    user.drag((132, 132), (150, 150), (164, 164))
    assert user.paint.shelf.layer.scale == pytest.approx(200, abs=6) and user.hue(100, 150) == "blue"
    before = user.picture
    user.keys("Ctrl+R")
    same = (user.picture == before).all(axis=2)
    assert same[45:155, 45:155].all() and same[:, 200:].mean() < 0.2


def test_a_rule_is_added_set_and_removed(user):
    form = user.paint.panel.layer
    user.menu("Fill Mask")
    QTest.mouseClick(form.mask_toggle, LEFT)
    form.rules.add.menu().actions()[0].trigger()
    user.wait()
    type_into(user, form.rules.forms[0].sliders["size"], "30")
    type_into(user, form.rules.forms[0].sliders["cover"], "25")
    assert share_of(user, 1) == pytest.approx(0.25, abs=0.08)
    QTest.mouseClick(form.rules.forms[0].remove, LEFT)
    user.wait()
    assert share_of(user, 1) == 1


def test_a_plain_colour_takes_what_is_typed_or_picked(user):
    form = user.paint.panel.layer
    user.menu("Add a Colour")
    user.menu("Fill Mask")
    QTest.mouseClick(form.surface_toggle, LEFT)
    QTest.keyClicks(form.colour.code, "#20c0e0\r")
    user.wait()
    assert np.abs(user.picture.astype(int) - (32, 192, 224)).max() <= 1
    drag_on(form.colour.field, QPoint(60, 30), QPoint(-5, -5))
    user.wait()
    assert user.picture.min() >= 254


def test_the_library_keeps_a_folder_and_swaps_a_material(user, tmp_path, qtbot, monkeypatch):
    (folder := tmp_path / "mine" / "stones").mkdir(parents=True)
    write_material(folder)
    monkeypatch.setattr("texstudio.gui.widgets.dialogs.ask_for_folder", lambda *_: folder.parent)

    def choose(library):
        QTest.mouseClick(library.add, LEFT)
        qtbot.waitUntil(lambda: not library.worker.jobs, timeout=30_000)
        assert library.list.count() == 1
        library.accept()

    user.drag((120, 200))
    before = user.picture
    user.in_next_dialog(Library, choose)
    user.keys("Ctrl+Shift+L")
    changed = (user.picture != before).any(axis=2)
    assert user.names == ["red", "rock", "blue"] and "height" in user.paint.shelf.source.kinds
    assert changed[110:130, 190:210].all() and not changed[:, :100].any()
    assert user.window.project.preferences.values.library == (str(folder.parent),)


def test_a_photo_of_two_materials_is_split_into_a_layer_for_each(start, textures, tmp_path):
    red, green = (read_image(each).pixels for each in textures[:2])
    write_image(tmp_path / "yard.png", np.tile(np.hstack([red, red, green]), (2, 1, 1)))
    user = start([tmp_path / "yard.png"])
    user.menu("2 Materials")
    shown = user.picture.argmax(axis=2)
    assert user.names == ["yard 1", "yard 2"] and not shown[:, :230].any() and shown[:, 300:].all()
    user.keys("Ctrl+Z")
    assert user.names == ["yard"]


def test_variants_of_a_painting_share_its_border_and_its_masks_and_leave_it_alone(user, tmp_path):
    QTest.keyClick(user.paint.panel.tile.box, Qt.Key.Key_Down)
    user.wait()
    user.drag((120, 200))
    user.in_next_dialog(QInputDialog, lambda box: (box.setIntValue(2), box.accept()))
    user.will_choose(tmp_path / "wall.png")
    user.menu("Export Variants…")
    first, second = (read_image(tmp_path / f"wall-{number}.png").pixels for number in (1, 2))
    same = (first == second).all(axis=2)
    assert same[[0, -1]].all() and same[:, [0, -1]].all() and same[60:180, 60:340].mean() < 0.2
    assert np.array_equal(first, user.picture) and second[120, [200, 60]].argmax(axis=1).tolist() == [1, 0]
    assert np.array_equal(user.paint.session.document.mixture.image, first)


def test_a_splat_map_goes_out_and_comes_back(user, tmp_path):
    user.drag((120, 100))
    user.keys("3")
    user.drag((120, 300))
    user.will_choose(tmp_path / "splat.png")
    user.menu("Export Splat Map…")
    splat = read_image(tmp_path / "splat.png").pixels
    assert splat[120, [10, 100, 300], :3].tolist() == (255 * np.eye(3)).tolist()
    user.keys("Ctrl+Z", "Ctrl+Z")
    user.will_choose(tmp_path / "splat.png")
    user.menu("Import Table…")
    assert [user.hue(120, column) for column in (10, 100, 300)] == ["red", "green", "blue"]
