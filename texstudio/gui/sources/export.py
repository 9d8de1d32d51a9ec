"""The Export dialog: for which program, which maps, and at what size."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from texstudio.core.boxes import Shape
from texstudio.core.errors import InputError
from texstudio.core.limits import MAX_OUTPUT_SIDE
from texstudio.files import gltf
from texstudio.files.presets import PRESETS, Preset
from texstudio.gui.sources.map_list import title_of
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import check_box, describe_widget, label
from texstudio.gui.widgets.number_box import WholeNumberBox
from texstudio.jobs.paint.exporting import Export, offered_kinds, planned_paths
from texstudio.materials.maps import is_directx, kinds_among
from texstudio.materials.material import NORMAL, Material

if TYPE_CHECKING:
    from texstudio.gui.workspace import Workspace

_PLAIN, _GLTF = "Any program", "glTF model (.glb)"


def ask_to_export(
    owner: Workspace, name: str, sources: Sequence[Material], painted: Sequence[Material], shape: Shape
) -> tuple[Path, Export] | None:
    """The colour's file and how to write it, once the user has agreed to replace whatever is in the way."""
    dialog = ExportDialog(owner, sources, painted, shape)
    if not dialogs.run_once(dialog):
        return None
    how = dialog.export
    if dialog.target.currentText() == _GLTF:
        path = dialogs.ask_to_save(owner, "Export Model", name, {"glTF": [gltf.SUFFIX]})
    else:
        path = owner.ask_for_image_path("Export Image", name)
    if path is None:
        return None
    try:
        paths = planned_paths(path, sources, painted, shape, how)
    except InputError as error:
        dialogs.tell(owner, str(error))
        return None
    return (
        (paths[0], how) if dialogs.ask_to_replace(owner, (each for each in paths if each != path)) else None
    )


class ExportDialog(QDialog):
    def __init__(
        self, owner: QWidget, sources: Sequence[Material], painted: Sequence[Material], shape: Shape
    ) -> None:
        super().__init__(owner)
        self.setWindowTitle("Export")
        self._shape, self._is_directx = shape, is_directx(sources)
        self.target = _list(
            "For",
            "The program that the files are packed and named for.",
            [_PLAIN, *map(str.title, PRESETS), _GLTF],
        )
        self.maps, own = {}, kinds_among(painted)
        ticks = QVBoxLayout()
        for kind in offered_kinds(painted):
            tip = (
                "Write this map too."
                if kind in own
                else "No painted source has this map, so it would be derived."
            )
            self.maps[kind] = box = check_box(title_of(kind) + ("" if kind in own else " (derived)"), tip)
            box.setChecked(kind in own)
            box.toggled.connect(self._describe)
            ticks.addWidget(box)
        self.normals = _list(
            "Normals", "Green points up in OpenGL's convention, and down in DirectX's.", ["OpenGL", "DirectX"]
        )
        self.rows, self.columns = (
            self._length(name, side) for name, side in zip(("Height", "Width"), shape, strict=True)
        )
        self.columns.valueChanged.connect(lambda value: _show(self.rows, value * shape[0] / shape[1]))
        self.rows.valueChanged.connect(lambda value: _show(self.columns, value * shape[1] / shape[0]))
        self.summary = label(role="quiet")
        self.summary.setWordWrap(True)
        self.summary.setFixedSize(360, 3 * self.fontMetrics().lineSpacing())
        buttons = dialogs.ok_and_cancel(self)
        buttons.button(QDialogButtonBox.StandardButton.Ok).setText("Export…")

        form = QFormLayout(self)
        form.setSpacing(10)
        form.addRow("For", self.target)
        form.addRow("Maps", ticks)
        form.addRow("Normals", self.normals)
        form.addRow("Width", self.columns)
        form.addRow("Height", self.rows)
        form.addRow(self.summary)
        form.addRow(buttons)
        self.target.currentIndexChanged.connect(self._take_target)
        self.target.setCurrentText(owner.property("export target") or _PLAIN)  # as it was last time
        self.accepted.connect(lambda: owner.setProperty("export target", self.target.currentText()))
        self._take_target()

    @property
    def export(self) -> Export:
        name = self.target.currentText().lower()
        kinds = tuple(kind for kind, box in self.maps.items() if box.isChecked() and box.isEnabled())
        shape = self.rows.value(), self.columns.value()
        return Export(
            name if name in PRESETS else None,
            kinds,
            None if shape == self._shape else shape,
            self.normals.currentIndex() == 1,
        )

    @property
    def _preset(self) -> Preset | None:
        name = self.target.currentText()
        return gltf.PACKING if name == _GLTF else PRESETS.get(name.lower())

    def _length(self, name: str, side: int) -> WholeNumberBox:
        box = WholeNumberBox(minimum=1, maximum=MAX_OUTPUT_SIDE, suffix=" px")
        box.setValue(side)
        describe_widget(box, name, "The picture and its maps are scaled to this size, not grown again.")
        return box

    def _take_target(self) -> None:
        preset = self._preset
        for kind, box in self.maps.items():
            box.setEnabled(preset is None or bool(preset.placing([kind])))
        self.normals.setCurrentIndex(preset.directx if preset else self._is_directx)
        self._describe()

    def _describe(self) -> None:
        preset, kinds = self._preset, self.export.kinds or ()
        self.normals.setEnabled(NORMAL in kinds and preset is not gltf.PACKING)
        if preset is gltf.PACKING:
            self.summary.setText("One file, with the material on a plane. glTF has no place for height.")
        elif preset:
            names = (
                preset.path(Path("name"), each).name for each in (preset.colour, *preset.endings_for(kinds))
            )
            self.summary.setText(f"The files are called {', '.join(names)}.")
        else:
            self.summary.setText("The picture" + ", and a file for each map beside it" * bool(kinds) + ".")


def _list(name: str, tip: str, words: Sequence[str]) -> QComboBox:
    box = QComboBox()
    box.addItems(words)
    describe_widget(box, name, tip)
    return box


def _show(box: WholeNumberBox, value: float) -> None:
    with QSignalBlocker(box):
        box.setValue(round(value))
