"""The decorators behind every compiled function."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from texstudio.compiling.cache import cache_folder
from texstudio.compiling.loading import Deferred, numba

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}  # no C code calls them


def kernel(function: F) -> F:
    """Compile `function` on first use, to run without the GIL."""
    return cast(F, Deferred(function, lambda: _cached(function)))


def inline(function: F) -> F:
    """A small function for kernels to call, compiled into them.

    It counts no references, which would cost more than its work. So it must not make or return an array.
    """
    options = {**_OPTIONS, "_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return cast(F, Deferred(function, lambda: numba().njit(**options)(function)))


def _cached(function: Callable[..., Any]) -> Any:
    compiled, config = numba().njit(nogil=True, **_OPTIONS)(function), numba().config
    if folder := cache_folder(Path(function.__code__.co_filename)):
        # Numba reads the setting just here, so the caller's own kernels are not affected.
        theirs, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            with suppress(RuntimeError):  # no cache: slower to start, but correct
                compiled.enable_caching()
        finally:
            config.CACHE_DIR = theirs
    return compiled
