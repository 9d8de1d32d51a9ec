import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from tests.surfaces import write_material
from texstudio import read_image, write_image
from texstudio.cli import main
from texstudio.document.project import open_project
from texstudio.gui.sources.dialog import SourceDialog
from texstudio.gui.sources.incoming import as_dropped
from texstudio.gui.widgets.dialogs import SizeDialog

Answer = QMessageBox.StandardButton
LEFT = Qt.MouseButton.LeftButton


pytestmark = pytest.mark.filterwarnings(
    "ignore:.*QDrag(Enter|Move)Event"
)  # its successor needs the newest Qt


def drop(user, *paths):
    data = as_dropped(paths)
    for kind in (QDragEnterEvent, QDropEvent):
        event = kind(QPoint(300, 300), Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(user.window, event)
    user.wait()


def test_sources_come_by_dialog_drop_paste_and_sample(user, textures):
    before = user.picture
    user.will_choose(textures[2])
    user.keys("Ctrl+I")
    drop(user, textures[1])
    user.menu("sand")
    copied = QImage(40, 40, QImage.Format.Format_RGB32)
    copied.fill("#102030")
    QApplication.clipboard().setImage(copied)
    user.keys("Ctrl+V")
    QApplication.clipboard().clear()
    assert user.names[3:] == ["blue", "green", "sand", "pasted"]
    assert np.array_equal(user.picture, before)
    user.drag((120, 200))
    assert user.picture[120, 200].tolist() == [0x10, 0x20, 0x30]
    user.menu("Remove")
    assert user.names[-1] == "sand" and user.hue(120, 200) == "red"


@pytest.mark.parametrize("offers_copy", [True, False])
def test_a_drop_is_never_taken_as_a_move(user, textures, offers_copy):
    data, move = as_dropped(textures[:1]), Qt.DropAction.MoveAction
    offered = move | Qt.DropAction.CopyAction if offers_copy else move
    for kind in (QDragEnterEvent, QDragMoveEvent, QDropEvent):
        event = kind(QPoint(300, 300), offered, data, LEFT, Qt.KeyboardModifier.ShiftModifier)
        assert event.proposedAction() == move
        QApplication.sendEvent(user.window, event)
        assert event.isAccepted() == offers_copy == (event.dropAction() == Qt.DropAction.CopyAction)
    user.wait()
    assert len(user.names) == 3 + offers_copy


def test_sources_removed_in_a_hurry_go_one_after_another(user):
    (remove,) = [each for each in user.paint.actions() if each.text() == "Remove"]
    for _ in range(3):
        remove.trigger()
    user.wait()
    assert user.names == ["red"] and QApplication.activeModalWidget() is None
    assert "only source" in user.paint.notice.label.text()


def test_a_name_with_a_dot_still_gets_its_suffix(user, tmp_path):
    for keys in ("Ctrl+S", "Ctrl+E"):
        user.will_choose(tmp_path / "wall v1.2")
        user.keys(keys)
    endings = {each.name.removeprefix("wall v1.2") for each in tmp_path.glob("wall*")}
    assert endings == {".tstudio", ".png", ".png.material.json"}
    (older := tmp_path / "wall v1.3.tstudio").write_text("older")
    user.will_choose(tmp_path / "wall v1.3")
    user.will_answer(Answer.No)
    user.keys("Ctrl+Shift+S")
    assert older.read_text() == "older"


def test_a_project_is_known_by_its_content(user, start, tmp_path):
    user.drag((120, 200))
    user.will_choose(tmp_path / "wall")
    user.keys("Ctrl+S")
    later = start([(tmp_path / "wall.tstudio").rename(tmp_path / "wall v1.2")])
    assert later.window.project.name == "wall v1.2" and np.array_equal(later.picture, user.picture)


def test_a_bad_file_is_named_and_does_not_keep_out_the_good(user, textures, tmp_path):
    (bad := tmp_path / "notes [1].png").write_text("not an image")
    good = textures[0].rename(tmp_path / "a&lt;b.png")
    drop(user, bad, good)
    assert "notes [1].png" in user.read_message()
    assert user.names[3:] == ["a&lt;b"]
    assert "a&amp;lt;b" in user.paint.shelf.swatches[3].toolTip()


def test_cropping_and_scaling_a_source(user, qtbot):
    def adjust(dialog):
        qtbot.waitUntil(lambda: not dialog.worker.jobs)
        start, end = (dialog.original.transform().map(QPointF(*at)).toPoint() for at in ((8, 4), (48, 34)))
        QTest.mousePress(dialog.original, LEFT, pos=start)
        QTest.mouseMove(dialog.original, end)
        QTest.mouseRelease(dialog.original, LEFT, pos=end)
        QTest.keyClick(dialog.form.controls["scale"].slider, Qt.Key.Key_End)
        dialog.accept()

    user.in_next_dialog(SourceDialog, adjust)
    QTest.mouseDClick(user.paint.shelf.swatches[1], LEFT)
    user.wait()
    source = user.state.recipe.sources[1]
    assert (source.crop, source.pixels.shape, source.colour.shape) == (
        (4, 8, 30, 40),
        (120, 160, 3),
        (64, 64, 3),
    )


def test_save_reopen_and_export(user, start, tmp_path):
    user.drag((60, 60), (180, 340))
    user.will_choose(tmp_path / "garden")
    user.keys("Ctrl+S")
    assert user.window.windowTitle().startswith("garden") and not user.window.isWindowModified()

    later = start([tmp_path / "garden.tstudio"])
    later.will_choose(tmp_path / "out")
    later.keys("Ctrl+E")
    assert np.array_equal(read_image(tmp_path / "out.png").pixels, user.picture)


@pytest.mark.parametrize("size", [None, (90, 130)])
def test_render_writes_the_same_files_as_the_window(user, tmp_path, size):
    drop(user, write_material(tmp_path)[0])
    user.drag((60, 60), (180, 340))
    user.will_choose(tmp_path / "garden")
    user.keys("Ctrl+S")
    if size:
        user.paint.session.edit("Resizing", lambda painting, _: painting.resize(size, stretch=True))
    user.will_choose(tmp_path / "window")
    user.keys("Ctrl+E")
    arguments = ["render", str(tmp_path / "garden.tstudio"), "-o", str(tmp_path / "command.png")]
    assert main(arguments + (["--size", "130x90"] if size else [])) == 0
    window, command = (
        {path.name.removeprefix(name): path.read_bytes() for path in tmp_path.glob(f"{name}*.png")}
        for name in ("window", "command")
    )
    assert len(window) == 4 and window == command  # the picture and three maps


def test_masks_are_not_overwritten_unasked(user, tmp_path):
    (older := tmp_path / "m-02-green.png").write_text("older")
    for answer in (Answer.No, Answer.Yes):
        assert older.read_text() == "older"
        user.will_choose(tmp_path / "m.png")
        user.will_answer(answer)
        user.menu("Export Source Masks…")
    assert [read_image(path).pixels.mean() for path in sorted(tmp_path.glob("m-*"))] == [255, 0, 0]


def test_an_imported_table_sets_the_canvas(user, tmp_path):
    write_image(tmp_path / "table.png", np.tile(np.repeat(np.uint8([0, 120, 250]), 100), (100, 1)))
    user.will_choose(tmp_path / "table.png")
    user.menu("Import Table…")
    assert user.state.shape == (100, 300)
    assert [user.hue(50, column) for column in (50, 150, 250)] == ["red", "green", "blue"]


def test_closing_asks_before_losing_work(user, tmp_path, qtbot):
    user.drag((120, 200))
    picture = user.picture
    user.will_answer(Answer.Cancel)
    user.window.close()
    assert user.window.isVisible()
    user.will_answer(Answer.Save)
    user.will_choose(tmp_path / "kept.tstudio")
    user.window.close()
    qtbot.waitUntil(user.window.isHidden)
    assert np.array_equal(open_project(tmp_path / "kept.tstudio").documents["paint"].mixture.image, picture)


def test_a_save_that_fails_keeps_the_window_open(user, tmp_path):
    user.drag((120, 200))
    user.window.project.path = tmp_path / "gone" / "a.tstudio"
    user.will_answer(Answer.Save)
    user.window.close()
    user.wait()
    assert "folder does not exist" in user.read_message()
    assert user.window.isVisible() and user.window.isWindowModified()


def test_new_clears_the_canvas_once_the_work_is_given_up(user):
    user.drag((120, 200))
    user.in_next_dialog(SizeDialog, lambda dialog: (dialog.columns.setValue(300), dialog.accept()))
    user.will_answer(Answer.Discard)
    user.menu("New…")
    assert user.state.shape == (240, 300)
    assert user.hue(120, 200) == "red" and user.names == ["red", "green", "blue"]


def test_a_project_that_cannot_be_opened_leaves_the_sample(start, tmp_path):
    user = start([tmp_path / "missing.tstudio"])
    assert "missing.tstudio" in user.read_message()
    assert len(user.names) == 3 and user.window.windowTitle().startswith("Untitled")
