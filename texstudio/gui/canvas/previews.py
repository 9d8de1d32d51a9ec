"""A picture as it forms: previews on their way from the worker, and their rasters on a canvas."""

import time
from collections.abc import Callable

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from texstudio.core.run import OnProgress, Progress
from texstudio.document.previews import HEAT_COLOURS, Preview, preview_of
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.shell import theme
from texstudio.gui.widgets.controls import describe_widget

PREVIEW_AFTER = 0.25  # seconds; a quicker job's previews would only be a flicker
PREVIEW_EVERY = 0.08

HEAT_TIP = "While Mrf runs, colour each pixel by its temperature. Hot pixels are still free to change"


def previewing(progress: OnProgress, profile: bytes | None, show: Callable[[Preview], object]) -> OnProgress:
    """`progress`, which also hands `show` as many of the previews as the eye can follow."""
    started = due = time.monotonic()

    def report(step: Progress) -> None:
        nonlocal due
        progress(step)
        wait = PREVIEW_AFTER if step.temperatures is None else 0  # cooling is there to be watched
        if time.monotonic() >= max(due, started + wait) and (preview := preview_of(step, profile)):
            show(preview)
            due = time.monotonic() + PREVIEW_EVERY

    return report


def preview_rasters(preview: Preview, with_heat: bool) -> list[tuple[Raster, float]]:
    pictures = preview.picture, preview.heat if with_heat else None
    return [(Raster(each, preview.box), 1.0) for each in pictures if each is not None]


class ColourBar(QWidget):
    """The key to the temperatures, in a corner of the canvas."""

    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas)
        describe_widget(self, "Temperatures", HEAT_TIP)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        metrics = self.fontMetrics()
        self.setGeometry(
            22, 22, metrics.horizontalAdvance("0      Temperature      1") + 20, metrics.height() + 26
        )
        self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        inside = self.rect().adjusted(10, 5, -10, -8)
        ramp = QLinearGradient(inside.topLeft(), inside.topRight())
        for index, colour in enumerate(HEAT_COLOURS):
            ramp.setColorAt(index / (len(HEAT_COLOURS) - 1), QColor(*colour))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.PANEL))
            painter.drawRoundedRect(self.rect(), 6, 6)
            painter.fillRect(QRect(inside.left(), inside.bottom() - 8, inside.width(), 9), ramp)
            painter.setPen(QColor(theme.TEXT))
            align = Qt.AlignmentFlag
            for text, side in (
                ("0", align.AlignLeft),
                ("Temperature", align.AlignHCenter),
                ("1", align.AlignRight),
            ):
                painter.drawText(inside, side | align.AlignTop, text)
