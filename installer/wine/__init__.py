"""A Wine prefix that can run the program. Wine's gaps are filled here, and nothing of this is installed."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from subprocess import DEVNULL, PIPE, STDOUT
from typing import Any

from installer.places import remove, run

_STAND_INS = ("bcryptprimitives", "icuuc", "mscms")  # libraries that Wine 8 lacks, in whole or in part
_OF_LINUX = "PYTHON", "NUMBA_", "QT_"  # settings that are meant for the Python that runs this
_STREAMS: dict[str, Any] = {"stdin": DEVNULL, "stdout": PIPE, "stderr": STDOUT}
_FONTS = r"HKCU\Software\Wine\Fonts\Replacements"
_OVERRIDES = (
    "mscoree,mshtml=",  # or it offers to download .NET and a browser
    "winemenubuilder.exe=d",  # or it adds to the Linux desktop's own menus
    "winedbg.exe=d",  # or a crash waits for ever
    "ucrtbase=n,b",  # NumPy needs crealf
    "wbemprox=d",  # Python's `platform` hangs in it
    "mscms=n",
)


@dataclass(frozen=True)
class Wine:
    prefix: Path

    def start(self, *command: str | Path, **options: Any) -> subprocess.Popen[str]:
        """Windows's Python cannot use a terminal or a file of Linux's as a stream, but it can use a pipe."""
        settings = self._settings() | options.pop("env", {})
        return subprocess.Popen(["wine", *command], env=settings, text=True, **_STREAMS | options)

    def run(self, *command: str | Path, **options: Any) -> str:
        """Returns what it printed."""
        process = self.start(*command, **options)
        printed = process.communicate()[0]
        if process.returncode:
            raise SystemExit(f"{printed}\n{command[0]} ended with status {process.returncode}.")
        return printed

    def learn_file_types(self) -> None:
        """Windows reads the user's own file types along with the machine's. Wine reads only the machine's."""
        self.run("reg", "copy", r"HKCU\Software\Classes", r"HKLM\Software\Classes", "/s", "/f")

    def server(self, option: str) -> None:
        """It acts on this prefix alone."""
        subprocess.run(["wineserver", option], env=self._settings(), check=False)

    def _settings(self) -> dict[str, str]:
        ours = {"WINEPREFIX": str(self.prefix), "WINEDLLOVERRIDES": ";".join(_OVERRIDES), "WINEDEBUG": "-all"}
        theirs = {name: value for name, value in os.environ.items() if not name.startswith(_OF_LINUX)}
        return theirs | ours | {"LC_ALL": "C.UTF-8"}


@contextmanager
def fresh_prefix(prefix: Path, python: Path) -> Iterator[Wine]:
    """Windows 10, with nothing installed. `python` is conda-forge's, which has Microsoft's C library."""
    remove(prefix)
    wine, system = Wine(prefix), prefix / "drive_c/windows/system32"
    try:
        # Wine's services outlive these, and would hold a pipe open.
        wine.run("wineboot", "--init", stdout=DEVNULL)
        wine.run("winecfg", "-v", "win10", stdout=DEVNULL)
        for name in "Segoe UI", "Tahoma", "MS Shell Dlg 2":  # or Qt takes any font at all
            wine.run("reg", "add", _FONTS, "/v", name, "/d", "Liberation Sans", stdout=DEVNULL)
        wine.server("--wait")
        shutil.copy(python / "ucrtbase.dll", system)
        for name in _STAND_INS:
            source = Path(__file__).with_name(f"{name}.c")
            run("x86_64-w64-mingw32-gcc", "-shared", source, "-ladvapi32", "-o", system / f"{name}.dll")
        for link in prefix.glob("drive_c/users/*/*"):
            if link.is_symlink():  # Documents and the like, which lead to the real home folder
                link.unlink()
                link.mkdir()
        wine.server("--persistent")
        wine.run("wineboot", stdout=DEVNULL)
        yield wine
    finally:
        wine.server("--kill")


def as_windows(path: Path) -> str:
    _, in_prefix, rest = str(path.absolute()).partition("/drive_c/")
    return (f"C:/{rest}" if in_prefix else f"Z:{path.absolute()}").replace("/", "\\")
