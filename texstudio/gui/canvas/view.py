"""The canvas: it draws rasters, pans and zooms, and passes the pointer to a tool."""

from itertools import product

from PySide6.QtCore import QEvent, QObject, QPointF, QRect, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import (
    QBrush,
    QColor,
    QEnterEvent,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QPointingDevice,
    QResizeEvent,
    QTabletEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QWidget

from texstudio.core.boxes import Box
from texstudio.document.brush import Point
from texstudio.gui.canvas.divider import Divider
from texstudio.gui.canvas.raster import Raster
from texstudio.gui.canvas.scrolling import ScrollBar, screens, slide_of
from texstudio.gui.canvas.tools import Pointer, Tool
from texstudio.gui.shell import theme

_ZOOM_LIMITS = (1 / 128, 32.0)
_CRISP_ZOOM = 3  # from here on, pixels are drawn as squares


class Canvas(QWidget):
    """`zoom` counts device pixels, so that 100% is sharp on any screen."""

    view_changed = Signal()
    hovered = Signal()
    before_held = Signal(bool)

    def __init__(self, margin: int = 14) -> None:
        super().__init__()
        self._margin = margin  # round a picture that is fitted
        self.shape = (1, 1)
        self.zoom = 1.0
        self.tiled = False
        self.pointer: Pointer | None = None  # while it is over the canvas
        self._rasters: list[tuple[Raster, float]] = []
        self._divider = Divider(self)
        self._compared: Raster | None = None
        self._corner = QPointF()  # where the picture's top left is, in the widget
        self._fitted = True
        self._tool = Tool()
        self._tool_in_use: Tool | None = None
        self._space_held = False
        self._pan_from: QPointF | None = None
        self._is_pen_on_control = False
        self._screen: tuple[int, list[QPointF]] = 0, []  # the one that `turn_page` last showed, among all
        self.scroll_bars = [ScrollBar(self, each) for each in Qt.Orientation]
        for bar in self.scroll_bars:
            bar.scrolled.connect(self.pan_by)
        self._checks = _checkerboard()
        self.setAccessibleName("Canvas")
        self.setMouseTracking(True)
        self.setTabletTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(240, 180)

    def show_rasters(self, shape: tuple[int, int], rasters: list[tuple[Raster, float]]) -> None:
        """Show rasters with their opacities, lowest first, each stretched to `shape`."""
        if rasters != self._rasters:
            self._rasters = rasters
            self.update()
        if shape != self.shape:
            self.shape, self._screen = shape, (0, [])
            self.fit()

    def compare_with(self, raster: Raster | None) -> None:
        """Show `raster` instead of the others, on the left of a divider."""
        if raster is not self._compared:
            self._compared = raster
            self._divider.setVisible(raster is not None)
            self.update()

    def in_first_copy(self, point: Point) -> Point:
        """The same place in the middle copy of a tiled preview."""
        rows, columns = self.shape
        return Point(point.row % rows, point.column % columns) if self.tiled else point

    def refresh(self, box: Box) -> None:
        """Redraw a part of the picture. Redrawing it all for each dab would lag on a large screen."""
        rows, columns = box
        self._update_area(QRectF(QPointF(columns.start, rows.start), QPointF(columns.stop, rows.stop)), 2)

    def _update_area(self, area: QRectF, margin: float) -> None:
        if self.tiled:
            self.update()
        else:
            in_widget = self.transform().mapRect(area.adjusted(-margin, -margin, margin, margin))
            self.update(in_widget.toAlignedRect().adjusted(-4, -4, 4, 4))  # room for a guide's pen

    def set_tool(self, tool: Tool) -> None:
        self._tool = tool
        self._update_cursor()
        self.update()

    def set_tiled(self, tiled: bool) -> None:
        self.tiled = tiled
        self.fit()

    def transform(self) -> QTransform:
        """From picture coordinates to the widget's."""
        scale = self.zoom / self.devicePixelRatioF()
        return QTransform(scale, 0, 0, scale, self._corner.x(), self._corner.y())

    def fit(self) -> None:
        rows, columns = self.shape
        room = min((self.width() - 2 * self._margin) / columns, (self.height() - 2 * self._margin) / rows)
        zoom = room * self.devicePixelRatioF() / (3 if self.tiled else 1)
        self._place(zoom, QPointF(columns, rows) / 2, QRectF(self.rect()).center(), fitted=True)

    def zoom_to(self, zoom: float, anchor: QPointF | None = None) -> None:
        """Zoom, keeping still what is under `anchor`, or else under the centre."""
        anchor = QRectF(self.rect()).center() if anchor is None else anchor
        self._place(zoom, self._in_picture(anchor), anchor)

    def pan_by(self, step: QPointF) -> None:
        self._place(self.zoom, QPointF(), self._corner + step)

    def turn_page(self, direction: int) -> tuple[int, int]:
        """Show the next screenful, or with -1 the one before. Returns its number, and how many there are.

        After a zoom it starts from one end, so that no part is passed over. Panning does not lose the place.
        """
        corners, (index, earlier) = screens(self._frame(), self.size()), self._screen
        if corners == earlier:
            index = min(max(index + direction, 0), len(corners) - 1)
        else:
            index = 0 if direction > 0 else len(corners) - 1
        self._screen = index, corners
        self._place(self.zoom, QPointF(), corners[index], self._fitted)
        return index + 1, len(corners)

    def look_like(self, other: "Canvas") -> None:
        """Take the pan and zoom of a canvas of the same size, and send no signal."""
        if other.shape == self.shape:
            self.zoom, self._corner, self._fitted = other.zoom, other._corner, other._fitted
            self._place_scroll_bars()
            self.update()

    def _place(self, zoom: float, in_picture: QPointF, in_widget: QPointF, fitted: bool = False) -> None:
        self.zoom = min(max(zoom, _ZOOM_LIMITS[0]), _ZOOM_LIMITS[1])
        ratio = self.devicePixelRatioF()
        # On whole device pixels, since anything between would blur the picture at 100%.
        self._corner = QPointF((in_widget * ratio - in_picture * self.zoom).toPoint()) / ratio
        self._fitted = fitted
        self._place_scroll_bars()
        self.view_changed.emit()
        self.update()

    def _place_scroll_bars(self) -> None:
        frame = self._frame()
        across, down = (frame.width(), frame.height()) if self.tiled else (0, 0)
        for bar in self.scroll_bars:
            bar.follow(frame.adjusted(-across, -down, across, down), self.size())

    def _frame(self) -> QRectF:
        """Where the picture is, in the widget."""
        return self.transform().mapRect(QRectF(QPointF(), QSizeF(self.shape[1], self.shape[0])))

    def _in_picture(self, in_widget: QPointF) -> QPointF:
        return self.transform().inverted()[0].map(in_widget)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), QColor(theme.DESK))
            if not self._rasters:
                return
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, self.zoom < _CRISP_ZOOM)
            split = 0 if self._compared is None else self._divider.position
            self._draw_rasters(painter, self._rasters, self.rect().adjusted(split, 0, 0, 0))
            if self._compared is not None:
                self._draw_rasters(painter, [(self._compared, 1.0)], QRect(0, 0, split, self.height()))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setTransform(self.transform())
            panning = self._space_held or self._pan_from is not None
            (self._tool_in_use or self._tool).draw(painter, None if panning else self.pointer)

    def _draw_rasters(self, painter: QPainter, rasters: list[tuple[Raster, float]], within: QRect) -> None:
        painter.setClipRect(within)
        frame = self._frame()
        for down, right in product((-1, 0, 1) if self.tiled else (0,), repeat=2):
            target = frame.translated(right * frame.width(), down * frame.height())
            painter.fillRect(target.adjusted(1, 1, -1, -1) & QRectF(within), self._checks)
            for raster, opacity in rasters:
                painter.setOpacity(opacity)
                raster.draw(painter, target if raster.box is None else self._part_of(target, raster.box))
            painter.setOpacity(1)
        painter.setClipping(False)

    def _part_of(self, frame: QRectF, box: Box) -> QRectF:
        (rows, columns), scale = box, frame.width() / self.shape[1]
        first, last = QPointF(columns.start, rows.start), QPointF(columns.stop, rows.stop)
        return QRectF(first * scale, last * scale).translated(frame.topLeft())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._divider.place()
        self._place_scroll_bars()
        if self._fitted:
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if (slide := slide_of(event)) is None:
            self.zoom_to(self.zoom * 2 ** (event.angleDelta().y() / 480), event.position())
        elif not slide.isNull():
            self.pan_by(slide)

    def event(self, event: QEvent) -> bool:
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.zoom_to(self.zoom * (1 + event.value()), self.mapFromGlobal(event.globalPosition()))
            event.accept()
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent | QTabletEvent) -> None:
        self.setFocus()
        if self._tool_in_use is not None:
            return
        is_left = event.button() == Qt.MouseButton.LeftButton
        if event.button() == Qt.MouseButton.MiddleButton or (is_left and self._space_held):
            self._pan_from = self._in_picture(event.position())
            self._update_cursor()
        elif is_left and self._rasters:
            self._tool_in_use = self._tool  # a key may change the tool in mid-stroke
            self._tool.press(self._track(event))

    def mouseMoveEvent(self, event: QMouseEvent | QTabletEvent) -> None:
        if self._pan_from is not None:
            self._place(self.zoom, self._pan_from, event.position())
        pointer = self._track(event)
        if self._tool_in_use is not None:
            self._tool_in_use.drag(pointer)

    def mouseReleaseEvent(self, event: QMouseEvent | QTabletEvent) -> None:
        self._pan_from = None
        self._update_cursor()
        if event.button() == Qt.MouseButton.LeftButton:
            self.finish_gesture()

    def tabletEvent(self, event: QTabletEvent) -> None:
        """Qt sends an ignored one again as a mouse event, which is all that a control on the canvas knows."""
        is_press = event.type() == QEvent.Type.TabletPress
        is_hovering = event.type() == QEvent.Type.TabletMove and not event.buttons()
        if (is_press or is_hovering) and self._tool_in_use is None and self._pan_from is None:
            self._is_pen_on_control = self.childAt(event.position().toPoint()) is not None
        event.setAccepted(not self._is_pen_on_control)
        if self._is_pen_on_control:
            return
        if not is_hovering and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            _tell_menu_bar_that_alt_was_used()
        if is_press:
            self.mousePressEvent(event)
        elif event.type() == QEvent.Type.TabletRelease:
            self.mouseReleaseEvent(event)
        else:
            self.mouseMoveEvent(event)

    def finish_gesture(self) -> None:
        """End the stroke or drag under way, if there is one."""
        tool, self._tool_in_use = self._tool_in_use, None
        if tool is not None:
            tool.release()
        self.update()

    def _track(self, event: QMouseEvent | QTabletEvent) -> Pointer:
        earlier = self.pointer
        self.pointer = Pointer(
            self._in_picture(event.position()),
            pressure=event.pressure() if isinstance(event, QTabletEvent) else 1.0,
            shift=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier),
            eraser=event.pointerType() == QPointingDevice.PointerType.Eraser,
            control=bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier),
            alt=bool(event.modifiers() & Qt.KeyboardModifier.AltModifier),
        )
        self.hovered.emit()
        earlier = earlier or self.pointer
        reach = (self._tool_in_use or self._tool).reach(earlier if earlier.shift else self.pointer)
        if reach is None:
            self.update()
        else:
            self._update_area(QRectF(earlier.position, self.pointer.position).normalized(), reach)
        return self.pointer

    def enterEvent(self, event: QEnterEvent) -> None:
        # Held keys should work without a click first, but not at the cost of a half-typed number.
        if not isinstance(QApplication.focusWidget(), QAbstractSpinBox):
            self.setFocus()

    def leaveEvent(self, event: QEvent) -> None:
        self.pointer = None
        self.hovered.emit()
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._hold_key(event, True)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self._hold_key(event, False)

    def _hold_key(self, event: QKeyEvent, held: bool) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._space_held = held
            self._update_cursor()
            self.update()
        elif event.key() == Qt.Key.Key_Backslash and not event.isAutoRepeat():
            self.before_held.emit(held)
        else:
            event.ignore()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        # Whatever is held will be let go elsewhere, and the canvas would never hear of it.
        self._space_held, self._pan_from = False, None
        self.before_held.emit(False)
        self._update_cursor()
        self.finish_gesture()

    def _update_cursor(self) -> None:
        if self._pan_from is not None:
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
        else:
            self.setCursor(Qt.CursorShape.OpenHandCursor if self._space_held else self._tool.cursor)


def _tell_menu_bar_that_alt_was_used() -> None:
    """It takes the keys when Alt is let go, unless it has seen the mouse meanwhile. A pen does not count."""
    none, at = Qt.MouseButton.NoButton, QPointF()
    move = QMouseEvent(QEvent.Type.MouseMove, at, at, none, none, Qt.KeyboardModifier.AltModifier)
    QApplication.sendEvent(QObject(), move)


def _checkerboard() -> QBrush:
    squares = QPixmap(16, 16)
    squares.fill(QColor("#999999"))
    with QPainter(squares) as painter:
        for corner in (0, 8):
            painter.fillRect(corner, corner, 8, 8, QColor("#666666"))
    return QBrush(squares)
