"""Structure's menu commands: on the texture, on the parents, and on files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from texstudio import figures
from texstudio.document.structure import exports
from texstudio.document.structure.display import StudySnapshot, Task
from texstudio.document.structure.document import StructureDocument
from texstudio.document.structure.subject import Subject
from texstudio.files.samples import TEXTURES, sample_path
from texstudio.gui.sources import incoming
from texstudio.gui.structure.session import StructureSession
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import action
from texstudio.gui.workspace import Workspace
from texstudio.jobs.structure import classifiers, models
from texstudio.materials.material import Material

_MODELS = {"Texture model": [models.SUFFIX]}
_CLASSIFIERS = {"Classifier": [classifiers.SUFFIX]}
_NEEDED_FOR: dict[exports.Export, Task] = {
    exports.export_map: Task.MAP,
    exports.export_tree: Task.LEARN,
    exports.export_model: Task.MODEL,
    exports.export_classifier: Task.TRAIN,
}

_AskForPath = Callable[[str, str], Path | None]  # from a title and a suggested name


class Commands:
    _subject: Subject  # from the first `offer` on

    def __init__(
        self, workspace: Workspace, session: StructureSession, show_classes: Callable[[], object]
    ) -> None:
        self._workspace, self._session, self._show_classes = workspace, session, show_classes
        command = partial(action, workspace)

        def change(
            text: str, tip: str, edit: Callable[[StructureDocument], object], *keys: str, icon_name: str = ""
        ) -> QAction:
            return command(text, tip, partial(session.change, edit), *keys, icon_name=icon_name)

        def export(text: str, tip: str, write: exports.Export, ask: _AskForPath, *keys: str) -> QAction:
            return command(f"Export {text}…", tip, partial(self._export, text, write, ask), *keys)

        for_figure = partial(dialogs.ask_to_save, workspace, formats=figures.FORMATS)
        for_model = partial(dialogs.ask_to_save, workspace, formats=_MODELS)

        samples = QMenu("Open a Sample Texture", workspace)
        for name in TEXTURES:
            opener = partial(self.open_file, sample_path(name), fits_period=True)
            samples.addAction(command(name, "Study this texture", opener))
        self.open = command("Open Texture…", "Choose a texture to study", self._ask_to_open, "Ctrl+Shift+O")
        self.export_map = export(
            "Map", "Write the map as a picture, or its numbers", exports.export_map, for_figure, "Ctrl+E"
        )
        self.export_tree = export(
            "Tree", "Write the tree as a picture, or its numbers", exports.export_tree, for_figure
        )
        self.export_syntheses = export(
            "Syntheses",
            "Write the syntheses side by side, pixel for pixel",
            exports.export_syntheses,
            workspace.ask_for_image_path,
        )
        self.export_sheet = export(
            "Sheet", "Write the source and the syntheses with their names", exports.export_sheet, for_figure
        )
        self.export_contexts = export(
            "Contexts",
            "Write the syntheses' contexts as a picture, or their numbers",
            exports.export_contexts,
            for_figure,
        )
        self.export_ranking = export(
            "Ranking",
            "Write the table of classes as a picture, or its numbers",
            exports.export_ranking,
            for_figure,
        )
        self.export_surprise = export(
            "Surprise",
            "Write the surprise map as a picture, or its numbers",
            exports.export_surprise,
            for_figure,
        )
        self.export_segments = export(
            "Labels",
            "Write the labelled image, with each class in a flat colour",
            exports.export_segments,
            workspace.ask_for_image_path,
        )
        self.export_model = export(
            "Model",
            "Write the model with the chosen parents, or else the best",
            exports.export_model,
            for_model,
        )
        self.export_classifier = export(
            "Classifier",
            "Write the trained classifier, to use again",
            exports.export_classifier,
            partial(dialogs.ask_to_save, workspace, formats=_CLASSIFIERS),
        )
        self.exports = [
            self.export_map,
            self.export_tree,
            self.export_sheet,
            self.export_syntheses,
            self.export_contexts,
            self.export_ranking,
            self.export_segments,
            self.export_surprise,
            self.export_model,
            self.export_classifier,
        ]
        self.file_menu = [
            self.open,
            samples.menuAction(),
            command("Open Model…", "Take up a model or a classifier that was exported", self._ask_for_model),
            command("Paste Texture", "Study the copied image", self._paste, QKeySequence.StandardKey.Paste),
            None,
            *self.exports,
        ]

        self.region = command("Region…", "Type the part of the texture to learn from", self._ask_for_region)
        self.whole = change(
            "Use All", "Learn from all of the texture again", lambda study: study.set_region(None), "Ctrl+A"
        )
        self.suggested = change(
            "Use Suggested Scale",
            "Scale the texture so that its period fits in the map",
            StructureDocument.use_suggested_scale,
        )
        self.clear = change(
            "Clear", "Take away all the parents", lambda study: study.choose((), "Clear Parents"), "Ctrl+D"
        )
        self.best = change(
            "Use Best", "Choose the best set that the search found", StructureDocument.choose_best, "B"
        )
        self.fit = change(
            "Fit", "Turn the half plane so that it holds the parents", StructureDocument.fit_half_plane, "F"
        )
        self.turns = [
            change(
                f"Turn {side}",
                f"Turn the half plane {side.lower()} by 45°",
                partial(StructureDocument.turn, degrees=degrees),
                key,
                icon_name=f"rotate-{side.lower()}",
            )
            for side, degrees, key in (("Left", 45, "["), ("Right", -45, "]"))
        ]
        self.learn = command(
            "Learn",
            "Grow the tree now, then finish whatever else is missing",
            partial(session.work_out, Task.LEARN),
            "Ctrl+L",
        )
        self.parents_menu = [self.learn, self.best, self.clear, None, *self.turns, self.fit]

    def offer(self, state: StudySnapshot) -> None:
        choices = state.choices
        self._subject = choices.subject
        for command, is_possible in (
            (self.whole, choices.subject.region),
            (self.clear, choices.parents),
            (self.best, state.model),
            (self.learn, state.missing),
            (self.fit, state.warning and state.has_scan),
            (self.suggested, state.suggested_scale not in (None, choices.subject.source.scale)),
            (self.export_sheet, choices.syntheses),
            (self.export_syntheses, choices.syntheses),
            (self.export_contexts, any(each.context for each in choices.syntheses)),
            (self.export_ranking, state.ranking),
            (self.export_segments, state.segmentation),
            (self.export_surprise, state.inspection),
            (self.export_model, state.has_scan),
            (self.export_classifier, choices.lineup.examples),
        ):
            command.setEnabled(bool(is_possible))

    def open_file(self, path: Path, fits_period: bool = False) -> None:
        if path.suffix.lower() == models.SUFFIX:
            self._session.change(lambda study: study.open_model(path.stem, models.load_model(path)))
        elif path.suffix.lower() == classifiers.SUFFIX:
            self._session.change(
                lambda study: study.open_classifier(classifiers.load_classifier(path)),
                lambda _: self._show_classes(),
            )
        else:
            self.open_texture(incoming.file_readers([path])[0], fits_period)

    def open_data(self, data: QMimeData) -> None:
        if readers := incoming.data_readers(data):
            self.open_texture(readers[0])
        else:
            self._workspace.notice.flash(incoming.NOTHING_TO_PASTE)

    def open_texture(self, reader: incoming.Reader, fits_period: bool = False) -> None:
        name, read = reader

        def work(study: StructureDocument) -> str:
            picture = read()
            study.open(Material.from_picture(name, picture), fits_period)
            return " ".join(picture.notes)

        self._session.change(work, self._workspace.notice.flash)

    def _ask_to_open(self) -> None:
        for path in dialogs.ask_for_images(self._workspace, "Open Texture"):
            self.open_file(path)

    def _ask_for_model(self) -> None:
        name_filter = dialogs.file_filter("Models and classifiers", [models.SUFFIX, classifiers.SUFFIX])
        for path in dialogs.ask_to_open(self._workspace, "Open Model", name_filter):
            self.open_file(path)

    def _ask_for_region(self) -> None:
        dialog = dialogs.RegionDialog(self._workspace, self._subject.area)
        if dialogs.run_once(dialog):
            region = dialog.region
            self._session.change(lambda study: study.set_region(region))

    def _paste(self) -> None:
        self.open_data(incoming.clipboard())

    def _export(self, what: str, write: exports.Export, ask: _AskForPath) -> None:
        if path := ask(f"Export {what}", f"{self._subject.source.name}-{what.lower()}"):
            export = partial(self._workspace.export, path.name, partial(write, path))
            self._session.when_done(_NEEDED_FOR.get(write), export)
