"""The Help menu: every shortcut of the workspace in front, and the version."""

import sys
from collections.abc import Callable, Iterator, Sequence
from importlib.metadata import version
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QMenu,
    QMessageBox,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import action, describe_widget, with_native_keys

Gestures = dict[str, str]
Row = tuple[str, str]  # what happens, and the keys or the gesture

_LICENCES = Path(sys.prefix).parent / "licences" / "README.txt"  # where the Windows installer puts them
# What no menu shows. The rest is read from the menus, so it cannot fall out of date.
_EVERYWHERE = {
    "Pan": "Space-drag, middle-drag, two fingers",
    "Zoom at the pointer": "Wheel, pinch",
    "Cancel long work": "Esc",
    "Go to the next control, or back": "Tab, Shift+Tab",
}
SHELF = {"Choose a source": "1 to 9", "Crop, scale or rotate a source": "Double-click it"}
BRUSH = {"Draw a line from the last stroke": "Shift-click"}
BEFORE = {"See the picture before the last step": "Hold \\"}


def help_menu(
    window: QWidget, in_front: Callable[[], tuple[str, Gestures, Sequence[QMenu]]]
) -> list[QAction]:
    """`in_front` gives the title, gestures and menus of the workspace that is shown."""

    def show_keys() -> None:
        KeysDialog(window, *in_front()).open()

    def show_version() -> None:
        text = f"{dialogs.NAME} {version('texstudio')}\n\nPaint, blend and study textures, and repair photos."
        if _LICENCES.exists():
            text += (
                f"\n\nIt uses Qt, libvips and libheif under the LGPL. All the licences are in {_LICENCES}."
            )
        dialogs.tell(window, text, QMessageBox.Icon.Information)

    return [
        action(window, "Keys and Gestures", "List this workspace's shortcuts", show_keys, "F1"),
        action(window, f"About {dialogs.NAME}", "Show the version", show_version),
    ]


class KeysDialog(QDialog):
    def __init__(self, parent: QWidget, workspace: str, gestures: Gestures, menus: Sequence[QMenu]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Keys and Gestures in {workspace}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.list = QTreeWidget(columnCount=2)
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        describe_widget(self.list, "Shortcuts", "Each workspace has a list of its own.")
        self._add_group(
            "Gestures", [(what, with_native_keys(how)) for what, how in (gestures | _EVERYWHERE).items()]
        )
        for menu in menus:
            if rows := list(_shortcuts_in(menu)):
                self._add_group(menu.menuAction().iconText(), rows)
        self.list.expandAll()
        self.list.resizeColumnToContents(0)
        self.list.setColumnWidth(0, self.list.columnWidth(0) + 24)
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        close.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(self.list)
        column.addWidget(close)
        self.resize(self.list.columnWidth(0) + 260, round(0.85 * parent.height()))

    def _add_group(self, title: str, rows: Sequence[Row]) -> None:
        group = QTreeWidgetItem(self.list, [title])
        bold = self.font()
        bold.setBold(True)
        group.setFont(0, bold)
        group.addChildren([QTreeWidgetItem(row) for row in rows])


def _shortcuts_in(menu: QMenu) -> Iterator[Row]:
    for each in menu.actions():
        if not (keys := each.shortcut()).isEmpty():
            yield each.iconText(), keys.toString(QKeySequence.SequenceFormat.NativeText)
