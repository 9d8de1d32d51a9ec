"""The texture, the map and the tree, side by side and linked."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from texstudio.document.structure.display import StudySnapshot, Task
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.structure.map_view import MapView
from texstudio.gui.structure.panel import listed
from texstudio.gui.structure.session import StructureSession
from texstudio.gui.structure.texture_view import TextureView
from texstudio.gui.structure.tree_view import TreeView
from texstudio.gui.widgets.controls import label
from texstudio.structure.model import Node
from texstudio.structure.offsets import half_plane_at


class Views(QWidget):
    _state: StudySnapshot  # from the first `show_state` on

    def __init__(self, session: StructureSession, canvas: Canvas) -> None:
        super().__init__()
        self.texture = TextureView(
            canvas, lambda region: session.change(lambda study: study.set_region(region))
        )
        self.map, self.tree = MapView(), TreeView()
        self.entropies = np.empty((0, 0))  # the map so far
        self.map.toggled.connect(lambda cell: session.change(lambda study: study.toggle(cell)))
        self.tree.chosen.connect(
            # A tree that is still growing may finish first, or the click would wipe it.
            lambda parents: session.change(
                lambda study: study.choose(parents), waits=self._state.model is None
            )
        )
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 0, 0, 4)
        grid.setVerticalSpacing(4)
        self.readouts = {view: label(role="quiet") for view in (canvas, self.map, self.tree)}
        for column, ((view, readout), share) in enumerate(
            zip(self.readouts.items(), (27, 40, 33), strict=True)
        ):
            grid.addWidget(label(view.accessibleName(), "heading"), 0, column)
            grid.addWidget(view, 1, column)
            grid.addWidget(readout, 2, column)
            grid.setColumnStretch(column, share)
            for each, height in ((readout, QSizePolicy.Policy.Fixed), (view, QSizePolicy.Policy.Ignored)):
                each.setSizePolicy(QSizePolicy.Policy.Ignored, height)
        grid.setRowStretch(1, 1)
        self.overlay = QWidget()  # for notices
        self.overlay.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        grid.addWidget(self.overlay, 1, 0, 1, 3)
        for plot in (self.map, self.tree):
            plot.cursor_moved.connect(self._describe)

    def show_state(self, state: StudySnapshot) -> None:
        self._state, choices = state, state.choices
        self.texture.show(choices.subject, choices.parents)
        self.map.show_choice(choices.subject.radius, choices.parents, half_plane_at(choices.half_plane))
        self.map.show_guide(state.first_order_map)
        unknown = np.full((2 * choices.subject.radius + 1,) * 2, np.nan)
        self._show(unknown if state.map is None else state.map, state.model.tree if state.model else ())

    def show_found(self, task: Task, found: Any) -> None:
        if task is Task.MAP and found.shape == self.entropies.shape:  # it may be from before a new radius
            self._show(found, self.tree.nodes)
        elif task in (Task.LEARN, Task.INSPECT) and isinstance(found, tuple):
            self._show(self.entropies, found)

    def _show(self, entropies: np.ndarray, nodes: Sequence[Node]) -> None:
        state, self.entropies = self._state, entropies
        self.map.show_gains((np.nan if state.entropy is None else state.entropy) - entropies)
        self.tree.show_tree(nodes)
        self.tree.show_choice(state.choices.parents, state.entropy)
        self._describe()

    def _describe(self) -> None:
        subject, cell, node = self._state.choices.subject, self.map.cell, self.tree.node
        _, _, rows, columns = subject.area
        texture = f"{'Region' if subject.region else subject.source.name}, {columns} × {rows} px"
        for readout, text in zip(
            self.readouts.values(), (texture, self._map_text(), self._tree_text()), strict=True
        ):
            readout.setText(text)
        self.texture.point_out([cell] if cell else node.parents if node else ())
        self.map.point_out(node.parents if node else ())

    def _map_text(self) -> str:
        state, cell = self._state, self.map.cell
        if cell is None:
            count = len(state.choices.parents)
            if count and state.map is None:
                return "Grey cells are still to be measured; they can be clicked"
            return (
                f"What each pixel would add to the {count} chosen"
                if count
                else "What each pixel tells by itself"
            )
        entropy = self.entropies[self.map.radius + cell[0], self.map.radius + cell[1]]
        if cell == (0, 0):
            return "The pixel to be predicted"
        if cell in state.choices.parents:
            return f"{listed((cell,))}: a parent. Click to remove it"
        if state.entropy is None or np.isnan(entropy):
            return f"{listed((cell,))}: not measured yet"
        return f"{listed((cell,))}: entropy {entropy:.3f}, gain {state.entropy - entropy:+.3f} bits".replace(
            "-", "−"
        )

    def _tree_text(self) -> str:
        model, nodes, node = self._state.model, self.tree.nodes, self.tree.node
        if node is not None:
            more = ", pruned" * node.pruned if node.held_out is None else f", {node.held_out:.3f} held out"
            return f"{node.entropy:.3f} bits{more}: {listed(node.parents) or 'no parents'}"
        if model is not None:
            return f"{len(nodes):,} sets; the best is of order {model.order}"
        return f"Searching: {len(nodes):,} sets so far" if nodes else "It grows after the map, or on Learn"
