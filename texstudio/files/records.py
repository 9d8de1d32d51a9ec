"""The small JSON file beside an export that says what pictures cannot: its real size, and its packing."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from texstudio.core.errors import InputError
from texstudio.core.images import as_float
from texstudio.files.atomic import reading
from texstudio.files.names import fitted
from texstudio.files.packing import Channels

ENDING = ".material.json"
_VERSION = 1
_MOST_BYTES = 2**16
_ALPHAS = (None, "cut-out", "blended", "data")
_VEILED = 0.01  # of a picture: any more that is half clear, beyond mere outlines, has to be blended


@dataclass(frozen=True)
class Record:
    width: float  # metres
    length: float  # likewise, down the picture
    depth: float | None  # the millimetres that the height's range spans
    assumed: tuple[str, ...] = ()  # "width" and "depth", if no source stated them
    files: Mapping[str, Channels] = field(default_factory=dict)  # by name, the colour first. "" is a filler
    alpha: str | None = None  # how the opacity is to be drawn; or "data", if the colour's alpha is none
    directx: bool = False
    emission_strength: float = 1.0

    def file_of(self, *channels: str) -> str | None:
        """The name of the one that holds just these."""
        return next((name for name, each in self.files.items() if each == channels), None)

    @property
    def sentence(self) -> str:
        deep = f", and its height spans {self.depth:.3g} mm" if self.depth else ""
        return f"It is {self.width:.3g} × {self.length:.3g} m{deep}."


def alpha_mode(opacity: np.ndarray) -> str | None:
    """A fence is a "cut-out", though its outlines are soft, and a veil is "blended"."""
    cover = as_float(opacity)
    if cover.min() >= 1:
        return None
    veiled = scipy.ndimage.minimum_filter((cover > 0.05) & (cover < 0.95), 5)
    return "blended" if veiled.mean() > _VEILED else "cut-out"


def path_for(colour: Path) -> Path:
    return colour.with_name(fitted(colour.name, ENDING))


def text_of(record: Record) -> str:
    entries = {
        "texstudio_material": _VERSION,
        "width_metres": float(f"{record.width:.6g}"),
        "length_metres": float(f"{record.length:.6g}"),
        "depth_millimetres": record.depth and float(f"{record.depth:.6g}"),
        "assumed": record.assumed,
        "alpha": record.alpha,
        "normals": "directx" if record.directx else "opengl",
        "emission_strength": record.emission_strength,
        "files": {name: ",".join(channels) for name, channels in record.files.items()},
    }
    return json.dumps(entries, indent=2, ensure_ascii=False) + "\n"


def read_record(colour: Path) -> Record | None:
    """None if this picture has none. One that cannot be understood is an InputError."""
    path = path_for(colour)
    try:
        if not path.is_file():
            return None
    except OSError:  # the name is too long to be any file's
        return None
    with reading(path) as file:
        data = file.read(_MOST_BYTES)
    try:
        record = _parsed(json.loads(data))
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError, OverflowError):
        raise InputError(f"{path.name} is damaged, or from a newer Texture Studio.") from None
    return record if next(iter(record.files), None) == colour.name else None


def _parsed(entries: dict[str, Any]) -> Record:
    depth = entries["depth_millimetres"]
    record = Record(
        float(entries["width_metres"]),
        float(entries["length_metres"]),
        None if depth is None else float(depth),
        tuple(entries["assumed"]),
        {name: tuple(words.split(",")) for name, words in entries["files"].items()},
        entries["alpha"],
        entries["normals"] == "directx",
        float(entries["emission_strength"]),
    )
    numbers = record.width, record.depth or 1, record.emission_strength
    is_sound = record.alpha in _ALPHAS and all(0 < each < math.inf for each in numbers)
    are_beside = all(name and Path(name).name == name for name in record.files)
    if not (entries["texstudio_material"] == _VERSION and is_sound and are_beside):
        raise ValueError
    return record
