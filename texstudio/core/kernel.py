"""The decorators behind every compiled function, and their cache on disk.

Numba's own cache misses edits to a callee in another file, and fails at import where no folder is
writable. So each package's kernels are kept in a folder named after the code that they can call.
"""

import os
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
_STALE_AFTER_SECONDS = 30 * 24 * 3600


def kernel(function: F) -> F:
    """Compile `function` on first use, to run without the GIL."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    folder = cache_folder(Path(function.__code__.co_filename).parent)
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
    options: dict[str, Any] = {
        "_nrt": False,
        "forceinline": True,
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
    }
    return cast(F, numba.njit(error_model="numpy", **options)(function))


@cache
def cache_folder(package: Path) -> Path | None:
    """Where the kernels of the package in this folder are kept, or None if nowhere is writable."""
    stamp = crc32(f"{numba.__version__} {_config.BOUNDSCHECK}".encode())
    core = Path(__file__).parent
    callable_from_here = [
        core,
        package,
        *(above for above in package.parents if core.parent in above.parents),
    ]
    for file in sorted({file for folder in callable_from_here for file in folder.glob("*.py")}):
        stamp = crc32(file.read_bytes(), stamp)
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("texture-studio", False))
    folder = root / "kernels" / f"{package.name}-{stamp:08x}"
    try:
        if not folder.exists():
            folder.mkdir(parents=True, exist_ok=True)
            _remove_stale(folder.parent, package.name)
        tempfile.TemporaryFile(dir=folder).close()  # this also marks the folder as in use
    except OSError:
        return None
    return folder


def _remove_stale(root: Path, name: str) -> None:
    for folder in root.glob(f"{name}-{'[0-9a-f]' * 8}"):
        if time.time() - folder.stat().st_mtime > _STALE_AFTER_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
