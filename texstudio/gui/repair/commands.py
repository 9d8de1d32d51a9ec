"""Repair's menu commands: on the photo, and on the marks."""

import secrets
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from texstudio.core.settings import Settings
from texstudio.document.comparison import Comparison
from texstudio.document.history import Step
from texstudio.document.repair import marking, proposals, retouching
from texstudio.document.repair.comparison import repair_comparison
from texstudio.document.repair.damage_settings import DamageSettings
from texstudio.document.repair.document import RepairDocument
from texstudio.document.repair.photo import Mask, Photo
from texstudio.files.masks import mask_from_alpha
from texstudio.gui.brush_workspace import BrushWorkspace
from texstudio.gui.compare import COMPARE_TIP, CompareDialog
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.sources.shelf import Shelf
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import action
from texstudio.jobs.repair.matting import MOST_PIXELS

NO_STAIN = "No stain was found there: its colours are like those round it."

_GROW_STEP = 2
_NOTHING_FOUND = "No damage was found. Raise the sensitivity, or go over it with the scratch brush (D)."


class Commands(QObject):
    replaced = Signal()
    feather_wanted = Signal()

    def __init__(
        self,
        workspace: BrushWorkspace,
        session: RepairSession,
        shelf: Shelf,
        methods: Callable[[], Sequence[Settings]],
    ) -> None:
        super().__init__(workspace)
        self._methods = methods
        self._workspace, self._session, self._shelf = workspace, session, shelf
        self.damage_settings = DamageSettings()
        self.has_searched = False
        command, engine = partial(action, workspace), partial(session.edit, needs_engine=True)

        heal = partial(engine, "Healing", RepairDocument.heal_marks)
        self.heal = command("Heal", "Heal all that is marked", heal, "Ctrl+Return", "Ctrl+Enter")
        self.replace = command("Replace", "Put a texture in what is marked, and paint there", self._replace)
        self.reroll = command("Reroll", "Make the chosen or the latest repair afresh", self._reroll, "Ctrl+R")
        self.lift = command("Lift Stain", "Lift the colour of a stain that is marked", self._lift)
        run = partial(session.run, "Healing", RepairDocument.heal_marks)
        self.run = command("Run", "Heal all that is marked, however long the chosen method takes", run)
        self.heat = workspace.heat
        self.compare = command("Compare Methods…", COMPARE_TIP, self._compare, "Ctrl+M")
        self.edit_menu = [
            self.heal,
            self.replace,
            self.lift,
            self.reroll,
            None,
            command(
                "Make Tileable",
                "Repair the borders so that opposite edges join",
                partial(engine, "Making tileable", RepairDocument.make_tileable),
            ),
            command("Extend…", "Carry the photo on past its borders", self._extend),
            None,
            self.compare,
        ]

        self.find = command("Find Damage", "Mark scratches, creases and dust", self.find_damage, "Ctrl+F")
        grow, shrink = (partial(self._grow, step) for step in (_GROW_STEP, -_GROW_STEP))
        self.grow = command("Grow", f"Widen the marks by {_GROW_STEP} px", grow, ".")
        self.shrink = command("Shrink", f"Narrow the marks by {_GROW_STEP} px", shrink, ",")
        invert = partial(session.edit, "Marking", lambda document, _: marking.invert(document))
        self.invert = command("Invert", "Mark all that is not marked instead", invert, "Ctrl+Shift+I")
        clear = partial(self._set_mask, "Clear Marks", _nothing)
        self.clear = command("Clear", "Unmark everything", clear, "Ctrl+D")
        tip = "Find hair and fur all along the marks' edge, in a band as wide as the brush"
        self.refine = command("Refine Edge", tip, self._refine, "Ctrl+Alt+R")
        self.feather = command(
            "Feather…", "Fade the marks' edge, for Replace", self.feather_wanted.emit, "Shift+F6"
        )
        self.for_marks = [
            *(self.heal, self.run, self.replace, self.lift),
            *(self.grow, self.shrink, self.clear, self.refine, self.feather),
        ]
        self.marks_menu = [
            self.find,
            command(
                "Mark Transparent Areas",
                "Mark what was erased in another program",
                partial(self._set_mask, "Mark Transparent Areas", lambda photo: mask_from_alpha(photo.image)),
            ),
            None,
            *(self.grow, self.shrink, self.invert, self.clear),
            None,
            *(self.refine, self.feather),
            None,
            command(
                "Clear Sampling Area",
                "Let each repair choose where to copy from again",
                partial(self._set_mask, "Clear Sampling Area", _nothing, "sampling"),
            ),
            command(
                "Clear Protected Area",
                "Let damage be found anywhere again",
                partial(self._set_mask, "Clear Protected Area", _nothing, "protected"),
            ),
            command(
                "Clear Guide Lines",
                "Remove them all. The repairs stay as they are",
                partial(
                    session.edit,
                    "Marking",
                    lambda document, _: document.amend(Step("Clear Guide Lines"), guides=()),
                ),
            ),
        ]

    def find_damage(self) -> None:
        self.has_searched = True
        settings, notice = self.damage_settings, self._workspace.notice
        self._session.edit(
            "Finding damage",
            lambda document, report: proposals.find_damage(document, settings, report),
            lambda found: notice.withdraw(_NOTHING_FOUND) if found else notice.flash(_NOTHING_FOUND),
            key="find",
        )

    def _set_mask(self, name: str, make: Callable[[Photo], np.ndarray], mask: Mask = "marks") -> None:
        self._session.edit("Marking", lambda document, _: document.set_mask(name, make(document.photo), mask))

    def _grow(self, pixels: int) -> None:
        self._session.edit("Marking", lambda document, _: marking.grow(document, pixels))

    def _refine(self) -> None:
        width = min(round(self._workspace.brush_bar.brush().size / 2), MOST_PIXELS)
        self._session.edit(
            "Refining the edge", lambda document, report: marking.refine_edge(document, width, report)
        )

    def _lift(self) -> None:
        self._session.edit(
            "Lifting the stain",
            lambda document, report: "" if retouching.lift_stain(document, None, report) else NO_STAIN,
            self._workspace.notice.flash,
        )

    def _replace(self) -> None:
        source = self._shelf.source
        self._session.edit(
            "Replacing",
            lambda document, report: document.replace_marks(source, report),
            lambda _: self.replaced.emit(),
            needs_engine=True,
        )

    def _reroll(self) -> None:
        seed = secrets.randbits(31)
        self._session.edit(
            "Rerolling", lambda document, report: document.reroll(None, seed, report), needs_engine=True
        )

    def _compare(self) -> None:
        CompareDialog(
            self._workspace, self._session, self._methods(), _comparison, self.heat.isChecked()
        ).open()

    def _extend(self) -> None:
        dialog = dialogs.MarginsDialog(self._workspace, min(self._session.state.shape) // 8)
        if dialogs.run_once(dialog):
            margins = dialog.margins
            self._session.edit(
                "Extending", lambda document, report: document.extend(margins, report), needs_engine=True
            )


def _comparison(document: RepairDocument, methods: Sequence[Settings]) -> Comparison:
    return repair_comparison(document.photo, methods)


def _nothing(photo: Photo) -> np.ndarray:
    return np.zeros(photo.shape, bool)
