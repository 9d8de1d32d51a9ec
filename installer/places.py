"""Where the installer's parts come from and go to, and running the tools that make them."""

import hashlib
import shutil
import subprocess
import tomllib
from collections.abc import Callable
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD = ROOT / "build" / "windows"  # all of it can be deleted, and is then made again
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
INSTALLER = ROOT / "dist" / f"TextureStudio-{PROJECT['version']}-setup.exe"
PACKAGES = Path("Lib", "site-packages")  # within the runtime


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True, stdin=subprocess.DEVNULL, cwd=ROOT)


def kept(name: str, recipe: object, make: Callable[[Path], None]) -> Path:
    """A folder that `make` has filled. It is made again only when the recipe differs."""
    folder, stamp = BUILD / name, BUILD / f"{name}.sha256"
    digest = hashlib.sha256(repr(recipe).encode()).hexdigest()
    if not (folder.is_dir() and stamp.is_file() and stamp.read_text() == digest):
        stamp.unlink(missing_ok=True)
        remove(folder)
        BUILD.mkdir(parents=True, exist_ok=True)
        make(folder)
        stamp.write_text(digest)
    return folder


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
