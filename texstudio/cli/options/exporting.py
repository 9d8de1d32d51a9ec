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
Pack = Annotated[
    list[str] | None,
    _option(
        "ENDING=MAPS", "A file of your own packing, as in mask=metallic,ao,0,gloss. Give it once for each."
    ),
]
Variants = Annotated[
    int | None,
    Option(
        metavar="N", help="Write this many tiles, which differ inside and meet each other. It implies --tile."
    ),
]


def build_export(
    preset: str | None,
    kinds: str | None,
    size: str | None,
    normals: str | None,
    pack: list[str] | None = None,
) -> Export:
    if normals not in _CONVENTIONS:
        raise InputError(f"--normals is {normals!r}; choose opengl or directx.")
    chosen = None if kinds is None else tuple(dict.fromkeys(kinds.split(","))) if kinds != "none" else ()
    shape = None if size is None else parse_size(size, "--export-size")
    return Export(preset, chosen, shape, _CONVENTIONS[normals], pack=_parse_pack(pack or []))


def _parse_pack(entries: list[str]) -> dict[str, tuple[str, ...]]:
    pack = {}
    for entry in entries:
        ending, _, words = entry.partition("=")
        if not words or ending in pack:
            raise InputError(
                f"--pack is {entry!r}; give a new ending and its maps, as in mask=metallic,ao,0,gloss."
            )
        pack[ending] = tuple(words.split(","))
    return pack
