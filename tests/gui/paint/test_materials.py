import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from tests.surfaces import write_material
from texstudio import read_image, write_image
from texstudio.document.project import open_project
from texstudio.gui.sources.dialog import SourceDialog
from texstudio.gui.sources.export import ExportDialog

LEFT = Qt.MouseButton.LeftButton


def test_a_dropped_set_is_one_source_whose_maps_are_exported(user, tmp_path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in write_material(tmp_path)])
    rest = Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(300, 300), *rest))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(300, 300), *rest))
    user.wait()
    assert user.names[3:] == ["rock"]
    assert "normal, height, roughness" in user.paint.shelf.swatches[3].toolTip()

    user.drag((120, 100), (120, 300))
    user.will_choose(tmp_path / "out")
    user.keys("Ctrl+E")
    normal = read_image(tmp_path / "out-normal.png").pixels
    assert normal.shape == (240, 400, 3) and normal[120, 100:300, 0].std() > 10


def test_the_dialog_changes_maps_and_leaves_the_picture(user, qtbot, textures):
    def edit(dialog):
        maps = dialog.maps
        for command in maps.add.menu().actions()[2:4]:  # bump, roughness
            user.will_choose(textures[2])
            command.trigger()
            qtbot.waitUntil(lambda: not dialog.worker.jobs)
        QTest.keyClick(maps.list, Qt.Key.Key_Up)
        QTest.mouseClick(maps.remove, LEFT)
        QTest.keyClick(dialog.form.controls["derive_maps"], Qt.Key.Key_Space)
        assert "estimated" in maps.list.item(2).text()
        dialog.accept()

    user.drag((60, 60), (180, 340))
    before = user.picture
    user.in_next_dialog(SourceDialog, edit)
    QTest.mouseDClick(user.paint.shelf.swatches[1], LEFT)
    user.wait()
    assert user.paint.shelf.sources[1].kinds == ["normal", "height", "roughness", "ao"]
    assert list(user.paint.shelf.sources[1].maps) == ["roughness"]
    user.menu("Derive Missing Maps")
    assert all(source.derive_maps for source in user.paint.shelf.sources)
    np.testing.assert_array_equal(user.picture, before)
    user.keys("Ctrl+Z", "Ctrl+Z")
    assert not any(source.kinds for source in user.paint.shelf.sources)


@pytest.mark.parametrize("count", [1, None])
def test_starting_on_a_colour_image_or_its_whole_set_brings_the_maps(start, tmp_path, count):
    (source,) = start(write_material(tmp_path)[:count]).paint.shelf.sources
    assert source.kinds == ["normal", "height", "roughness"]


@pytest.mark.parametrize("workspace", ["paint", "blend"])
def test_export_asks_before_it_replaces_a_map(user, tmp_path, workspace):
    user.window.go_to(workspace)
    user.wait()
    user.menu("Derive Missing Maps")
    (height := tmp_path / "out-height.png").write_bytes(b"mine")
    for answer in (QMessageBox.StandardButton.No, QMessageBox.StandardButton.Yes):
        assert height.read_bytes() == b"mine" and not (tmp_path / "out.png").exists()
        user.will_choose(tmp_path / "out")
        user.will_answer(answer)
        user.keys("Ctrl+E")
    assert read_image(height).pixels.shape[:2] == read_image(tmp_path / "out.png").pixels.shape[:2]


def drag_on(widget, *spots, held=Qt.KeyboardModifier.NoModifier):
    QTest.mousePress(widget, LEFT, held, spots[0])
    for each in spots[1:]:
        QTest.mouseMove(widget, each)
    QTest.mouseRelease(widget, LEFT, held, spots[-1])


def test_a_material_opens_lit_and_the_light_is_dragged_across_it(start, tmp_path):
    user = start(write_material(tmp_path)[:1])
    ball, display = user.paint.views.ball, user.paint.session.display
    assert user.paint.views.box.currentText() == "Lit" and ball.isVisible()
    pictures = []
    for x in 12, 52:
        drag_on(ball, QPoint(32, 32), QPoint(x, 32))
        user.wait()
        pictures.append(display.shown[..., 0].astype(int))
    user.keys("F8")
    assert np.corrcoef((pictures[1] - pictures[0]).ravel(), display.shown[..., 0].ravel())[0, 1] > 0.8
    assert user.colour_on_screen(120, 200)[2] > 200 and not ball.isVisible() and not user.state.modified


