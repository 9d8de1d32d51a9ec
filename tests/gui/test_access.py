"""Without a mouse, or with a screen reader, or on the first day."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGraphicsView,
    QHeaderView,
    QSlider,
    QTabBar,
    QTabWidget,
    QToolButton,
    QTreeWidgetItemIterator,
    QWidget,
)

from texstudio.document.workspaces import WORKSPACES
from texstudio.gui.blend.triangle import Triangle
from texstudio.gui.canvas.divider import Divider
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.sources.dialog import SourceDialog
from texstudio.gui.sources.shelf import Swatch
from texstudio.gui.widgets.dialogs import RegionDialog
from texstudio.gui.widgets.hint_bar import HintBar
from texstudio.gui.widgets.method_form import MethodForm

INPUTS = QAbstractButton, QAbstractSpinBox, QComboBox, QSlider
CONTROLS = *INPUTS, QAbstractItemView, QGraphicsView, QTabBar, Canvas, Triangle
DIALOGS = {
    "paint": ["Resize Canvas…", "Adjust…", "Export Image…", "Compare Methods…", "Keys and Gestures"],
    "repair": ["Extend…"],
    "blend": ["Export Sweep…"],
    "structure": ["Region…"],
}


def faults_in(window):
    """Press Tab until the focus has been all round, and list the controls that fall short."""
    QApplication.processEvents()
    controls = [
        each
        for each in window.findChildren(QWidget)
        if isinstance(each, CONTROLS) and not isinstance(each, QHeaderView) and each.isVisible()
    ]
    assert controls
    reached = set()
    while (focused := window.focusWidget() or window) not in reached:
        reached.add(focused)
        QTest.keyClick(focused, Qt.Key.Key_Tab)
    faults = []
    for each in controls:
        is_standard = isinstance(each.parent(), QDialogButtonBox)  # such as OK, which its text explains
        name = each.text() if is_standard else each.accessibleName()
        by_arrows = isinstance(each, Swatch) and not each.isChecked()
        if not name:
            faults.append(f"{each} has no name")
        if isinstance(each, INPUTS) and not (each.toolTip() or is_standard):
            faults.append(f"{name} has no tooltip")
        if each.isEnabled() and each not in reached and not by_arrows:
            faults.append(f"Tab does not reach {name}")
    return faults


def states_of(workspace):
    """Bring each control into view in turn: by tool, by method and by page."""
    for toggle in workspace.findChildren(QToolButton):
        if toggle.property("role") == "disclosure":
            toggle.setChecked(True)
    yield
    for tool in filter(None, workspace.toolbox.menu if hasattr(workspace, "toolbox") else []):
        tool.trigger()
        yield
    for form in workspace.findChildren(MethodForm):
        for settings in reversed(form.all_settings):
            form.show_settings(settings)
            yield
    for pages in workspace.findChildren(QTabWidget):
        for index in range(pages.count()):
            pages.setCurrentIndex(index)
            yield


@pytest.fixture(params=WORKSPACES)
def name(request, user):
    """Of the workspace in front."""
    user.keys(f"Alt+{list(WORKSPACES).index(request.param) + 1}")
    return request.param


def test_every_control_is_named_explained_and_reached_by_tab(user, name):
    faults, opened = set(), []
    for _ in states_of(user.window.workspace):
        faults.update(faults_in(user.window))
        assert user.window.size().toTuple() == (1280, 680)

    def walk(dialog):
        faults.update(faults_in(dialog))
        opened.append(dialog.windowTitle())
        dialog.reject()

    for count, command in enumerate(DIALOGS[name], 1):
        user.in_next_dialog(QDialog, walk)
        user.menu(command)
        user.qtbot.waitUntil(lambda count=count: len(opened) == count)
    assert not faults


def test_the_hint_is_one_line_and_help_lists_every_shortcut(user, name):
    workspace = user.window.workspace
    hint = workspace.findChild(HintBar).hint
    assert hint.isVisible() and 0 < hint.fontMetrics().horizontalAdvance(hint.text()) <= hint.width()

    user.keys("F1")
    dialog = QApplication.activeModalWidget()
    listed = {(row.value().text(0), row.value().text(1)) for row in QTreeWidgetItemIterator(dialog.list)}
    dialog.reject()
    for each in workspace.actions() + user.window.actions():
        if keys := each.shortcut().toString(each.shortcut().SequenceFormat.NativeText):
            assert (each.iconText(), keys) in listed


def test_the_narrowest_window_keeps_all_of_the_brushs_controls(user):
    user.window.resize(1, 680)
    user.keys("B")
    QApplication.processEvents()
    bar = user.paint.brush_bar
    assert all(bar.widgetForAction(each).isVisible() for each in bar.actions())


def test_the_arrows_go_through_the_layers(user):
    user.keys()
    user.paint.shelf.swatches[1].setFocus()
    for key, chosen in (Qt.Key.Key_Up, 2), (Qt.Key.Key_Down, 1), (Qt.Key.Key_Down, 0):
        QTest.keyClick(user.window.focusWidget(), key)
        assert user.paint.shelf.chosen == chosen


def test_the_split_views_line_is_reached_by_tab_and_moved_by_the_arrows(user):
    user.keys("Alt+2", "Y")
    line = user.canvas.findChild(Divider)
    before = line.position
    for key in Qt.Key.Key_Tab, Qt.Key.Key_Right:
        QTest.keyClick(user.window.focusWidget(), key)
    assert line.position > before


def test_a_source_is_cropped_by_typing_and_within_its_borders(user):
    def type_region(dialog):
        for box, text in zip(dialog.boxes, ("4", "8", "30", "900"), strict=True):
            box.selectAll()
            QTest.keyClicks(box, text)
        QTest.keyClick(box, Qt.Key.Key_Return)

    def adjust(dialog):
        user.in_next_dialog(RegionDialog, type_region)
        QTest.keyClick(dialog.crop, Qt.Key.Key_Space)
        dialog.accept()

    user.in_next_dialog(SourceDialog, adjust)
    user.keys("Ctrl+J")
    assert user.paint.shelf.source.crop == (4, 8, 30, 56)


def test_repairs_hint_says_what_to_do_with_the_marks(user):
    user.keys("Alt+2", "M")
    hint = user.window.repair.hint_bar.hint
    assert hint.text().startswith("Drag over an area")
    user.drag((20, 20), (60, 60))
    assert "Replace it with green" in hint.text()
    user.keys("Ctrl+D")
    assert "Replace" not in hint.text()
