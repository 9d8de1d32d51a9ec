"""From a photo to a material: the part of a source to use, its settings and its maps, beside a preview."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QWidget,
)

from texstudio.core.settings import values_of
from texstudio.document.brush import Brush, Point, Stroke
from texstudio.files.colour import to_display
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.canvas.tools import BrushTool, Pointer
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.sources.framing import SMALLEST, CornerTool, CropTool, corners_of
from texstudio.gui.sources.map_list import MapList
from texstudio.gui.widgets.controls import NumberSlider, button, label, with_native_keys
from texstudio.gui.widgets.dialogs import RegionDialog, ok_and_cancel, run_once, tell
from texstudio.gui.widgets.settings_form import SettingsForm
from texstudio.gui.widgets.toolbox import Choice, Toolbox
from texstudio.gui.worker import Job, Worker
from texstudio.imaging.transforms import Corners
from texstudio.materials.adjusting import fitted
from texstudio.materials.evening import needed_evening
from texstudio.materials.material import Crop, Material

_LEFT_OUT = np.array([255, 40, 90, 150], np.uint8)


class SourceDialog(QDialog):
    def __init__(self, parent: QWidget, source: Material) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Adjust {source.name}")
        self.source = source
        self.worker = Worker(self)
        self.finished.connect(self.worker.close)
        self.worker.failed.connect(lambda sentence: tell(self, sentence))

        rows, columns = self._shape = source.colour.shape[0], source.colour.shape[1]
        self.original, self.preview = Canvas(), Canvas()
        self.original.setAccessibleName("The original, to crop")
        self.preview.setAccessibleName("The adjusted source")
        self._photo: Raster | None = None
        self._marks: Raster | None = None  # what is left out, from the first time that anything is
        self._stroke, self._brings_back = Stroke(Brush(), (1, 1)), False
        limits = QRect(0, 0, columns, rows)
        self._crop_tool = CropTool(
            limits, source.crop, self._set_crop, lambda: self.original.transform().m11()
        )
        self._corner_tool = CornerTool(limits, source.corners or corners_of(self._part), self._set_corners)
        self.brush_size = NumberSlider(
            "Size", "The brush's width.", (2, 1024), max(rows, columns) / 12, unit="px"
        )
        self._hint, self._caption = label(role="quiet"), label(role="quiet")
        self.toolbox = Toolbox(self, self._choices())
        self.toolbox.setOrientation(Qt.Orientation.Horizontal)
        self.toolbox.setIconSize(QSize(18, 18))
        self.toolbox.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toolbox.chosen.connect(self._take_up)
        self.maps = MapList(source, self.worker)
        self.maps.changed.connect(self._edit)
        self.even_out = button(
            "Even Out Lighting",
            "This picture is unevenly lit, which would show as patches.",
            self._even_out,
            "brightness-6",
        )
        self.even_out.setProperty("role", "main")
        self.even_out.hide()
        self._needed_evening = 0
        self.form = SettingsForm(source)
        self.form.edited.connect(lambda edited: self._edit(**values_of(edited)))
        self.crop = button("Crop…", "Type the part to use, in pixels.", self._ask_for_crop)
        self._lay_out(button("Reset", "Go back to the whole picture, as it was added.", self._reset))

        self.toolbox.choose("Perspective" if source.corners else "Crop")
        self.worker.submit(
            Job(lambda _: to_display(fitted(source.colour, 1600), source.profile), self._show_photo)
        )
        self._edit()

    def _choices(self) -> list[Choice]:
        omit = BrushTool(self._brush, self._start_omitting, self._omit, self._end_omitting)
        return [
            Choice("Crop", "C", "crop", "drag over the part to use, or drag its handles", self._crop_tool),
            Choice(
                "Perspective",
                "P",
                "perspective-less",
                "drag the corners until the grid runs with the surface",
                self._corner_tool,
            ),
            Choice(
                "Leave Out",
                "B",
                "brush",
                "brush over what must not be used. Ctrl brings it back",
                omit,
                [self.brush_size],
            ),
        ]

    def _lay_out(self, reset: QPushButton) -> None:
        buttons = ok_and_cancel(self)
        for each in (reset, self.crop):
            buttons.addButton(each, QDialogButtonBox.ButtonRole.ResetRole)
        for each in (reset, self.crop, self.even_out):
            each.setAutoDefault(False)
        settings = QScrollArea()
        settings.setWidget(self.form)
        settings.setWidgetResizable(True)
        settings.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        settings.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        settings.setFixedWidth(250)
        self.form.layout().setAlignment(Qt.AlignmentFlag.AlignTop)  # type: ignore[union-attr]
        self.form.setContentsMargins(6, 0, 8, 0)
        tools, result = QHBoxLayout(), QHBoxLayout()
        tools.addWidget(self.toolbox)
        tools.addWidget(self.brush_size, 1)
        result.addWidget(self._caption, 1)
        result.addWidget(self.even_out)
        grid = QGridLayout(self)
        grid.setSpacing(8)
        grid.addLayout(tools, 0, 0)
        grid.addWidget(self.original, 1, 0, 2, 1)
        grid.addWidget(self._hint, 3, 0)
        grid.addLayout(result, 0, 1)
        grid.addWidget(self.preview, 1, 1)
        grid.addWidget(self.maps, 2, 1, 2, 1)
        grid.addWidget(settings, 0, 2, 4, 1)
        grid.addWidget(buttons, 4, 0, 1, 3)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(0, 3)
        grid.setColumnStretch(1, 2)
        self.resize(1160, 650)

    def _take_up(self, choice: Choice) -> None:
        self.original.set_tool(choice.tool)
        self.brush_size.setVisible(self.brush_size in choice.controls)
        self._hint.setText(with_native_keys(f"{choice.tip[0].upper()}{choice.tip[1:]}."))

    # The part to use: a crop or four corners, whichever was set last

    @property
    def _part(self) -> Crop:
        return self._crop_tool.crop or (0, 0, *self._shape)

    def _set_crop(self, crop: Crop | None) -> None:
        self._crop_tool.crop = crop
        self._corner_tool.corners = corners_of(self._part)
        self._edit(crop=crop, corners=None)
        self.original.update()

    def _set_corners(self, corners: Corners) -> None:
        self._crop_tool.crop = None
        self._edit(crop=None, corners=corners)

    def _ask_for_crop(self) -> None:
        dialog = RegionDialog(self, self._part)
        if run_once(dialog):
            top, left, rows, columns = dialog.region
            if not self._crop_tool.crop_to(QRect(left, top, columns, rows) & self._crop_tool.limits):
                tell(self, f"A crop needs at least {SMALLEST} px each way inside the picture.")

    # Leaving parts out

    def _brush(self) -> Brush:
        return Brush(self.brush_size.value(), softness=0)

    def _start_omitting(self, pointer: Pointer) -> None:
        self._stroke, self._brings_back = Stroke(self._brush(), self._shape), pointer.takes_away
        self._marks = self._marks or Raster(np.zeros((*self._shape, 4), np.uint8))
        self._show_original()

    def _omit(self, point: Point) -> None:
        assert self._marks is not None
        for box in self._stroke.extend([point]):
            self._marks.pixels[box][self._stroke.coverage[box] > 127] = 0 if self._brings_back else _LEFT_OUT
            self._marks.refresh(box)
            self.original.refresh(box)

    def _end_omitting(self) -> None:
        assert self._marks is not None
        omit = self._marks.pixels[..., 3] > 0
        self._edit(**({"omit": omit, "transparency": "omit"} if omit.any() else {"omit": None}))
        self.form.show_settings(self.source)

    # The settings

    def _even_out(self) -> None:
        self._edit(even_lighting=self._needed_evening)
        self.form.show_settings(self.source)

    def _reset(self) -> None:
        self._marks = None
        self._show_original()
        self._edit(omit=None, dye=None, **{**values_of(Material), "transparency": self.source.transparency})
        self._set_crop(None)
        self.form.show_settings(self.source)

    def _edit(self, **fields: Any) -> None:
        old = self.source
        fields = {
            "crop": old.crop,
            "corners": old.corners,
            "omit": old.omit,
            "dye": old.dye,
            **values_of(old),
            **fields,
        }
        if fields["omit"] is not None and fields["transparency"] != "omit":
            self.form.show_settings(old)
            tell(self, "Parts are left out, so transparency must stay at omit. Bring them back first.")
            return
        source = self.source = replace(self.maps.source, **fields)
        self.maps.show_kinds(source)
        kind, (rows, columns) = self.maps.chosen, source.shape
        self._caption.setText(f"Used as {columns} × {rows} px")

        def look(_: object) -> tuple[np.ndarray, int]:
            small = source.reduced_to(512)
            shown = small.map(kind) if kind else None
            rgba = to_display(small.pixels, source.profile) if shown is None else to_display(shown)
            return rgba, 0 if source.even_lighting else needed_evening(small.pixels)

        self.worker.submit(Job(look, self._show_preview, key="preview"))

    def _show_photo(self, rgba: np.ndarray) -> None:
        self._photo = Raster(rgba)
        if self.source.omit is not None:
            self._marks = Raster(self.source.omit[..., None] * _LEFT_OUT)
        self._show_original()

    def _show_original(self) -> None:
        self.original.show_rasters(self._shape, [(each, 1.0) for each in (self._photo, self._marks) if each])

    def _show_preview(self, outcome: tuple[np.ndarray, int]) -> None:
        rgba, self._needed_evening = outcome
        self.preview.show_rasters(self.source.shape, [(Raster(rgba), 1.0)])
        self.even_out.setVisible(self._needed_evening > 0)
