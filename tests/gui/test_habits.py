"""Pens, trackpads, scroll bars, typed numbers and the names of keys."""

import os
import stat
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPointingDevice, QTabletEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from texstudio.document.blend.ratios import Ratios
from texstudio.gui import app
from texstudio.gui.blend.sliders import RatioSliders
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.canvas.tools import ClickTool
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.shell.notice import Notice
from texstudio.gui.widgets.controls import NumberSlider, action
from texstudio.gui.widgets.dialogs import tell
from texstudio.gui.widgets.number_box import WholeNumberBox

LEFT, NO_BUTTON, NO_KEY = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
SHAPE = 900, 1000


@pytest.fixture
def canvas(qtbot):
    canvas = Canvas()
    qtbot.addWidget(canvas)
    canvas.resize(400, 300)
    canvas.show()
    canvas.show_rasters(SHAPE, [(Raster(np.zeros((*SHAPE, 4), np.uint8)), 1.0)])
    return canvas


def in_view(canvas):
    return canvas.transform().inverted()[0].mapRect(QRectF(canvas.rect()))


def pen_drag(widget, start, end):
    """As Qt delivers it: to the widget that was pressed, then its parents, and failing those as a mouse."""
    kinds, mice = QEvent.Type, (QTest.mousePress, None, QTest.mouseRelease)
    start, end = widget.mapToGlobal(start), widget.mapToGlobal(end)
    steps = (kinds.TabletPress, start), (kinds.TabletMove, end), (kinds.TabletRelease, end)
    for (kind, at), mouse in zip(steps, mice, strict=True):
        here, held = widget.mapFromGlobal(at), NO_BUTTON if kind == kinds.TabletRelease else LEFT
        pen, button = QPointingDevice.primaryPointingDevice(), LEFT if mouse else NO_BUTTON
        event = QTabletEvent(kind, pen, QPointF(here), QPointF(at), 0.5, 0, 0, 0, 0, 0, NO_KEY, button, held)
        QApplication.sendEvent(widget, event)
        if not event.isAccepted():
            mouse(widget, LEFT, pos=here) if mouse else QTest.mouseMove(widget, here)


def test_a_pen_works_every_control_on_a_canvas_and_not_the_tool_beneath(canvas):
    clicks = []
    canvas.set_tool(ClickTool(clicks.append))
    canvas.zoom_to(1)
    canvas.compare_with(Raster(np.zeros((*SHAPE, 4), np.uint8)))
    controls = [each for each in canvas.findChildren(QWidget) if each.isVisible()]
    assert len(controls) == 3
    for control in controls:
        before, middle = (in_view(canvas), control.pos()), control.rect().center()
        pen_drag(control, middle, middle + QPoint(30, 30))
        assert (in_view(canvas), control.pos()) != before and not clicks
    pen_drag(canvas, QPoint(50, 50), QPoint(60, 60))
    assert len(clicks) == 1


def test_two_fingers_pan_and_a_wheel_or_a_pinch_zooms(canvas):
    def scroll(pixels, angle, phase, held=NO_KEY):
        QApplication.sendEvent(canvas, QWheelEvent(spot, spot, pixels, angle, NO_BUTTON, held, phase, False))

    spot, phases = QPointF(100, 80), Qt.ScrollPhase
    canvas.zoom_to(1)
    before = in_view(canvas)
    scroll(QPoint(7, -20), QPoint(14, -40), phases.ScrollUpdate)
    assert in_view(canvas) == before.translated(-7, 20)
    scroll(QPoint(), QPoint(0, 480), phases.NoScrollPhase)
    scroll(QPoint(0, 240), QPoint(0, 480), phases.ScrollUpdate, Qt.KeyboardModifier.ControlModifier)
    assert canvas.zoom == 4
    under = canvas.transform().inverted()[0].map(spot)
    kind, pad = Qt.NativeGestureType.ZoomNativeGesture, QPointingDevice.primaryPointingDevice()
    pinch = QNativeGestureEvent(kind, pad, 2, spot, spot, canvas.mapToGlobal(spot), 0.25, QPointF())
    QApplication.sendEvent(canvas, pinch)
    assert canvas.zoom == 5 and (canvas.transform().map(under) - spot).manhattanLength() <= 1


def test_scroll_bars_show_only_when_zoomed_in_and_reach_the_corners(canvas):
    assert not any(bar.isVisible() for bar in canvas.scroll_bars)
    canvas.zoom_to(2)
    for key, corner in (
        (Qt.Key.Key_End, QRectF(800, 750, 200, 150)),
        (Qt.Key.Key_Home, QRectF(0, 0, 200, 150)),
    ):
        for bar in canvas.scroll_bars:
            assert bar.isVisible()
            QTest.keyClick(bar, key)
        assert in_view(canvas) == corner


@pytest.mark.parametrize(("zoom", "direction"), list(product((0.35, 1, 1.7), (1, -1))))
def test_turning_the_pages_shows_every_pixel_although_one_pans_between(canvas, zoom, direction):
    canvas.zoom_to(zoom)
    seen, numbers = np.zeros(SHAPE, bool), []
    while (page := canvas.turn_page(direction))[0] not in numbers:
        numbers.append(page[0])
        left, top, right, bottom = (max(round(each), 0) for each in in_view(canvas).getCoords())
        seen[top:bottom, left:right] = True
        canvas.pan_by(QPointF(33, -50))
    assert seen.all() and numbers[::direction] == list(range(1, page[1] + 1))


