"""Paint's commands for the slow methods."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from texstudio.core.settings import Settings
from texstudio.document.display import Snapshot
from texstudio.document.painting import Painting
from texstudio.gui.brush_workspace import BrushWorkspace
from texstudio.gui.compare import COMPARE_TIP, CompareDialog
from texstudio.gui.controls import action
from texstudio.gui.paint.session import PaintSession

if TYPE_CHECKING:
    from texstudio.document.trials import Trial


class MethodCommands:
    def __init__(
        self, owner: BrushWorkspace, session: PaintSession, methods: Callable[[], Sequence[Settings]]
    ) -> None:
        def shrink_brush(_: None) -> None:
            diameter = owner.brush_bar.diameter
            diameter.set_value(min(diameter.value(), max(owner.canvas.shape) / 8))

        command = partial(action, owner)
        self.heat = owner.heat
        self.run = command(
            "Run",
            "Grow the whole picture by the chosen method",
            partial(session.run, "Running", Painting.run),
            "Ctrl+Return",
            "Ctrl+Enter",
        )
        self.reduce = command(
            "Reduce to the Papers' Scale",
            "Shrink the sources to 64 × 64 px and the canvas to four times that area. Undo goes back",
            partial(session.edit, "Reducing", Painting.reduce_to_papers_scale, shrink_brush),
        )
        self.compare = command(
            "Compare Methods…",
            COMPARE_TIP,
            lambda: CompareDialog(owner, session, methods(), _trial, owner.heat.isChecked()).open(),
            "Ctrl+M",
        )
        self.menu = [self.run, self.reduce, self.compare]

    def offer(self, state: Snapshot) -> None:
        self.run.setEnabled(state.estimate is not None)
        self.reduce.setEnabled(not state.is_at_papers_scale)


def _trial(painting: Painting, methods: Sequence[Settings]) -> "Trial":
    from texstudio.document.trials import mixing_trial  # loads numba

    return mixing_trial(painting.mixture, methods)
