"""Where compiled kernels are kept, and which parts of the program have been compiled.

Numba's own cache misses edits to a callee in another file, and fails at import where no folder is
writable. So each module's kernels are kept in a folder named after the code that they can call.
"""

import ast
import os
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import takewhile
from pathlib import Path
from zlib import crc32

import platformdirs

from texstudio.compiling import shipped
from texstudio.compiling.loading import numba

_PACKAGE = Path(__file__).absolute().parents[1]
_WITHOUT_KERNELS = "cli", "gui", "document"
_STALE_AFTER_SECONDS = 30 * 24 * 3600


@cache
def cache_folder(module: Path) -> Path | None:
    """Where the kernels of the module in this file are kept, or None if nowhere is writable."""
    stamp = crc32(f"{numba().__version__} {numba().config.BOUNDSCHECK}".encode())
    for file in sorted(_reached_from(module)):
        stamp = crc32(_text_of(file).encode(), stamp)
    name = f"{module.parent.name}.{module.stem}"
    folder = _root() / "kernels" / f"{name}-{stamp:08x}"
    is_new = not folder.exists()
    if not _is_writable(folder):  # trying also marks the folder as in use
        return None
    if is_new:
        _remove_stale(folder.parent, name)
    if shipped.is_in_use():  # numba adds a folder that is named after where the module is installed
        locator = numba().core.caching.UserProvidedCacheLocator
        shipped.copy(folder.name, folder / locator.get_suitable_cache_subpath(str(module)))
    return folder


@contextmanager
def somewhere_to_cache() -> Iterator[None]:
    """With a read-only home, lend this process and its children a temporary cache."""
    if _is_writable(_root()) or not _is_writable(None):
        yield
        return
    with tempfile.TemporaryDirectory(prefix="texture-studio-", ignore_cleanup_errors=True) as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder
        yield


def is_warm(part: str) -> bool:
    """False only if compiling this part ahead may save time."""
    marker = _marker(part)
    return marker is None or shipped.is_in_use() or marker.exists()


def mark_warm(part: str) -> None:
    if marker := _marker(part):
        marker.touch()


def _root() -> Path:
    return Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("texture-studio", False))


def _is_writable(folder: Path | None) -> bool:
    """None stands for the system's temporary folder.

    It tries once. On Windows, `tempfile` takes a refusal for a name in use, and tries two billion more.
    """
    try:
        folder = folder or Path(tempfile.gettempdir())
        folder.mkdir(parents=True, exist_ok=True)
        (trial := folder / secrets.token_hex(8)).touch(exist_ok=False)
        with suppress(OSError):  # a virus scanner may have it open
            trial.unlink()
    except OSError:
        return False
    return True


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
    # Parsing whole modules would slow every start, and ruff keeps imports above the first definition.
    lines = _text_of(module).splitlines(keepends=True)
    head = "".join(takewhile(lambda line: not line.startswith(("def ", "class ", "@", "_")), lines))
    places = []
    for node in ast.parse(head).body:
        if isinstance(node, ast.Import):
            places += [_PACKAGE.parent.joinpath(*each.name.split(".")) for each in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = module.parents[node.level - 1] if node.level else _PACKAGE.parent
            place = base.joinpath(*(node.module or "").split("."))
            places += [place, *(place / each.name for each in node.names)]
    files = (
        file
        for place in places
        if place.is_relative_to(_PACKAGE)
        for file in (place.with_suffix(".py"), place / "__init__.py")
    )
    return [file for file in files if file.is_file()]


@cache
def _text_of(module: Path) -> str:
    return module.read_text(encoding="utf-8")


def _remove_stale(root: Path, name: str) -> None:
    for folder in root.glob(f"{name}-{'[0-9a-f]' * 8}"):
        with suppress(OSError):  # another process may be removing it too
            if time.time() - folder.stat().st_mtime > _STALE_AFTER_SECONDS:
                shutil.rmtree(folder)


def _marker(part: str) -> Path | None:
    folder = cache_folder(Path(__file__))
    return folder and folder / f"{part}-{_cache_key():08x}"


@cache
def _cache_key() -> int:
    """Of all that numba's cache depends on: the Python, the processor, and where and what the files are."""
    sources = sorted(
        (str(file), file.stat().st_mtime_ns)
        for file in _PACKAGE.rglob("*.py")
        if file.relative_to(_PACKAGE).parts[0] not in _WITHOUT_KERNELS
    )
    processor = numba().core.registry.cpu_target.target_context.codegen().magic_tuple()
    return crc32(repr((sys.version_info[:2], getattr(sys, "abiflags", ""), processor, sources)).encode())
