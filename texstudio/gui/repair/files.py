"""Repair's File menu: photos and masks, in and out."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QMimeData
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from texstudio.core.errors import InputError
from texstudio.document.photo_projects import photo_beside, project_beside
from texstudio.document.project import open_project
from texstudio.document.repair import exports, folder, proposals
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.photo import Photo
from texstudio.document.repair.repairs import FULL
from texstudio.document.repair.treatment import Treatment, treat
from texstudio.files.images import Picture, read_image
from texstudio.files.layered import LAYERED
from texstudio.files.masks import read_marking
from texstudio.files.samples import PHOTOS, sample_path
from texstudio.gui.repair.destination import Destination
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.shell.projects import ProjectCommands, Then
from texstudio.gui.sources import incoming
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import action
from texstudio.gui.widgets.dialogs import Answer
from texstudio.gui.worker import Kind
from texstudio.gui.workspace import Workspace
from texstudio.imaging.transforms import Corners

_CHANGED = (
    "{photo} is not the picture that {project} began with. It has been changed or scanned again, or it is "
    "that project's result. The project still holds the earlier picture, with all the work done on it."
)


class FileCommands:
    def __init__(
        self,
        workspace: Workspace,
        session: RepairSession,
        project: ProjectCommands,
        finish: Callable[[], None],
    ) -> None:
        self._project = project
        self._unreadable: set[Path] = set()
        self._workspace, self._session, self._flash = workspace, session, workspace.notice.flash
        self.destination = Destination()
        self.treatment: Treatment | None = None  # of the photo that was last finished, or copied from
        command = partial(action, workspace)
        tip = "Keep this photo's tone, and whether it was unfaded and descreened, for another"
        self.copy_settings = command("Copy Settings", tip, self._copy_settings, "Ctrl+Shift+C")
        tip = "Treat this photo as the one that was last finished, or copied from"
        self.paste_settings = command("Paste Settings", tip, self._paste_settings, "Ctrl+Shift+V")
        samples = QMenu("Open a Sample Photo", workspace)
        for name in PHOTOS:
            samples.addAction(command(name, "Open this photo", partial(self._open_sample, name)))
        self.export = command(
            "Export Image…",
            "Write the finished photo to an image file",
            partial(self._export, "Export Image", folder.PHOTO_ENDING, exports.export_photo),
            "Ctrl+E",
        )
        self.open = command("Open Photo…", "Choose a photo to repair", self._ask_for_photo, "Ctrl+Shift+O")
        tip = "Go to the {} photo in this one's folder, or to its project if it has one"
        self.next = command("Next Photo", tip.format("next"), partial(self.step, 1), "Ctrl+PgDown")
        self.previous = command("Previous Photo", tip.format("previous"), partial(self.step, -1), "Ctrl+PgUp")
        self.finish = command(
            "Finish and Go On",
            "Heal the marks, export, save the project beside the photo, and open the next one in its folder",
            finish,
            "Ctrl+Shift+Return",
            "Ctrl+Shift+Enter",
        )
        project.renamed.connect(self.offer_neighbours)
        self.menu = [
            self.open,
            self.next,
            self.previous,
            self.finish,
            samples.menuAction(),
            command("Paste Photo", "Repair the copied image", self._paste, QKeySequence.StandardKey.Paste),
            None,
            self.export,
            command(
                "Export Layers…",
                "Write the original, each repair and the tone as layers, for Krita, GIMP or Photoshop",
                self._export_layers,
            ),
            command(
                "Export Repairs as a Layer…",
                "Write the repairs alone, on a transparent ground",
                partial(self._export, "Export Repairs", folder.LAYER_ENDING, exports.export_repairs),
            ),
            None,
            command(
                "Import Mask…",
                "Mark what a mask image marks",
                partial(self._import, "Import Mask", _import_mask),
            ),
            command(
                "Import Infrared…",
                "Find dust by a scanner's infrared plane that is in a file of its own",
                partial(self._import, "Import Infrared", _import_infrared),
            ),
            command(
                "Export Mask…",
                "Write what is marked as white on black",
                partial(self._export, "Export Mask", folder.MASK_ENDING, exports.export_marks),
            ),
        ]

    def open_file(self, path: Path) -> None:
        then = partial(self._ask_if_changed, path, None)
        self._project.open_photo(incoming.file_readers([path])[0], path, resume=True, then=then)

    def open_data(self, data: QMimeData) -> None:
        if paths := incoming.local_files(data):
            self.open_file(paths[0])
        elif readers := incoming.data_readers(data):
            self._project.open_photo(readers[0])
        else:
            self._flash(incoming.NOTHING_TO_PASTE)

    def receive(self, name: str, picture: Picture, marks: np.ndarray | None = None) -> None:
        """From another workspace, so it stays in this project, in place of the present photo."""

        def take(has_work: bool) -> None:
            question = f"Put {name} in the place of {self._session.state.name} and the work done on it?"
            answers = Answer.Yes | Answer.No
            if not has_work or dialogs.ask(self._workspace, question, answers, Answer.No) == Answer.Yes:
                self._session.edit("Opening", lambda document, _: document.open(Photo.of(name, picture)))
                if marks is not None:
                    self._session.edit("Marking", lambda document, _: document.set_mask("Mark Flaws", marks))

        self._session.edit("Opening", lambda document, _: document.photo.has_work, take)

    def split(self, frames: Sequence[Corners]) -> None:
        """Write each print to a file of its own beside the scan, and open the first."""
        if (scan := self._project.photo_path) is None:
            if (place := dialogs.ask_for_folder(self._workspace, "Folder for the Prints")) is None:
                return
            scan = place / f"{self._session.state.name}.png"
        paths = folder.print_paths(scan, len(frames))

        def split(notes: Sequence[str]) -> None:
            self._project.open_photo(
                incoming.file_readers(paths[:1])[0],
                paths[0],
                then=partial(self._flash, " ".join([f"Wrote {paths[0].name} to {paths[-1].name}.", *notes])),
            )

        if dialogs.ask_to_replace(self._workspace, paths):
            prints = dict(zip(paths, frames, strict=True))
            self._session.edit(
                "Splitting",
                lambda document, _: exports.export_prints(prints, document.photo),
                split,
                kind=Kind.WRITE,
            )

    def offer_neighbours(self) -> None:
        for each in (self.previous, self.next, self.finish):
            each.setEnabled(self._project.photo_path is not None)

    def _open_sample(self, name: str) -> None:
        self._project.open_photo(incoming.file_readers([sample_path(name)])[0])

    def step(self, step: int, then: Then = None, news: str = "") -> None:
        """Open a neighbour in the folder, and call `then`. If there is none, say so after `news`."""
        if (photo := self._project.photo_path) is None:
            return

        def go(photos: list[Path]) -> None:
            if 0 <= (index := photos.index(photo) + step) < len(photos):
                path = photos[index]
                ask = partial(self._ask_if_changed, path, then)
                self._project.open_photo((path.stem, partial(self._read, path)), path, resume=True, then=ask)
            else:
                end = "last" if step > 0 else "first"
                self._flash(f"{news}This is the {end} photo in {photo.parent.name}.")

        self._session.edit(
            "Opening", lambda *_: folder.photos_beside(photo, self._unreadable), go, key="step"
        )

    def _ask_if_changed(self, photo: Path, then: Then) -> None:
        """A photo has opened. If it has a project and that did not open with it, the user must hear why."""

        def holds_repairs(saved: Path) -> bool:
            try:
                project = open_project(saved)
            except InputError:  # which opening the photo has said already
                return False
            earlier, owner = project.documents.get("repair"), photo_beside(saved, project) or photo
            return earlier is not None and earlier.photo.name == photo.stem and owner.name == photo.name

        def ask(saved: Path, is_its_own: bool) -> None:
            question = _CHANGED.format(photo=photo.name, project=saved.name)
            answers = {Answer.Yes: "Open the Project", Answer.No: "Start Afresh"}
            if is_its_own and dialogs.ask_in_words(self._workspace, question, answers) == Answer.Yes:
                self._project.open(saved)
            elif then:
                then()

        if self._project.path is None and (saved := project_beside(photo)):
            self._session.edit("Opening", lambda *_: holds_repairs(saved), partial(ask, saved))
        elif then:
            then()

    def _copy_settings(self) -> None:
        def keep(treatment: Treatment) -> None:
            self.treatment = treatment
            self._flash("The settings were copied.")

        self._session.edit("Copying", lambda document, _: Treatment.of(document.photo, None), keep)

    def _paste_settings(self) -> None:
        if treatment := self.treatment:
            self._session.edit("Treating", lambda document, report: treat(document, treatment, report))
        else:
            self._flash("There are no settings to paste. Finish a photo first, or copy its settings.")

    def _export_layers(self) -> None:
        name, like = self._session.state.name + folder.PHOTO_ENDING, self._project.photo_path
        if path := dialogs.ask_to_save(self._workspace, "Export Layers", name, LAYERED, like):
            self._write(path, exports.export_photo)

    def _write(self, path: Path, export: Callable[[Path, Photo], Sequence[str]]) -> None:
        scan = self._project.photo_path
        if scan and scan.exists() and path.exists() and path.samefile(scan):
            dialogs.tell(
                self._workspace, f"{path.name} is the original, which is never changed. Choose another name."
            )
        else:
            self._workspace.export(path.name, lambda document: export(path, document.photo))

    def _read(self, path: Path) -> Picture:
        try:
            return read_image(path)
        except InputError:
            self._unreadable.add(path)  # or there would be no way past it
            raise

    def _ask_for_photo(self) -> None:
        for path in dialogs.ask_for_images(self._workspace, "Open Photo"):
            self.open_file(path)

    def _paste(self) -> None:
        self.open_data(incoming.clipboard())

    def _import(self, title: str, read: Callable[[Path, RepairDocument], str]) -> None:
        if paths := dialogs.ask_for_images(self._workspace, title):
            self._session.edit("Importing", lambda document, _: read(paths[0], document), self._flash)

    def _export(self, title: str, ending: str, export: Callable[[Path, Photo], Sequence[str]]) -> None:
        like = self._project.photo_path
        if like and ending != folder.PHOTO_ENDING:  # a layer or a mask would suffer in a JPEG
            like = like.with_suffix(".png")
        if path := self._workspace.ask_for_image_path(title, self._session.state.name + ending, like=like):
            self._write(path, export)


def _import_mask(path: Path, document: RepairDocument) -> str:
    """Returns how it was read, and a hint if it may be the wrong way round."""
    photo = document.photo
    is_extended = photo.shape != photo.original.pixels.shape[:2]
    marking = read_marking(path, photo.image if is_extended else photo.original.pixels)
    document.set_mask("Import Mask", np.maximum(marking.matte, marking.hole / np.float32(FULL)))
    share = np.count_nonzero(marking.hole) / marking.hole.size
    hint = f"The mask covers {share:.0%} of the photo. If that is the part to keep, press Invert."
    return " ".join([*marking.notes, *[hint] * bool(0.5 < share < 1)])


def _import_infrared(path: Path, document: RepairDocument) -> str:
    picture = read_image(path)
    proposals.set_infrared(
        document, picture.pixels if picture.infrared is None else picture.infrared, path.name
    )
    return "Find Damage now goes by this infrared plane."
