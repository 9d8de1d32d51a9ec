"""The library: the samples and the artist's own folders of materials, as pictures to choose from."""

from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QListView,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from texstudio.document.library import Entry, entries_in, samples, thumbnail_of
from texstudio.gui.canvas.raster import as_qimage
from texstudio.gui.shell.preferences import PreferenceFile
from texstudio.gui.sources.commands import SourceReader
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import button, describe_widget, label
from texstudio.gui.worker import Job, Worker

_SIDE = 96


class Library(QDialog):
    def __init__(self, parent: QWidget, verb: str, preferences: PreferenceFile) -> None:
        super().__init__(parent)
        self.setWindowTitle("Library")
        self._preferences, self._entries = preferences, list[Entry]()
        self.worker, self._note = Worker(self), label(role="quiet")
        self.finished.connect(self.worker.close)
        self.worker.failed.connect(self._note.setText)

        self.places = QComboBox()
        describe_widget(self.places, "Folder", "The samples, or one of your own folders.")
        self.places.addItems(["Samples", *preferences.values.library])
        self.places.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.add = button(
            "Add Folder…", "Show a folder of your own here, with those inside it.", self._add_folder
        )
        self.forget = button(
            "Forget", "Take this folder off the list. Nothing in it is touched.", self._forget
        )
        self.list = QListWidget()
        describe_widget(self.list, "Materials", "Double-click one to use it. Its maps come with it.")
        self.list.setViewMode(QListView.ViewMode.IconMode)
        self.list.setMovement(QListView.Movement.Static)
        self.list.setResizeMode(QListView.ResizeMode.Adjust)
        self.list.setIconSize(QSize(_SIDE, _SIDE))
        self.list.setGridSize(QSize(_SIDE + 16, _SIDE + self.fontMetrics().height() + 14))
        self.list.itemDoubleClicked.connect(self.accept)
        buttons = dialogs.ok_and_cancel(self)
        use = buttons.button(QDialogButtonBox.StandardButton.Ok)
        use.setText(verb.replace("&", "&&"))
        self.list.currentRowChanged.connect(lambda row: use.setEnabled(row >= 0))

        grid = QGridLayout(self)
        for column, each in enumerate((self.places, self.add, self.forget)):
            grid.addWidget(each, 0, column)
        for each in self.add, self.forget:
            each.setAutoDefault(False)
        grid.addWidget(self.list, 1, 0, 1, 3)
        grid.addWidget(self._note, 2, 0, 1, 3)
        grid.addWidget(buttons, 3, 0, 1, 3)
        grid.setColumnStretch(0, 1)
        self._note.setWordWrap(True)
        self.resize(8 * (_SIDE + 16) + 50, 520)
        self.places.currentIndexChanged.connect(self._go)
        self._go()
        self.list.setFocus()

    def ask(self) -> list[tuple[str, SourceReader]]:
        """The one that was chosen, if any, with its name."""
        is_chosen = dialogs.run_once(self) and self.list.currentRow() >= 0
        return [(each.name, each.read) for each in self._entries[self.list.currentRow() :][:1] if is_chosen]

    def _go(self) -> None:
        is_own = self.places.currentIndex() > 0
        self.worker.cancel()
        self.list.clear()
        self._entries = []
        self._note.clear()
        self.forget.setEnabled(is_own)
        find = partial(entries_in, Path(self.places.currentText())) if is_own else samples
        self.worker.submit(Job(lambda _: find(), self._show, key="entries"))

    def _show(self, entries: list[Entry]) -> None:
        self._entries, blank = entries, QPixmap(_SIDE, _SIDE)
        blank.fill(Qt.GlobalColor.transparent)
        self.list.clear()
        self._note.setText("" if entries else "There are no pictures in this folder.")
        for row, entry in enumerate(entries):
            self.list.addItem(QListWidgetItem(QIcon(blank), entry.name))
            self.worker.submit(Job(partial(_thumbnail, entry), partial(self._show_thumbnail, entries, row)))
        self.list.setCurrentRow(0)

    def _show_thumbnail(self, entries: list[Entry], row: int, rgba: np.ndarray) -> None:
        if entries is self._entries:
            self.list.item(row).setIcon(QIcon(QPixmap.fromImage(as_qimage(rgba))))

    def _add_folder(self) -> None:
        if folder := dialogs.ask_for_folder(self, "Add a Folder to the Library"):
            if self.places.findText(name := str(folder.absolute())) < 0:
                self._preferences.update(library=(*self._preferences.values.library, name))
                self.places.addItem(name)
            self.places.setCurrentText(name)

    def _forget(self) -> None:
        name = self.places.currentText()
        self._preferences.update(
            library=tuple(each for each in self._preferences.values.library if each != name)
        )
        self.places.removeItem(self.places.currentIndex())


def _thumbnail(entry: Entry, _: object) -> np.ndarray:
    return thumbnail_of(entry, _SIDE)
