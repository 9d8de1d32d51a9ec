"""The one place where numba is imported.

That takes half a second, which the window's first paint and `--help` should not wait for. So any module may
be imported at once, and numba is loaded when the first kernel is called.
"""

from collections.abc import Callable
from functools import cache, update_wrapper
from typing import Any

from texstudio.compiling import shipped


@cache
def numba() -> Any:
    shipped.choose_target()
    import numba.core.registry
    import numba.extending

    return numba


class Deferred:
    """Stands for a function that `make` hands to numba, once Python or another kernel calls it."""

    def __init__(self, function: Callable[..., Any], make: Callable[[], Any]) -> None:
        update_wrapper(self, function)
        self._make, self._made = make, None

    @property
    def made(self) -> Any:
        if self._made is None:
            # A lock of our own could deadlock with this one, which a thread holds while it compiles.
            with numba().core.compiler_lock.global_compiler_lock:
                self._made = self._made or self._make()
        return self._made

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.made(*arguments, **keywords)

    @property
    def _numba_type_(self) -> Any:
        """Numba asks for this when it meets the name in a kernel."""
        made, context = self.made, numba().core.registry.cpu_target.typing_context
        context.refresh()  # it may have been made only now
        return context.resolve_value_type(made)
