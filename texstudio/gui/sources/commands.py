"""Commands on the shelf: adding sources by dialog, drop or paste, adjusting them, and removing them."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from PySide6.QtCore import QMimeData, QObject
from PySide6.QtGui import QAction, QIcon, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from texstudio.core.boxes import Shape
from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress, Progress
from texstudio.document.recipe import differences, sample_source
from texstudio.files.materials import read_material, without_companions
from texstudio.files.samples import MATERIALS, TEXTURES, sample_path
from texstudio.gui.session import Session
from texstudio.gui.shell.notice import Notice
from texstudio.gui.sources import incoming
from texstudio.gui.sources.dialog import SourceDialog
from texstudio.gui.sources.incoming import Reader
from texstudio.gui.sources.shelf import Shelf
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import action, add_actions
from texstudio.gui.worker import Job
from texstudio.materials.evening import needed_evening
from texstudio.materials.material import DERIVED, Material

SourceReader = Callable[[], Material]  # runs on the worker, and gives notes too


class Shelved(Protocol):
    """A document with a shelf. Its session's snapshots have a `recipe` and `thumbnails`."""

    @property
    def shape(self) -> tuple[int, int]: ...

    def add_sources(self, sources: Sequence[Material], progress: OnProgress) -> None: ...

    def replace_source(self, old: Material, new: Material, progress: OnProgress) -> None: ...

    def remove_source(self, source: Material, progress: OnProgress) -> None: ...


