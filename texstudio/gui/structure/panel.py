"""The panel beside the views: the chosen set and its numbers, the half plane, and the texture."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QMenu, QWidget

from texstudio.document.structure.display import StudySnapshot
from texstudio.document.structure.subject import MAX_SEED
from texstudio.gui.structure.commands import Commands
from texstudio.gui.structure.session import StructureSession
from texstudio.gui.widgets.controls import (
    NumberSlider,
    WordPicker,
    add_actions,
    button,
    button_for,
    check_box,
    describe_widget,
    label,
)
from texstudio.gui.widgets.number_box import WholeNumberBox
from texstudio.gui.widgets.settings_form import column_in, disclosure
from texstudio.gui.widgets.side_panel import SidePanel, side_by_side
from texstudio.structure.entropy import MAX_MARGIN
from texstudio.structure.estimators import ESTIMATORS, bandwidths_in_words
from texstudio.structure.offsets import MAX_RADIUS, Parents
from texstudio.structure.samples import has_colour

_NUMBERS = {
    "Entropy": "The bits that a pixel's grey still holds once its parents are known.",
    "Held out": "The same, on parts of the texture that the density did not see. Trust this one.",
    "Gain": "How many bits the parents save: the entropy with none, less the entropy with them.",
    "Bandwidth": "The width of the density's kernel, in greys. Linear has a second, for the parents.",
    "Best found": "The lowest entropy that the search found in this half plane.",
    "Best, held out": "What that set scores on parts of the texture that its density did not see.",
}
_MARGIN_TIP = (
    "Judge each pixel without the samples this near it, which share most of its parents. "
    "The paper has 0, which flatters large sets. Try 2."
)
_MOST_LISTED = 12


class Panel(SidePanel):
    def __init__(self, session: StructureSession, commands: Commands) -> None:
        super().__init__()
        self.parents = label()
        self.parents.setWordWrap(True)
        self.parents.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.parents.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        describe_widget(self.parents, "Chosen parents", "Each is (down, right) from the pixel.")
        self.numbers = {name: label(role="heading") for name in _NUMBERS}
        table = QWidget()
        rows = column_in(table)
        rows.setSpacing(4)
        for name, number in self.numbers.items():
            number.setAlignment(Qt.AlignmentFlag.AlignRight)
            rows.addWidget(row := side_by_side(label(name), number))
            describe_widget(row, name, _NUMBERS[name])

        def measure(name: str, value: object) -> None:
            session.change(lambda study: study.set_measure(name, value))

        self.estimator = WordPicker(
            "Estimator",
            "Paper is its equation 2. Linear is ours: it adds a linear prediction, and bears more parents.",
            ESTIMATORS,
        )
        self.estimator.committed.connect(partial(measure, "estimator"))
        self.angle = NumberSlider(
            "Angle",
            "Where the search looks: 0° is above the pixel, and 90° to its left.",
            (0, 359),
            0,
            unit="°",
        )
        self.angle.committed.connect(lambda degrees: session.change(lambda study: study.turn_to(degrees)))
        turns = [button_for(each) for each in commands.turns]
        for each, command in zip(turns, commands.turns, strict=True):
            each.setIcon(command.icon())
            each.setText("")
        self.scale = NumberSlider(
            "Scale", "Shrink the texture until its period lies within the map.", (2, 400), 100, unit="%"
        )
        self.scale.committed.connect(
            lambda scale: session.change(lambda study: study.set_scale(round(scale)))
        )
        self.suggested = button_for(commands.suggested)
        self.seed = WholeNumberBox(maximum=MAX_SEED)
        self.seed.setKeyboardTracking(False)
        self.seed.setAlignment(Qt.AlignmentFlag.AlignRight)
        describe_widget(
            self.seed, "Seed", "Another seed gives other samples, another search and other syntheses."
        )
        self.seed.valueChanged.connect(lambda seed: session.change(lambda study: study.set_seed(seed)))

        self.radius = NumberSlider("Radius", "How far away a parent may be.", (1, MAX_RADIUS), 20, unit="px")
        self.radius.committed.connect(lambda px: session.change(lambda study: study.set_radius(round(px))))
        self.margin = NumberSlider("Margin", _MARGIN_TIP, (0, MAX_MARGIN), 0, unit="px")
        self.margin.committed.connect(lambda px: measure("margin", round(px)))
        self.colour = check_box("Learn in colour", "Measure hue too. The paper sees only brightness.")
        self.colour.clicked.connect(lambda: measure("colour", self.colour.isChecked()))
        folded = QWidget()
        column = column_in(folded)
        for control in (self.radius, self.margin, self.colour, side_by_side(label("Seed"), self.seed)):
            column.addWidget(control)
        self.advanced = disclosure("Advanced", "Show the radius, the margin, colour and the seed.", folded)

        exports = QMenu(self)
        add_actions(exports, commands.exports)
        export = button("Export", "Write a figure or the model to a file.", lambda: None, "export-variant")
        export.setMenu(exports)
        self.lay_out(
            {
                "Chosen parents": [
                    self.parents,
                    table,
                    self.estimator,
                    side_by_side(button_for(commands.best), button_for(commands.clear)),
                ],
                "Half plane": [self.angle, side_by_side(*turns, button_for(commands.fit))],
                "Texture": [
                    self.scale,
                    self.suggested,
                    side_by_side(button_for(commands.open, text="Open…"), button_for(commands.whole)),
                    self.advanced,
                    folded,
                ],
            },
            [button_for(commands.learn, "file-tree"), export],
        )

    def show_state(self, state: StudySnapshot) -> None:
        choices = state.choices
        self.parents.setText(listed(choices.parents) or "None yet.")
        fit, alone, estimator = state.fit, state.alone, choices.subject.estimator
        texts = (
            _bits(state.entropy),
            _bits(state.held_out),
            fit and alone and _bits(alone.entropy - fit.entropy),
            fit and f"{bandwidths_in_words(estimator, fit.bandwidth, len(choices.parents))} greys",
            _bits(state.model.entropy) if state.model else "",
            _bits(state.model.held_out) or "not kept" if state.model else "",
        )
        for number, text in zip(self.numbers.values(), texts, strict=True):
            number.setText(text or "…")
        self.estimator.show_value(estimator)
        self.radius.show_value(choices.subject.radius)
        self.margin.show_value(choices.subject.margin)
        self.colour.setChecked(choices.subject.colour)
        self.colour.setEnabled(has_colour(choices.subject.source.colour))
        self.suggested.setText(_suggestion(state))
        self.angle.show_value(choices.half_plane)
        self.scale.show_value(choices.subject.source.scale)
        if self.seed.value() != choices.subject.seed:
            with QSignalBlocker(self.seed):
                self.seed.setValue(choices.subject.seed)


def _bits(bits: float | None) -> str:
    return "" if bits is None else f"{bits:.3f} bits"


def _suggestion(state: StudySnapshot) -> str:
    scale = state.suggested_scale
    if scale is None:
        return "Looking for a period…" if state.alone is None else "No period to fit"
    return "The period fits" if scale == state.choices.subject.source.scale else f"Fit the Period: {scale}%"


def listed(parents: Parents) -> str:
    pairs = [f"({down},\N{NO-BREAK SPACE}{right})".replace("-", "−") for down, right in parents]
    more = f" and {len(pairs) - _MOST_LISTED} more" if len(pairs) > _MOST_LISTED else ""
    return " ".join(pairs[:_MOST_LISTED]) + more
