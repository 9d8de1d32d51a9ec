"""The panel beside the photo. Its pages follow the job: the marks, the repairs, the tone, the way out."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QTabWidget, QWidget

from texstudio.core.run import OnProgress
from texstudio.core.settings import Settings
from texstudio.document.repair.display import RepairSnapshot
from texstudio.document.repair.document import RepairDocument
from texstudio.engines.methods import engine_of
from texstudio.gui.repair.commands import Commands
from texstudio.gui.repair.files import FileCommands
from texstudio.gui.repair.forms import DamageForm, ReplacementForm
from texstudio.gui.repair.repair_list import RepairList
from texstudio.gui.repair.session import RepairSession
from texstudio.gui.shell.notice import Notice
from texstudio.gui.widgets.controls import button_for, check_box, describe_widget
from texstudio.gui.widgets.method_form import MethodForm, RunBox
from texstudio.gui.widgets.side_panel import SidePanel, side_by_side

MARKS, REPAIRS, TONE, FINISH = range(4)

_ARROW_WIDTH = 30
_PAGE_TABS = "QTabBar::tab { padding: 7px 0; min-width: 0; margin: 0 }"


class Panel(QTabWidget):
    """It makes its first two pages, and the workspace adds the others."""

    def __init__(
        self,
        session: RepairSession,
        commands: Commands,
        files: FileCommands,
        notice: Notice,
        cloning: QWidget,
    ) -> None:
        super().__init__()
        self._session, self.commands = session, commands
        self.setDocumentMode(True)
        self.tabBar().setExpanding(True)
        self.tabBar().setDrawBase(False)
        self.tabBar().setStyleSheet(_PAGE_TABS)
        describe_widget(
            self.tabBar(), "Pages", "The marks, the list of repairs, the tone, and the crop and export."
        )
        self.setAccessibleName("Panel")
        self.heal_on_release = check_box(
            "Heal on release",
            "Heal each stroke as you lift the brush. While anything is marked, strokes add to the marks.",
        )
        self.heal_on_release.setChecked(True)
        self.damage_form = DamageForm(session, commands)
        self.replacement = ReplacementForm(session, notice)
        self.repairs = RepairList(session)
        self.run_box = RunBox(session.worker, commands.run, commands.heat)
        self.form = MethodForm(self.run_box, commands.compare, folded=True)
        self.form.edited.connect(self._set_method)

        def foot() -> list[QWidget]:
            return [
                button_for(commands.reroll, "dice-5-outline"),
                button_for(files.export, "export-variant", "Export…"),
            ]

        marking = [
            self._photo_row(files),
            self.heal_on_release,
            side_by_side(button_for(commands.heal, "bandage"), button_for(commands.replace, "texture-box")),
            side_by_side(button_for(commands.grow), button_for(commands.shrink)),
            side_by_side(button_for(commands.invert), button_for(commands.clear)),
            self.replacement,
            cloning,
        ]
        damage = [self.damage_form, button_for(commands.find, "magnify")]
        self.add_page("Marks", {"Photo": marking, "Method": [self.form], "Damage": damage}, foot())
        self.add_page("Repairs", {"Latest first": [self.repairs]}, foot())
        session.worker.finished.connect(self._show_method)
        session.changed.connect(self._show_estimate)

    def add_page(
        self, title: str, sections: Mapping[str, Sequence[QWidget]], foot: Sequence[QWidget]
    ) -> None:
        page = SidePanel()
        page.lay_out(sections, foot)
        self.addTab(page, title)
        pages = self.findChildren(SidePanel)
        width = max(each.maximumWidth() for each in pages)
        for each in (self, *pages):
            each.setFixedWidth(width)

    def _photo_row(self, files: FileCommands) -> QWidget:
        """The arrows show only for a photo that came from a folder."""
        arrows = []
        for command, name in ((files.previous, "chevron-left"), (files.next, "chevron-right")):
            arrows.append(arrow := button_for(command, name))
            arrow.setText("")
            arrow.setFixedWidth(_ARROW_WIDTH)
            arrow.hide()
            command.enabledChanged.connect(arrow.setVisible)
        return side_by_side(arrows[0], button_for(files.open, "folder-open-outline"), arrows[1])

    def _set_method(self, method: Settings) -> None:
        def set_method(document: RepairDocument, _: OnProgress) -> None:
            document.method = method

        self._session.edit("Setting", set_method, cancellable=False)

    def _show_estimate(self, state: RepairSnapshot) -> None:
        text = "Quick strokes heal at once. Slow ones are marked, for Run."
        if state.estimate:
            text = f"Healing the marks with {engine_of(state.method).title} takes {state.estimate.words}."
        self.run_box.show_state(state.method, text)

    def _show_method(self) -> None:
        """Follow Open, but do not pull a control back while its change is on the way."""
        is_settled = self.isEnabled() and self._session.is_settled
        if is_settled and self.form.settings != self._session.state.method:
            self.form.show_settings(self._session.state.method)
