"""The Tile Set dialog: choose terrains, see a random map of them, and export it for a map editor."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QCheckBox, QDialog, QHBoxLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress, Progress
from texstudio.document.tile_sets import SIDES, Choices, export_images, export_set, shown
from texstudio.files.colour import to_display
from texstudio.files.tile_sets import EDITORS, paths_for
from texstudio.gui.canvas.raster import Raster, as_qimage
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.sources.export import ask_to_export
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import NumberSlider, WordPicker, button, check_box, label
from texstudio.gui.widgets.side_panel import SidePanel
from texstudio.gui.worker import Job, Kind, Worker
from texstudio.jobs.tiles.terrains import MOST_TERRAINS, SPAN, VARIANTS
from texstudio.jobs.tiles.variants import MOST_VARIANTS
from texstudio.materials.material import Material
from texstudio.tiles.tile_set import TileSet

if TYPE_CHECKING:
    from texstudio.gui.workspace import Workspace

_VIEWS = "A random map", "The tiles"
_LONGEST_NAME = 150  # pixels


def open_tile_set(owner: Workspace, name: str, sources: Sequence[Material]) -> None:
    """`name` is proposed for the export. The first two sources are ticked."""
    dialogs.run_once(TileSetDialog(owner, name, sources))


class TileSetDialog(QDialog):
    def __init__(self, owner: Workspace, name: str, sources: Sequence[Material]) -> None:
        super().__init__(owner)
        self.setWindowTitle("Tile Set")
        self._owner, self._name, self._seed, self._map_seed = owner, name, 0, 0
        self.tiles: TileSet | None = None  # while they are those that the controls ask for
        self.worker, self.canvas = Worker(self), Canvas()
        self.status, self._bar = label(role="quiet"), QProgressBar(maximum=100, textVisible=False)
        self.status.setWordWrap(True)
        self._bar.setFixedWidth(140)
        self._bar.setAccessibleName("Progress")
        self.terrains = {source: self._tick(source, number < 2) for number, source in enumerate(sources)}
        self.side = WordPicker(
            "Tile size", "The width and height of one tile.", [f"{each} px" for each in SIDES]
        )
        self.side.show_value("128 px")
        self.span = NumberSlider(
            "A source spans",
            "Sources are scaled down to span this many tiles, so more gives larger stones. Pixel art stays.",
            (0.5, 8),
            SPAN,
            unit="tiles",
            decimals=1,
            stacked=True,
        )
        tip = "How many tiles there are for each set of corners. More repeat less."
        self.variants = NumberSlider("Variants", tip, (1, MOST_VARIANTS), VARIANTS, stacked=True)
        self.reroll = button(
            "Reroll", "Grow other tiles from the same sources", self._reroll, "dice-5-outline"
        )
        self.view = WordPicker("Show", "A map laid at random from the tiles, or all the tiles.", _VIEWS)
        self.shuffle = button("Another Map", "Lay the same tiles out differently", self._shuffle)
        self.images = button(
            "Export as Images…", "Write each variant as a picture with its maps", self._export_images
        )
        self.export = button("Export…", "Write the set for Tiled or Godot", self._export, "export-variant")
        self._lay_out()

        for each in (self.side, self.span, self.variants):
            each.committed.connect(self._grow)
        self.view.committed.connect(self._draw)
        self.worker.progressed.connect(self._show_progress)
        self.worker.finished.connect(self._follow)
        self.worker.failed.connect(self.status.setText)
        self.finished.connect(self.worker.close)
        self._grow()

    @property
    def _chosen(self) -> tuple[Material, ...]:
        return tuple(source for source, box in self.terrains.items() if box.isChecked())

    def _tick(self, source: Material, is_on: bool) -> QCheckBox:
        box = check_box("", f"Make {source.name} one of the terrains.")
        text = box.fontMetrics().elidedText(source.name, Qt.TextElideMode.ElideMiddle, _LONGEST_NAME)
        box.setText(text.replace("&", "&&"))
        box.setAccessibleName(source.name)
        swatch = to_display(source.swatch, source.profile)
        box.setIcon(QIcon(QPixmap.fromImage(as_qimage(swatch).copy())))
        box.setChecked(is_on)
        box.clicked.connect(self._grow)
        return box

    def _lay_out(self) -> None:
        panel, close = (
            SidePanel(),
            button("Close", "Go back. The set is not kept in the project", self.reject),
        )
        sections: dict[str, list[QWidget]] = {
            "Terrains": list(self.terrains.values()),
            "Tiles": [self.side, self.span, self.variants, self.reroll, self.images],
            "Preview": [self.view, self.shuffle],
        }
        panel.lay_out(sections, [close, self.export])
        for each in panel.findChildren(QPushButton):
            each.setAutoDefault(False)  # Enter is for the number boxes
        foot, left, row = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        foot.setContentsMargins(12, 8, 12, 12)
        foot.addWidget(self.status, 1)
        foot.addWidget(self._bar)
        left.addWidget(self.canvas, 1)
        left.addLayout(foot)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addLayout(left, 1)
        row.addWidget(panel)
        self.resize(self._owner.window().size() * 0.92)

    def _grow(self) -> None:
        side = SIDES[self.side.box.currentIndex()]
        choices = Choices(self._chosen, side, round(self.variants.value()), self.span.value(), self._seed)

        def grow(progress: OnProgress) -> TileSet:
            self._owner.session.compiler.wait(progress, "patch")
            return choices.grow(progress)

        def take(tiles: TileSet) -> None:
            if not job.cancelled:
                self.tiles = tiles
                self.status.setText(f"{len(tiles.corners)} tiles of {side} × {side} px.")
                self._draw()

        self.tiles, job = None, Job(grow, take, key="grow")
        self.status.setText("Growing the tiles…")
        self._submit(job)

    def _draw(self) -> None:
        if (tiles := self.tiles) is not None:
            seed = None if self.view.box.currentIndex() else self._map_seed
            self._submit(Job(lambda _: Raster(shown(tiles, seed)).prepared(), self._show, key="draw"))

    def _show(self, raster: Raster) -> None:
        self.canvas.show_rasters((raster.pixels.shape[0], raster.pixels.shape[1]), [(raster, 1.0)])

    def _reroll(self) -> None:
        self._seed += 1
        self._grow()

    def _shuffle(self) -> None:
        self._map_seed += 1
        self._draw()

    def _export(self) -> None:
        formats = {f"{editor} tile set": [suffix] for suffix, editor in EDITORS.items()}
        if self.tiles is None or not (
            path := dialogs.ask_to_save(self, "Export Tile Set", self._name, formats)
        ):
            return
        try:
            _, *others = paths_for(path, list(self.tiles.atlas.maps))
        except InputError as error:
            dialogs.tell(self, str(error))
            return
        if dialogs.ask_to_replace(self, others):
            self._write(partial(export_set, path, self.tiles))

    def _export_images(self) -> None:
        if (tiles := self.tiles) is None:
            return
        count, sources = len(tiles.corners), [tiles.atlas]
        if chosen := ask_to_export(self._owner, self._name, sources, sources, tiles.shape, variants=count):
            self._write(partial(export_images, *chosen, tiles))

    def _write(self, write: Callable[[], str]) -> None:
        self.status.setText("Exporting…")
        self._submit(Job(lambda _: write(), self.status.setText, kind=Kind.WRITE, cancellable=False))

    def _submit(self, job: Job) -> None:
        self._bar.setValue(0)
        self.worker.submit(job)
        self._follow()

    def _show_progress(self, _: Job, step: Progress) -> None:
        self._bar.setValue(round(100 * step.fraction))

    def _follow(self) -> None:
        count, is_ready = len(self._chosen), self.tiles is not None
        for box in self.terrains.values():  # there must be from one to four
            box.setEnabled(count > 1 if box.isChecked() else count < MOST_TERRAINS)
        self._bar.setVisible(bool(self.worker.jobs))
        self.images.setVisible(count == 1)
        self.images.setEnabled(is_ready)
        self.export.setEnabled(is_ready)
        self.shuffle.setEnabled(is_ready and not self.view.box.currentIndex())