def test_page_down_in_the_window(user):
    user.canvas.zoom_to(8)
    user.keys("PgDown", "PgDown", "PgUp")
    assert in_view(user.canvas).topLeft() == QPointF() and "Screen 1 of" in user.paint.notice.label.text()


def type_in(box, text):
    box.selectAll()
    QTest.keyClicks(box, text)
    QTest.keyClick(box, Qt.Key.Key_Return)


@pytest.mark.parametrize(("typed", "taken"), [("2000", 1024), ("1", 2), ("-5", 2), ("300", 300), ("x", 50)])
def test_a_typed_number_is_held_to_its_range(qapp, typed, taken):
    slider, whole = NumberSlider("", "", (2, 1024), 50, unit="px"), WholeNumberBox(minimum=2, maximum=1024)
    whole.setValue(50)
    for box in (slider.box, whole):
        type_in(box, typed)
        assert box.value() == taken


@pytest.mark.parametrize(
    ("start", "typed", "wanted"),
    [
        ((0.2, 0.3, 0.5), (50, 35, 15), (50, 35, 15)),
        ((0.5, 0.1, 0.4), (50, 35), (50, 35, 15)),
        ((0.25,) * 4, (10, 20, 30, 40), (10, 20, 30, 40)),
        ((0.5, 0.25, 0.25), (80, 55), (40, 55, 5)),  # no room, so the earlier one gives way too
    ],
)
def test_typed_ratios_stay_as_typed(qapp, start, typed, wanted):
    sliders, committed = RatioSliders(), []
    sliders.show_names(list("abcd")[: len(start)])
    sliders.show_ratios(Ratios(start))
    sliders.committed.connect(committed.append)
    for row, number in zip(sliders.rows, typed, strict=False):
        row.box.selectAll()
        for digit in str(number):
            QTest.keyClicks(row.box, digit)
            sliders.show_ratios(committed[-1] if committed else Ratios(start))  # as the worker reports back
        QTest.keyClick(row.box, Qt.Key.Key_Return)
    assert tuple(row.value() for row in sliders.rows) == wanted
    assert np.allclose(committed[-1].values, np.array(wanted) / 100) and not committed[-1].locked


def test_the_banner_shrinks_again(canvas):
    notice, sizes = Notice(canvas), []
    for text in ("Saved.", "A long sentence. " * 20, "Saved."):
        notice.flash(text)
        sizes.append(notice.label.size())
    assert sizes[0] == sizes[2] and sizes[1].height() > 2 * sizes[0].height()


def test_hints_name_the_keys_of_a_mac(user, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("sys.platform", "darwin")
        user.window.repair.toolbox.choose("Lasso")
        tip = action(user.window, "Clone", "Alt-click, or hold Ctrl. Alter it", print).toolTip()
        user.paint.notice.flash("Hold Alt and click Alt Berlin.png.")
        tell(user.window, "Alt-click another.")
    assert user.paint.notice.label.text() == "Hold Option and click Alt Berlin.png."
    assert user.read_message() == "Option-click another."
    assert "Hold Cmd" in user.window.repair.hint_bar.hint.text()
    assert tip == "Option-click, or hold Cmd. Alter it"


def test_alt_with_a_pen_does_not_hand_the_keys_to_the_menu_bar(user):
    canvas, alt, at = user.canvas, Qt.KeyboardModifier.AltModifier, QPointF(100, 100)
    user.keys()
    canvas.setFocus()
    QTest.keyPress(user.window.windowHandle(), Qt.Key.Key_Alt, alt)
    pen = QPointingDevice.primaryPointingDevice()
    for kind, held in (QEvent.Type.TabletPress, LEFT), (QEvent.Type.TabletRelease, NO_BUTTON):
        QApplication.sendEvent(canvas, QTabletEvent(kind, pen, at, at, 0.5, 0, 0, 0, 0, 0, alt, LEFT, held))
    QTest.keyRelease(user.window.windowHandle(), Qt.Key.Key_Alt)
    assert canvas.hasFocus()


@pytest.mark.parametrize(("angle", "zoom"), [(120, 2**0.25), (37, 1)], ids=["a Mac's wheel", "two fingers"])
def test_of_what_calls_itself_a_touchpad_only_a_whole_notch_zooms(canvas, angle, zoom):
    kinds = QPointingDevice.DeviceType.TouchPad, QPointingDevice.PointerType.Generic
    pad = QPointingDevice("pad", 7, *kinds, QPointingDevice.Capability.Position, 1, 3)
    how = NO_BUTTON, NO_KEY, Qt.ScrollPhase.NoScrollPhase, False, Qt.MouseEventSource.MouseEventNotSynthesized
    canvas.zoom_to(1)
    QApplication.sendEvent(
        canvas, QWheelEvent(QPointF(), QPointF(), QPoint(0, 2), QPoint(0, angle), *how, pad)
    )
    assert canvas.zoom == pytest.approx(zoom)


def test_qts_plug_ins_are_freed_of_the_flag_that_icloud_gives_them(tmp_path, monkeypatch):
    (plugin := tmp_path / "platforms/libqcocoa.dylib").parent.mkdir()
    plugin.touch()
    flags, real = {plugin: stat.UF_HIDDEN | stat.UF_NODUMP}, Path.stat

    def with_flags(path, **_):
        return SimpleNamespace(st_flags=flags.get(path, 0), st_mode=real(path).st_mode)

    with monkeypatch.context() as mac:
        mac.setattr(os, "chflags", flags.__setitem__, raising=False)
        mac.setattr(Path, "stat", with_flags)
        app.unhide(tmp_path)
    assert flags == {plugin: stat.UF_NODUMP}
