"""Which of a picture's edges are to meet."""

from texstudio.core.boxes import Tile
from texstudio.gui.widgets.controls import WordPicker

_WORDS: dict[str, Tile] = {"No": False, "Both ways": True, "Left to right": "x", "Top to bottom": "y"}


class TilePicker(WordPicker):
    def __init__(self) -> None:
        super().__init__("Tiles", "Make opposite edges join, so that the picture can repeat.", list(_WORDS))

    @property
    def value(self) -> Tile:
        return _WORDS[self.box.currentText()]

    def show_tile(self, tile: Tile) -> None:
        self.box.setCurrentIndex(list(_WORDS.values()).index(tile))
