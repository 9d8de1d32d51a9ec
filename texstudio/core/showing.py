"""How what the library returns shows itself in a notebook, and goes into NumPy and Matplotlib.

These things are made far below the package that draws them, so they look it up only when they are shown.
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def notebooks() -> ModuleType:
    return import_module("texstudio.figures.notebooks")


class Plotted:
    """What `figures.notebooks` can draw."""

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw it with Matplotlib, with labelled scales.

        Parameters
        ----------
        ax
            The axes to draw on. Without them, it makes a new figure of `pyplot`'s.

        Returns
        -------
        Axes
            `.figure.savefig("name.pdf")` saves them, as PDF, SVG or PNG.
        """
        return notebooks().plot(self, ax)

    def _repr_png_(self) -> bytes | None:
        return notebooks().figure_png(self)


class Pictured:
    """What is an image above all. `np.asarray` takes it, and a notebook shows it pixel for pixel."""

    def _picture(self) -> tuple[np.ndarray, bytes | None]:
        """The pixels, and their colour profile."""
        raise NotImplementedError

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self._picture()[0], dtype, copy=copy)

    def _repr_png_(self) -> bytes:
        return notebooks().picture_png(*self._picture())


class PlottedArray(np.ndarray, Plotted):
    """An array that knows what it means. Whatever is cut from it or worked out from it is plain numbers."""

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return np.asarray(array)[()]

    def __getitem__(self, index: Any) -> Any:
        return np.asarray(self)[index]

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def __array_finalize__(self, origin: Any) -> None:
        if np.shape(origin) == self.shape:
            vars(self).update(getattr(origin, "__dict__", {}))
