"""Questions for the user: which file, what size, and whether to keep unsaved work."""

import os
from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QDir, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QMessageBox,
    QWidget,
)

from texstudio.core.limits import MAX_OUTPUT_SIDE
from texstudio.files.images import READ_SUFFIXES
from texstudio.files.names import fitted, legal
from texstudio.gui.widgets.controls import check_box, describe_widget, with_native_keys
from texstudio.gui.widgets.number_box import WholeNumberBox

NAME = "Texture Studio"

Answer = QMessageBox.StandardButton

_folder = ""


def folder() -> str:
    """Where the next file dialog opens, or "" for the home folder."""
    return _folder


def set_folder(path: str) -> None:
    global _folder
    _folder = path


def file_filter(name: str, suffixes: Iterable[str]) -> str:
    return f"{name} ({' '.join(f'*{suffix}' for suffix in suffixes)})"


def ask_to_open(parent: QWidget, title: str, name_filter: str, several: bool = False) -> list[Path]:
    dialog = _file_dialog(parent, title, [name_filter, "All files (*)"])
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles if several else QFileDialog.FileMode.ExistingFile)
    # After a typed path, Qt's own dialog may also list a file of that name in the folder it shows.
    return _chosen_files(dialog)[: None if several else 1]


def ask_for_images(parent: QWidget, title: str, several: bool = False) -> list[Path]:
    return ask_to_open(parent, title, file_filter("Images", READ_SUFFIXES), several)


def ask_for_materials(parent: QWidget, title: str, several: bool = False) -> list[Path]:
    return ask_to_open(parent, title, file_filter("Images and zips", (*READ_SUFFIXES, ".zip")), several)


def ask_for_folder(parent: QWidget, title: str) -> Path | None:
    dialog = _file_dialog(parent, title, [])
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return next(iter(_chosen_files(dialog)), None)


def ask_to_save(
    parent: QWidget, title: str, name: str, formats: dict[str, list[str]], like: Path | None = None
) -> Path | None:
    """`formats` gives each format's suffixes. A name that ends in none gets the chosen format's first.

    It proposes the folder of the file `like`, and its format if that is on offer.
    """
    filters = {file_filter(format_name, each): each for format_name, each in formats.items()}
    known = {suffix: name_filter for name_filter, each in filters.items() for suffix in each}
    suffix = like.suffix if like and like.suffix.lower() in known else next(iter(known))
    dialog = _file_dialog(parent, title, list(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    if like:
        dialog.setDirectory(str(like.absolute().parent))
    dialog.selectNameFilter(known[suffix.lower()])
    dialog.setDefaultSuffix(suffix)
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen][0]))
    dialog.selectFile(legal(name, suffix))
    path = next(iter(_chosen_files(dialog)), None)
    if path is None or path.suffix.lower() in known:
        return path
    # Qt took the ".2" of "wall v1.2" for a suffix.
    path = path.with_name(fitted(path.name, f".{dialog.defaultSuffix()}"))
    return path if ask_to_replace(parent, [path]) else None


def ask(parent: QWidget, text: str, answers: Answer, default: Answer) -> Answer:
    box = _message_box(parent, QMessageBox.Icon.Question, text, answers)
    box.setDefaultButton(default)
    return Answer(run_once(box))


def ask_to_replace(parent: QWidget, paths: Iterable[Path]) -> bool:
    """For files that the file dialog knows nothing of, such as those that go beside the one chosen."""
    existing = ", ".join(path.name for path in filter(os.path.exists, paths))
    return (
        not existing or ask(parent, f"Replace {existing}?", Answer.Yes | Answer.No, Answer.No) == Answer.Yes
    )


def ask_to_run(parent: QWidget, text: str) -> bool:
    return ask_in_words(parent, text, {Answer.Ok: "Run", Answer.Cancel: "Cancel"}) == Answer.Ok


def ask_in_words(parent: QWidget, text: str, answers: dict[Answer, str]) -> Answer:
    """`answers` gives what each button says. The first is the default."""
    box = _message_box(parent, QMessageBox.Icon.Question, text, Answer.NoButton)
    for answer, words in answers.items():
        box.addButton(answer).setText(words)
    box.setDefaultButton(next(iter(answers)))
    return Answer(run_once(box))


def tell(parent: QWidget, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning) -> None:
    box = _message_box(parent, icon, text, Answer.Ok)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def run_once(dialog: QDialog) -> int:
    """Run a dialog, and have it deleted once the caller has returned to the event loop."""
    answer = dialog.exec()
    dialog.deleteLater()
    return answer


def ok_and_cancel(dialog: QDialog) -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


class _LengthsDialog(QDialog):
    """Asks for some lengths in pixels. `tip` has a place for the name of each."""

    def __init__(
        self, parent: QWidget, title: str, tip: str, lengths: dict[str, int], least: int = 0
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.form = QFormLayout(self)
        self.form.setSpacing(10)
        self.boxes = []
        for name, value in lengths.items():
            box = WholeNumberBox(minimum=least, maximum=MAX_OUTPUT_SIDE, suffix=" px")
            box.setValue(value)
            describe_widget(box, name, tip.format(name.lower()))
            self.form.addRow(name, box)
            self.boxes.append(box)
        self.form.addRow(ok_and_cancel(self))
        self.boxes[0].selectAll()


class SizeDialog(_LengthsDialog):
    def __init__(self, parent: QWidget, shape: tuple[int, int]) -> None:
        tip = f"The canvas's {{}}, up to {MAX_OUTPUT_SIDE:,} px."
        super().__init__(parent, "Resize Canvas", tip, {"Width": shape[1], "Height": shape[0]}, least=1)
        self.columns, self.rows = self.boxes
        self.stretch = check_box(
            "Stretch what is painted to fit",
            "Off, the canvas is cropped or extended about its centre. The textures keep their scale.",
        )
        self.stretch.setChecked(True)
        self.form.insertRow(len(self.boxes), self.stretch)
        self.setTabOrder(self.rows, self.stretch)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows.value(), self.columns.value()


class MarginsDialog(_LengthsDialog):
    def __init__(self, parent: QWidget, margin: int) -> None:
        margins = dict.fromkeys(("Top", "Right", "Bottom", "Left"), margin)
        super().__init__(parent, "Extend", "How much to add at the {}.", margins)

    @property
    def margins(self) -> tuple[int, int, int, int]:
        top, right, bottom, left = (box.value() for box in self.boxes)
        return top, right, bottom, left


class RegionDialog(_LengthsDialog):
    """A rectangle by its numbers, for those who cannot drag one or want it exact."""

    def __init__(self, parent: QWidget, region: tuple[int, int, int, int]) -> None:
        lengths = dict(zip(("Top", "Left", "Height", "Width"), region, strict=True))
        super().__init__(parent, "Region", "The region's {}.", lengths)

    @property
    def region(self) -> tuple[int, int, int, int]:
        top, left, rows, columns = (box.value() for box in self.boxes)
        return top, left, rows, columns


def _message_box(parent: QWidget, icon: QMessageBox.Icon, text: str, answers: Answer) -> QMessageBox:
    box = QMessageBox(icon, NAME, with_native_keys(text), answers, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def _file_dialog(parent: QWidget, title: str, name_filters: list[str]) -> QFileDialog:
    dialog = QFileDialog(parent, title, folder() or QDir.homePath())
    dialog.setNameFilters(name_filters)
    return dialog


def _chosen_files(dialog: QFileDialog) -> list[Path]:
    paths = [Path(name) for name in dialog.selectedFiles()] if run_once(dialog) else []
    if paths:
        set_folder(str(paths[0].parent))
    return paths