def test_the_switch_and_the_comb_turn_sources(user):
    QTest.mouseClick(user.paint.panel.layer.surface_toggle, LEFT)
    QTest.mouseClick(user.paint.panel.layer.follow, LEFT, pos=QPoint(6, 8))
    user.drag((200, 100), (120, 100), (40, 100))
    user.keys("C", "1")
    user.drag((200, 250), (150, 300), (100, 350))
    red, green, blue = user.paint.session.document.mixture.directions
    assert (red[150, 300], green[120, 100], blue) == (
        pytest.approx(45, abs=1),
        pytest.approx(90, abs=1),
        None,
    )
    assert not user.paint.panel.layer.follow.isChecked() and user.state.undo_name == "Comb"


def test_a_photo_is_straightened_masked_and_evened_out(start, tmp_path, qtbot):
    noise = np.random.default_rng(0).integers(90, 140, (100, 100))
    write_image(tmp_path / "photo.png", (noise * np.linspace(0.5, 1.5, 100)).astype(np.uint8))
    user = start([tmp_path / "photo.png"])

    def adjust(dialog):
        def drag(*places, **keys):
            spots = (dialog.original.transform().map(QPointF(x, y)).toPoint() for y, x in places)
            drag_on(dialog.original, *spots, **keys)
            qtbot.waitUntil(lambda: not dialog.worker.jobs)

        qtbot.waitUntil(lambda: not dialog.worker.jobs)
        drag((50, 100), (60, 90))
        assert dialog.source.crop == (0, 0, 100, 90)
        dialog.toolbox.choose("Perspective")
        drag((2, 2), (10, 20))
        dialog.toolbox.choose("Leave Out")
        drag((50, 30), (50, 70))
        drag((50, 70), held=Qt.KeyboardModifier.ControlModifier)
        QTest.mouseClick(dialog.even_out, LEFT)
        qtbot.waitUntil(dialog.even_out.isHidden)
        dialog.accept()

    user.in_next_dialog(SourceDialog, adjust)
    user.keys("Ctrl+J")
    user.will_choose(tmp_path / "kept")
    user.keys("Ctrl+S")
    (source,) = open_project(tmp_path / "kept.tstudio").documents["paint"].recipe.sources
    assert np.allclose(source.corners, [(10, 20), (0, 90), (100, 90), (100, 0)], atol=0.5)
    assert source.omit[50, [20, 40, 70]].tolist() == [False, True, False] and source.even_lighting == 100
    user.will_choose(tmp_path / "out")
    user.keys("Ctrl+E")
    assert read_image(tmp_path / "out.png").pixels.ndim == 2


def test_the_export_dialog_derives_packs_and_scales(user, tmp_path):
    def choose(dialog):
        QTest.keyClicks(dialog.target, "Unr")
        QTest.keyClick(dialog.maps["normal"], Qt.Key.Key_Space)
        dialog.columns.selectAll()
        QTest.keyClicks(dialog.columns, "100")
        assert dialog.normals.currentText() == "DirectX" and "T_name_N" in dialog.summary.text()
        user.will_choose(tmp_path / "wall")
        dialog.accept()

    user.in_next_dialog(ExportDialog, choose)
    user.keys("Ctrl+E")
    shapes = {path.name: read_image(path).pixels.shape[:2] for path in tmp_path.glob("*wall*")}
    assert shapes == {"T_wall_BC.png": (60, 100), "T_wall_N.png": (60, 100)}


def test_a_fence_opened_at_the_start_is_named_a_pattern_and_is_lit_once_it_has_maps(start, tmp_path):
    rows, columns = np.indices((80, 80))
    bars = np.uint8(255) * ((rows % 16 < 5) | (columns % 16 < 5))
    write_image(tmp_path / "fence.png", np.dstack([np.full_like(bars, 120), bars]))
    user = start([tmp_path / "fence.png"])
    assert "fence: Its transparent areas are part of the pattern" in user.paint.notice.label.text()
    assert user.paint.views.box.currentText() == "Colour"
    user.menu("Derive Missing Maps")
    assert user.paint.views.box.currentText() == "Lit"
