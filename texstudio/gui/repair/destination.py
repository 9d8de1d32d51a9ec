"""Where Finish puts a photo, in what format, and what it takes along to the next."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import WordPicker, button, check_box, label
from texstudio.gui.widgets.settings_form import column_in
from texstudio.gui.widgets.side_panel import side_by_side

_FORMATS = {
    "as the scan": "",
    "JPEG": ".jpg",
    "PNG": ".png",
    "TIFF": ".tif",
    "PSD": ".psd",
    "OpenRaster": ".ora",
}
_BESIDE = "beside the scan"
_NAME_WIDTH = 110


class Destination(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._folder: Path | None = None
        self.format = WordPicker(
            "Format", "PSD and OpenRaster keep the repairs and the tone as layers.", list(_FORMATS)
        )
        self.folder = button(_BESIDE, "Choose the folder for finished pictures.", self._ask_for_folder)
        tip = "Give the next photo this one's tone, and unfade, descreen and search it as this one was."
        self.carry = check_box("Carry settings on", tip)
        self.carry.setChecked(True)
        column = column_in(self)
        for each in (self.format, side_by_side(label("Folder"), self.folder), self.carry):
            column.addWidget(each)

    def path_for(self, beside_the_scan: Path) -> Path:
        path = beside_the_scan.with_suffix(_FORMATS[self.format.box.currentText()] or beside_the_scan.suffix)
        return self._folder / path.name if self._folder else path

    def _ask_for_folder(self) -> None:
        if folder := dialogs.ask_for_folder(self, "Folder for Finished Pictures"):
            self._folder = folder
            name = self.fontMetrics().elidedText(
                folder.name or str(folder), Qt.TextElideMode.ElideMiddle, _NAME_WIDTH
            )
            self.folder.setText(name.replace("&", "&&"))
