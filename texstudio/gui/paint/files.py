"""Paint's File menu: imports and exports."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QInputDialog

from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.document.paint import exports
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.mixture import Mixture
from texstudio.document.paint.variants import export_variants
from texstudio.files.folders import by_number
from texstudio.files.tables import read_table
from texstudio.gui.paint.session import PaintSession
from texstudio.gui.sources.export import ask_to_export
from texstudio.gui.tiles.dialog import open_tile_set
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import action
from texstudio.gui.workspace import Workspace
from texstudio.jobs.tiles.variants import MOST_VARIANTS
from texstudio.materials.material import Material

Export = Callable[[Path, Mixture], Sequence[str]]
Paths = Callable[[Path, Sequence[Material]], list[Path]]  # the files that an export of these sources writes


class FileCommands:
    def __init__(self, owner: Workspace, session: PaintSession, project_name: Callable[[], str]) -> None:
        self._owner, self._session, self._project_name = owner, session, project_name
        command = partial(action, owner)
        self.export_image = command(
            "Export Image…",
            "Write the picture with its maps, for a game engine or any other program",
            self._export_image,
            "Ctrl+E",
        )
        self.menu = [
            self.export_image,
            command(
                "Export Variants…",
                "Write several tiles of this painting that differ inside, and meet each other",
                self._export_variants,
            ),
            command(
                "Export Tile Set…",
                "Grow terrain tiles or variants from the sources, for Tiled or Godot",
                lambda: open_tile_set(owner, project_name(), session.display.state.recipe.sources),
            ),
            command(
                "Export Source Masks…",
                "Write a grey mask for each source, white where it landed",
                partial(
                    self._export, "Export Source Masks", "-mask", exports.export_masks, exports.mask_paths
                ),
            ),
            command(
                "Export Splat Map…",
                "Write where each layer landed in the red, green, blue and alpha of a picture, for a terrain",
                partial(
                    self._export, "Export Splat Map", "-splat", exports.export_splats, exports.splat_paths
                ),
            ),
            None,
            command(
                "Import Table…",
                "Use a splat map, a painted image, or one grey mask for each layer",
                self._import_table,
            ),
            command(
                "Export Table…",
                "Write what you painted as one image, in the sources' colours",
                partial(self._export, "Export Table", "-table", exports.export_table),
            ),
            command(
                "Export Table as Masks…",
                "Write what you painted as a grey image for each source",
                partial(
                    self._export, "Export Table", "-table", exports.export_table_masks, exports.mask_paths
                ),
            ),
        ]

    def _import_table(self) -> None:
        paths = sorted(dialogs.ask_for_images(self._owner, "Import Table", several=True), key=by_number)

        def import_table(painting: PaintDocument, progress: OnProgress) -> None:
            count = painting.mixture.grown_numbers[-1] + 1  # decals on top take no part
            painting.set_table(read_table(paths, count), "Import Table", progress)

        if paths:
            self._session.edit("Importing", import_table)

    def _export_image(self) -> None:
        display = self._session.display
        state = display.state
        if chosen := ask_to_export(
            self._owner, self._project_name(), state.materials, display.painted(), state.shape
        ):
            path, how = chosen
            self._owner.export(
                path.name,
                lambda painting: exports.export_image(path, painting.mixture, how=how),
                needs_engine=True,
            )

    def _export_variants(self) -> None:
        display, owner = self._session.display, self._owner
        state = display.state
        if not state.recipe.tile:
            dialogs.tell(owner, "Variants are tiles that meet each other. Set Tiles, under Canvas, first.")
            return
        count, is_accepted = QInputDialog.getInt(owner, "Export Variants", "How many?", 4, 2, MOST_VARIANTS)
        name, painted = self._project_name(), display.painted()
        if is_accepted and (
            chosen := ask_to_export(owner, name, state.materials, painted, state.shape, count)
        ):
            path, how = chosen
            owner.export(
                f"{count} variants",
                lambda painting: export_variants(path, painting.mixture, count, how),
                needs_engine=True,
            )

    def _export(self, title: str, ending: str, export: Export, paths_of: Paths | None = None) -> None:
        path = self._owner.ask_for_image_path(title, self._project_name() + ending)
        if path is None:
            return
        sources = self._session.display.state.recipe.sources
        try:
            paths = paths_of(path, sources) if paths_of else [path]
        except InputError as error:
            dialogs.tell(self._owner, str(error))
            return
        if not dialogs.ask_to_replace(self._owner, (each for each in paths if each != path)):
            return
        written = paths[0].name + (f" and {len(paths) - 1} more" if len(paths) > 1 else "")
        self._owner.export(written, lambda painting: export(path, painting.mixture), needs_engine=True)
