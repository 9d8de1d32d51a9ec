"""The tone: its commands, its three pickers and its controls."""

from functools import partial
from typing import get_args

from PySide6.QtWidgets import QWidget

from texstudio.core.run import OnProgress
from texstudio.core.settings import describe
from texstudio.document.areas import pixel_at
from texstudio.document.repair import finishing, retouching
from texstudio.document.repair.display import RepairSnapshot
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.finishing import Picker
from texstudio.gui.brush_workspace import BrushWorkspace
from texstudio.gui.canvas.tools import ClickTool, Pointer
from texstudio.gui.repair.curve import CurveEditor
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.widgets.controls import NumberSlider, WordPicker, action, button_for
from texstudio.gui.widgets.settings_form import SettingsForm, column_in
from texstudio.gui.widgets.side_panel import side_by_side
from texstudio.gui.widgets.toolbox import Choice, Toolbox
from texstudio.restoration.tone import BLACK_AND_WHITE, Tone

_SOUND = "This photo reaches black, so it does not look faded. To unfade it all the same, raise Unfade."
_NO_PATTERN = "No pattern was found that covers the whole print. Crop to the picture, and try again."
_PICKERS = {
    "black": ("Alt+Shift+B", "eyedropper-minus", "what should be the deepest black"),
    "grey": ("Alt+Shift+G", "eyedropper", "something that should have no colour, to take out a cast"),
    "white": ("Alt+Shift+W", "eyedropper-plus", "what should be the brightest white"),
}


class ToneForm(QWidget):
    def __init__(self, workspace: BrushWorkspace, session: RepairSession) -> None:
        super().__init__()
        self._session, self._canvas, self._notice = session, workspace.canvas, workspace.notice
        command = partial(action, workspace)
        tip = "Bring back the contrast and the colours of a faded print"
        self.unfade = command("Undo Fading", tip, self._unfade, "Ctrl+Shift+L")
        tip = "Take out the pattern of silk paper, or a halftone screen"
        self.descreen = command("Remove Paper Pattern", tip, self._descreen)
        reset = partial(session.edit, "Toning", lambda document, _: finishing.reset_tone(document))
        self.reset = command("Reset Tone", "Go back to the tone of the scan", reset)
        self.pickers = [
            Choice(f"{name.title()} Picker", key, icon, f"click {what}", ClickTool(partial(self._pick, name)))
            for name, (key, icon, what) in zip(get_args(Picker), _PICKERS.values(), strict=True)
        ]
        form, self.curve = SettingsForm(Tone()), CurveEditor()
        self.controls = form.controls
        for each in describe(Tone):
            control, change = self.controls[each.name], partial(self._set, each.label, each.name)
            if isinstance(control, NumberSlider):
                control.changed.connect(lambda value, change=change: change(int(value)))
                session.keep_shown(control, partial(_shown_value, each.name))
            elif isinstance(control, WordPicker):
                control.committed.connect(change)
        self.curve.changed.connect(partial(self._set, "Curve", "curve"))
        self._column = column_in(self)
        for widget in (
            side_by_side(button_for(self.unfade), button_for(self.descreen, text="Descreen")),
            form,
            self.curve,
        ):
            self._column.addWidget(widget)
        session.changed.connect(self._show_histogram)
        session.worker.finished.connect(self._show)

    def offer_pickers(self, toolbox: Toolbox) -> None:
        names = [each.name for each in self.pickers]
        tools = [each for each in toolbox.menu if each and each.text() in names]
        self._column.addWidget(
            side_by_side(*(button_for(each, text=each.text().split()[0]) for each in tools))
        )

    def _set(self, title: str, name: str, value: object) -> None:
        self._session.edit(
            "Toning", lambda document, _: finishing.set_tone(document, title, **{name: value}), key=name
        )

    def _unfade(self) -> None:
        self._session.edit(
            "Toning", lambda document, _: "" if finishing.unfade(document) else _SOUND, self._notice.flash
        )

    def _descreen(self) -> None:
        def work(document: RepairDocument, progress: OnProgress) -> str:
            return "" if retouching.remove_pattern(document, progress) else _NO_PATTERN

        self._session.edit("Removing the pattern", work, self._notice.flash)

    def _pick(self, picker: Picker, pointer: Pointer) -> None:
        if pixel := pixel_at(self._canvas.in_first_copy(pointer.point), self._session.state.shape):
            self._session.edit("Toning", lambda document, _: finishing.pick(document, picker, pixel))

    def _show_histogram(self, state: RepairSnapshot) -> None:
        if state.histogram is not None:
            self.curve.show_histogram(state.histogram)

    def _show(self) -> None:
        if (state := self._session.state) is not None and self._session.is_settled:
            self.curve.show_curve(state.tone.curve)
            self.reset.setEnabled(not state.tone.is_neutral)
            if isinstance(colour := self.controls["colour"], WordPicker):
                colour.show_value(state.tone.colour)


def _shown_value(name: str, state: RepairSnapshot) -> int | None:
    return (
        None if name == "saturation" and state.tone.colour == BLACK_AND_WHITE else getattr(state.tone, name)
    )