class SourceCommands(QObject):
    def __init__(
        self,
        owner: QWidget,
        session: Session[Any],
        notice: Notice,
        first: int = 0,
        needs_engine: bool = False,
        shelf: type[Shelf] = Shelf,
        sample: Callable[[str], Material] = sample_source,
    ) -> None:
        """`first` is the source that is chosen at the start. `sample` reads one by its name."""
        super().__init__(owner)
        self._owner, self._notice, self._first, self._read_sample = owner, notice, first, sample
        self._worker = session.worker
        self._removals: dict[Job, Material] = {}
        self._edit = partial(session.edit, needs_engine=needs_engine)
        self.from_file = add = action(
            owner, "Add from File…", "Add textures from image files", self._ask_to_add, "Ctrl+I"
        )
        self.paste = paste = action(
            owner, "Paste", "Add the copied image", self._paste, QKeySequence.StandardKey.Paste
        )
        self.on_chosen = on_chosen = [
            action(
                owner,
                "Adjust…",
                "Crop, straighten, scale, relight or tint the chosen source, or change its maps",
                self._adjust,
                "Ctrl+J",
            ),
            action(owner, "Replace from File…", "Put another texture in its place", self._replace),
            action(owner, "Remove", "Take the chosen one away", self._remove),
        ]
        self.derive = derive = action(
            owner,
            "Derive Missing Maps",
            "Give every source the height, normal, occlusion and roughness that it lacks",
            self._derive_maps,
        )
        samples = QMenu("Add a Sample", owner)
        add_actions(samples, [*map(self._sample, MATERIALS), None, *map(self._sample, TEXTURES)])
        self.add_menu = add_menu = QMenu(owner)
        add_actions(add_menu, [add, paste, None, *samples.actions()])
        self.menu = [add, samples.menuAction(), paste, None, *on_chosen, None, derive]
        self.shelf = shelf(add_menu, [*on_chosen, None, derive])
        self.shelf.adjust_requested.connect(self._adjust)
        session.changed.connect(self._show)

    def add_files(self, paths: Sequence[Path]) -> None:
        self.add_sources([(path.stem, partial(read_material, path)) for path in without_companions(paths)])

    def add_data(self, data: QMimeData) -> None:
        """Add what was dropped or pasted."""
        if paths := incoming.local_files(data):
            self.add_files(paths)
        elif readers := incoming.data_readers(data):
            self.add(readers)
        else:
            self._notice.flash(incoming.NOTHING_TO_PASTE)

    def add(self, readers: Sequence[Reader]) -> None:
        self.add_sources([(reader[0], partial(_without_maps, reader)) for reader in readers])

    def add_sources(self, readers: Sequence[tuple[str, SourceReader]]) -> None:
        def add(document: Shelved, progress: OnProgress) -> tuple[int, list[str], list[str]]:
            sources, notes, errors = [], [], []
            for index, (name, read) in enumerate(readers):
                progress(Progress(index / len(readers), name))
                try:
                    source, its_notes = read_source(read, document.shape)
                except InputError as error:  # one bad file should not keep out the others
                    errors.append(str(error))
                else:
                    sources.append(source)
                    notes += its_notes
            if sources:
                document.add_sources(sources, progress)
            return len(sources), notes, errors

        def report(outcome: tuple[int, list[str], list[str]]) -> None:
            added, notes, errors = outcome
            if added:
                self.shelf.choose(len(self.shelf.sources) - added)
            self._flash(notes)
            if errors:
                dialogs.tell(self._owner, "\n\n".join(errors))

        if readers:
            self._edit("Adding", add, report)

    def _ask_to_add(self) -> None:
        self.add_files(dialogs.ask_for_images(self._owner, "Add Sources", several=True))

    def _paste(self) -> None:
        self.add_data(incoming.clipboard())

    def _sample(self, name: str) -> QAction:
        tip = "Add this material, with its maps" if name in MATERIALS else "Add this texture"
        sample = action(
            self._owner, name, tip, lambda: self.add_sources([(name, partial(self._read_sample, name))])
        )
        sample.setIcon(QIcon(str(sample_path(name))))
        return sample

    def _adjust(self) -> None:
        old = self._chosen()
        dialog = SourceDialog(self._owner, old)
        is_accepted, new = dialogs.run_once(dialog), dialog.source
        if is_accepted and differences(old, new):
            self._edit("Adjusting", lambda document, report: document.replace_source(old, new, report))
        elif is_accepted and dialog.maps.source is not old:
            self._edit("Adjusting", lambda document, _: document.change_maps({old: new}))

    def _derive_maps(self) -> None:
        lacking = [each for each in self._staying() if set(DERIVED) - set(each.kinds)]
        if changes := {each: dataclasses.replace(each, derive_maps=True) for each in lacking}:
            note = "The missing maps are derived from height or brightness. Export now writes them too."
            self._edit(
                "Deriving", lambda document, _: document.change_maps(changes), lambda _: self._flash([note])
            )
        else:
            self._flash(["Every source has those maps already."])

    def replace_chosen(self, read: SourceReader) -> None:
        old = self._chosen()

        def replace(document: Shelved, progress: OnProgress) -> list[str]:
            new, notes = read_source(read, document.shape)
            document.replace_source(old, new, progress)
            return notes

        self._edit("Replacing", replace, self._flash)

    def _replace(self) -> None:
        for path in dialogs.ask_for_images(self._owner, f"Replace {self._chosen().name}", several=False):
            self.replace_chosen(partial(read_material, path))

    def _remove(self) -> None:
        source = self._chosen()
        if len(self._staying()) == 1:
            self._flash([f"{source.name} is the only source. Add another before removing it."])
            return
        job = self._edit("Removing", lambda document, report: document.remove_source(source, report))
        self._removals[job] = source

    def _staying(self) -> list[Material]:
        """The shelf still shows a source while the picture is grown again without it."""
        self._removals = {job: each for job, each in self._removals.items() if job in self._worker.jobs}
        return [each for each in self.shelf.sources if each not in self._removals.values()]

    def _chosen(self) -> Material:
        """The source that the shelf will have chosen, once the removals under way are done."""
        staying = self._staying() or self.shelf.sources
        return next(
            (each for each in self.shelf.sources[self.shelf.chosen :] if each in staying), staying[-1]
        )

    def _flash(self, notes: list[str]) -> None:
        self._notice.flash(" ".join(notes))

    def _show(self, snapshot: Any) -> None:
        is_first = not self.shelf.sources
        self.shelf.show_sources(snapshot.recipe.sources, snapshot.thumbnails)
        if is_first:
            self.shelf.choose(self._first)


def _without_maps(reader: Reader) -> Material:
    name, read = reader
    return Material.from_picture(name, read()).with_transparency_judged()


def read_source(read: SourceReader, canvas: Shape) -> tuple[Material, list[str]]:
    """A source for a canvas of this size, and what to tell the user about it."""
    source = (original := read()).suited_to(canvas)
    notes = [f"{source.name} came with maps: {', '.join(source.kinds)}."] if source.maps else []
    notes += (f"{source.name}: {note}" for note in source.notes)
    source.check_usable()
    if not source.maps and needed_evening(source.pixels):
        notes.append(f"{source.name} is unevenly lit. Double-click it to even that out.")
    if (scale := source.scale) != original.scale:
        notes.append(
            f"{source.name} is scaled to {scale}% to suit the canvas. Double-click it to change that."
        )
    return source, notes
