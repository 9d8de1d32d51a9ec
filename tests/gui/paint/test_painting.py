import subprocess
import sys
import time

import numpy as np
import pytest
import scipy
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QPointingDevice, QTabletEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from texstudio.core.run import Progress
from texstudio.files.tables import SOURCE_COLOURS
from texstudio.gui.compiler import Compiler
from texstudio.gui.widgets.dialogs import SizeDialog

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def test_the_result_grows_during_a_stroke_which_is_one_step_to_undo(user):
    blank = user.picture
    user.keys("3")
    user.drag((120, 60), (120, 130), (120, 200), release=False)
    assert [user.hue(120, 100), user.hue(120, 330)] == ["blue", "red"]
    QTest.mouseMove(user.canvas, user.spot(120, 340))
    QTest.mouseRelease(user.canvas, LEFT, pos=user.spot(120, 340))
    user.wait()
    painted = user.picture
    assert user.hue(120, 330) == "blue"
    assert "pixel from blue" in user.window.status.readout.text()
    user.keys("Ctrl+Z")
    assert np.array_equal(user.picture, blank) and not user.window.isWindowModified()
    user.keys("Ctrl+Shift+Z")
    assert np.array_equal(user.picture, painted) and user.window.isWindowModified()


def test_shift_click_draws_a_line_and_the_eraser_takes_it_back(user):
    user.drag((120, 40))
    user.drag((120, 360), held=Qt.KeyboardModifier.ShiftModifier)
    assert user.hue(120, 200) == "green"
    user.keys("E")
    user.drag((120, 200))
    assert [user.hue(120, 80), user.hue(120, 200)] == ["green", "red"]


def test_bucket_gradient_and_reroll(user):
    user.keys("F")
    user.drag((120, 200))
    assert (user.picture.argmax(axis=2) == 1).all()
    user.keys("G", "3")
    user.drag((120, 150), (120, 250))
    assert [user.hue(120, 60), user.hue(120, 340)] == ["blue", "green"]
    before = user.picture
    user.keys("R")
    user.drag((100, 50), (140, 50))
    changed = (user.picture != before).any(axis=2)
    assert changed[100:140, 30:70].mean() > 0.5 and not changed[:, 200:].any()


def test_brackets_size_the_brush(user):
    size = user.paint.brush_bar.brush().size
    user.keys("]")
    assert user.paint.brush_bar.brush().size > size
    user.keys("[")
    assert user.paint.brush_bar.brush().size == size


def test_a_pen_pressed_lightly_paints_a_thin_line(user):
    pen = QPointingDevice.primaryPointingDevice()
    for kind, row, column, pressure in [
        (QEvent.Type.TabletPress, 120, 50, 0.2),
        (QEvent.Type.TabletMove, 120, 150, 0.2),
        (QEvent.Type.TabletMove, 120, 300, 1.0),
        (QEvent.Type.TabletRelease, 120, 300, 0.0),
    ]:
        at = QPointF(user.spot(row, column))
        QApplication.sendEvent(
            user.canvas, QTabletEvent(kind, pen, at, at, pressure, 0, 0, 0, 0, 0, NO_KEY, LEFT, LEFT)
        )
    user.wait()
    widths = (user.paint.session.document.mixture.table[1] > 0).sum(axis=0)
    assert widths[[100, 300]] == pytest.approx([0.2 * 96, 96], abs=3)


def test_views_and_the_held_key_for_before(user):
    user.drag((120, 200))
    result = user.colour_on_screen(120, 200)
    user.keys("F7")
    assert user.colour_on_screen(120, 200) == SOURCE_COLOURS[1]
    user.keys("F6")
    assert user.colour_on_screen(120, 200) == pytest.approx(np.add(result, SOURCE_COLOURS[1]) / 2, abs=2)
    user.keys("F5")
    QTest.keyPress(user.canvas, Qt.Key.Key_Backslash)
    assert user.hue(120, 200) == "red"
    QTest.keyRelease(user.canvas, Qt.Key.Key_Backslash)
    assert user.hue(120, 200) == "green"


def test_the_tiled_preview_repeats_the_picture_and_takes_paint_anywhere(user):
    user.keys("T")
    user.drag((-120, 600))
    assert {user.hue(120 + 240 * down, 200 + 400 * right) for down in (-1, 0, 1) for right in (-1, 0, 1)} == {
        "green"
    }


def test_zoom_holds_the_point_under_the_cursor_and_panning_paints_nothing(user):
    fitted, at = user.canvas.transform(), user.spot(60, 100)
    wheel = QWheelEvent(
        at, at, QPoint(), QPoint(0, 480), Qt.MouseButton.NoButton, NO_KEY, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(user.canvas, wheel)
    assert user.canvas.zoom == pytest.approx(2 * fitted.m11())
    assert (user.spot(60, 100) - at).manhattanLength() <= 2

    target = user.spot(80, 140)
    user.drag((60, 100), (70, 120), button=Qt.MouseButton.MiddleButton)
    QTest.keyPress(user.canvas, Qt.Key.Key_Space)
    user.drag((60, 100), (70, 120))
    QTest.keyRelease(user.canvas, Qt.Key.Key_Space)
    assert (user.spot(60, 100) - target).manhattanLength() <= 3
    assert not user.state.modified
    user.keys("Ctrl+0")
    assert user.canvas.transform() == fitted


def test_a_setting_regrows_the_picture_and_its_control_follows_undo(user):
    variety, before = user.paint.panel.form.form.controls["variety"], user.picture
    default = variety.value()
    QTest.keyClick(variety.slider, Qt.Key.Key_End)
    user.wait()
    assert user.state.recipe.method.variety == 1 and not np.array_equal(user.picture, before)
    user.keys("Ctrl+Z")
    assert variety.value() == default and np.array_equal(user.picture, before)


def test_previews_reach_the_canvas_and_cancel_puts_the_picture_back(user, qtbot):
    def grow_in_blue(painting, report):
        while True:
            report(Progress(0.5, "refining", np.full((6, 10, 3), (0, 0, 255), np.uint8)))
            time.sleep(0.02)

    user.paint.session.edit("Growing", grow_in_blue)
    qtbot.waitUntil(lambda: user.hue(230, 390) == "blue" and user.window.status.cancel.isVisible())
    user.keys("Esc")
    assert user.hue(230, 390) == "red"


def test_resizing_the_canvas(user):
    def type_size(dialog):
        QTest.keyClicks(dialog.columns, "150")
        QTest.keyClick(dialog.columns, Qt.Key.Key_Return)

    user.in_next_dialog(SizeDialog, type_size)
    user.menu("Resize Canvas…")
    assert user.picture.shape == (240, 150, 3)


def test_a_draft_can_be_painted_while_the_engine_compiles(start, textures, qtbot, monkeypatch):
    monkeypatch.setattr(Compiler, "is_running", lambda *_: True)
    user = start(textures)
    user.drag((120, 200))
    assert user.state.is_draft and user.hue(120, 200) == "green"
    assert "Preparing the engine" in user.paint.notice.label.text()
    monkeypatch.setattr(Compiler, "is_running", lambda *_: False)
    qtbot.waitUntil(lambda: not user.state.is_draft, timeout=120_000)
    assert user.hue(120, 200) == "green" and not user.paint.notice.label.isVisible()


def test_slow_libraries_stay_off_the_path_to_the_first_paint():
    slow = {"numba", "pyvips", *(f"scipy.{part}" for part in scipy.submodules)}  # scipy alone is quick
    code = f"import sys, texstudio.gui.app; print({slow} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
