"""The options that commands share, and those derived from each method's settings."""

import inspect
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, TypeVar

from typer import Option

from texstudio.core import boxes
from texstudio.core.errors import InputError
from texstudio.core.limits import check_output_shape
from texstudio.core.settings import AUTO, Setting, Settings, describe
from texstudio.engines.methods import ENGINES
from texstudio.files.images import WRITE_SUFFIXES

METHODS = {name: engine.settings for name, engine in ENGINES.items()}

Output = Annotated[Path, Option("--output", "-o", metavar="OUT", help="The image to write.")]
Outputs = Annotated[
    Path,
    Option("--output", "-o", metavar="OUT", help="The image to write; for a folder, the folder to fill."),
]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster whose scheduler is at this address.")
]
Quality = Annotated[
    int | None,
    Option(
        metavar="N",
        min=1,
        max=100,
        help="For JPEG and WebP. Lower makes smaller files; a WebP at 100 loses nothing.",
        show_default="95, or no loss where there was none",
    ),
]
Format = Annotated[
    str | None,
    Option(
        "--format",
        metavar="NAME",
        help=f"For a folder, the results' format: {', '.join(each[1:] for each in WRITE_SUFFIXES)}.",
        show_default="each input's",
    ),
]
Tile = Annotated[bool, Option("--tile", help="Make opposite edges meet without a seam.")]
TileOnly = Annotated[
    str | None, Option(metavar="x|y", help="Tile in one direction: x joins left to right, y top to bottom.")
]
Seed = Annotated[int, Option(metavar="N", help="Another number gives another result.")]
Threads = Annotated[int | None, Option(metavar="N", min=1, help="Threads to use.", show_default="all cores")]
Method = Annotated[str, Option(metavar="NAME", help=f"One of: {', '.join(METHODS)}.")]
Maps = Annotated[
    list[Path] | None,
    Option(metavar="FILE...", help="Other maps of the sources, such as height, to lay out the same way."),
]

TABLE_HELP = "Where each source goes: a painted image, or one grey mask per source."

Command = Callable[..., None]
S = TypeVar("S", bound=Settings)

_LISTS = ("--maps", "--table", "--models")


def spread_lists(arguments: list[str]) -> list[str]:
    """Rewrite `--maps a b` as `--maps a --maps b`, the only form of list that Typer takes."""
    spread: list[str] = []
    for index, argument in enumerate(arguments):
        if argument == "--":
            return spread + arguments[index:]
        if len(spread) >= 2 and spread[-2] in _LISTS and not argument.startswith("-"):
            spread.append(spread[-2])
        spread.append(argument)
    return spread


def parse_tile(tile: bool, only: str | None) -> boxes.Tile:
    if only not in (None, "x", "y"):
        raise InputError(f"--tile-only is {only!r}; choose x (left meets right) or y (top meets bottom).")
    return boxes.check_tile(only or tile)


def parse_size(text: str, flag: str = "--size") -> tuple[int, int]:
    """From "WIDTHxHEIGHT" to (rows, columns)."""
    match = re.fullmatch(r"(\d{1,20})[xX×](\d{1,20})", text)
    if match is None:
        raise InputError(f"{flag} is {text!r}; give the width and height in pixels, as in 1024x768.")
    return check_output_shape((int(match[2]), int(match[1])), flag)


def parse_format(name: str | None, is_batch: bool) -> str | None:
    """From "PNG" or ".png" to the suffix of a batch's results."""
    if name is None:
        return None
    if not is_batch:
        raise InputError("--format is for a folder; for one picture, the output's suffix names the format.")
    suffix = f".{name.lower().removeprefix('.')}"
    if suffix not in WRITE_SUFFIXES:
        raise InputError(
            f"--format is {name!r}; choose from {', '.join(each[1:] for each in WRITE_SUFFIXES)}."
        )
    return suffix


def with_options_for(kinds: dict[str, type[Settings]]) -> Callable[[Command], Command]:
    """Show Typer an option for each setting of each kind, in place of a command's `**settings`."""
    settings = {each.name: each for kind in kinds.values() for each in describe(kind)}
    derived = [
        _parameter(each, [name for name, kind in kinds.items() if each.name in _names(kind)])
        for each in settings.values()
    ]

    def decorate(command: Command) -> Command:
        signature = inspect.signature(command)
        own = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
        command.__signature__ = signature.replace(parameters=[*own, *derived])  # type: ignore[attr-defined]
        return command

    return decorate


def with_method_options(command: Command) -> Command:
    return with_options_for(METHODS)(command)


def build_method(name: str, settings: dict[str, Any]) -> Settings:
    if name not in METHODS:
        raise InputError(f"--method is {name!r}; choose from {', '.join(METHODS)}.")
    for key in {key for key, value in settings.items() if value is not None} - _names(METHODS[name]):
        owner = next(other for other, kind in METHODS.items() if key in _names(kind))
        raise InputError(f"{flag_of(key)} is not a setting of {name}; leave it out, or add --method {owner}.")
    return with_given(METHODS[name](), settings)


def with_given(start: S, settings: dict[str, Any]) -> S:
    """`start`, changed by those of the derived options that were given."""
    given = [each for each in describe(start) if settings.get(each.name) is not None]
    return replace(start, **{each.name: _value(each, settings[each.name]) for each in given})


def _value(setting: Setting, given: Any) -> Any:
    if not setting.none_means or given == setting.default == AUTO:
        return given
    try:
        return None if given == setting.none_means else setting.kind(given)
    except ValueError:
        raise InputError(
            f"{flag_of(setting.name)} is {given!r}; give a number, or {setting.none_means}."
        ) from None


def _names(kind: type[Settings]) -> set[str]:
    return {each.name for each in describe(kind)}


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _parameter(setting: Setting, owners: list[str]) -> inspect.Parameter:
    flag = flag_of(setting.name)
    details: dict[str, Any] = {"help": setting.help, "rich_help_panel": f"Settings of {', '.join(owners)}"}
    if setting.choices:
        details["help"] += f" One of: {', '.join(setting.choices)}."
        option = Option(None, flag, metavar="NAME", show_default=setting.default, **details)
    elif setting.limits is None:
        option = Option(None, f"{flag}/--no-{flag[2:]}" if setting.default else flag, **details)
    elif setting.none_means:
        details["help"] += f" From {setting.limits[0]:g} to {setting.limits[1]:g}, or {setting.none_means}."
        option = Option(None, flag, metavar="N", show_default=str(setting.default), **details)
    else:
        low, high = map(setting.kind, setting.limits)
        default = "automatic" if setting.default is None else f"{setting.default:g} {setting.unit}".strip()
        option = Option(None, flag, min=low, max=high, metavar="N", show_default=default, **details)
    kind = str if setting.none_means else setting.kind
    return inspect.Parameter(
        setting.name, inspect.Parameter.KEYWORD_ONLY, default=option, annotation=kind | None
    )
