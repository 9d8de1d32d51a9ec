"""What Structure hands to other workspaces: flaws to Repair, and a context to Paint."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from texstudio.core.picture import Picture
from texstudio.core.run import OnProgress
from texstudio.document.structure.display import Task
from texstudio.document.structure.document import StructureDocument
from texstudio.document.structure.syntheses import Context, Order
from texstudio.engines.resample.settings import Resample
from texstudio.gui.structure.session import StructureSession
from texstudio.gui.widgets.controls import action
from texstudio.gui.workspace import Workspace
from texstudio.materials.material import Material


class Handing:
    def __init__(self, workspace: Workspace, session: StructureSession, order: Callable[[], Order]) -> None:
        self._workspace, self._session, self._order = workspace, session, order
        self.mark = action(
            workspace, "Mark in Repair", "Take the piece to Repair, with its flaws marked", self._mark
        )
        self.resample = action(
            workspace,
            "Give the Context to Paint",
            "Set Paint's method to Resample, comparing the spread context or else the chosen parents",
            lambda: session.when_done(Task.MODEL, self._choose_context),
        )

    @property
    def _window(self) -> Any:
        return self._workspace.window()

    def _mark(self) -> None:
        if self._session.state and (found := self._session.state.inspection):
            piece = found.piece
            self._window.go_to("repair")
            picture = Picture(piece.colour, piece.profile, piece.metadata)
            self._window.repair.files.receive(piece.name, picture, found.marks)

    def _choose_context(self) -> None:
        count = self._order().count

        def choose(study: StructureDocument, progress: OnProgress) -> tuple[Context, Material]:
            return study.context(count, progress), study.choices.subject.source

        self._session.edit("Choosing the context", choose, lambda chosen: self._give(*chosen))

    def _give(self, context: Context, learned: Material) -> None:
        def change(painting: Any, progress: OnProgress) -> None:
            method = painting.recipe.method if isinstance(painting.recipe.method, Resample) else Resample()
            painting.change("Learned Context", progress, method=replace(method, window=None, context=context))

        note = f"Resample now compares {len(context)} pixels, which suit {learned.name} at {learned.scale}%."
        self._window.go_to("paint")
        paint = self._window.workspace
        paint.session.edit("Changing", change, lambda _: paint.notice.flash(note), needs_engine=True)
