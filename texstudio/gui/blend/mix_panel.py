"""The panel on the left: the ratios asked for and achieved, and under Advanced their entropy."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from texstudio.document.blend.display import BlendSnapshot, Frame
from texstudio.document.blend.ratios import Ratios
from texstudio.gui.blend.commands import Commands
from texstudio.gui.blend.entropy_plot import EntropyPlot
from texstudio.gui.blend.readout import readout
from texstudio.gui.blend.session import BlendSession
from texstudio.gui.blend.sliders import RatioSliders
from texstudio.gui.blend.triangle import Triangle
from texstudio.gui.widgets.controls import button_for, label
from texstudio.gui.widgets.settings_form import column_in, disclosure
from texstudio.gui.widgets.side_panel import SidePanel

_WIDTH = 300
_ENTROPY_TIP = "The bits of chance spent on a mixture in these ratios, before any polishing."


class MixPanel(SidePanel):
    def __init__(self, session: BlendSession, even: QAction, commands: Commands) -> None:
        super().__init__()
        self._session = session
        self._ratios = Ratios((1.0,))
        self._sources: object = None
        self.sliders, self.triangle, self.plot = RatioSliders(), Triangle(), EntropyPlot()
        self.entropy = label(role="heading")
        section = QWidget()
        self.advanced = disclosure("Advanced", "Show the entropy: how much is left to chance.", section)
        column = column_in(section)
        column.setSpacing(6)
        export = button_for(commands.export_entropy, "chart-line", "Export Plot…")
        for each in (readout("Output entropy", _ENTROPY_TIP, self.entropy), self.plot, export):
            column.addWidget(each)
        self.lay_out(
            {"Ratios": [self.sliders, self.triangle, self.advanced, section]},
            [button_for(even, "scale-balance", "Even"), button_for(commands.reroll, "dice-5-outline")],
        )
        self.setFixedWidth(max(_WIDTH, self.width()))

        for control in (self.sliders, self.triangle):
            control.moved.connect(self._slide)
            control.committed.connect(self._commit)
        self.plot.picked.connect(lambda ratio: self._commit(self._ratios.moved(session.plotted, ratio)))
        self.advanced.toggled.connect(session.show_entropy)
        session.previewed.connect(self._show_shares)
        session.changed.connect(self._show_measures)
        session.settled.connect(self._show_controls)

    def even_out(self) -> None:
        self._commit(self._ratios.evened())

    def plot_source(self, source: int) -> None:
        if source != self._session.plotted and (state := self._session.state):
            self._session.plot(source)
            self._show_measures(state)

    def _slide(self, ratios: Ratios) -> None:
        self._session.slide(ratios)
        self._show_ratios(ratios)

    def _commit(self, ratios: Ratios) -> None:
        self._session.set_ratios(ratios)
        self._show_ratios(ratios)

    def _show_controls(self, state: BlendSnapshot) -> None:
        self._show_ratios(state.ratios)

    def _show_ratios(self, ratios: Ratios) -> None:
        self._ratios = ratios
        self.sliders.show_ratios(ratios)
        self.triangle.show_ratios(ratios)
        self._show_entropy()

    def _show_shares(self, frame: Frame) -> None:
        self.sliders.show_shares(frame.outcome.shares)

    def _show_measures(self, state: BlendSnapshot) -> None:
        sources = state.recipe.sources
        if sources != self._sources:
            self._sources = sources
            self.sliders.show_names([source.name for source in sources])
            self.triangle.show_thumbnails(state.thumbnails)
            self._show_ratios(state.ratios)
        if state.frame:
            self._show_shares(state.frame)
        plotted = min(self._session.plotted, len(sources) - 1)
        name = self.fontMetrics().elidedText(sources[plotted].name, Qt.TextElideMode.ElideRight, _WIDTH // 2)
        self.plot.show_curve(plotted, name, state.curve(plotted))
        self._show_entropy()

    def _show_entropy(self) -> None:
        state, values = self._session.state, self._ratios.values
        bits = state.bits.get(self._ratios.key) if state else None
        self.entropy.setText("…" if bits is None else f"{bits:,.0f} bits")
        self.plot.show_ratio(values[min(self._session.plotted, len(values) - 1)], bits)
