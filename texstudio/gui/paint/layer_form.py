"""The chosen layer's settings, beside the canvas. The picture follows each as it is dragged."""

from typing import Any

import numpy as np
from PySide6.QtWidgets import QWidget

from texstudio.core.settings import Settings, describe
from texstudio.document.paint import stacking
from texstudio.gui.paint.layer_list import LayerList
from texstudio.gui.paint.rows import slider_for
from texstudio.gui.paint.rule_form import RulesForm
from texstudio.gui.paint.session import PaintSession
from texstudio.gui.widgets.colour_picker import ColourPicker
from texstudio.gui.widgets.controls import NumberSlider, WordPicker, check_box
from texstudio.gui.widgets.settings_form import column_in, folded
from texstudio.gui.worker import Kind
from texstudio.layers.layer import AMONG, LIQUID, ON_TOP, Decal, Layer
from texstudio.layers.masks import roughness_of
from texstudio.materials.adjusting import mean_colour
from texstudio.materials.material import Material

_TONES = "brightness", "contrast", "saturation"


class LayerForm(QWidget):
    def __init__(self, session: PaintSession, shelf: LayerList) -> None:
        super().__init__()
        self._session, self._shelf = session, shelf
        self.lies = WordPicker("Lies", describe(Layer)[0].help, [AMONG, ON_TOP, LIQUID, stacking.AS_A_DECAL])
        self.lies.committed.connect(lambda word: self._change("Lies", False, lies=word))
        self.sliders = {
            "amount": self._slider(Layer, "amount"),
            "thickness": self._slider(Layer, "thickness", (0, 200), decimals=1, logarithmic=True),
            "scale": self._slider(Decal, "scale"),
            "rotation": self._slider(Decal, "rotation", (-180, 180)),
            **{name: self._slider(Layer, name) for name in ("edge_roughness", "feather")},
            **{name: self._slider(Material, name) for name in (*_TONES, "roughness", "metallic", "relief")},
            # This one makes the layer be laid again, which a drag cannot wait for.
            "width": self._slider(Material, "width", (0.02, 50), decimals=2, follows=False),
        }
        self.follow = check_box(
            "Follow the stroke", "Bend the chosen layer's rows or grain along the brush's path."
        )
        self.follow.clicked.connect(
            lambda is_on: self._change("Follow the Stroke", False, follow_stroke=is_on)
        )
        self.colour = ColourPicker("Colour", "The colour that the layer should have on average.")
        self.colour.picked.connect(lambda colour, is_held: self._change("Colour", is_held, dye=colour))
        self.rules = RulesForm(session, shelf)

        own = self.sliders
        self.mask_toggle, self._mask = folded(
            "Edge and rules",
            "How its edge runs, and where it may lie.",
            own["edge_roughness"],
            own["feather"],
            self.rules,
        )
        surface = [
            self.colour,
            *(own[name] for name in (*_TONES, "roughness", "metallic", "relief", "width")),
            self.follow,
        ]
        self.surface_toggle, surface_section = folded(
            "Surface", "Its colour, shine, relief and real size.", *surface
        )
        column = column_in(self)
        column.setSpacing(6)
        for each in (
            self.lies,
            *(own[name] for name in ("amount", "thickness", "scale", "rotation")),
            self._mask,
            surface_section,
        ):
            column.addWidget(each)
        shelf.chose.connect(self._show)
        session.worker.finished.connect(self._show)
        session.changed.connect(self._show)

    def _slider(
        self, owner: type[Settings], name: str, limits: tuple[float, float] | None = None, **options: Any
    ) -> NumberSlider:
        def change(title: str, value: float, is_held: bool) -> None:
            self._change(title, is_held, **{name: value})

        return slider_for(owner, name, change, limits, **options)

    def _change(self, name: str, is_held: bool, **changes: Any) -> None:
        number = self._shelf.chosen
        self._session.drag(name, lambda old: stacking.adjusted(old, number, **changes), is_held)

    def _show(self) -> None:
        """Follow Undo and the choice of layer, but pull no control back while its change is on the way."""
        shelf, session = self._shelf, self._session
        if session.worker.jobs and session.worker.jobs[0].kind is Kind.STROKE:
            return  # a stroke changes no setting, and has a job for each of its points
        if len(shelf.layers) != len(shelf.sources) or not shelf.layers or session.is_changing:
            return
        layer, source, canvas = shelf.layer, shelf.layer.source, session.display.state.canvas
        is_above = isinstance(layer, Layer) and shelf.chosen > 0
        values: dict[str, float] = {
            name: getattr(source, name) for name in (*_TONES, "roughness", "metallic")
        }
        if isinstance(layer, Decal):
            values |= {"scale": layer.scale, "rotation": layer.rotation, "thickness": layer.thickness}
        elif is_above:
            values |= {
                "amount": layer.amount,
                "edge_roughness": roughness_of(layer, canvas),
                "feather": layer.feather,
            }
            values |= {} if layer.lies == AMONG else {"thickness": layer.thickness}
        is_plain = not source.maps and not np.ptp(source.swatch[::4, ::4], (0, 1)).any()
        if is_plain:
            del values["contrast"]
        elif not (is_above and getattr(layer, "lies", "") == LIQUID):
            values["relief"] = source.relief
        if isinstance(layer, Layer) and not is_plain:
            values["width"] = source.width or source.uncropped_shape[1] * canvas.pixel / 1000
        for name, slider in self.sliders.items():
            slider.setVisible(name in values)
            slider.show_value(values.get(name, 0))
        is_liquid = getattr(layer, "lies", "") == LIQUID
        self.sliders["thickness"].caption.setText("Clear to" if is_liquid else "Thickness")
        self.lies.setVisible(shelf.chosen > 0)
        self.lies.show_value(getattr(layer, "lies", stacking.AS_A_DECAL))
        self._mask.setVisible(is_above)
        self.rules.show_rules(getattr(layer, "rules", ()))
        self.follow.setVisible("width" in values)
        self.follow.setChecked(source.follow_stroke)
        red, green, blue = (255 * mean_colour(source.swatch)).clip(0, 255).astype(int).tolist()
        self.colour.show_value(source.dye, (red, green, blue))
