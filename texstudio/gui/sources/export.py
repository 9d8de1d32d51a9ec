"""The Export dialog: for which program, which maps, and at what size."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from texstudio.core.boxes import Shape
from texstudio.core.errors import InputError
from texstudio.core.limits import MAX_OUTPUT_SIDE
from texstudio.files import gltf
from texstudio.files.packing import COLOUR, plain_kinds
from texstudio.files.presets import PRESETS, Preset
from texstudio.gui.sources.map_list import title_of
from texstudio.gui.sources.packing import PackingForm
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import check_box, describe_widget, label
from texstudio.gui.widgets.number_box import WholeNumberBox
from texstudio.gui.widgets.settings_form import disclosure
from texstudio.jobs.paint.exporting import Export, offered_kinds, planned_paths
from texstudio.jobs.tiles.variants import variant_paths
from texstudio.materials.maps import is_directx, kinds_among
from texstudio.materials.material import NORMAL, Material

if TYPE_CHECKING:
    from texstudio.gui.workspace import Workspace

_PLAIN, _GLTF = "Any program", "glTF model (.glb)"


def ask_to_export(
    owner: Workspace,
    name: str,
    sources: Sequence[Material],
    painted: Sequence[Material],
    shape: Shape,
    variants: int = 0,
) -> tuple[Path, Export] | None:
    """The colour's file and how to write it, once the user has agreed to replace whatever is in the way.

    With `variants`, it is the name that their numbers go after.
    """
    dialog = ExportDialog(owner, sources, painted, shape, derives=not variants)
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
        chosen = variant_paths(path, variants, how) if variants else [path]
        paths = [each for one in chosen for each in planned_paths(one, sources, painted, shape, how)]
    except InputError as error:
        dialogs.tell(owner, str(error))
        return None
    if not dialogs.ask_to_replace(owner, (each for each in paths if each != path)):
        return None
    return path if variants else paths[0], how


class ExportDialog(QDialog):
    def __init__(
        self,
        owner: QWidget,
        sources: Sequence[Material],
        painted: Sequence[Material],
        shape: Shape,
        derives: bool = True,
    ) -> None:
        super().__init__(owner)
        self.setWindowTitle("Export")
        self._shape, self._is_directx = shape, is_directx(sources)
        self.target = _list(
            "For",
            "The program that the files are packed and named for.",
            [_PLAIN, *(each.title for each in PRESETS.values()), _GLTF],
        )
        self.maps, own = {}, kinds_among(painted)
        ticks = QVBoxLayout()
        for kind in offered_kinds(painted) if derives else own:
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
        self.packing = PackingForm(json.loads(owner.property("export packing") or "{}"))
        self.advanced = disclosure(
            "Pack channels", "Put maps into the channels of files of your own.", self.packing
        )
        self.advanced.setChecked(bool(self.packing.pack))
        self.advanced.toggled.connect(self._describe)
        self.packing.changed.connect(self._describe)
        self.summary = label(role="quiet")
        self.summary.setWordWrap(True)
        self.summary.setMinimumSize(360, 3 * self.fontMetrics().lineSpacing())
        buttons = dialogs.ok_and_cancel(self)
        buttons.button(QDialogButtonBox.StandardButton.Ok).setText("Export…")

        form = QFormLayout(self)
        form.setSpacing(10)
        form.setSizeConstraint(QFormLayout.SizeConstraint.SetFixedSize)  # so that it shrinks again
        form.addRow("For", self.target)
        form.addRow("Maps", ticks)
        form.addRow("Normals", self.normals)
        form.addRow("Width", self.columns)
        form.addRow("Height", self.rows)
        form.addRow(self.advanced)
        form.addRow(self.packing)
        form.addRow(self.summary)
        form.addRow(buttons)
        self.target.currentIndexChanged.connect(self._take_target)
        self.target.setCurrentText(owner.property("export target") or _PLAIN)  # as it was last time
        self.accepted.connect(lambda: owner.setProperty("export target", self.target.currentText()))
        self.accepted.connect(lambda: owner.setProperty("export packing", json.dumps(self.export.pack)))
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
            pack=self.packing.pack if self.advanced.isChecked() and self.advanced.isEnabled() else {},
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
        for each in (self.advanced, self.packing):
            each.setEnabled(preset is not gltf.PACKING)
        self.normals.setCurrentIndex(preset.directx if preset else self._is_directx)
        self._describe()

    def _describe(self) -> None:
        preset, how = self._preset, self.export
        kinds = [*(how.kinds or ()), *(preset.needs if preset else ())]
        packed = [ending for ending in how.pack if ending != COLOUR]
        words = [word for channels in how.pack.values() for word in channels]
        self.normals.setEnabled(NORMAL in plain_kinds([*kinds, *words]) and preset is not gltf.PACKING)
        if preset is gltf.PACKING:
            self.summary.setText("One file, with the material on a plane. glTF has no place for height.")
        elif preset:
            endings = dict.fromkeys([preset.colour, *preset.files_for(kinds), *packed])
            names = [preset.path(Path("name"), each).name for each in endings]
            made = f", and name{preset.material_file[0]} builds the material" if preset.material_file else ""
            self.summary.setText(f"The files are called {', '.join(names)}{made}.")
        else:
            own = f" Packed: {', '.join(f'name-{each}' for each in packed)}." * bool(packed)
            self.summary.setText(
                "The picture" + ", and a file for each map beside it" * bool(kinds) + f".{own}"
            )


def _list(name: str, tip: str, words: Sequence[str]) -> QComboBox:
    box = QComboBox()
    box.addItems(words)
    describe_widget(box, name, tip)
    return box


def _show(box: WholeNumberBox, value: float) -> None:
    with QSignalBlocker(box):
        box.setValue(round(value))
