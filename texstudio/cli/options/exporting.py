"""The options that say how a material is written: those of the window's Export dialog."""

from typing import Annotated

from typer import Option

from texstudio.cli.options.common import parse_size
from texstudio.core.errors import InputError
from texstudio.files.presets import PRESETS
from texstudio.jobs.paint.exporting import Export

_CONVENTIONS = {None: None, "opengl": False, "directx": True}


def _option(metavar: str, help: str, default: str | bool = False) -> object:
    return Option(metavar=metavar, help=help, show_default=default, rich_help_panel="Export")


Preset = Annotated[str | None, _option("NAME", f"Pack and name the files for one of: {', '.join(PRESETS)}.")]
Kinds = Annotated[
    str | None,
    _option(
        "KINDS", "The maps to write, as in normal,height, or none.", "those that the sources in use have"
    ),
]
Size = Annotated[str | None, _option("WxH", "Scale the finished picture and its maps to this size.")]
Normals = Annotated[str | None, _option("NAME", "opengl or directx.", "the preset's, or the first source's")]


def build_export(preset: str | None, kinds: str | None, size: str | None, normals: str | None) -> Export:
    if normals not in _CONVENTIONS:
        raise InputError(f"--normals is {normals!r}; choose opengl or directx.")
    chosen = None if kinds is None else tuple(dict.fromkeys(kinds.split(","))) if kinds != "none" else ()
    shape = None if size is None else parse_size(size, "--export-size")
    return Export(preset, chosen, shape, _CONVENTIONS[normals])
