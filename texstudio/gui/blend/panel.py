"""The panel on the right: the look, the canvas, the thesis's scheme under Advanced, and the ways out."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from texstudio.core.settings import AUTO, describe
from texstudio.document.blend.display import BlendSnapshot
from texstudio.document.blend.document import BlendDocument
from texstudio.gui.blend.commands import Commands
from texstudio.gui.blend.readout import readout
from texstudio.gui.blend.session import BlendSession
from texstudio.gui.widgets.controls import NumberSlider, WordPicker, button_for, check_box, label
from texstudio.gui.widgets.settings_form import SettingsForm, column_in, disclosure
from texstudio.gui.widgets.side_panel import SidePanel
from texstudio.gui.widgets.tile_picker import TilePicker
from texstudio.universal.settings import LONGEST_PHRASE, PRESETS, THESIS_PHRASE, Universal

_PRESET_TIP = "The steps of Brown's thesis, from the basic scheme to the full one. Each adds one refinement."
_SIZE_TIP = (
    "The area of a piece: the thesis's phrase length. Large pieces make drifts, and small ones an even mix."
)
_EXACT_TIP = "Phrases hold only greys that are exactly equal, so they are a few pixels long."
_MEAN_TIP = "The mean length of the phrases that the sources were parsed into."
_OWN_CONTROLS = "phrase_length", "steady"  # the sliders need `steady` on


class Panel(SidePanel):
    def __init__(self, session: BlendSession, commands: Commands) -> None:
        super().__init__()
        self._session, self._scheme = session, Universal()
        self.polish = check_box("Polish", commands.polish.toolTip())
        self.automatic = check_box(
            "Automatic piece size", "Make the pieces as large as the sources' features need."
        )
        self.piece_size = NumberSlider(
            "Piece size", _SIZE_TIP, (2, LONGEST_PHRASE), THESIS_PHRASE, unit=" px²", stacked=True
        )
        self.piece_size.box.setFixedWidth(self.piece_size.box.width() + 8)
        self.tile = TilePicker()
        section = QWidget()
        self.advanced = disclosure("Advanced", "Show the settings of Brown's universal simulation.", section)
        self.preset = WordPicker("Preset", _PRESET_TIP, list(PRESETS))
        self.preset.box.setPlaceholderText("Custom")
        self.exact = check_box("Exact matches", _EXACT_TIP)
        names = [each.name for each in describe(Universal) if each.name not in _OWN_CONTROLS]
        self.form = SettingsForm(self._scheme, names)
        column = column_in(section)
        self.mean_phrase = label()
        for each in (self.preset, readout("Mean phrase", _MEAN_TIP, self.mean_phrase), self.exact, self.form):
            column.addWidget(each)
        self.lay_out(
            {
                "Look": [self.polish, self.automatic, self.piece_size],
                "Canvas": [
                    self.tile,
                    button_for(commands.resize, "resize", "Resize…"),
                    self.advanced,
                    section,
                ],
            },
            [
                button_for(commands.export_sweep, "movie-open-outline", "Sweep…"),
                button_for(commands.export_image, "export-variant", "Export…"),
            ],
        )
        self.polish.clicked.connect(session.set_polished)
        self.automatic.clicked.connect(self._set_automatic)
        self.piece_size.committed.connect(lambda area: self._set_length(round(area)))
        self.exact.clicked.connect(
            lambda on: self._set_length(None if on else round(self.piece_size.value()))
        )
        self.tile.committed.connect(lambda: self._change("Tiling", tile=self.tile.value))
        self.preset.committed.connect(lambda name: self._apply(PRESETS[name]))
        self.form.edited.connect(self._apply)
        session.settled.connect(self._show_state)

    def _set_automatic(self, is_automatic: bool) -> None:
        if is_automatic:
            self._set_length(AUTO)
        else:
            self._session.remake("Blending", BlendDocument.fix_phrase_length)

    def _set_length(self, length: Any) -> None:
        self._apply(replace(self._scheme, phrase_length=length))

    def _apply(self, scheme: Universal) -> None:
        self._show_scheme(scheme)
        self._change("Settings", method=scheme)

    def _change(self, name: str, **fields: Any) -> None:
        self._session.remake(
            "Blending", lambda blending, report: blending.change(name, report, **fields), f"blend {name}"
        )

    def _show_state(self, state: BlendSnapshot) -> None:
        self.polish.setChecked(state.is_polished)
        self.mean_phrase.setText("…" if state.phrase_length is None else f"{state.phrase_length:,.1f} px")
        self.tile.show_tile(state.recipe.tile)
        self._show_scheme(state.scheme)

    def _show_scheme(self, scheme: Universal) -> None:
        self._scheme, length = scheme, scheme.phrase_length
        if scheme != self.form.settings:  # or a half-typed number would be lost
            self.form.show_settings(scheme)
        self.automatic.setChecked(length == AUTO)
        self.exact.setChecked(length is None)
        self.piece_size.setVisible(length != AUTO)
        self.piece_size.setEnabled(length is not None)
        if isinstance(length, int):
            self.piece_size.show_value(length)
        presets = list(PRESETS.values())
        self.preset.box.setCurrentIndex(presets.index(scheme) if scheme in presets else -1)
