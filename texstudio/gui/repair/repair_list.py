"""The list of repairs, the latest on top, with what can be done to the chosen one."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from texstudio.document.repair import reworking
from texstudio.document.repair.display import RepairSnapshot
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.editor import Chosen
from texstudio.document.repair.repairs import EVERYWHERE, Repair
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.widgets.controls import NumberSlider, action, button_for, describe_widget, label
from texstudio.gui.widgets.settings_form import column_in
from texstudio.gui.widgets.side_panel import side_by_side

_HEIGHT = 330


class RepairList(QWidget):
    pointed = Signal(object)  # the Repair under the pointer, or None
    sought = Signal(object)  # one to bring into view

    def __init__(self, session: RepairSession) -> None:
        super().__init__()
        self._session = session
        self._repairs: tuple[Repair, ...] = ()  # in the order of the rows
        self.rows = rows = _Rows()
        tip = "Point at a repair to see its outline, and double-click to go there. Untick it to hide it."
        describe_widget(rows, "Repairs", tip)
        rows.itemEntered.connect(lambda item: self.pointed.emit(self._repair_of(item)))
        rows.viewportEntered.connect(partial(self.pointed.emit, None))
        rows.left.connect(partial(self.pointed.emit, None))
        rows.itemDoubleClicked.connect(lambda item: self.sought.emit(self._repair_of(item)))
        rows.itemSelectionChanged.connect(self._choose)
        rows.itemClicked.connect(self._choose)  # all of a repair of which one hole was chosen
        rows.itemChanged.connect(self._tick)

        tip = "How much of the chosen repair shows. The rest is what it covers."
        self.opacity = NumberSlider("Opacity", tip, (0, 100), 100, unit="%", stacked=True)
        self.opacity.changed.connect(self._fade)
        session.keep_shown(self.opacity, _opacity_in)
        tip, on_chosen = "Take the chosen repair out, and mark where it was", self._on_chosen
        self.to_marks = action(self, "Back to Marks", tip, partial(on_chosen, reworking.turn_into_marks))
        tip = "Take the chosen repair out"
        self.delete = action(rows, "Delete", tip, partial(on_chosen, reworking.delete), "Del", "Backspace")

        self._empty = label("Each repair will be listed here, to hide, fade or delete at any time.", "quiet")
        self._empty.setWordWrap(True)
        buttons = side_by_side(button_for(self.to_marks), button_for(self.delete))
        column = column_in(self)
        for each in (self._empty, rows, self.opacity, buttons):
            column.addWidget(each)
        session.changed.connect(self._show)
        session.worker.finished.connect(self._show_choices)

    def _repair_of(self, item: QListWidgetItem) -> Repair:
        return self._repairs[self.rows.row(item)]

    def _choose(self) -> None:
        for item in self.rows.selectedItems():
            chosen = Chosen(self._repair_of(item).number)
            self._session.edit("Choosing", partial(_set_chosen, chosen), cancellable=False)

    def _tick(self, item: QListWidgetItem) -> None:
        number, is_shown = self._repair_of(item).number, item.checkState() == Qt.CheckState.Checked
        self._session.edit("Hiding", lambda document, _: reworking.set_shown(document, number, is_shown))

    def _fade(self, percent: float) -> None:
        self._session.edit(
            "Fading", lambda document, _: reworking.set_opacity(document, int(percent)), key="fade"
        )

    def _on_chosen(self, edit: Callable[[RepairDocument, int], None]) -> None:
        if chosen := self._session.state.chosen:
            self._session.edit("Changing", lambda document, _: edit(document, chosen.number))

    def _show(self, state: RepairSnapshot) -> None:
        if state.repairs[::-1] != self._repairs:
            self._repairs = state.repairs[::-1]
            self.pointed.emit(None)
            with QSignalBlocker(self.rows):
                while self.rows.count() > len(self._repairs):
                    self.rows.takeItem(0)
                while self.rows.count() < len(self._repairs):
                    self.rows.insertItem(0, "")
                for row, each in enumerate(self._repairs):
                    self.rows.item(row).setText(each.title + f"  ·  {each.opacity}%" * (each.opacity < 100))
        self._empty.setHidden(bool(state.repairs))
        kind = state.chosen and state.chosen.kind
        self.delete.setEnabled(kind not in (None, "extend"))
        self.to_marks.setEnabled(kind not in (None, "extend", "tileable", *EVERYWHERE))

    def _show_choices(self) -> None:
        """The ticks and the chosen row, but not while the user's own change is on the way."""
        if (state := self._session.state) is None or not self._session.is_settled:
            return
        with QSignalBlocker(self.rows):
            for row, each in enumerate(self._repairs):
                item = self.rows.item(row)
                is_chosen = state.chosen is not None and state.chosen.number == each.number
                if each.kind != "extend":
                    item.setCheckState(Qt.CheckState.Checked if each.is_shown else Qt.CheckState.Unchecked)
                else:
                    item.setData(Qt.ItemDataRole.CheckStateRole, None)
                if is_chosen != item.isSelected():
                    self.rows.setCurrentRow(row if is_chosen else self.rows.currentRow())
                    item.setSelected(is_chosen)


class _Rows(QListWidget):
    left = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setMouseTracking(True)
        self.setUniformItemSizes(True)
        self.setFixedHeight(_HEIGHT)

    def leaveEvent(self, event: QEvent) -> None:
        self.left.emit()


def _set_chosen(chosen: Chosen, document: RepairDocument, _: object) -> None:
    document.chosen = chosen


def _opacity_in(state: RepairSnapshot) -> int | None:
    return state.chosen.opacity if state.chosen and state.chosen.kind != "extend" else None
