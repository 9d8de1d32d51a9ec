"""Set Texture Studio up in .venv, then run it. This file uses only the standard library.

python run.py                 open the window
python run.py test [ARG...]   run the tests; any arguments go to pytest
python run.py ARG...          run the command line, as in: python run.py grow --help
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import shlex
import shutil
import stat
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
OLDEST_PYTHON = (3, 11)
LOCK = "requirements.lock"
WHEELS_ONLY = ("--only-binary=:all:", "--no-binary=pyvips")  # which has none, and needs no compiler
FIRST_PARTS = ("layers", "repair", "patch")  # the window compiles the others while it is idle
ON_ALL_CORES = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]

# What Qt's wheels take from a Linux system, and the Debian package that holds each.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgssapi_krb5.so.2": "libgssapi-krb5-2",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Texture Studio needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    ensure_libraries(needed_libraries(arguments))
    for_tests = arguments[:1] == ["test"]
    python = str(ensure_environment(ROOT, for_tests))
    if for_tests:
        os.chdir(ROOT)
        command = [python, "-m", "pytest", *(arguments[1:] or ON_ALL_CORES)]
    else:
        command = [python, "-m", "texstudio", *arguments]
    if os.name == "posix":
        os.execv(python, command)  # so that signals reach the program itself
    return subprocess.call(command)


def ensure_environment(root: Path, for_tests: bool = False) -> Path:
    """Return the Python of root/.venv, installing first if pyproject.toml or the lock file is new to it."""
    folder = root / ".venv"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / "installed.sha256"
    mend_path_files(folder, root)
    # An environment holds absolute paths, so moving the project calls for an install too.
    recipe = (root / "pyproject.toml").read_bytes() + (root / LOCK).read_bytes() + os.fsencode(root)
    digest, extra = hashlib.sha256(recipe).hexdigest(), "test" if for_tests else "exr"
    if python.exists() and stamp.exists() and stamp.read_text() in (f"{digest} {extra}", f"{digest} test"):
        return python

    say(f"Installing into {folder}. The first time takes a few minutes.")
    if not (python.exists() and succeeds([str(python), "-c", "import pip"])) and not succeeds(
        [sys.executable, "-m", "venv", "--clear", str(folder)]
    ):
        sys.exit(
            f"Could not create {folder}. On Debian or Ubuntu, first run: sudo apt-get install python3-venv"
        )
    install(python, root, extra)
    mend_path_files(folder, root)
    stamp.write_text(f"{digest} {extra}")
    say("Compiling the engines for this computer, so that the first picture and the first heal come at once.")
    succeeds([str(python), "-m", "texstudio.jobs.warm_up", *FIRST_PARTS], root)  # or else on first use
    return python


def mend_path_files(folder: Path, root: Path) -> None:
    """Keep Python able to read the .pth file that leads from the environment in `folder` to the project.

    On Windows, 3.11 reads it in the local code page, and cannot start if the path has a letter such as Á.
    On macOS, iCloud marks it as hidden, and Python then passes it over.
    """
    patterns = "Lib/site-packages/*texstudio*.pth", "lib/*/site-packages/*texstudio*.pth"
    for file in (file for pattern in patterns for file in folder.glob(pattern)):
        if file.read_bytes().strip() == os.fsencode(root):
            file.write_text(os.path.relpath(root, file.parent.resolve()), encoding="utf-8")
        if (flags := getattr(file.stat(), "st_flags", 0)) & stat.UF_HIDDEN:
            os.chflags(file, flags & ~stat.UF_HIDDEN)  # type: ignore[attr-defined, unused-ignore]


def install(python: Path, root: Path, extra: str) -> None:
    pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip += ["--editable", f".[{extra}]"]
    if succeeds([*pip, "--constraint", LOCK, *WHEELS_ONLY], root):
        return
    say("The tested versions could not be installed, perhaps as this system is too old. Trying others.")
    if not succeeds([*pip, "--prefer-binary"], root):
        sys.exit(
            "The install failed, for the reason above. Check the network, the free disk space, and that "
            "docs/reference/install.md lists this system and this Python. Then run again."
        )


def needed_libraries(arguments: list[str]) -> dict[str, str]:
    """The system libraries that this run will load. Commands such as `grow` need none."""
    if sys.platform != "linux":
        return {}
    if arguments[:1] == ["test"]:
        return QT_LIBRARIES | X11_LIBRARIES if shutil.which("Xvfb") else QT_LIBRARIES
    if arguments and not (os.path.isfile(arguments[0]) or arguments[0].startswith("--workspace")):  # noqa: PTH113
        return {}
    if os.environ.get("DISPLAY"):
        return QT_LIBRARIES | X11_LIBRARIES
    return QT_LIBRARIES if os.environ.get("WAYLAND_DISPLAY") else {}


def ensure_libraries(libraries: dict[str, str]) -> None:
    missing = {name: package for name, package in libraries.items() if not loads(name)}
    if not missing:
        return
    say(f"Qt needs system libraries that are missing: {', '.join(missing)}")
    commands = install_commands(missing)
    if not commands:
        sys.exit("Install them with your system's package manager, and run again.")
    is_root = os.geteuid() == 0
    if not is_root:
        commands = [["sudo", *command] for command in commands]
    say("This installs them: " + " && ".join(map(shlex.join, commands)))
    if not (is_root or agrees("Run it now?")):
        sys.exit("Install them, and run again.")
    for command in commands:
        succeeds(command)  # an update can fail on one stale source and still do; what counts is the outcome
    if not all(map(loads, missing)):
        sys.exit("They could not be installed, for the reason above. Install them, and run again.")


def install_commands(missing: dict[str, str]) -> list[list[str]]:
    if shutil.which("apt-get"):
        return [["apt-get", "update"], ["apt-get", "install", "-y", *missing.values()]]
    for manager in ("dnf", "zypper"):
        if shutil.which(manager):  # these find a package by the library it provides
            return [[manager, "install", "-y", *(f"{name}()(64bit)" for name in missing)]]
    return []


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def succeeds(command: list[str], folder: Path | None = None) -> bool:
    try:
        return subprocess.call(command, cwd=folder) == 0
    except OSError as error:
        say(f"Could not run {command[0]}: {error.strerror}")
        return False


def agrees(question: str) -> bool:
    return sys.stdin.isatty() and input(f"{question} [y/N] ").strip().lower() in ("y", "yes")


def say(sentence: str) -> None:
    print(sentence, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except (KeyboardInterrupt, EOFError):
        sys.exit(130)
