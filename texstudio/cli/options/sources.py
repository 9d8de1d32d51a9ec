"""The options that adjust the sources, derived from `Material`'s settings, and the one that steers them."""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Option

from texstudio.cli.options.common import METHODS, Command, flag_of
from texstudio.core.boxes import Shape
from texstudio.core.errors import InputError
from texstudio.core.images import as_float, channels_of
from texstudio.core.settings import Setting, describe
from texstudio.files.images import read_image
from texstudio.files.masks import read_marking
from texstudio.imaging import transforms
from texstudio.materials.material import Crop, Material

Adjustments = dict[str, Any]  # keywords of a Material, but with a file's name for `omit`

_PANEL = "Settings of the sources"
_WORDS = {"yes": True, "no": False}
_TAKEN = {each.name for kind in METHODS.values() for each in describe(kind)}
# By their parameters' names. There are no strokes here, and a name that a method has too gets a prefix.
_SETTINGS = {
    f"source_{each.name}" if each.name in _TAKEN else each.name: each
    for each in describe(Material)
    if each.name != "follow_stroke"
}
_LEAST_FLOW = 0.1  # of a flow map's full length: any shorter is taken for none

Crops = Annotated[
    str | None, Option(metavar="WxH+X+Y", help="The part to use, as in 400x300+20+0.", rich_help_panel=_PANEL)
]
Corners = Annotated[
    str | None,
    Option(
        metavar="X+Y:...",
        help="Corners to straighten, clockwise from the top left, as in 30+0:370+9:400+300:0+290.",
        rich_help_panel=_PANEL,
    ),
]
Omit = Annotated[
    str | None,
    Option(metavar="MASK", help="An image that is white where not to use it.", rich_help_panel=_PANEL),
]
Direction = Annotated[
    str | None,
    Option(
        metavar="DEGREES|FILE",
        help="Turn it anticlockwise by an angle, or along a flow map whose red points right and green up.",
        rich_help_panel=_PANEL,
    ),
]


def with_source_options(command: Command, several: bool) -> Command:
    """Add an option for each setting. For `several` sources each takes a list, and a switch yes or no."""
    signature = inspect.signature(command)
    derived = [
        _parameter(name, each, several) for name, each in _SETTINGS.items() if several or name == each.name
    ]
    command.__signature__ = signature.replace(parameters=[*signature.parameters.values(), *derived])  # type: ignore[attr-defined]
    return command


def take_adjustments(settings: dict[str, Any], count: int, **others: str | None) -> list[Adjustments]:
    """For each source, what was given for it. These options are taken out of `settings`."""
    given = {name: settings.pop(name, None) for name in _SETTINGS} | others
    adjustments: list[Adjustments] = [{} for _ in range(count)]
    for name, text in given.items():
        for own, word in zip(adjustments, per_source(name, text, count), strict=True):
            if word and name in _SETTINGS:
                own[_SETTINGS[name].name] = _value(name, word)
            elif word:
                own[name] = _PARSERS[name](word)
    return adjustments


def per_source(name: str, given: str | bool | None, count: int) -> list[str]:
    """One word serves all the sources. In a list with one for each, an empty one leaves its source alone."""
    text = "yes" if given is True else given or ""
    words = text.split(",") if count > 1 else [text]
    if len(words) not in (1, count):
        raise InputError(
            f"{flag_of(name)} has {len(words)} values; give one, or one for each of {count} sources."
        )
    return words * (count // len(words))


def adjusted(source: Material, adjustments: Mapping[str, Any]) -> Material:
    if "omit" in adjustments:
        adjustments = {**adjustments, "omit": read_marking(adjustments["omit"], source.colour).hole}
    return replace(source, **adjustments)


def read_direction(word: str, shape: Shape) -> np.ndarray | None:
    """Degrees for each pixel, from a number or a flow map, which is stretched to fit."""
    if not is_file_name(word):
        return np.full(shape, float(word), np.float32) if word else None
    if channels_of(pixels := read_image(word).pixels) < 3:
        raise InputError(f"{word} is grey; a flow map needs red for right and green for up.")
    right, up = np.moveaxis(transforms.resize(2 * as_float(pixels[..., :2]) - 1, shape, "linear"), -1, 0)
    return np.where(np.hypot(right, up) > _LEAST_FLOW, np.degrees(np.arctan2(up, right)), np.nan)


def files_among(adjustments: Sequence[Adjustments], directions: Sequence[str]) -> list[Path]:
    return [
        *(each["omit"] for each in adjustments if "omit" in each),
        *map(Path, filter(is_file_name, directions)),
    ]


def is_file_name(direction: str) -> bool:
    return not re.fullmatch(r"([-+]?(\d{1,9}\.?\d*|\.\d+))?", direction)


def _value(name: str, word: str) -> Any:
    setting = _SETTINGS[name]
    try:
        value = _WORDS[word] if setting.kind is bool else setting.kind(word)
    except (KeyError, ValueError):
        wanted = {bool: "yes or no", int: "a whole number"}.get(setting.kind, "a number")
        raise InputError(f"{flag_of(name)} is {word!r}; give {wanted}.") from None
    return replace(setting, name=flag_of(name)).checked(value)


def _crop(word: str) -> Crop:
    if not (match := re.fullmatch(r"(\d{1,9})[xX×](\d{1,9})\+(\d{1,9})\+(\d{1,9})", word)):
        raise InputError(f"--crop is {word!r}; give its size, then its left and top, as in 400x300+20+0.")
    columns, rows, left, top = map(int, match.groups())
    return top, left, rows, columns


def _corners(word: str) -> transforms.Corners:
    places = [re.fullmatch(r"(\d{1,9})\+(\d{1,9})", each) for each in word.split(":")]
    if len(places) != 4 or not all(places):
        raise InputError(f"--corners is {word!r}; give four places, as in 30+0:370+9:400+300:0+290.")
    return tuple((int(each[2]), int(each[1])) for each in places if each)


_PARSERS: dict[str, Callable[[str], Any]] = {"crop": _crop, "corners": _corners, "omit": Path}


def _parameter(name: str, setting: Setting, several: bool) -> inspect.Parameter:
    help, metavar = setting.help, "yes|no"
    if setting.choices:
        metavar = "|".join(setting.choices)
    elif setting.limits:
        help, metavar = f"{help} From {setting.limits[0]:g} to {setting.limits[1]:g}{setting.unit}.", "N"
    kind = bool if setting.kind is bool and not several else str
    shown = None if kind is bool else metavar + ",..." * several
    option = Option(None, flag_of(name), help=help, metavar=shown, show_default=False, rich_help_panel=_PANEL)
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option, annotation=kind | None)
