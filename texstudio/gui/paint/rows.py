"""Sliders of one line each, whose names stand in a column."""

from collections.abc import Callable
from typing import Any

from texstudio.core.settings import Setting, Settings, describe
from texstudio.gui.widgets.controls import NumberSlider


def row_slider(name: str, tip: str, limits: tuple[float, float], unit: str, **options: Any) -> NumberSlider:
    slider = NumberSlider(name, tip, limits, limits[0], unit=unit, **options)
    slider.caption.setFixedWidth(slider.fontMetrics().horizontalAdvance("Ragged edge") + 2)
    slider.box.setFixedWidth(slider.fontMetrics().horizontalAdvance("00000 mm") + 10)
    return slider


def setting_of(owner: type[Settings], name: str) -> Setting:
    return next(each for each in describe(owner) if each.name == name)


def slider_for(
    owner: type[Settings],
    name: str,
    change: Callable[[str, Any, bool], object],
    limits: tuple[float, float] | None = None,
    follows: bool = True,
    **options: Any,
) -> NumberSlider:
    """`change` gets the setting's label, its value, and whether it is still held."""
    setting = setting_of(owner, name)
    slider = row_slider(
        setting.label, setting.help, limits or setting.limits or (0, 1), setting.unit, **options
    )

    def dragged(value: float) -> None:
        if follows and slider.slider.isSliderDown():
            change(setting.label, setting.kind(value), True)

    slider.changed.connect(dragged)
    slider.committed.connect(lambda value: change(setting.label, setting.kind(value), False))
    return slider
