"""Repair's session, which keeps the layers that the canvas draws."""

from texstudio.core.boxes import whole
from texstudio.core.run import OnProgress
from texstudio.document.patience import is_live
from texstudio.document.retouching import Retouching
from texstudio.document.sheet_display import SheetSnapshot, take_sheet_snapshot
from texstudio.gui.forming import previewing
from texstudio.gui.layer import Layer
from texstudio.gui.session import Session
from texstudio.jobs.methods import method_name

Taken = tuple[SheetSnapshot, dict[str, Layer]]  # with the layers that are new all over


class RepairSession(Session[Retouching]):
    # From the first `changed` on:
    state: SheetSnapshot
    layers: dict[str, Layer]

    def _snapshot(self, document: Retouching) -> Taken:
        snapshot = take_sheet_snapshot(document)
        return snapshot, {
            name: Layer(pixels).prepared()
            for name, pieces in snapshot.pieces.items()
            for box, pixels in pieces
            if box == whole(snapshot.shape)
        }

    def await_engine(self, progress: OnProgress) -> None:
        self.compiler.wait(progress, "repair", method_name(self.document.method))

    def _reporter(self, progress: OnProgress) -> OnProgress:
        if is_live(self.document.method):
            return progress
        return previewing(progress, self.document.sheet.original.profile, self.previewed.emit)

    def _show(self, taken: Taken, is_new_document: bool) -> SheetSnapshot:
        self.state, fresh = taken
        self.layers = fresh if is_new_document else self.layers | fresh
        for name, layer in self.layers.items():
            for box, pixels in () if name in fresh else self.state.pieces[name]:
                layer.pixels[box] = pixels
                layer.refresh(box)
        return self.state
