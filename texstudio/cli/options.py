"""The options that commands share, and those derived from each method's settings."""

import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from texstudio.core.errors import InputError
from texstudio.core.limits import check_output_shape
from texstudio.core.settings import Setting, Settings, describe
from texstudio.jobs.methods import METHODS

Output = Annotated[Path, Option("--output", "-o", metavar="OUT", help="The image to write.")]
Tile = Annotated[bool, Option("--tile", help="Make opposite edges meet without a seam.")]
Seed = Annotated[int, Option(metavar="N", help="Another number gives another result.")]
Threads = Annotated[int | None, Option(metavar="N", min=1, help="Threads to use.", show_default="all cores")]
Method = Annotated[str, Option(metavar="NAME", help=f"One of: {', '.join(METHODS)}.")]
Maps = Annotated[
    list[Path] | None,
    Option(metavar="FILE...", help="Other maps of the sources, such as height, to lay out the same way."),
]

TABLE_HELP = "Where each source goes: a painted image, or one grey mask per source."

_LISTS = ("--maps", "--table")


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


def parse_size(text: str) -> tuple[int, int]:
    """From "WIDTHxHEIGHT" to (rows, columns)."""
    match = re.fullmatch(r"(\d{1,20})[xX×](\d{1,20})", text)
    if match is None:
        raise InputError(f"--size is {text!r}; give the width and height in pixels, as in 1024x768.")
    return check_output_shape((int(match[2]), int(match[1])), "--size")


def with_method_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer an option for each setting of each method, in place of the command's `**settings`."""
    signature = inspect.signature(command)
    own = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
    derived = {each.name: _parameter(each, name) for name, kind in METHODS.items() for each in describe(kind)}
    command.__signature__ = signature.replace(parameters=[*own, *derived.values()])  # type: ignore[attr-defined]
    return command


def build_method(name: str, settings: dict[str, Any]) -> Settings:
    if name not in METHODS:
        raise InputError(f"--method is {name!r}; choose from {', '.join(METHODS)}.")
    return METHODS[name](
        **{
            each.name: settings[each.name]
            for each in describe(METHODS[name])
            if settings[each.name] is not None
        }
    )


def _parameter(setting: Setting, method: str) -> inspect.Parameter:
    flag = setting.name.replace("_", "-")
    details: dict[str, Any] = {"help": setting.help, "rich_help_panel": f"Settings of the {method} method"}
    if setting.limits is None:
        option = Option(None, f"--{flag}/--no-{flag}" if setting.default else f"--{flag}", **details)
    else:
        low, high = map(setting.kind, setting.limits)
        default = f"{setting.default:g} {setting.unit}".strip()
        option = Option(None, f"--{flag}", min=low, max=high, metavar="N", show_default=default, **details)
    return inspect.Parameter(
        setting.name, inspect.Parameter.KEYWORD_ONLY, default=option, annotation=setting.kind | None
    )
