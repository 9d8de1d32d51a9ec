"""The decorators behind every compiled function, and their cache on disk.

Numba's own cache misses edits to a callee in another file, and fails at import where no folder is
writable. So each module's kernels are kept in a folder named after the code that they can call.
"""

import os
import re
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast
from zlib import crc32

import numba
import platformdirs

F = TypeVar("F", bound=Callable[..., Any])

_config: Any = numba.config  # its attributes are made at run time
_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from texstudio\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}  # no C code calls them
_STALE_AFTER_SECONDS = 30 * 24 * 3600


def kernel(function: F) -> F:
    """Compile `function` on first use, to run without the GIL."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    folder = cache_folder(Path(function.__code__.co_filename))
    if folder is not None:
        # Numba reads the setting just here, so the caller's own kernels are not affected.
        theirs, _config.CACHE_DIR = _config.CACHE_DIR, str(folder)
        try:
            with suppress(RuntimeError):  # no cache: slower to start, but correct
                compiled.enable_caching()
        finally:
            _config.CACHE_DIR = theirs
    return cast(F, compiled)


def inline(function: F) -> F:
    """A small function for kernels to call, compiled into them.

    It counts no references, which would cost more than its work. So it must not make or return an array.
    """
    options = {**_OPTIONS, "_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return cast(F, numba.njit(**options)(function))


@cache
def cache_folder(module: Path) -> Path | None:
    """Where the kernels of the module in this file are kept, or None if nowhere is writable."""
    stamp = crc32(f"{numba.__version__} {_config.BOUNDSCHECK}".encode())
    name = f"{module.parent.name}.{module.stem}"
    for file in sorted(_reached_from(module)):
        stamp = crc32(_text_of(file).encode(), stamp)
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("texture-studio", False))
    folder = root / "kernels" / f"{name}-{stamp:08x}"
    try:
        if not folder.exists():
            folder.mkdir(parents=True, exist_ok=True)
            _remove_stale(folder.parent, name)
        tempfile.TemporaryFile(dir=folder).close()  # this also marks the folder as in use
    except OSError:
        return None
    return folder


def _reached_from(module: Path) -> set[Path]:
    """The module, and all of this package that it imports at its top, directly or not."""
    reached, waiting = set(), [module]
    while waiting:
        if (file := waiting.pop()) not in reached:
            reached.add(file)
            waiting += _imports_of(file)
    return reached


@cache
def _imports_of(module: Path) -> list[Path]:
    files = []
    for dotted, names in _IMPORT.findall(_text_of(module)):
        place = _PACKAGE.joinpath(*dotted.split("."))
        inside = ["__init__", *re.findall(r"\w+", names)] if place.is_dir() else []
        files += [place.with_suffix(".py"), *(place / f"{name}.py" for name in inside)]
    return [file for file in files if file.is_file()]


@cache
def _text_of(module: Path) -> str:
    return module.read_text(encoding="utf-8")


def _remove_stale(root: Path, name: str) -> None:
    for folder in root.glob(f"{name}-{'[0-9a-f]' * 8}"):
        if time.time() - folder.stat().st_mtime > _STALE_AFTER_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
