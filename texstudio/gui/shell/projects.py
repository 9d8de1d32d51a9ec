"""The project as a whole: starting, opening and saving what all the workspaces hold."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from texstudio.core.errors import InputError
from texstudio.core.run import OnProgress
from texstudio.document import table
from texstudio.document.paint import framing, sample
from texstudio.document.paint.document import PaintDocument
from texstudio.document.paint.mixture import Mixture
from texstudio.document.photo_projects import holds_photo, photo_beside, project_beside, project_for
from texstudio.document.project import (
    SUFFIX,
    HoldsPositions,
    Project,
    is_project,
    name_of,
    open_project,
    save_project,
)
from texstudio.document.recipe import Recipe
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.photo import Photo
from texstudio.document.workspaces import OWN_FILES, WORKSPACES
from texstudio.files.atomic import digest_of, guarded
from texstudio.files.images import READ_SUFFIXES
from texstudio.files.materials import read_material, without_companions
from texstudio.gui.paint.session import PaintSession
from texstudio.gui.shell.preferences import PreferenceFile, RecentMenu
from texstudio.gui.sources.commands import read_source
from texstudio.gui.sources.incoming import Reader
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import action
from texstudio.gui.widgets.dialogs import Answer
from texstudio.gui.worker import Job, Kind

_PROJECTS = "Texture Studio projects"
_POSITIONS = (
    "A picture in this project records where it was taken, and anyone who gets the project could read that. "
    "Leave the GPS position out of the project? The picture's own file is not changed."
)
_CHANGED = (
    "{} has changed since you opened or saved it here, perhaps in another window or on another computer. "
    "Replacing it would lose those changes. Save under another name to keep both."
)
_CHANGES = (Kind.WRITE, Kind.STROKE, Kind.EDIT)

Then = Callable[[], object] | None


class Origin(NamedTuple):
    """Where the work belongs."""

    path: Path | None = None  # the project's file, if it was ever saved
    digest: str | None = None  # of that file, when this window last read or wrote it
    photo: Path | None = None  # the file that Repair's photo came from, if that is known

    @property
    def name(self) -> str:
        if self.path:
            return name_of(self.path)
        return self.photo.stem if self.photo else "Untitled"


class _Loaded(NamedTuple):
    project: Project
    origin: Origin = Origin()
    note: str = ""
    warning: str = ""


class _ChangedOnDisk(Exception):
    """A project was not saved, because that would lose what something else has put in its file."""


class ProjectCommands(QObject):
    renamed = Signal()
    image_chosen = Signal(Path)
    noted = Signal(str)  # news that needs no answer
    opened = Signal(str)  # the workspace to bring to the front

    def __init__(self, window: QWidget, sessions: Mapping[str, Any], preferences: PreferenceFile) -> None:
        super().__init__(window)
        self.sessions = sessions  # by the name of their part
        self._paint: PaintSession = sessions["paint"]  # the one part that every project has
        self._window, self._worker = window, self._paint.worker
        self.preferences = preferences
        self.path: Path | None = None
        self.photo_path: Path | None = None
        self._digest: str | None = None  # only the worker sets it, so that one save knows of the one before
        self._unpainted: PaintDocument | None = None  # Paint's, if it came from no file; the worker's own
        self._keeps_positions: bool | None = None  # whether its file is to hold GPS tags, once that is asked
        self.workspace = "paint"  # the one in front

        self.recent = RecentMenu(window, preferences, self.open)
        keys, command = QKeySequence.StandardKey, partial(action, window)
        self.menu = [
            command("New…", "Start a new project of any size, with the same sources", self._new, keys.New),
            command("Open…", "Open a project, or an image", self._ask_to_open, keys.Open),
            self.recent.menuAction(),
            command("Save", "Save the project, with all its pictures", self.save, keys.Save),
            command("Save As…", "Save the project under a new name", self._save_as, "Ctrl+Shift+S"),
        ]
        for each in self.menu:  # until every workspace has a document
            each.setEnabled(False)
        list(sessions.values())[-1].changed.connect(self._enable)

    @property
    def name(self) -> str:
        return self.origin.name

    @property
    def origin(self) -> Origin:
        return Origin(self.path, self._digest, self.photo_path)

    @property
    def is_modified(self) -> bool:
        return any(each.modified for each in self.sessions.values())

    def start(self, project: Path | None = None, sources: Sequence[Path] = (), then: Then = None) -> None:
        """Open a project, or paint with some sources, or failing those show the samples."""

        def paint_with_sources(_: OnProgress) -> str:
            painting, notes = _painting_from(sources)
            self._paint.adopt(painting)
            return notes

        if project:
            self._open(project, then)
        elif sources:
            self._worker.submit(Job(paint_with_sources, self.noted.emit, title="Opening"))
        for name, session in self.sessions.items():
            session.load_if_empty(WORKSPACES[name].module("sample").sample_document)

    def open(self, path: Path) -> None:
        self.when_safe_to_leave(partial(self._open, path))

    def open_photo(
        self, reader: Reader, path: Path | None = None, resume: bool = False, then: Then = None
    ) -> None:
        """Start another project on a photo, so that Save cannot put it in the last one's place.

        A project that has no file and no repairs yet just takes the photo in. With `resume`, the project
        that was saved beside the file `path` is opened instead, if there is one.
        """
        saved = project_beside(path) if path and resume else None
        name, read = reader

        def load(is_another: bool, progress: OnProgress) -> _Loaded:
            picture, warning = read(), ""
            study = self.sessions["structure"].document.carried_over()
            try:
                earlier = self._read(saved, progress) if saved else None
            except InputError as error:  # or there would be no way past it, to the rest of the folder
                earlier = None
                warning = f"{error}\n\nThe photo was opened without it. That file is unchanged."
            if earlier and holds_photo(earlier.project, picture):
                resumed = Project({"structure": study, **earlier.project.documents}, "repair")
                return _Loaded(resumed, earlier.origin._replace(photo=path))
            documents = self._documents()
            if is_another:
                documents = (
                    {} if self._paint.document.is_untouched_sample else {"paint": self._unpainted_canvas()}
                )
                documents["structure"] = study
            documents["repair"] = RepairDocument(
                Photo.of(name, picture), self.sessions["repair"].document.method
            )
            return _Loaded(Project(documents, "repair"), Origin(photo=path), " ".join(picture.notes), warning)

        def decide() -> None:
            if saved or self.path or self.sessions["repair"].modified:
                self.when_safe_to_leave(partial(self._load, "Opening", partial(load, True), then))
            else:
                self._load("Opening", partial(load, False), then)

        self._once_done(_CHANGES, decide)

    def recover(self, work: Path, origin: Origin, then: Callable[[], object]) -> None:
        """Open autosaved work, as unsaved changes to the project or the photo that it came from."""

        def read(progress: OnProgress) -> _Loaded:
            project = self._read(work, progress).project
            for document in project.documents.values():
                document.history.mark_unsaved()
            photo = origin.photo or (origin.path and photo_beside(origin.path, project))
            return _Loaded(project, origin._replace(photo=photo))

        self._load("Recovering", read, then)

    def save(self, then: Then = None, proposed: Path | None = None) -> None:
        """A project that has no file yet is saved as `proposed`, or failing that the user is asked.

        Whoever proposes a file has asked about replacing it.
        """
        if path := self.path or proposed:
            self._save_to(path, self._keeps_positions, then, may_replace=self.path is None)
        else:
            self._save_as(then)

    def when_safe_to_leave(self, leave: Callable[[], object], is_quitting: bool = False) -> None:
        """Call `leave` once the work is saved or given up; never, if the user would rather stay."""
        # Whether anything is unsaved is known only once the changes under way are made, or cancelled.
        self._once_done(
            (Kind.WRITE, Kind.STROKE) if is_quitting else _CHANGES, partial(self._ask_to_leave, leave)
        )

    def _once_done(self, kinds: Sequence[Kind], then: Callable[[], object]) -> None:
        self._interrupt()
        if any(job.kind in kinds for job in self._worker.jobs):
            again = Job(lambda _: None, lambda _: self._once_done(kinds, then), "Finishing", key="leave")
            self._worker.submit(again)
        else:
            then()

    def _ask_to_leave(self, leave: Callable[[], object]) -> None:
        if not self.is_modified:
            leave()
            return
        answers = Answer.Save | Answer.Discard | Answer.Cancel
        answer = dialogs.ask(self._window, f"Save the changes to {self.name}?", answers, Answer.Save)
        if answer == Answer.Save:
            self._worker.make_way()  # or the save would wait minutes for a slow method
            self.save(leave)
        elif answer == Answer.Discard:
            leave()

    def _enable(self) -> None:
        for each in self.menu:
            each.setEnabled(True)

    def _interrupt(self) -> None:
        for session in self.sessions.values():
            session.interrupting.emit()

    def _documents(self) -> dict[str, Any]:
        return {name: session.document for name, session in self.sessions.items()}

    def _unpainted_canvas(self, shape: tuple[int, int] | None = None) -> PaintDocument:
        """With the present sources. It is grown only once for a whole folder of photos."""
        painting = self._paint.document
        shape = shape or painting.shape
        if painting is not self._unpainted or painting.history.revision or shape != painting.shape:
            self._unpainted = painting = PaintDocument(framing.unpainted(painting.mixture, shape))
        return painting

    def _new(self) -> None:
        def blank(shape: tuple[int, int], _: OnProgress) -> _Loaded:
            return _Loaded(Project({"paint": self._unpainted_canvas(shape)}, self.workspace))

        dialog = dialogs.SizeDialog(self._window, self._paint.display.state.shape)
        dialog.setWindowTitle("New Canvas")
        dialog.stretch.hide()  # nothing is painted yet
        if dialogs.run_once(dialog):
            self.when_safe_to_leave(partial(self._load, "Starting", partial(blank, dialog.shape)))

    def _ask_to_open(self) -> None:
        name_filter = dialogs.file_filter("Projects and photos", [SUFFIX, *READ_SUFFIXES, *OWN_FILES])
        for path in dialogs.ask_to_open(self._window, "Open", name_filter):
            if is_project(path):
                self.open(path)
            else:
                self.image_chosen.emit(path)

    def _open(self, path: Path, then: Then = None) -> None:
        def read(progress: OnProgress) -> _Loaded:
            project, origin, *_ = self._read(path, progress)
            return _Loaded(project, origin._replace(photo=photo_beside(path, project)))

        self._load("Opening", read, then)

    def _read(self, path: Path, progress: OnProgress) -> _Loaded:
        self._paint.compiler.wait(progress, "layers")
        origin = Origin(path, digest_of(path))  # first, so that a change while it is read counts as one
        return _Loaded(open_project(path, progress), origin)

    def _load(self, title: str, make: Callable[[OnProgress], _Loaded], then: Then = None) -> None:
        def load(progress: OnProgress) -> _Loaded:
            made = make(progress)
            for name, session in reversed(list(self.sessions.items())):
                document = made.project.documents.get(name)
                if document is None and session is self._paint and session.shows_sample:
                    continue  # it would only be grown again
                session.adopt(document or WORKSPACES[name].module("sample").sample_document())
            self._digest = made.origin.digest
            return made

        def loaded(made: _Loaded) -> None:
            self.photo_path, self._keeps_positions = made.origin.photo, None
            self._set_path(made.origin.path)
            self.opened.emit(made.project.workspace)
            self.noted.emit(made.note)
            if made.warning:
                dialogs.tell(self._window, made.warning)
            if then is not None:
                then()

        self._interrupt()
        self._worker.make_way()
        self._worker.submit(Job(load, loaded, title))

    def _save_as(self, then: Then = None) -> None:
        like = self.path or (self.photo_path and project_for(self.photo_path))
        name = name_of(like) if like else self.name
        if path := dialogs.ask_to_save(self._window, "Save As", name, {_PROJECTS: [SUFFIX]}, like):
            self._save_to(path, None, then, may_replace=True)

    def _save_to(self, path: Path, keeps_positions: bool | None, then: Then, may_replace: bool) -> None:
        """`may_replace` is whether the user has agreed to lose whatever the file now holds."""
        workspace = self.workspace

        def check(_: Path, target: Path) -> None:
            if (
                not may_replace
                and target.exists()
                and (not self._digest or digest_of(target) != self._digest)
            ):
                raise _ChangedOnDisk

        def save(*_: object) -> Exception | None:
            try:
                with guarded(check):
                    save_project(path, Project(self._documents(), workspace), keeps_positions)
            except (HoldsPositions, _ChangedOnDisk) as obstacle:
                return obstacle
            self._digest = digest_of(path)
            for session in self.sessions.values():
                session.publish()
            return None

        def saved(obstacle: Exception | None) -> None:
            if isinstance(obstacle, HoldsPositions):
                self._ask_about_positions(path, then, may_replace)
            elif obstacle:
                self._ask_about_changes(path, keeps_positions, then)
            else:
                self._keeps_positions = keeps_positions
                self._set_path(path)
                self.noted.emit(f"Saved {path.name}.")
                if then is not None:
                    then()

        self._interrupt()
        self._paint.edit("Saving", save, saved, needs_engine=True, waits=True, kind=Kind.WRITE)

    def _ask_about_positions(self, path: Path, then: Then, may_replace: bool) -> None:
        answers = {Answer.Yes: "Leave It Out", Answer.No: "Keep It", Answer.Cancel: "Cancel"}
        if (answer := dialogs.ask_in_words(self._window, _POSITIONS, answers)) != Answer.Cancel:
            self._save_to(path, answer == Answer.No, then, may_replace)

    def _ask_about_changes(self, path: Path, keeps_positions: bool | None, then: Then) -> None:
        answers = {Answer.Save: "Save As…", Answer.Yes: "Replace It", Answer.Cancel: "Cancel"}
        answer = dialogs.ask_in_words(self._window, _CHANGED.format(path.name), answers)
        if answer == Answer.Save:
            self._save_as(then)
        elif answer == Answer.Yes:
            self._save_to(path, keeps_positions, then, may_replace=True)

    def _set_path(self, path: Path | None) -> None:
        self.path = path
        if path is not None:
            self.preferences.add_recent(path)
        self.renamed.emit()


def _painting_from(paths: Sequence[Path]) -> tuple[PaintDocument, str]:
    """A blank canvas with these sources, and the notes on them."""
    read = [read_source(partial(read_material, path), sample.SHAPE) for path in without_companions(paths)]
    recipe = Recipe(tuple(source for source, _ in read))
    painting = PaintDocument(Mixture(recipe, table.blank(len(read), sample.SHAPE)))
    return painting, " ".join(note for _, notes in read for note in notes)
