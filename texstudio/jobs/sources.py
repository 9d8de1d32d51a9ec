"""What every job asks of a source. No numba, so that the window can ask too."""

import numpy as np

from texstudio.core.errors import InputError
from texstudio.core.images import check_finite, visible


def check_source(source: np.ndarray, name: str) -> np.ndarray | None:
    """Return the mask of the pixels that may be sampled, or None if that is all of them."""
    check_finite(source, name)
    usable = visible(source)
    if usable is not None and not usable.any():
        raise InputError(f"{name} is fully transparent; give an image with something to sample.")
    return usable
