"""The context of each synthesis, as in the paper's Figure 4."""

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from texstudio.document.structure.syntheses import SLOTS, Synthesis
from texstudio.figures.appearance import OFFSET_AXES, context_frame, context_picture
from texstudio.gui.shell import theme
from texstudio.gui.widgets.controls import describe_widget, label
from texstudio.gui.widgets.plots import style_axis

_TIP = "The red pixel was made by looking at the blue ones. A stronger blue weighs more."


class Contexts(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plots = [_ContextPlot() for _ in SLOTS]
        self.captions = [label(role="quiet") for _ in SLOTS]
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 6, 0, 8)
        for place, (plot, caption) in enumerate(zip(self.plots, self.captions, strict=True)):
            caption.setMinimumWidth(1)
            grid.addWidget(caption, 0, place)
            grid.addWidget(plot, 1, place)
            grid.setColumnStretch(place, 1)
        grid.setRowStretch(1, 1)
        self.hint = label("Synthesize, to see which pixels each picture was grown from.", "quiet")
        grid.addWidget(self.hint, 1, 0, 1, len(SLOTS), Qt.AlignmentFlag.AlignCenter)
        self._shown: tuple[Synthesis, ...] | None = None

    def show_syntheses(self, syntheses: tuple[Synthesis, ...]) -> None:
        if syntheses is self._shown:
            return
        self._shown = syntheses
        made = [each for each in syntheses if each.context]
        radius, across, down = context_frame(each.context for each in made)
        self.hint.setVisible(not made)
        for place, (plot, caption) in enumerate(zip(self.plots, self.captions, strict=True)):
            for each in (plot, caption):
                each.setVisible(place < len(made))
            if place < len(made):
                caption.setText(made[place].name)
                frame = QRectF(-radius - 0.5, -radius - 0.5, 2 * radius + 1, 2 * radius + 1)
                plot.cells.setImage(context_picture(made[place].context, radius), levels=(0, 255), rect=frame)
                plot.setRange(xRange=across, yRange=down, padding=0)


class _ContextPlot(pg.PlotWidget):
    def __init__(self) -> None:
        super().__init__(background=theme.DESK, enableMenu=False)
        describe_widget(self, "Context", _TIP)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.plotItem.invertY()
        self.setAspectLocked()
        for side, title in zip(("bottom", "left"), OFFSET_AXES, strict=True):
            style_axis(self.plotItem.getAxis(side), title)
        self.cells = pg.ImageItem(axisOrder="row-major")
        self.addItem(self.cells)
