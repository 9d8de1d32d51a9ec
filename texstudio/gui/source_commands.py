"""Commands on the shelf: adding sources by dialog, drop or paste, adjusting them, and removing them."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from PySide6.QtCore import QMimeData, QObject
from PySide6.QtGui import QIcon, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress, Progress
from texstudio.document.sources import Source
from texstudio.files.images import read_image
from texstudio.files.samples import TEXTURES, sample_path
from texstudio.gui import dialogs, incoming
from texstudio.gui.controls import action, add_actions
from texstudio.gui.incoming import Reader
from texstudio.gui.notice import Notice
from texstudio.gui.session import Session
from texstudio.gui.shelf import Shelf
from texstudio.gui.source_dialog import SourceDialog


class Shelved(Protocol):
    """A document with a shelf. Its session's snapshots have a `recipe` and `thumbnails`."""

    @property
    def shape(self) -> tuple[int, int]: ...

    def add_sources(self, sources: Sequence[Source], progress: OnProgress) -> None: ...

    def replace_source(self, old: Source, new: Source, progress: OnProgress) -> None: ...

    def remove_source(self, source: Source, progress: OnProgress) -> None: ...


class SourceCommands(QObject):
    def __init__(
        self,
        owner: QWidget,
        session: Session[Any],
        notice: Notice,
        first: int = 0,
        needs_engine: bool = False,
    ) -> None:
        """`first` is the source that is chosen at the start."""
        super().__init__(owner)
        self._owner, self._notice, self._first = owner, notice, first
        self._edit = partial(session.edit, needs_engine=needs_engine)
        add = action(owner, "Add from File…", "Add textures from image files", self._ask_to_add, "Ctrl+I")
        self.paste = paste = action(
            owner, "Paste", "Add the copied image", self._paste, QKeySequence.StandardKey.Paste
        )
        on_chosen = [
            action(
                owner, "Adjust…", "Crop, scale, rotate or relight the chosen source", self._adjust, "Ctrl+J"
            ),
            action(owner, "Replace from File…", "Put another texture in its place", self._replace),
            action(owner, "Remove", "Take the chosen source off the shelf", self._remove),
        ]
        samples = QMenu("Add a Sample", owner)
        for name in TEXTURES:
            sample = action(owner, name, "Add this texture", partial(self.add_files, [sample_path(name)]))
            sample.setIcon(QIcon(str(sample_path(name))))
            samples.addAction(sample)
        add_menu = QMenu(owner)
        add_actions(add_menu, [add, paste, None, *samples.actions()])
        self.menu = [add, samples.menuAction(), paste, None, *on_chosen]
        self.shelf = Shelf(add_menu, on_chosen)
        self.shelf.adjust_requested.connect(self._adjust)
        session.changed.connect(self._show)

    def add_files(self, paths: Sequence[Path]) -> None:
        self.add(incoming.file_readers(paths))

    def add_data(self, data: QMimeData) -> None:
        """Add what was dropped or pasted."""
        if readers := incoming.data_readers(data):
            self.add(readers)
        else:
            self._notice.flash(incoming.NOTHING_TO_PASTE)

    def add(self, readers: Sequence[Reader]) -> None:
        def add(document: Shelved, progress: OnProgress) -> tuple[int, list[str], list[str]]:
            sources, notes, errors = [], [], []
            for index, reader in enumerate(readers):
                progress(Progress(index / len(readers), reader[0]))
                try:
                    source, its_notes = _read_source(reader, document)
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

    def _adjust(self) -> None:
        old = self.shelf.source
        dialog = SourceDialog(self._owner, old)
        is_accepted, new = dialogs.run_once(dialog), dialog.source
        if is_accepted and (new.crop, new.adjustments) != (old.crop, old.adjustments):
            self._edit("Adjusting", lambda document, report: document.replace_source(old, new, report))

    def _replace(self) -> None:
        old = self.shelf.source

        def replace(path: Path, document: Shelved, progress: OnProgress) -> list[str]:
            new, notes = _read_source((path.stem, partial(read_image, path)), document)
            document.replace_source(old, new, progress)
            return notes

        for path in dialogs.ask_for_images(self._owner, f"Replace {old.name}", several=False):
            self._edit("Replacing", partial(replace, path), self._flash)

    def _remove(self) -> None:
        source = self.shelf.source
        self._edit("Removing", lambda document, report: document.remove_source(source, report))

    def _flash(self, notes: list[str]) -> None:
        self._notice.flash(" ".join(notes))

    def _show(self, snapshot: Any) -> None:
        is_first = not self.shelf.sources
        self.shelf.show_sources(snapshot.recipe.sources, snapshot.thumbnails)
        if is_first:
            self.shelf.choose(self._first)


def _read_source(reader: Reader, document: Shelved) -> tuple[Source, list[str]]:
    name, read = reader
    picture = read()
    source = Source.from_picture(name, picture).suited_to(document.shape)
    source.check_usable()
    notes = list(picture.notes)
    if (scale := source.adjustments.scale) != 100:
        notes.append(f"{name} is scaled to {scale}% to suit the canvas. Double-click it to change that.")
    return source, notes
