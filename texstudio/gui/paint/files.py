"""Paint's File menu: projects, imports and exports."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from texstudio.core.run import OnProgress
from texstudio.document import exports, opening, project, table
from texstudio.document.mixture import Mixture, Recipe
from texstudio.document.painting import Painting
from texstudio.document.sources import Source
from texstudio.files.images import READ_SUFFIXES, WRITE_SUFFIXES, read_image
from texstudio.files.tables import read_table
from texstudio.gui import dialogs
from texstudio.gui.controls import action
from texstudio.gui.dialogs import Answer
from texstudio.gui.notice import Notice
from texstudio.gui.paint.session import Edit, Session, Then
from texstudio.gui.worker import Job

Export = Callable[[Path, Mixture], Sequence[str]]

_PROJECTS = "Texture Studio projects"


class FileCommands(QObject):
    renamed = Signal()

    def __init__(self, owner: QWidget, session: Session, notice: Notice) -> None:
        super().__init__(owner)
        self._owner, self._session, self._notice = owner, session, notice
        self._last_write: Job | None = None
        self.path: Path | None = None

        keys, command = QKeySequence.StandardKey, partial(action, owner)
        self.export_image = command(
            "Export Image…",
            "Write the picture to an image file",
            partial(self._export, "Export Image", "", exports.export_image),
            "Ctrl+E",
        )
        self.menu = [
            command("New", "Start on a blank canvas, with the same sources", self._new, keys.New),
            command("Open…", "Open a project", self._ask_to_open, keys.Open),
            command("Save", "Save the project, with its sources", self.save, keys.Save),
            command("Save As…", "Save the project under a new name", self._save_as, "Ctrl+Shift+S"),
            None,
            self.export_image,
            command(
                "Export Source Masks…",
                "Write a grey mask for each source, white where it landed",
                partial(self._export, "Export Source Masks", "-mask", exports.export_masks, per_source=True),
            ),
            None,
            command(
                "Import Table…", "Use a painted image, or one grey mask for each source", self._import_table
            ),
            command(
                "Export Table…",
                "Write what you painted as one image, in the sources' colours",
                partial(self._export, "Export Table", "-table", exports.export_table),
            ),
            command(
                "Export Table as Masks…",
                "Write what you painted as a grey image for each source",
                partial(self._export, "Export Table", "-table", exports.export_table_masks, per_source=True),
            ),
        ]

    @property
    def name(self) -> str:
        return self.path.stem if self.path else "Untitled"

    def start(self, paths: Sequence[Path]) -> None:
        """Open the project among `paths`, or start on its images, or failing those show the sample."""
        if projects := [path for path in paths if is_project(path)]:
            self._open(projects[0])
        elif paths:
            self._session.load("Opening", lambda _: _painting_from_images(paths))
        self._session.load("Opening", lambda _: Painting(opening.opening_mixture()), as_fallback=True)

    def open(self, path: Path) -> None:
        self.when_safe_to_leave(partial(self._open, path))

    def save(self, then: Callable[[], object] | None = None) -> None:
        if self.path is None:
            self._save_as(then)
        else:
            self._save_to(self.path, then)

    def when_safe_to_leave(self, leave: Callable[[], object]) -> None:
        """Call `leave` once the work is saved or given up; never, if the user would rather stay."""
        self._session.interrupting.emit()
        jobs = self._session.worker.jobs
        if self._last_write in jobs or any(not job.title for job in jobs):
            # Whether anything is unsaved is known only once the files are written and the dabs painted.
            again = Job(lambda _: None, lambda _: self.when_safe_to_leave(leave), "Finishing", key="leave")
            self._session.worker.submit(again)
            return
        if not self._owner.window().isWindowModified():
            leave()
            return
        answers = Answer.Save | Answer.Discard | Answer.Cancel
        answer = dialogs.ask(self._owner, f"Save the changes to {self.name}?", answers, Answer.Save)
        if answer == Answer.Save:
            self.save(leave)
        elif answer == Answer.Discard:
            leave()

    def _new(self) -> None:
        def start_afresh() -> None:
            state = self._session.display.state
            blank = Mixture(state.recipe, table.blank(len(state.recipe.sources), state.shape))
            self._session.load("Starting", lambda _: Painting(blank), lambda _: self._set_path(None))

        self.when_safe_to_leave(start_afresh)

    def _ask_to_open(self) -> None:
        for path in dialogs.ask_to_open(
            self._owner, "Open", dialogs.file_filter(_PROJECTS, [project.SUFFIX])
        ):
            self.open(path)

    def _open(self, path: Path) -> None:
        read = partial(project.open_project, path)
        self._session.load("Opening", read, lambda _: self._set_path(path), needs_engine=True)

    def _save_as(self, then: Callable[[], object] | None = None) -> None:
        if path := dialogs.ask_to_save(self._owner, "Save As", self.name, {_PROJECTS: [project.SUFFIX]}):
            self._save_to(path, then)

    def _save_to(self, path: Path, then: Callable[[], object] | None) -> None:
        def saved(_: None) -> None:
            self._set_path(path)
            self._notice.flash(f"Saved {path.name}.")
            if then is not None:
                then()

        self._write("Saving", lambda painting, _: project.save_project(path, painting), saved)

    def _set_path(self, path: Path | None) -> None:
        self.path = path
        self.renamed.emit()

    def _import_table(self) -> None:
        images = dialogs.file_filter("Images", READ_SUFFIXES)
        paths = sorted(dialogs.ask_to_open(self._owner, "Import Table", images, several=True), key=_by_number)

        def import_table(painting: Painting, progress: OnProgress) -> None:
            painting.set_table(read_table(paths, len(painting.recipe.sources)), "Import Table", progress)

        if paths:
            self._session.edit("Importing", import_table)

    def _export(self, title: str, ending: str, export: Export, per_source: bool = False) -> None:
        formats = {suffix[1:].upper(): [suffix] for suffix in WRITE_SUFFIXES}
        path = dialogs.ask_to_save(self._owner, title, self.name + ending, formats)
        if path is None:
            return
        paths = exports.mask_paths(path, self._session.display.state.recipe.sources) if per_source else [path]
        if per_source and (existing := [each.name for each in paths if each.exists()]):
            question = f"Replace {', '.join(existing)}?"
            if dialogs.ask(self._owner, question, Answer.Yes | Answer.No, Answer.No) != Answer.Yes:
                return
        written = paths[0].name + (f" and {len(paths) - 1} more" if len(paths) > 1 else "")
        self._write(
            "Exporting",
            lambda painting, _: export(path, painting.mixture),
            lambda notes: self._notice.flash(" ".join([f"Exported {written}.", *notes])),
        )

    def _write(self, title: str, write: Edit, then: Then) -> None:
        self._last_write = self._session.edit(title, write, then, needs_engine=True)


def is_project(path: Path) -> bool:
    return path.suffix.lower() == project.SUFFIX


def _painting_from_images(paths: Sequence[Path]) -> Painting:
    sources = (Source.from_picture(path.stem, read_image(path)).suited_to(opening.SHAPE) for path in paths)
    return Painting(Mixture(Recipe(tuple(sources)), table.blank(len(paths), opening.SHAPE)))


def _by_number(path: Path) -> str:
    """A sort key that puts mask-2 before mask-10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.name.lower())
