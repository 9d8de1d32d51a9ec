"""The stack of layers, with the top one first. It is Paint's shelf."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QAction, QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QBoxLayout, QHBoxLayout, QMenu, QToolBar, QVBoxLayout, QWidget

from texstudio.files.tables import SOURCE_COLOURS
from texstudio.gui.shell import theme
from texstudio.gui.sources.shelf import Shelf, Swatch
from texstudio.gui.widgets.controls import add_actions, describe_widget, label
from texstudio.layers.layer import ON_TOP, AnyLayer, Decal

_ROW, _EYE, _ROWS_SHOWN = 36, 28, (3, 6)


class LayerRow(Swatch):
    eye_clicked = Signal()
    dragged = Signal(QPoint, bool)  # to here, on the screen; and whether it is still held

    def __init__(self, index: int) -> None:
        super().__init__(index)
        self.is_hidden, self.words = False, ""
        self._pressed_at, self._is_dragged = QPoint(), False
        self.setFixedHeight(_ROW)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position().toPoint()
        if event.button() == Qt.MouseButton.LeftButton and self._pressed_at.x() < _EYE:
            self.eye_clicked.emit()
        else:
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        (self.eye_clicked if event.position().x() < _EYE else self.double_clicked).emit()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        distance = (event.position().toPoint() - self._pressed_at).manhattanLength()
        self._is_dragged |= self.isDown() and distance > QApplication.startDragDistance()
        if self._is_dragged:
            self.dragged.emit(event.globalPosition().toPoint(), True)
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if self._is_dragged:
            self._is_dragged = False
            self.dragged.emit(event.globalPosition().toPoint(), False)

    def paintEvent(self, event: QPaintEvent) -> None:
        row, frame = QRectF(self.rect()).adjusted(1, 1, -1, -1), QRectF(_EYE + 4, 3, _ROW - 6, _ROW - 6)
        text, align = row.adjusted(frame.right() + 8, 0, -8, 0), Qt.AlignmentFlag
        with QPainter(self) as painter:
            painter.setRenderHints(
                QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
            )
            painter.setPen(QPen(QColor(theme.TEXT), 1) if self.hasFocus() else Qt.PenStyle.NoPen)
            painter.setBrush(
                QColor(
                    theme.CHOSEN if self.isChecked() else theme.RAISED if self.underMouse() else theme.FIELD
                )
            )
            painter.drawRoundedRect(row, 4, 4)
            theme.icon("eye-off-outline" if self.is_hidden else "eye-outline").paint(painter, 7, 9, 18, 18)
            painter.setOpacity(0.4 if self.is_hidden else 1)
            self.thumbnail.draw(painter, frame)
            painter.fillRect(frame.adjusted(-3, 0, -frame.width(), 0), QColor(*SOURCE_COLOURS[self.index]))
            painter.setPen(QColor(theme.TEXT if self.isChecked() else theme.QUIET))
            painter.drawText(text, align.AlignRight | align.AlignVCenter, self.words)
            room = int(text.width()) - self.fontMetrics().horizontalAdvance(self.words) - 8
            painter.setPen(QColor(theme.TEXT))
            painter.drawText(
                text,
                align.AlignVCenter,
                self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, room),
            )


class LayerList(Shelf):
    eye_clicked = Signal(int)
    moved = Signal(int, int)  # a layer, and its new place

    def __init__(self, add_menu: QMenu, source_actions: Sequence[QAction | None]) -> None:
        super().__init__(add_menu, source_actions)
        self.layers: tuple[AnyLayer, ...] = ()
        self.buttons: list[QAction] = []
        self._marker = QWidget(self.board)  # where a dragged layer will go
        self._marker.setStyleSheet(f"background: {theme.ACCENT}")
        self._marker.hide()
        self.setAccessibleName("Layers")
        describe_widget(self.add_button, "Add a layer", "Add a layer. You can also drop or paste a picture.")

    @property
    def layer(self) -> AnyLayer:
        return self.layers[min(self.chosen, len(self.layers) - 1)]

    def with_buttons(self) -> QWidget:
        """Under a heading with the commands that are used most."""
        holder, heading, bar = QWidget(), QHBoxLayout(), QToolBar("Layers")
        bar.addWidget(self.add_button)
        add_actions(bar, self.buttons)
        bar.setIconSize(QSize(18, 18))
        heading.addWidget(label("Layers", "heading"), 1)
        heading.addWidget(bar)
        column = QVBoxLayout(holder)
        column.setContentsMargins(12, 0, 8, 0)
        column.setSpacing(0)
        column.addLayout(heading)
        column.addWidget(self)
        return holder

    def show_layers(self, layers: tuple[AnyLayer, ...]) -> None:
        self.layers = layers
        self.setFixedHeight(_ROW * min(max(len(layers), _ROWS_SHOWN[0]), _ROWS_SHOWN[1]) + 2)
        for row, layer in zip(self.swatches, layers, strict=True):
            assert isinstance(row, LayerRow)
            row.is_hidden, row.words = layer.hidden, _words_for(layer) if row.index else "ground"
            row.update()

    def _lay_out(self) -> QBoxLayout:
        column = QBoxLayout(QBoxLayout.Direction.BottomToTop, self.board)
        column.setContentsMargins(0, 0, 0, 0)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        return column

    def _new_swatch(self, index: int) -> Swatch:
        row = LayerRow(index)
        row.eye_clicked.connect(lambda: self.eye_clicked.emit(index))
        row.dragged.connect(lambda to, is_held: self._drag(index, to, is_held))
        return row

    def _drag(self, index: int, on_screen: QPoint, is_held: bool) -> None:
        y = self.board.mapFromGlobal(on_screen).y()
        place = sum(y < each.geometry().top() for each in self.swatches[:-1])
        frame = self.swatches[place].geometry()
        self._marker.setGeometry(
            frame.left(), frame.top() if place > index else frame.bottom() - 1, frame.width(), 2
        )
        self._marker.setVisible(is_held and place != index)
        self._marker.raise_()
        self.ensureWidgetVisible(self.swatches[place], 0, _ROW // 2)
        if not is_held:
            self.choose(index)
            self.moved.emit(index, place)


def _words_for(layer: AnyLayer) -> str:
    if isinstance(layer, Decal):
        return "decal"
    return f"{layer.thickness:g} mm" if layer.lies == ON_TOP else layer.lies
