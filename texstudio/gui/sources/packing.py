"""The part of the Export dialog in which maps are packed into channels of the user's choosing."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QRegularExpression, Signal
from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QWidget

from texstudio.files.packing import COLOUR, WORDS, Channels
from texstudio.gui.sources.map_list import title_of
from texstudio.gui.widgets.controls import describe_widget, label
from texstudio.materials.material import NORMAL

_ENDINGS = "packed", "packed2"
_CHANNELS = "Red", "Green", "Blue", "Alpha"
_TITLES = {"normal.x": "Normal X", "normal.y": "Normal Y", "0": "Black", "1": "White"}


class PackingForm(QWidget):
    changed = Signal()

    def __init__(self, pack: Mapping[str, Channels]) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for column, title in enumerate(("File", *_CHANNELS)):
            grid.addWidget(label(title, "quiet"), 0, column)
        self.alpha = self._picker("The colour's alpha", pack.get(COLOUR, ()))
        grid.addWidget(label("The colour"), 1, 0)
        grid.addWidget(self.alpha, 1, 4)
        self.files: list[tuple[QLineEdit, list[QComboBox]]] = []
        given = [each for each in pack.items() if each[0] != COLOUR]
        spare = [(ending, ()) for ending in _ENDINGS if ending not in pack]
        for row, (ending, words) in enumerate([*given, *spare][: len(_ENDINGS)], 2):
            name = QLineEdit(ending, placeholderText=ending)
            name.setValidator(QRegularExpressionValidator(QRegularExpression(r"\w{0,40}"), name))
            describe_widget(name, "Packed file", "The ending of this file's name.")
            name.textEdited.connect(self.changed)
            pickers = [self._picker(title, words[index:]) for index, title in enumerate(_CHANNELS)]
            for column, each in enumerate((name, *pickers)):
                grid.addWidget(each, row, column)
            self.files.append((name, pickers))

    @property
    def pack(self) -> dict[str, Channels]:
        """A channel that is left empty is black, and a file with none but those is not written."""
        pack: dict[str, Channels] = {COLOUR: (word,)} if (word := self.alpha.currentData()) else {}
        for name, pickers in self.files:
            words = [each.currentData() for each in pickers]
            if any(words):
                ending = name.text() or name.placeholderText()
                ending += "2" * (ending.lower() in map(str.lower, (*pack, COLOUR)))
                pack[ending] = tuple(each or "0" for each in words[: 4 if words[3] else 3])
        return pack

    def _picker(self, title: str, chosen: Sequence[str]) -> QComboBox:
        box = QComboBox()
        box.addItem("–", "")
        for word in (each for each in WORDS if each != NORMAL):
            box.addItem(_TITLES.get(word) or title_of(word), word)
        box.setCurrentIndex(box.findData(chosen[0]) if chosen else 0)
        describe_widget(
            box, title, "The map to put in this channel. One that no source has is derived, or left neutral."
        )
        box.currentIndexChanged.connect(self.changed)
        return box
