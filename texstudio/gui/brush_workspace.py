"""A workspace that is one large canvas, with a brush, tools and a shelf round it."""

import math
from typing import Any

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QToolBar, QWidget

from texstudio.core.settings import Settings
from texstudio.document.brush import Brush
from texstudio.document.previews import Preview
from texstudio.engines.methods import engine_of
from texstudio.gui.canvas.previews import HEAT_TIP, ColourBar, preview_rasters
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.session import Session
from texstudio.gui.shell.notice import Notice
from texstudio.gui.widgets.brush_bar import BrushBar
from texstudio.gui.widgets.controls import action, add_actions, with_native_keys
from texstudio.gui.widgets.hint_bar import HintBar
from texstudio.gui.widgets.toolbox import Choice, Toolbox
from texstudio.gui.workspace import Actions, Workspace


class BrushWorkspace(Workspace):
    in_hand: Choice  # from `assemble` on

    def __init__(self, session: Session[Any], brush: Brush) -> None:
        super().__init__(session)
        canvas = self.canvas
        self.notice = Notice(canvas)
        self.hint_bar = HintBar()
        self.brush_bar = BrushBar(self, brush)
        self.tiled = action(
            self,
            "Tiled Preview",
            "Repeat the picture 3 × 3, to check its seams",
            lambda: canvas.set_tiled(self.tiled.isChecked()),
            "T",
            icon_name="grid",
            checkable=True,
        )
        self.heat = action(self, "Show Temperatures", HEAT_TIP, lambda: None, checkable=True)
        self.heat.setChecked(True)
        self.colour_bar = ColourBar(canvas)
        session.previewed.connect(self._show_preview)
        session.changed.connect(self.colour_bar.hide)
        session.changed.connect(self._offer_heat)
        self.brush_bar.changed.connect(canvas.update)

    def method(self) -> Settings:
        """The one that the latest snapshot has."""
        return self.session.state.recipe.method

    def under_preview(self) -> list[tuple[Raster, float]]:
        """What to show round a preview of only a part."""
        return []

    def hint(self) -> str:
        """What to do next."""
        tip = self.in_hand.tip
        return f"{tip[0].upper()}{tip[1:]}."

    def show_hint(self) -> None:
        self.hint_bar.hint.setText(with_native_keys(self.hint()))

    def assemble(self, toolbox: Toolbox, views: Actions, shelf: QWidget | None, panel: QWidget) -> None:
        """Lay the parts out, disabled until the session has a document."""
        bar = QToolBar("View")
        bar.setIconSize(QSize(18, 18))
        add_actions(bar, [self.undo, self.redo, None, *views, None, self.tiled, self.zooms[0]])
        top = QHBoxLayout()
        top.addWidget(self.brush_bar, 1)
        top.addWidget(bar)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(toolbox, 2, 0, 2, 1)
        grid.addLayout(top, 0, 0, 1, 2)
        grid.addWidget(self.hint_bar, 1, 0, 1, 2)
        grid.addWidget(self.canvas, 2, 1)
        if shelf is not None:
            grid.addWidget(shelf, 3, 1)
        grid.addWidget(panel, 0, 2, 4, 1)
        grid.setRowStretch(2, 1)
        grid.setColumnStretch(1, 1)

        toolbox.chosen.connect(self._take_up)
        toolbox.actions()[0].trigger()
        self.follow_session()

    def _offer_heat(self) -> None:
        self.heat.setVisible(engine_of(self.method()).has_temperatures)

    def _show_preview(self, preview: Preview) -> None:
        """It stays until the job ends, when the view shows the document again."""
        shape, (rows, columns) = self.canvas.shape, preview.picture.shape[:2]
        if preview.box is None and not math.isclose(rows / columns, shape[0] / shape[1], rel_tol=0.05):
            shape = rows, columns  # the canvas is being resized
        under = self.under_preview() if preview.box else []
        self.canvas.show_rasters(shape, [*under, *preview_rasters(preview, self.heat.isChecked())])
        self.colour_bar.setVisible(self.heat.isChecked() and preview.heat is not None)

    def _take_up(self, choice: Choice) -> None:
        self.in_hand = choice
        self.show_hint()
        self.canvas.set_tool(choice.tool)
        self.brush_bar.offer(choice.controls)
