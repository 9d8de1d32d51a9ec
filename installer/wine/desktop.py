"""Working the windows on an X display with the mouse and the keys, as a person does."""

import os
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

import numpy as np
from PIL import Image, ImageGrab

T = TypeVar("T")

_PATIENCE_SECONDS = 240


@contextmanager
def window_manager() -> Iterator[None]:
    process = subprocess.Popen(["openbox"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        yield
    finally:
        process.terminate()


def until(what: str, happened: Callable[[], T | None]) -> T:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not (found := happened()):
        if time.monotonic() > deadline:
            raise SystemExit(f"Waited in vain for {what}.")
        time.sleep(0.5)
    return found


def xdotool(*words: object) -> str:
    return subprocess.run(["xdotool", *map(str, words)], capture_output=True, text=True).stdout


def window_called(title: str) -> str:
    """The newest whose title matches this pattern, or ""."""
    return max(xdotool("search", "--onlyvisible", "--name", title).split(), key=int, default="")


def go_to(title: str) -> None:
    """Wait for a window, and give it the keys."""
    xdotool("windowactivate", "--sync", until(f"a window called {title}", lambda: window_called(title)))
    settle()


def press(*keys: str) -> None:
    xdotool("key", "--delay", 200, *keys)


def choose_file(title: str, name: str) -> None:
    go_to(title)
    press("Home", "shift+End")
    xdotool("type", "--delay", 40, name)
    press("Return")


def drag(start: tuple[int, int], end: tuple[int, int]) -> None:
    xdotool("mousemove", *start, "sleep", 0.3, "mousedown", 1)
    for x, y in np.linspace(start, end, 20).astype(int):
        xdotool("mousemove", x, y, "sleep", 0.03)
    xdotool("mouseup", 1)


def settle() -> None:
    """Wait until the program in front has nothing more to work on."""

    def is_idle() -> bool:
        before = _ticks()
        time.sleep(1.5)
        return _ticks() - before < 5

    until("the program to finish", is_idle)


def _ticks() -> int:
    """How long the program in front has computed, in hundredths of a second."""
    with suppress(OSError, ValueError):
        process = int(xdotool("getactivewindow", "getwindowpid"))
        fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
        return int(fields[11]) + int(fields[12])
    return 0


def screen() -> np.ndarray:
    return np.asarray(ImageGrab.grab(xdisplay=os.environ["DISPLAY"]).convert("RGB"))


def photograph(path: Path) -> None:
    Image.fromarray(screen()).save(path)
