"""Classification: the labelled examples, the image in question, and the classes ranked for it."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QMimeData, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QInputDialog,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from texstudio import figures
from texstudio.document.structure.display import StudySnapshot
from texstudio.document.structure.document import StructureDocument
from texstudio.document.structure.exports import export_confusion
from texstudio.document.structure.lineup import COLUMNS, Lineup, Ranking, Segmentation, examples_in
from texstudio.figures.appearance import label_colours
from texstudio.files.colour import to_display
from texstudio.gui.canvas.raster import Raster, as_qimage
from texstudio.gui.canvas.view import Canvas
from texstudio.gui.shell.notice import Notice
from texstudio.gui.sources import incoming
from texstudio.gui.structure.session import StructureSession
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import WordPicker, action, button_for, check_box, describe_widget, label
from texstudio.gui.widgets.side_panel import side_by_side
from texstudio.gui.workspace import Workspace
from texstudio.materials.material import Material
from texstudio.structure.classify import KINDS

_KIND_TIP = (
    "Learned gives each class its own parents, and fixed the four nearest pixels, as in the paper. "
    "Patterns compares local binary patterns, and is right most often."
)


class Classes(QWidget):
    def __init__(self, owner: Workspace, session: StructureSession, on_use: Callable[[], object]) -> None:
        """`on_use` brings this to the front, since its commands are in the menus too."""
        super().__init__()
        self._owner, self._session, self._on_use = owner, session, on_use
        self._shown: tuple[Lineup, Ranking | None, Segmentation | None] | None = None
        command = partial(action, owner)
        add = command("Add Examples…", "Choose images of one class, and name it", self._ask_for_examples)
        folder = command(
            "Add Folder…", "Add a class for each subfolder or image in a folder", self._ask_for_folder
        )
        choose = command("Classify Image…", "Choose an image to rank the classes for", self._ask_for_query)
        self.remove = command("Remove Class", "Take away the selected class and its examples", self._remove)
        self.test = command(
            "Test on a Folder…",
            "Classify a folder with a subfolder for each class, and write the confusion matrix",
            self._ask_to_test,
        )
        buttons = [add, folder, self.remove, choose]
        self.menu = [*buttons, None, self.test]
        self.segments = check_box(
            "Label each pixel", "Tint each part of the image with the class that it shows."
        )
        self.segments.clicked.connect(self._set_segments)
        self.kind = WordPicker("Classifier", _KIND_TIP, KINDS)
        self.kind.committed.connect(lambda kind: session.change(lambda study: study.set_kind(kind)))

        self.table = QTreeWidget()
        self.table.setRootIsDecorated(False)
        self.table.setIconSize(QSize(26, 26))
        self.table.setFrameShape(QTreeWidget.Shape.NoFrame)
        self.table.setHeaderLabels(list(COLUMNS))
        self.table.header().setStretchLastSection(False)
        self.table.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.itemSelectionChanged.connect(self._offer)
        describe_widget(self.table, "Classes", "The best match comes first. Drop examples or a folder here.")
        self.query = Canvas()
        self.query.setMinimumSize(120, 90)
        describe_widget(self.query, "Image to classify", "Drop an image here to rank the classes for it.")
        self.verdict = label(role="quiet")
        self.verdict.setMinimumWidth(1)
        self._empty = Notice(self.table.viewport())

        form = QWidget()
        form.setFixedWidth(220)
        column = QVBoxLayout(form)
        column.setContentsMargins(0, 0, 6, 0)
        for each in (self.kind, *(side_by_side(button_for(each)) for each in buttons)):
            column.addWidget(each)
        column.addStretch()
        right = QVBoxLayout()
        right.addWidget(self.verdict)
        right.addWidget(self.query, 1)
        right.addWidget(self.segments)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 6, 0, 8)
        row.addWidget(form)
        row.addWidget(self.table, 3)
        row.addLayout(right, 2)

    def show_state(self, state: StudySnapshot) -> None:
        lineup, ranking, segmentation = state.choices.lineup, state.ranking, state.segmentation
        self.segments.setChecked(state.choices.segments)
        self.segments.setEnabled(lineup.is_complete)
        self.test.setEnabled(len(lineup.classes) > 1)
        self.kind.show_value(lineup.kind)
        if self._shown != (lineup, ranking, segmentation):
            self._shown = lineup, ranking, segmentation
            self._fill_table(lineup.examples, dict(ranking or ()), segmentation is not None)
            query = lineup.query
            if query is None:
                self.query.show_rasters((1, 1), [])
            else:
                shown = segmentation.tinted if segmentation else to_display(query.swatch, query.profile)
                self.query.show_rasters((shown.shape[0], shown.shape[1]), [(Raster(shown), 1.0)])
            verdict = f" is most like {ranking[0][0]}" if ranking else ""
            self.verdict.setText(query.name + verdict if query else "Drop an image here to classify it")
            self._empty.stand("" if lineup.examples else "Add examples of two classes or more.")
        self._offer()

    def take_drop(self, data: QMimeData) -> None:
        """On the table these are examples, and anywhere else the image to classify."""
        readers = incoming.data_readers(data)
        if folders := [path for path in incoming.local_files(data) if path.is_dir()]:
            self._add(lambda: [each for folder in folders for each in examples_in(folder)])
        elif self.table.rect().contains(self.table.mapFromGlobal(self.cursor().pos())):
            self._add_class(readers)
        elif readers:
            self._classify(readers[0])

    def _fill_table(self, examples: Sequence[Material], scores: dict[str, float], is_key: bool) -> None:
        counts, faces = Counter(each.name for each in examples), {each.name: each for each in examples[::-1]}
        colours = dict(zip(counts, label_colours(len(counts)).tolist(), strict=True))
        self.table.clear()
        for name in scores or counts:
            item = QTreeWidgetItem([name, str(counts[name]), f"{scores[name]:.3f}" if scores else ""])
            item.setIcon(
                0, QIcon(QPixmap.fromImage(as_qimage(to_display(faces[name].swatch, faces[name].profile))))
            )
            if is_key:
                item.setForeground(0, QColor(*colours[name]))
            for column in (1, 2):
                for each in (item, self.table.headerItem()):
                    each.setTextAlignment(column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self.table.addTopLevelItem(item)

    def _offer(self) -> None:
        self.remove.setEnabled(bool(self.table.selectedItems()))

    def _ask_for_examples(self) -> None:
        self._add_class(incoming.file_readers(dialogs.ask_for_images(self, "Add Examples", several=True)))

    def _add_class(self, readers: Sequence[incoming.Reader]) -> None:
        if readers:
            name, is_accepted = QInputDialog.getText(self, "Add Examples", "Their class:", text=readers[0][0])
            if is_accepted and name.strip():
                self._add(lambda: [Material.from_picture(name.strip(), read()) for _, read in readers])

    def _ask_for_folder(self) -> None:
        if folder := dialogs.ask_for_folder(self, "Add a Folder of Classes"):
            self._add(partial(examples_in, folder))

    def _add(self, read: Callable[[], Sequence[Material]]) -> None:
        self._change(lambda study: study.add_examples(read()))

    def _ask_for_query(self) -> None:
        for reader in incoming.file_readers(dialogs.ask_for_images(self, "Classify Image")):
            self._classify(reader)

    def _classify(self, reader: incoming.Reader) -> None:
        name, read = reader
        self._change(lambda study: study.set_query(Material.from_picture(name, read())))

    def _set_segments(self, is_on: bool) -> None:
        self._change(lambda study: study.set_segments(is_on))

    def _ask_to_test(self) -> None:
        folder = dialogs.ask_for_folder(self, "Test on a Folder of Classes")
        path = folder and dialogs.ask_to_save(self, "Export Confusion Matrix", "confusion", figures.FORMATS)
        if folder and path:
            test = partial(export_confusion, folder, path)
            self._session.edit("Testing", test, self._owner.notice.flash, needs_engine=True)

    def _remove(self) -> None:
        name = self.table.selectedItems()[0].text(0)
        self._change(lambda study: study.remove_class(name))

    def _change(self, change: Callable[[StructureDocument], object]) -> None:
        self._on_use()
        self._session.change(change)
