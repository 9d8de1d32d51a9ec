"""Choosing the command, and turning any bad input into one line and exit status 2."""

import _thread
import glob
import os
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from itertools import pairwise
from typing import TYPE_CHECKING

from texstudio.cli.terminal import say
from texstudio.cli.window import open_window
from texstudio.core.errors import InputError
from texstudio.files.atomic import cause_of

if TYPE_CHECKING:
    from typer import Typer

# Each names a module in commands/ and its function. They are imported late, or the window would wait.
COMMANDS = (
    "grow",
    "mix",
    "tiles",
    "fill",
    "replace",
    "clone",
    "restore",
    "simulate",
    "learn",
    "flaws",
    "classify",
    "split",
    "render",
    "desktop",
)
HELP = """Texture Studio makes textures from examples.

With no command, texstudio [--workspace NAME] FILE... opens the window, with any images or project given.
"""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the program, and return its exit status."""
    if arguments is None:
        arguments = expand_wildcards(sys.argv[1:]) if sys.platform == "win32" else sys.argv[1:]
    arguments = list(arguments)
    try:
        if arguments and arguments[0] in (*COMMANDS, "-h", "--help"):
            with _no_interrupt_lost():
                return _run_command(arguments)
        return open_window(arguments, COMMANDS)
    except InputError as error:
        say(str(error))
    except MemoryError:
        say("There is not enough free memory; ask for a smaller size, or scale the sources down.")
    except OSError as error:  # in a file that nobody named, such as a temporary one
        say(f"The system refused{f' {error.filename}' if error.filename else ''}: {cause_of(error)}.")
    except KeyboardInterrupt:
        return 130
    return 2


def expand_wildcards(arguments: Sequence[str]) -> list[str]:
    """Do for * and ? what Windows's shells leave to each program. Brackets are common in names, and stay."""
    expanded: list[str] = []
    for before, argument in pairwise(["", *arguments]):
        is_pattern = {"*", "?"} & set(argument) and before not in ("-o", "--output")
        found = sorted(glob.glob(argument.replace("[", "[[]"))) if is_pattern else []  # noqa: PTH207
        expanded += [f".{os.sep}{name}" if name.startswith("-") else name for name in found] or [argument]
    return expanded


@contextmanager
def _no_interrupt_lost() -> Iterator[None]:
    """Python drops a Ctrl+C that lands in a callback from C, such as LLVM's. So press it again."""
    usual, presses = sys.unraisablehook, list[threading.Timer]()

    def on_dropped(dropped: "sys.UnraisableHookArgs") -> None:
        if dropped.exc_type is not KeyboardInterrupt:
            usual(dropped)
            return
        presses.append(threading.Timer(0.01, _thread.interrupt_main))  # once the callback has returned
        presses[-1].start()

    sys.unraisablehook = on_dropped
    try:
        yield
    finally:
        sys.unraisablehook = usual
        for press in presses:
            press.cancel()
    if presses:
        raise KeyboardInterrupt


def build_app(commands: Sequence[str] = COMMANDS) -> "Typer":
    import typer

    app = typer.Typer(
        help=HELP,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(lambda: None)  # or a lone command would not be called by its name
    for name in commands:
        app.command(name)(getattr(import_module(f"texstudio.cli.commands.{name}"), name))
    return app


def _run_command(arguments: list[str]) -> int:
    import typer

    from texstudio.cli.batch.tasks import is_interrupt
    from texstudio.cli.options.common import spread_lists

    try:
        app = build_app(arguments[:1] if arguments[0] in COMMANDS else COMMANDS)  # each takes time to import
        return app(spread_lists(arguments), prog_name="texstudio", standalone_mode=False) or 0
    except typer.TyperException as error:
        raise InputError(error.format_message()) from error
    except SystemError as error:
        if is_interrupt(error):
            raise KeyboardInterrupt from error
        raise
