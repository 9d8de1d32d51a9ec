"""The maps of one source: a list to add to and remove from."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QMenu, QVBoxLayout, QWidget

from texstudio.files.materials import with_map_from
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import action, button, check_box, describe_widget
from texstudio.gui.worker import Job, Worker
from texstudio.materials.material import HEIGHT, KINDS, NORMAL, Material

_TITLES = {"ao": "Ambient occlusion", "arm": "Occlusion, roughness, metallic"}


def title_of(kind: str) -> str:
    return _TITLES.get(kind, kind.capitalize())


class MapList(QWidget):
    """`source` has the maps as edited. Its crop and adjustments are not kept up."""

    changed = Signal()  # the maps, or which is chosen

    def __init__(self, source: Material, worker: Worker) -> None:
        super().__init__()
        self.source, self._worker = source, worker
        self._kinds: list[str | None] = [None]  # as listed
        self.list = QListWidget()
        describe_widget(self.list, "Maps", "Export writes each map beside the picture. Click one to see it.")
        self.list.setFixedHeight(5 * self.fontMetrics().height() + 24)
        self.list.currentRowChanged.connect(lambda _: self.changed.emit())

        self.add = button("Add Map", "Add a map of the source's size from a file.", lambda: None)
        menu = QMenu(self)
        for kind in KINDS:
            menu.addAction(action(self, f"{title_of(kind)}…", "", partial(self._ask_to_add, kind)))
        self.add.setMenu(menu)
        self.remove = button("Remove", "Remove the chosen map.", self._remove)
        self.directx = check_box("DirectX", "The normal map's green points down. In OpenGL it points up.")
        self.directx.clicked.connect(self._set_directx)

        row = QHBoxLayout()
        for each in (self.add, self.remove):
            each.setAutoDefault(False)
            row.addWidget(each)
        row.addStretch()
        row.addWidget(self.directx)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.list)
        column.addLayout(row)
        self.show_kinds(source)

    @property
    def chosen(self) -> str | None:
        """The kind of the chosen map, or None for the colour."""
        return self._kinds[max(0, self.list.currentRow())]

    def show_kinds(self, edited: Material, chosen: str | None = None) -> None:
        """List the maps of a source, whose settings may derive more than `source` has."""
        chosen, self._kinds = chosen or self.chosen, [None, *edited.kinds]
        with QSignalBlocker(self.list):
            self.list.clear()
            self.list.addItems(["Colour", *(_describe(edited, kind) for kind in edited.kinds)])
            self.list.setCurrentRow(self._kinds.index(chosen) if chosen in self._kinds else 0)
        self.remove.setEnabled(
            self.chosen in edited.maps or (self.chosen == HEIGHT and edited.estimates_height)
        )
        self.directx.setVisible(self.chosen == NORMAL)
        self.directx.setChecked(edited.directx)

    def _ask_to_add(self, kind: str) -> None:
        def read(path: Path, _: object) -> Material:
            return with_map_from(path, kind, self.source)

        for path in dialogs.ask_for_images(self, f"Add Map: {title_of(kind)}"):
            self._worker.submit(Job(partial(read, path), partial(self._put, kind)))

    def _put(self, kind: str, read: Material) -> None:
        self._show(self.source.with_map(kind, read.maps[kind], read.map_names[kind], read.directx), kind)

    def _remove(self) -> None:
        if self.chosen:
            self._show(self.source.without_map(self.chosen), None)

    def _set_directx(self, is_directx: bool) -> None:
        self._show(replace(self.source, directx=is_directx), NORMAL)

    def _show(self, source: Material, chosen: str | None) -> None:
        self.source = source
        self.show_kinds(source, chosen)
        self.changed.emit()


def _describe(source: Material, kind: str) -> str:
    if kind in source.maps:
        return (
            f"{title_of(kind)}  ·  {source.map_names.get(kind, kind)}, {8 * source.maps[kind].itemsize}-bit"
        )
    return (
        f"{title_of(kind)}  ·  {'estimated from brightness' if kind == HEIGHT else 'derived from the height'}"
    )
