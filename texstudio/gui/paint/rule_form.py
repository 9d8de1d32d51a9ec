"""The rules of the chosen layer's mask."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QWidget

from texstudio.document.paint import stacking
from texstudio.document.paint.mixture import Mixture
from texstudio.files.images import read_image
from texstudio.gui.paint.layer_list import LayerList
from texstudio.gui.paint.rows import slider_for
from texstudio.gui.paint.session import PaintSession
from texstudio.gui.shell.theme import icon
from texstudio.gui.widgets import dialogs
from texstudio.gui.widgets.controls import action, add_actions, button, describe_widget, label
from texstudio.gui.widgets.settings_form import column_in
from texstudio.layers.layer import MAX_RULES, Rule

_KINDS = {  # what each is called, what it does, and the size that it starts at
    "noise": ("In patches", "Keep the layer to patches of noise", 400),
    "hollows": ("In hollows", "Keep it to the joints and dips of what lies beneath", 50),
    "tops": ("On tops", "Keep it to what stands out beneath", 50),
    "slope": ("On slopes", "Keep it to slopes that face one way, as snow lies on ledges", 20),
    "picture": ("By a picture", "Keep it to where a picture is white", 0),
}


class RulesForm(QWidget):
    def __init__(self, session: PaintSession, shelf: LayerList) -> None:
        super().__init__()
        self._session, self._shelf = session, shelf
        self.forms: list[RuleForm] = []
        self.add = button("Add a Rule", "A rule keeps the layer to some of what is painted.", lambda: None)
        menu = QMenu(self)
        add_actions(
            menu,
            [
                action(self, name + "…" * (kind == "picture"), tip, partial(self._add, kind))
                for kind, (name, tip, _) in _KINDS.items()
            ],
        )
        self.add.setMenu(menu)
        self._column = column_in(self)
        self._column.addWidget(self.add)

    def show_rules(self, rules: Sequence[Rule]) -> None:
        for number in range(len(self.forms), len(rules)):
            self.forms.append(RuleForm(partial(self._change, number), partial(self._remove, number)))
            self._column.insertWidget(number, self.forms[-1])
        for number, form in enumerate(self.forms):
            form.setVisible(number < len(rules))
            if number < len(rules):
                form.show_rule(rules[number])
        self.add.setEnabled(len(rules) < MAX_RULES)

    def _add(self, kind: str) -> None:
        layer = self._shelf.chosen
        paths = dialogs.ask_for_images(self, "Mask by a Picture") if kind == "picture" else []

        def add(old: Mixture) -> Mixture:
            picture = read_image(paths[0]).pixels if paths else None
            size = _KINDS[kind][2] or min(max(round(1000 * old.width), 2), 20_000)
            return stacking.with_rule(old, layer, Rule(kind, size=size, picture=picture))

        if paths or kind != "picture":
            self._session.restack("Add Rule", add)

    def _remove(self, number: int) -> None:
        layer = self._shelf.chosen
        self._session.restack(
            "Remove Rule", lambda old: stacking.rule_changed(old, layer, number, lambda _: [])
        )

    def _change(self, number: int, name: str, title: str, value: Any, is_held: bool) -> None:
        layer = self._shelf.chosen

        def change(old: Mixture) -> Mixture:
            return stacking.rule_changed(old, layer, number, lambda rule: [replace(rule, **{name: value})])

        self._session.drag(title, change, is_held)


class RuleForm(QWidget):
    def __init__(self, change: partial[None], remove: partial[None]) -> None:
        super().__init__()
        self.sliders = {
            name: slider_for(Rule, name, partial(change, name))
            for name in ("cover", "size", "softness", "facing")
        }
        self._title, self.remove, heading = label(role="heading"), QToolButton(), QHBoxLayout()
        describe_widget(self.remove, "Remove the rule", "Remove this rule.")
        self.remove.setIcon(icon("close"))
        self.remove.clicked.connect(lambda: remove())
        heading.addWidget(self._title, 1)
        heading.addWidget(self.remove)
        column = column_in(self)
        column.setSpacing(3)
        column.addLayout(heading)
        for each in self.sliders.values():
            column.addWidget(each)

    def show_rule(self, rule: Rule) -> None:
        self._title.setText(_KINDS[rule.kind][0])
        self.sliders["facing"].setVisible(rule.kind == "slope")
        for name, slider in self.sliders.items():
            slider.show_value(getattr(rule, name))
