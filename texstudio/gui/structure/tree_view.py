"""The entropy tree, as in the paper's Figure 2d: each set's entropy against its size."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, Qt, Signal

from texstudio.figures.appearance import TREE_AXES, best_lineage, held_out_line
from texstudio.gui.shell import theme
from texstudio.gui.widgets.plots import BEST, CHOSEN, Plot
from texstudio.structure.model import Node
from texstudio.structure.offsets import Parents

_TIP = (
    "Each dot is a set of parents, joined to its best subset; lower predicts better. Grey sets were pruned. "
    "A diamond is the score of a set on parts of the texture that it never saw. "
    "Click a dot, or use the arrows and Space, to choose its set."
)
_HELD_OUT = "#cc79a7"
_REACH = 14  # how near the pointer must be to a node, in pixels on the screen


class TreeView(Plot):
    chosen = Signal(object)  # a set of parents

    def __init__(self) -> None:
        super().__init__("Entropy tree", _TIP, *TREE_AXES)
        self.nodes: Sequence[Node] = ()
        self.node: Node | None = None  # under the cursor
        self.places = np.empty((0, 2))  # of the nodes
        self._edges = {
            True: self.plot(pen=pg.mkPen(130, 130, 130, 28), connect="pairs"),
            False: self.plot(pen=pg.mkPen(91, 155, 217, 40), connect="pairs"),
        }
        self._lineage = self.plot(pen=pg.mkPen(BEST, width=1.5), antialias=True)
        self._order = pg.InfiniteLine(
            pen=pg.mkPen(theme.QUIET, style=Qt.PenStyle.DashLine),
            label="order {value:.0f}",
            labelOpts={"position": 0.96, "color": theme.TEXT},
        )
        self.addItem(self._order)
        self._dots = {True: self._add_dots(4, "#666666"), False: self._add_dots(5, theme.ACCENT)}
        self._held_out = self._add_dots(9, _HELD_OUT, symbol="d")
        self._best = self._add_dots(15, BEST, symbol="star")
        self._chosen = self._add_dots(17, None, pg.mkPen(CHOSEN, width=2.5))
        self._cursor = self._add_dots(11, None, pg.mkPen("white", width=2))
        # In the title's row, since any corner of the plot may hold nodes.
        self.legend = legend = pg.LegendItem(labelTextColor=theme.QUIET, colCount=3, horSpacing=2)
        legend.layout.setContentsMargins(0, 0, 0, 4)
        self.plotItem.layout.removeItem(self.plotItem.titleLabel)
        self.plotItem.layout.addItem(legend, 0, 1, Qt.AlignmentFlag.AlignRight)
        self.plotItem.layout.setRowFixedHeight(0, 26)
        for item, name in ((self._best, "best"), (self._chosen, "chosen"), (self._held_out, "held out")):
            legend.addItem(item, name)
        self._show_nodes(())

    def show_tree(self, nodes: Sequence[Node]) -> None:
        if nodes is not self.nodes:
            self._show_nodes(nodes)

    def show_choice(self, parents: Parents, entropy: float | None) -> None:
        """The ring is drawn for a set that the search never tried, too."""
        ring = [] if entropy is None or not self.nodes else [(len(parents), entropy)]
        self._chosen.setData(pos=np.reshape(ring, (-1, 2)))
        x, y = (
            np.vstack([self.places, held_out_line(self.nodes), *ring]).T
            if self.nodes
            else np.array([[0, 3], [0, 8]])
        )
        self.box.setRange(
            xRange=(-0.3, max(x.max(), 2) + 0.6), yRange=(y.min() - 0.02, y.max() + 0.02), padding=0.05
        )
        sizes = range(0, int(x.max()) + 2, 1 + int(x.max()) // 9)
        self.plotItem.getAxis("bottom").setTicks([[(size, str(size)) for size in sizes]])

    def point_at(self, spot: QPoint | None) -> None:
        if spot is None or not self.nodes:
            self._move_to(None)
            return
        point = self.box.mapSceneToView(self.mapToScene(spot))
        distances = np.hypot(*((self.places - (point.x(), point.y())) / self.box.viewPixelSize()).T)
        self._move_to(self.nodes[distances.argmin()] if distances.min() <= _REACH else None)

    def step(self, down: int, right: int) -> None:
        """Left and right go to the best set of the next size, up and down through those of one size."""
        if not self.nodes:
            return
        node = self.node or self.nodes[best_lineage(self.nodes)[0]]
        size = len(node.parents) + right
        if level := sorted(
            (each for each in self.nodes if len(each.parents) == size), key=lambda each: each.entropy
        ):
            self._move_to(level[0 if right else np.clip(level.index(node) - down, 0, len(level) - 1)])

    def pick(self) -> None:
        if self.node is not None:
            self.chosen.emit(self.node.parents)

    def _show_nodes(self, nodes: Sequence[Node]) -> None:
        self.nodes = nodes
        self.places = places = np.reshape([(len(each.parents), each.entropy) for each in nodes], (-1, 2))
        for is_pruned in (True, False):
            indices = [index for index, each in enumerate(nodes) if each.pruned == is_pruned]
            self._dots[is_pruned].setData(pos=places[indices])
            ends = [end for index in indices if index for end in (nodes[index].subset or 0, index)]
            self._edges[is_pruned].setData(*places[ends].T)
        lineage = best_lineage(nodes)
        self._lineage.setData(*places[lineage].T)
        self._best.setData(pos=places[lineage[:1]])
        self._held_out.setData(pos=held_out_line(nodes))
        self._order.setVisible(bool(nodes))
        self._order.setValue(len(lineage) - 1)
        if self.node not in nodes:
            self._move_to(None)

    def _move_to(self, node: Node | None) -> None:
        if node is not self.node:
            self.node = node
            self._cursor.setData(pos=np.reshape([(len(node.parents), node.entropy)] if node else [], (-1, 2)))
            self.cursor_moved.emit()

    def _add_dots(
        self, size: int, brush: str | None, pen: object = None, symbol: str = "o"
    ) -> pg.ScatterPlotItem:
        dots = pg.ScatterPlotItem(size=size, brush=pg.mkBrush(brush), pen=pg.mkPen(pen), symbol=symbol)
        self.addItem(dots)
        return dots
