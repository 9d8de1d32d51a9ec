"""Paint's Layers menu: adding layers, decals and presets, and rearranging them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu

from texstudio.core.run import OnProgress
from texstudio.document.history import Step
from texstudio.document.paint import stacking
from texstudio.document.paint.dabs import mask_of
from texstudio.document.paint.display import Snapshot
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.mixture import Mixture
from texstudio.document.paint.presets import PRESETS
from texstudio.document.recipe import real_sample
from texstudio.document.splitting import split_source
from texstudio.files.materials import read_material
from texstudio.files.samples import DECALS
from texstudio.gui.paint.layer_list import LayerList
from texstudio.gui.paint.library import Library
from texstudio.gui.paint.session import PaintSession
from texstudio.gui.shell.preferences import PreferenceFile
from texstudio.gui.shell.theme import icon
from texstudio.gui.sources.commands import SourceCommands, SourceReader
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import action, add_actions
from texstudio.gui.workspace import Workspace
from texstudio.layers.layer import AnyLayer, Decal, plain_colour

_GREY = 160, 160, 160


class LayerCommands(QObject):
    placed = Signal()  # a decal has been added, and is waiting to be moved

    def __init__(
        self,
        owner: Workspace,
        session: PaintSession,
        sources: SourceCommands,
        shelf: LayerList,
        preferences: PreferenceFile,
    ) -> None:
        super().__init__(owner)
        self._owner, self._session, self._sources, self._shelf = owner, session, sources, shelf
        self._preferences = preferences
        command = partial(action, owner)
        colour = ("colour", partial(plain_colour, _GREY))
        adding = [
            command(
                "Add from Library…",
                "Choose among the samples and your own folders",
                self._add_from_library,
                "Ctrl+L",
            ),
            sources.from_file,
            sources.paste,
            command(
                "Add a Colour", "Add a layer of one plain colour", partial(sources.add_sources, [colour])
            ),
            command(
                "Add a Decal…",
                "Place a picture once, with its maps, such as a poster or a drain",
                self._ask_for_decal,
            ),
        ]
        presets = [
            command(name, each.tip, partial(self._add, name, each.layer)) for name, each in PRESETS.items()
        ]
        presets += [
            command(name.title(), "Place this decal", partial(self._add_decal, partial(real_sample, name)))
            for name in DECALS
        ]
        preset_menu = QMenu("Add a Preset", owner)
        add_actions(preset_menu, presets)

        adjust, from_file, remove = sources.on_chosen
        remove.setIcon(icon("trash-can-outline"))
        remove.setIconVisibleInMenu(False)
        duplicate = command(
            "Duplicate", "Add a copy of the chosen layer", self._duplicate, "Ctrl+D", icon_name="content-copy"
        )
        swap = command(
            "Replace from Library…",
            "Put another material in its place",
            self._replace_from_library,
            "Ctrl+Shift+L",
            icon_name="swap-horizontal",
        )
        hide = command(
            "Hide or Show", "Hide the chosen layer, or show it again", lambda: self._toggle(shelf.chosen), "H"
        )
        self.moves = [
            command(
                name,
                "Move the chosen layer in the stack. You can also drag it",
                partial(self._nudge, step),
                key,
            )
            for name, step, key in (("Move Up", 1, "Ctrl+]"), ("Move Down", -1, "Ctrl+["))
        ]
        self._masks = [
            command(
                "Fill Mask",
                "Paint the chosen layer everywhere",
                partial(self._remask, "Fill Mask", lambda mask: mask | 255),
            ),
            command(
                "Clear Mask",
                "Erase the chosen layer everywhere",
                partial(self._remask, "Clear Mask", np.zeros_like),
            ),
            command(
                "Invert Mask",
                "Swap what is painted and what is not",
                partial(self._remask, "Invert Mask", np.invert),
            ),
        ]
        self._splitting = QMenu("Split into Sources", owner)
        tip = "Find this many materials in the layer's photo, and give each a layer of its own"
        add_actions(
            self._splitting,
            [command(f"{count} Materials", tip, partial(self._split, count)) for count in range(2, 7)],
        )
        on_chosen = [
            adjust,
            swap,
            from_file,
            self._splitting.menuAction(),
            None,
            duplicate,
            hide,
            *self.moves,
            remove,
            None,
            *self._masks,
            None,
            sources.derive,
        ]
        self.menu = [*adding, preset_menu.menuAction(), None, *on_chosen]
        for menu, actions in (sources.add_menu, [*adding, None, *presets]), (shelf.context_menu, on_chosen):
            for each in menu.actions():
                menu.removeAction(each)
            add_actions(menu, actions)
        shelf.buttons = [swap, duplicate, remove]
        shelf.eye_clicked.connect(self._toggle)
        shelf.moved.connect(self._move)
        shelf.chose.connect(self._offer)
        session.changed.connect(self._show)

    def _show(self, snapshot: Snapshot) -> None:
        self._shelf.show_layers(snapshot.layers)
        self._offer()

    def _offer(self) -> None:
        if self._shelf.layers:
            self._splitting.setEnabled(not isinstance(self._shelf.layer, Decal))
            for each in self._masks:
                each.setEnabled(self._shelf.chosen > 0 and not isinstance(self._shelf.layer, Decal))

    def _add(self, name: str, make: Callable[[Mixture], AnyLayer]) -> None:
        def choose(_: object) -> None:
            self._shelf.choose(len(self._shelf.layers) - 1)
            if isinstance(self._shelf.layer, Decal):
                self.placed.emit()

        self._session.restack(f"Add {name}", lambda old: stacking.added(old, [make(old)]), choose)

    def _add_decal(self, read: SourceReader) -> None:
        self._add("Decal", lambda old: stacking.decal_of(old, read()))

    def _ask_for_decal(self) -> None:
        for path in dialogs.ask_for_images(self._owner, "Add a Decal"):
            self._add_decal(partial(read_material, Path(path)))

    def _add_from_library(self) -> None:
        self._sources.add_sources(Library(self._owner, "Add", self._preferences).ask())

    def _replace_from_library(self) -> None:
        for _, read in Library(self._owner, f"Replace {self._shelf.source.name}", self._preferences).ask():
            self._sources.replace_chosen(read)

    def _duplicate(self) -> None:
        number = self._shelf.chosen
        self._session.restack(
            "Duplicate",
            lambda old: stacking.duplicated(old, number),
            lambda _: self._shelf.choose(number + 1),
        )

    def _split(self, count: int) -> None:
        number = self._shelf.chosen

        def split(painting: PaintDocument, progress: OnProgress) -> None:
            parts = split_source(painting.layer(painting.paintable(number)).source, count, progress)
            painting.go_on(
                Step("Split into Sources"), stacking.split(painting.mixture, number, parts), progress
            )

        self._session.edit("Splitting", split, needs_engine=True)

    def _toggle(self, number: int) -> None:
        name = "Show" if self._shelf.layers[number].hidden else "Hide"
        self._session.restack(
            name, lambda old: stacking.adjusted(old, number, hidden=not stacking.layer_of(old, number).hidden)
        )

    def _nudge(self, step: int) -> None:
        self._move(self._shelf.chosen, self._shelf.chosen + step)

    def _move(self, number: int, place: int) -> None:
        self._session.restack("Reorder", lambda old: stacking.moved_to(old, number, place))

    def _remask(self, name: str, change: Callable[[np.ndarray], np.ndarray]) -> None:
        number = self._shelf.chosen
        self._session.restack(
            name, lambda old: stacking.adjusted(old, number, mask=change(mask_of(old, number)))
        )
