"""The brush's size, softness and opacity, and what pen pressure does."""

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QToolBar, QWidget

from texstudio.document.brush import Brush
from texstudio.gui.controls import NumberSlider, action, add_actions

_SIZE_STEP = 1.2


class BrushBar(QToolBar):
    changed = Signal()

    def __init__(self, owner: QWidget) -> None:
        super().__init__("Brush")
        self.setIconSize(QSize(18, 18))
        brush = Brush()
        self.diameter = NumberSlider("Size", "The brush's width. ([ and ])", (2, 1024), brush.size, unit="px")
        self.softness = NumberSlider(
            "Softness",
            "How wide the brush's fading rim is. Textures scatter into each other there.",
            (0, 100),
            100 * brush.softness,
            unit="%",
        )
        self.opacity = NumberSlider(
            "Opacity",
            "The share of the area that the source takes. Below 100% it lands in clumps.",
            (5, 100),
            100 * brush.opacity,
            unit="%",
        )
        for slider in (self.diameter, self.softness, self.opacity):
            slider.setMaximumWidth(270)
            slider.setContentsMargins(8, 0, 8, 0)
            slider.changed.connect(self.changed)
            self.addWidget(slider)

        self.pressure_size = action(
            owner,
            "Pressure Sets Size",
            "Press harder with a pen for a wider stroke",
            self.changed.emit,
            icon_name="circle-double",
            checkable=True,
        )
        self.pressure_opacity = action(
            owner,
            "Pressure Sets Opacity",
            "Press harder with a pen for a denser stroke",
            self.changed.emit,
            icon_name="opacity",
            checkable=True,
        )
        self.pressure_size.setChecked(brush.pressure_sets_size)
        self.pressure_opacity.setChecked(brush.pressure_sets_opacity)
        add_actions(self, [self.pressure_size, self.pressure_opacity])
        self.size_actions = [
            action(owner, "Larger Brush", "Make the brush larger", lambda: self._grow(1), "]"),
            action(owner, "Smaller Brush", "Make the brush smaller", lambda: self._grow(-1), "["),
        ]

    def brush(self) -> Brush:
        return Brush(
            self.diameter.value(),
            self.softness.value() / 100,
            self.opacity.value() / 100,
            self.pressure_size.isChecked(),
            self.pressure_opacity.isChecked(),
        )

    def _grow(self, direction: int) -> None:
        size = self.diameter.value()
        self.diameter.set_value(size + direction * max(1, abs(size * _SIZE_STEP**direction - size)))
